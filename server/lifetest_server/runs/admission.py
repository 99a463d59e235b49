"""Refuses events that no later event could make possible. A restart may arrive before its failure."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from lifetest_server.basics.errors import ImpossibleEventError
from lifetest_server.basics.prose import figure
from lifetest_server.basics.scheme import Failed
from lifetest_server.runs import limits
from lifetest_server.runs.events import BREAKS, CORRECTIONS, OF_A_UNIT, STOPS, Event, EventKind, check_event, when
from lifetest_server.runs.meter import Meter
from lifetest_server.runs.timeline import Timeline


class RefusedEventError(ImpossibleEventError):
    """It says which event of a batch is at fault, so that an import can name the file's row."""

    cause = ""
    event_id = ""


def admit(timeline: Timeline, batch: Sequence[Event]) -> Callable[[], None]:
    """Add all of the events or none. Returns what takes them back."""
    _Checks(timeline, batch).run()
    undo = timeline.extend(batch)
    try:
        limits.METERED_UNITS.check(len(timeline.bench.meters), "replacement")
        _check_meters(timeline, batch)
    except Exception:
        undo()
        raise
    return undo


@contextmanager
def _blaming(event: Event) -> Iterator[None]:
    try:
        yield
    except ImpossibleEventError as refusal:
        named = RefusedEventError(f"{refusal.problem} (event {event.event_id!r})", refusal.field)
        named.cause, named.event_id = refusal.problem, event.event_id
        raise named from None


class _Checks:
    def __init__(self, timeline: Timeline, batch: Sequence[Event]) -> None:
        self._timeline, self._setup, self._batch = timeline, timeline.setup, batch
        self._new = {event.event_id: event for event in batch}
        self._replacements = {event.replacement for event in batch if event.replacement}
        self._voided: set[str] = set()
        self._ends: dict[str, Event] = {}
        self._trial_times: set[float] = set()

    def run(self) -> None:
        plan = self._setup.plan
        for event in sorted(self._batch, key=lambda event: event.kind != EventKind.VOID):
            with _blaming(event):
                check_event(event, self._setup)
                if event.kind in CORRECTIONS:
                    self._check_correction(event)
                    continue
                self._check_unit(event)
                if event.event_id in self._voided:
                    continue
                if event.kind == EventKind.TRIAL and plan and plan.is_staged:
                    self._check_own_time(event.time or 0.0)
                elif self._setup.failed is Failed.LEFT_OUT and event.kind in STOPS:
                    self._check_only_end(event)

    def _check_unit(self, event: Event) -> None:
        unit, units, log = event.unit, self._setup.units, self._timeline.bench.logs.get(event.unit)
        if event.kind not in OF_A_UNIT and not (unit and (units or event.kind in BREAKS)):
            return
        if unit not in self._setup.known_units and unit not in self._replacements and not (log and log.entries):
            known = ", ".join(units[:5]) + ", …" * (len(units) > 5)
            renews = self._setup.failed in (Failed.REPLACED, Failed.REPAIRED) and bool(unit)
            advice = "; if it took another's place, first record that one's restart with this as its replacement"
            raise ImpossibleEventError(f"{unit!r} is not one of this run's units ({known})" + advice * renews, "unit")

    def _check_correction(self, event: Event) -> None:
        field = "voids" if event.kind == EventKind.VOID else "reclassifies"
        name = event.voids or event.reclassifies
        target = self._timeline.events.get(name) or self._new.get(name)
        if target is None:
            raise ImpossibleEventError(f"the run has no event {name!r}", field)
        if event.kind == EventKind.RECLASSIFY:
            if not target.is_failure:
                raise ImpossibleEventError(f"the event {name!r} is a {target.kind}, not a failure", field)
            if name in self._timeline.voided:
                raise ImpossibleEventError(f"the failure {name!r} is void; record it again under a new id", field)
            return
        if target.kind == EventKind.VOID:
            raise ImpossibleEventError("a void can't be voided; record the event again under a new id", field)
        if name in self._timeline.voided or name in self._voided:
            raise ImpossibleEventError(f"the event {name!r} is already void", field)
        self._voided.add(name)

    def _check_own_time(self, time: float) -> None:
        others = self._timeline.bench.sweep.keys_at(time)
        if time in self._trial_times or any(key.event_id not in self._voided for key in others):
            problem = f"another trial is at {figure(time, 10)}, and this plan depends on their order; number them"
            raise ImpossibleEventError(problem, "time")
        self._trial_times.add(time)

    def _check_only_end(self, event: Event) -> None:
        log = self._timeline.bench.logs.get(event.unit)
        stop = log.last.stopped_by if log else None
        logged = stop.event if stop and stop.event.event_id not in self._voided else None
        if other := self._ends.get(event.unit) or logged:
            raise ImpossibleEventError(
                f"under a U scheme a unit ends once, and {event.unit!r} has a {other.kind}{when(other, self._setup)}; "
                f"if that is wrong, void {other.event_id!r}",
                "unit",
            )
        self._ends[event.unit] = event


def _check_meters(timeline: Timeline, batch: Sequence[Event]) -> None:
    """Only once they are placed is it known which readings are neighbours."""
    for event in batch if timeline.setup.on_meters else ():
        placed = timeline.placed.get(event.event_id)
        for meter, at in timeline.bench.readings_of(placed) if placed else ():
            with _blaming(event):
                for later in range(at, min(at + 2, len(meter.readings))):
                    _check_forwards(timeline, meter, later, event)


def _check_forwards(timeline: Timeline, meter: Meter, at: int, event: Event) -> None:
    reading = meter.readings[at]
    earlier = meter.readings[at - 1] if at else None
    value = earlier.key.meter if earlier else meter.start
    if reading.sets_meter or reading.key.meter >= value:
        return
    other = (earlier.event if earlier else None) if reading.event is event else reading.event
    dated = "" if other is None or other.at is None else f" of {timeline.setup.keeping.local(other.at):%Y-%m-%d}"
    mend = (
        f" If the {other.kind}{when(other, timeline.setup)}{dated} is wrong, void {other.event_id!r}." if other else ""
    )
    raise ImpossibleEventError(
        f"the meter of unit {reading.key.unit} would run backwards, from {figure(value, 10)} to "
        f"{figure(reading.key.meter, 10)}.{mend} For a new meter, first record a start with its date and reading",
        "time",
    )
