"""An event, and the checks that need no knowledge of the rest of the log."""

import math
from dataclasses import dataclass
from enum import StrEnum, auto

from lifetest_server.errors import ImpossibleEventError
from lifetest_server.runs.setup import Setup
from lifetest_server.scheme import Failed


class EventKind(StrEnum):
    """In the order in which events at the same time are taken."""

    FAILURE = auto()
    WITHDRAWAL = auto()
    RESTART = auto()
    TRIAL = auto()
    CLOCK = auto()
    VOID = auto()


_ORDER = {kind: position for position, kind in enumerate(EventKind)}
OF_A_UNIT = (EventKind.FAILURE, EventKind.WITHDRAWAL, EventKind.RESTART)
# Time, kind, unit, id: an order in which arrival plays no part.
Key = tuple[float, int, str, str]


@dataclass(frozen=True, slots=True)
class Event:
    """The part of a log entry that the verdict depends on."""

    event_id: str
    kind: EventKind
    unit: str = ""
    time: float | None = None
    passed: bool | None = None
    voids: str = ""

    @property
    def key(self) -> Key:
        return self.time or 0.0, _ORDER[self.kind], self.unit, self.event_id


def check_event(event: Event, setup: Setup) -> None:
    kind = event.kind
    if (kind == EventKind.VOID) != bool(event.voids):
        raise ImpossibleEventError("is required for a void, and applies to nothing else", "voids")
    if (kind == EventKind.TRIAL) != (event.passed is not None):
        raise ImpossibleEventError("is required for a trial, and applies to nothing else", "passed")
    if kind == EventKind.VOID:
        return
    if (kind == EventKind.TRIAL) != (setup.failed is None):
        takes = "only pass/fail trials" if setup.failed is None else "timed events, not trials"
        raise ImpossibleEventError(f"this run takes {takes}", "kind")
    if event.time is None:
        raise ImpossibleEventError("is required" + "; a trial's number will do" * (kind == EventKind.TRIAL), "time")
    if not 0 <= event.time < math.inf:
        raise ImpossibleEventError(f"must be finite and not negative, got {event.time:g}", "time")
    if kind == EventKind.CLOCK and event.unit:
        raise ImpossibleEventError("a clock reading speaks for all running units, so it takes none", "unit")
    if (kind in OF_A_UNIT or (event.unit and setup.units)) and event.unit not in setup.known_units:
        known = ", ".join(setup.units[:5]) + ", …" * (len(setup.units) > 5)
        raise ImpossibleEventError(f"{event.unit!r} is not one of this run's units ({known})", "unit")
    if kind == EventKind.RESTART and setup.failed is Failed.LEFT_OUT:
        raise ImpossibleEventError("under a U scheme no unit is restarted", "kind")
