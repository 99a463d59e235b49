"""The verdict of a plan for an unknown shape, which rests on a fit."""

import math
from collections.abc import Iterable

import numpy as np

from lifetest_server.distributions.families import FAMILIES
from lifetest_server.fitting.fitter import fit_or_none
from lifetest_server.planning.shapes.unknown import Test
from lifetest_server.runs.bench import Bench
from lifetest_server.runs.boundaries import Boundaries
from lifetest_server.runs.sweep import SLACK
from lifetest_server.runs.verdict import AgeJudge, Decision, Verdict
from lifetest_server.samples.life_data import LifeData


class FitJudge(AgeJudge):
    """The test is followed in order of the units' own ages. It ends at the age of the plan's last failure, once every
    other unit is known to have lived that long, and whatever came later is left out of the fit.
    """

    def __init__(self, bench: Bench, boundaries: Boundaries) -> None:
        super().__init__(bench, boundaries)
        assert bench.setup.plan and bench.setup.plan.failures
        self.test, self.failures = Test(bench.setup.plan), bench.setup.plan.failures
        self._statistic: float | None = None

    @property
    def last_age(self) -> float | None:
        """That of the failure which ends the test, as far as the log shows."""
        return self.sweep.failure(self.failures)[0].position if self.sweep.last.failures >= self.failures else None

    @property
    def withdrawn(self) -> list[float]:
        """The ages of the units that left before the end without a failure that counts."""
        end, logs = self.last_age or math.inf, self._bench.logs
        stops = ((key.position, logs[unit].last.stopped_by) for unit, key in self._ends.items())
        return sorted(age for age, stop in stops if stop and not stop.counts and age < end * (1 - SLACK))

    @property
    def distinct_ages(self) -> int:
        """Of the failures that are fitted."""
        counts = range(1, min(self.failures, self.sweep.last.failures) + 1)
        return len({self.sweep.failure(count)[0].position for count in counts})

    @property
    def too_tied(self) -> bool:
        """Failures that were found together at read-outs hide the spread of life, on which an acceptance rests."""
        return self.last_age is not None and 2 * self.distinct_ages <= self.failures and self._passes

    @property
    def _passes(self) -> bool:
        return self.statistic >= (self.test.plan.k or 0.0)

    @property
    def statistic(self) -> float:
        if self._statistic is None:
            self._statistic = self._estimated()
        return self._statistic

    def forget_from(self, position: float, units: Iterable[str]) -> None:
        units = list(units)
        had_ended = any(unit in self._ends for unit in units)
        super().forget_from(position, units)
        if had_ended or any(unit in self._ends for unit in units):
            self._statistic = None

    def decision(self, total: float) -> Decision | None:
        if (end := self.last_age) is None or self.age_reached < end * (1 - SLACK) or self.too_tied:
            return None
        verdict = Verdict.ACCEPT if self._passes else Verdict.REJECT
        return Decision(verdict, end, self.sweep.failure(self.failures)[1].total, self.failures)

    def position_of(self, decision: Decision) -> float:
        """Either verdict waits for the last unit to come of age."""
        return super().position_of(Decision(Verdict.ACCEPT, decision.time, decision.total_time, decision.failure_count))

    def _estimated(self) -> float:
        failed = [self.sweep.failure(count + 1)[0].position for count in range(self.failures)]
        if not failed[0]:
            # No such distribution has a failure at the age of 0, and the nearest has no reliability.
            return -math.inf
        left = [age for age in self.withdrawn if age > 0]
        survivors = len(self._bench.setup.units) - self.failures - len(self.withdrawn)
        ages = np.array([*failed, *left, *[failed[-1]] * survivors])
        data = LifeData(ages, np.where(np.arange(len(ages)) < self.failures, ages, np.inf), resolution=0.0)
        with np.errstate(all="ignore"):
            solution = fit_or_none(data, FAMILIES[self.test.family])
        if solution is None:
            # All failed at one age, so the estimate has no spread.
            return math.inf if failed[-1] > self.test.mission else -math.inf
        return float((solution.model.mu - math.log(self.test.mission)) * solution.model.shape)
