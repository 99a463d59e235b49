"""An event, and the checks that need no knowledge of the rest of the log."""

import math
from dataclasses import dataclass
from enum import StrEnum, auto
from typing import NamedTuple

from lifetest_server.basics.errors import ImpossibleEventError
from lifetest_server.basics.prose import figure
from lifetest_server.basics.scheme import Failed
from lifetest_server.runs.moments import written
from lifetest_server.runs.setup import Setup


class EventKind(StrEnum):
    """In the order in which events at the same time are taken."""

    START = auto()
    READING = auto()
    FAILURE = auto()
    WITHDRAWAL = auto()
    RESTART = auto()
    PAUSE = auto()
    RESUME = auto()
    TRIAL = auto()
    CLOCK = auto()
    RECLASSIFY = auto()
    VOID = auto()


STOPS = (EventKind.FAILURE, EventKind.WITHDRAWAL)
BREAKS = (EventKind.PAUSE, EventKind.RESUME)
OF_A_UNIT = (EventKind.START, EventKind.READING, *STOPS, EventKind.RESTART)
# These speak of another event, and have no place in time.
CORRECTIONS = (EventKind.RECLASSIFY, EventKind.VOID)
_RANK = {kind: rank for rank, kind in enumerate(EventKind)}
# Within a phase, events at the same time are taken in the order of their meter's readings.
_PHASE = _RANK | dict.fromkeys(STOPS, _RANK[EventKind.READING]) | {EventKind.RESUME: _RANK[EventKind.PAUSE]}


@dataclass(frozen=True, slots=True)
class Event:
    """The part of a log entry that the verdict depends on. `at` is in seconds since 1970."""

    event_id: str
    kind: EventKind
    unit: str = ""
    time: float | None = None
    passed: bool | None = None
    voids: str = ""
    at: float | None = None
    relevant: bool | None = None
    reclassifies: str = ""
    replacement: str = ""
    by_day: bool = False  # `at` is only the start of its day

    @property
    def is_failure(self) -> bool:
        return self.kind == EventKind.FAILURE or self.passed is False


class Key(NamedTuple):
    """An order of events in which their arrival plays no part. `position` is their place in the run's time."""

    position: float
    phase: int = -1
    meter: float = 0.0
    rank: int = 0
    unit: str = ""
    event_id: str = ""

    @classmethod
    def of(cls, position: float, kind: EventKind, meter: float | None, unit: str, event_id: str) -> "Key":
        return cls(position, _PHASE[kind], meter or 0.0, _RANK[kind], unit, event_id)


def when(event: Event, setup: Setup) -> str:
    """The event's time for a sentence, with a space before it."""
    if event.time is not None:
        return f" at {figure(event.time, 10)}"
    moment = "" if event.at is None else f"{setup.keeping.local(event.at):%Y-%m-%d %H:%M}"
    return moment and (f" on {moment[:10]}" if event.by_day else f" at {moment}")


def check_event(event: Event, setup: Setup) -> None:
    kind = event.kind
    for field, owner, given in (
        ("voids", EventKind.VOID, bool(event.voids)),
        ("reclassifies", EventKind.RECLASSIFY, bool(event.reclassifies)),
        ("passed", EventKind.TRIAL, event.passed is not None),
    ):
        if (kind == owner) != given:
            name = "reclassification" if owner == EventKind.RECLASSIFY else owner
            raise ImpossibleEventError(f"is required for a {name}, and applies to nothing else", field)
    if kind == EventKind.RECLASSIFY and event.relevant is None:
        raise ImpossibleEventError("is required: say whether the failure counts", "relevant")
    if event.relevant is not None and not (event.is_failure or kind == EventKind.RECLASSIFY):
        raise ImpossibleEventError("applies only to a failure, a failed trial or a reclassification", "relevant")
    if event.replacement:
        _check_replacement(event, setup)
    if kind in CORRECTIONS:
        return
    if (kind == EventKind.TRIAL) != (setup.failed is None):
        takes = "only pass/fail trials" if setup.failed is None else "timed events, not trials"
        raise ImpossibleEventError(f"this run takes {takes}", "kind")
    if kind == EventKind.RESTART and setup.failed is Failed.LEFT_OUT:
        raise ImpossibleEventError("under a U scheme no unit is restarted; a pause ends with a resume", "kind")
    _check_kind_suits_clock(event, setup)
    _check_time(event, setup)


def _check_replacement(event: Event, setup: Setup) -> None:
    if event.kind not in (EventKind.FAILURE, EventKind.RESTART):
        raise ImpossibleEventError("applies only to a failure or a restart", "replacement")
    if setup.failed is Failed.LEFT_OUT:
        raise ImpossibleEventError("under a U scheme no unit is replaced", "replacement")
    if event.kind == EventKind.FAILURE and setup.keeping.await_restart:
        raise ImpossibleEventError("this run awaits restarts, so name it in the restart", "replacement")
    if event.replacement == event.unit:
        raise ImpossibleEventError("must be another serial number than the unit's own", "replacement")


def _check_kind_suits_clock(event: Event, setup: Setup) -> None:
    if event.kind == EventKind.READING and not setup.on_meters:
        raise ImpossibleEventError(
            "a reading is of one unit's meter, and this run keeps one time for all. If all running units were good "
            "until then, record a clock event; for a meter on each unit, start the run with the clock meters",
            "kind",
        )
    if event.kind == EventKind.CLOCK and setup.on_meters:
        raise ImpossibleEventError(
            "on meters a unit is credited only by its own meter; record a reading of each", "kind"
        )
    if event.kind == EventKind.CLOCK and event.unit:
        raise ImpossibleEventError("a clock reading speaks for all running units, so it takes none", "unit")


def _check_time(event: Event, setup: Setup) -> None:
    start = setup.keeping.start
    if event.at is not None and start and event.at < start.timestamp():
        moment = written(setup.keeping.local(event.at))
        raise ImpossibleEventError(f"{moment} is before the test began, at {written(start)}", "at")
    if setup.on_calendar:
        if event.time is not None:
            raise ImpossibleEventError("does not apply on a calendar; give the date and time in `at`", "time")
        if event.at is None:
            raise ImpossibleEventError("is required on a calendar: give the date and time", "at")
    elif event.time is not None:
        if not 0 <= event.time < math.inf:
            raise ImpossibleEventError(f"must be finite and not negative, got {event.time:g}", "time")
        if setup.on_meters and not event.unit and event.kind in BREAKS:
            raise ImpossibleEventError("is a reading of one unit's meter, so it does not apply to the stand", "time")
    elif not setup.on_meters:
        raise ImpossibleEventError(
            "is required" + "; a trial's number will do" * (event.kind == EventKind.TRIAL), "time"
        )
    elif event.kind in (EventKind.READING, *STOPS):
        raise ImpossibleEventError("is required: give what the unit's meter reads", "time")
