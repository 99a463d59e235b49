"""The failure histories of repairable units, checked."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lifetest_server.analysis import limits
from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.errors import InvalidInputError, within
from lifetest_server.basics.prose import figure
from lifetest_server.samples.life_data import LifeData, Stopping, StopRule, refuse_rows


@dataclass(frozen=True)
class History:
    unit: str = ""
    failure_times: Sequence[float] = ()
    end: float | None = None  # None: observation ended at the last failure


@dataclass(frozen=True)
class Fleet:
    times: list[Floats]  # each unit's, in order
    ends: Floats
    by_failure: list[bool]

    @classmethod
    def checked(cls, histories: Sequence[History]) -> "Fleet":
        checks.given(histories or None, "histories")
        limits.STRESSED_ROWS.check(sum(len(history.failure_times) + 1 for history in histories), "histories")
        for number, history in enumerate(histories, start=1):
            with within(f"histories[{history.unit or number}]"):
                _check(history)
        times = [np.sort(np.array(history.failure_times, dtype=float)) for history in histories]
        ends = np.array([history.end or own[-1] for history, own in zip(histories, times, strict=True)])
        return cls(times, ends, [history.end is None for history in histories])

    @property
    def failures(self) -> int:
        return sum(map(len, self.times))

    @cached_property
    def counts(self) -> Floats:
        return np.array([len(own) for own in self.times], dtype=float)

    def free_failures(self) -> tuple[Floats, Floats]:
        """The failure times, and their units' ends, but for those that ended an observation.

        At a constant rate each is uniform between 0 and its end.
        """
        free = [own[: len(own) - stopped] for own, stopped in zip(self.times, self.by_failure, strict=True)]
        return np.concatenate(free), np.repeat(self.ends, [len(own) for own in free])

    def gaps(self, time_unit: str) -> LifeData:
        closed = np.concatenate([np.diff(own, prepend=0.0) for own in self.times])
        open_ = self.ends - [own[-1] if len(own) else 0.0 for own in self.times]
        lower = np.concatenate((closed, open_[open_ > 0]))
        upper = np.concatenate((closed, np.full(len(lower) - len(closed), np.inf)))
        stopping = Stopping(StopRule.RANDOM if open_.any() else StopRule.COMPLETE)
        return LifeData(lower, upper, stopping=stopping, time_unit=time_unit)


def _check(history: History) -> None:
    times = np.array(checks.each(checks.positive, history.failure_times, "failure_times"))
    if history.end is None and not len(times):
        raise InvalidInputError("is required for a unit without failures", "end")
    if history.end is not None:
        problem = (
            f"the failure at {{}} comes after the end of observation, {figure(checks.positive(history.end, 'end'), 10)}"
        )
        refuse_rows(times > history.end, "failure_times", problem, times)
