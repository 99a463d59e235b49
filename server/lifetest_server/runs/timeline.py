"""A run's log in order of test time. The verdict depends only on the setup and the events.

Each event gets a position: its time on a shared clock, the time since the start on a calendar, and on meters its
moment in hours. There an event with no date goes by the order of the log.
"""

import math
from bisect import bisect_left, insort
from collections.abc import Callable, Iterable
from typing import NamedTuple

from lifetest_server.planning.plan import PlanKind
from lifetest_server.runs.bench import Bench, Placed
from lifetest_server.runs.boundaries import Boundaries
from lifetest_server.runs.events import CORRECTIONS, STOPS, Event, EventKind
from lifetest_server.runs.fit_verdict import FitJudge
from lifetest_server.runs.found import found_position, read_out_paces
from lifetest_server.runs.origin import USUAL_FIRST_STRETCH
from lifetest_server.runs.setup import Setup
from lifetest_server.runs.verdict import AgeJudge, Decision, TotalJudge, Verdict

# Between undated events on meters, in hours: 3 ms, which floating point adds to a moment exactly.
_STEP = 2.0**-20
# Ages that are added up to draw a staircase on meters.
_MOST_AGES = 1_000_000


class Progress(NamedTuple):
    running: int
    time: float
    total: float  # on the plan's clock, or in trials
    time_on_test: float
    failures: int
    decision: Decision | None


class Timeline:
    def __init__(self, setup: Setup, events: Iterable[Event] = ()) -> None:
        self.setup = setup
        self.boundaries = Boundaries.of(setup.plan)
        self.bench = Bench(setup)
        by_fit = setup.plan is not None and setup.plan.kind == PlanKind.UNKNOWN_SHAPE
        judge = FitJudge if by_fit else AgeJudge if self.boundaries.end else TotalJudge
        self.judge: AgeJudge | TotalJudge = judge(self.bench, self.boundaries)
        self.events: dict[str, Event] = {}
        self.voided: set[str] = set()
        self.placed: dict[str, Placed] = {}
        self.non_relevant = 0
        self._rulings: dict[str, list[Event]] = {}
        # On meters: the latest moment in the log, and the undated events that have come since.
        start = setup.keeping.start
        self._latest = start.timestamp() / 3600 if start else 0.0
        self._undated: list[Event] = []
        # On meters: the failures that have only a date, by its position.
        self._days: list[float] = []
        self._by_day: dict[float, dict[str, Event]] = {}
        self._progress: Progress | None = None
        self.extend(events)

    @property
    def progress(self) -> Progress:
        if self._progress is None:
            bench, last = self.bench, self.bench.sweep.last
            time, total, time_on_test = last.position, last.total, last.time_on_test
            if not bench.ages_alike:
                ages = bench.ages()
                total, time_on_test = bench.total(), math.fsum(age * count for age, count in ages)
                time = max(age for age, _ in ages) if self.setup.on_meters else time
            running = last.at_work if bench.stand.last.at_work else 0
            self._progress = Progress(running, time, total, time_on_test, last.failures, self.judge.decision(total))
        return self._progress

    @property
    def verdict(self) -> Verdict:
        decision = self.progress.decision
        return decision.verdict if decision else Verdict.CONTINUE

    def failure_totals(self, most: int) -> list[float]:
        if not self.bench.ages_alike:
            most = min(most, _MOST_AGES // len(self.bench.logs))
        return [self.bench.failure(count)[1] for count in range(1, min(self.progress.failures, most) + 1)]

    def undated_failures(self, among_first: int) -> list[Event]:
        """Those whose place against the total time is only estimated: by the order of the log, or by their meters."""
        if not self.setup.on_meters or isinstance(self.judge, AgeJudge) or len(self.bench.meters) == 1:
            return []
        counts = range(1, min(among_first, self.bench.sweep.last.failures) + 1)
        failures = (self.events[self.bench.sweep.failure(count)[0].event_id] for count in counts)
        return [
            event for event in failures if event.at is None or self.placed[event.event_id].position < event.at / 3600
        ]

    def seconds_at(self, position: float) -> float | None:
        """The moment of a position, in seconds since 1970, where events are dated."""
        start = self.setup.keeping.start
        if self.setup.on_calendar and start and self.setup.unit_seconds:
            return start.timestamp() + position * self.setup.unit_seconds
        return 3600 * position if self.bench.dated and position <= self._latest else None

    def extend(self, events: Iterable[Event]) -> Callable[[], None]:
        """Add events that have been admitted, in the order of the log. Returns what takes them back."""
        events, replaced = list(events), list[tuple[str, Placed | None]]()
        before = self._latest, self._undated, len(self._undated), self.bench.dated

        def place(event: Event, position: float) -> None:
            replaced.append((event.event_id, self.placed.get(event.event_id)))
            self._set(event.event_id, Placed(event, position, event.event_id in self.voided, self._is_relevant(event)))

        # Within one call, a correction may come before the event that it is about.
        arrived = {event.event_id: event for event in events}
        for event in events:
            self.events[event.event_id] = event
            if event.kind not in CORRECTIONS:
                self._place(event, place)
                continue
            if event.kind == EventKind.VOID:
                self.voided.add(event.voids)
            else:
                self._rulings.setdefault(event.reclassifies, []).append(event)
            target = self.events.get(event.voids or event.reclassifies) or arrived[event.voids or event.reclassifies]
            if known := self.placed.get(target.reclassifies or target.event_id):
                place(known.event, known.position)
        self._settle()

        def undo() -> None:
            for event in reversed(events):
                del self.events[event.event_id]
                self.voided.discard(event.voids)
                if event.kind == EventKind.RECLASSIFY:
                    self._rulings[event.reclassifies].pop()
            for event_id, placed in reversed(replaced):
                self._set(event_id, placed)
            self._latest, self._undated, waiting, self.bench.dated = before
            del self._undated[waiting:]
            self._settle()

        return undo

    def _place(self, event: Event, place: Callable[[Event, float], None]) -> None:
        setup = self.setup
        if setup.on_calendar:
            assert event.at is not None and setup.keeping.start and setup.unit_seconds
            place(event, (event.at - setup.keeping.start.timestamp()) / setup.unit_seconds)
        elif not setup.on_meters:
            place(event, event.time or 0.0)
        elif event.at is not None:
            self.bench.dated, position = True, event.at / 3600
            place(event, position)
            if position >= self._latest:
                since = self._latest or position - USUAL_FIRST_STRETCH
                for number, undated in enumerate(self._undated, start=1):
                    place(undated, since + (position - since) * number / (len(self._undated) + 1))
                self._latest, self._undated = position, []
        elif (position_by_meter := self._position_by_meter(event)) is not None:
            place(event, position_by_meter)
        else:
            self._undated.append(event)
            place(event, self._latest + _STEP * len(self._undated))

    def _position_by_meter(self, event: Event) -> float | None:
        """For an undated event that is entered late: the unit's own later readings show where it belongs."""
        meter = self.bench.meters.get(event.unit)
        if meter is None or not meter.readings:
            return None
        if event.kind == EventKind.START:
            # It says what the meter read before its first reading, or else brings a new meter.
            return 0.0 if event.time is None or meter.start != event.time <= meter.readings[0].key.meter else None
        # A restart just after a stop may bring another meter, and a lower reading is a mistake.
        goes_on = event.kind == EventKind.RESTART and (event.replacement or meter.readings[-1].kind in STOPS)
        if event.time is None or goes_on or event.kind == EventKind.READING:
            return None
        start, first = self.setup.keeping.start, meter.readings[0].key.position
        origin = start.timestamp() / 3600 if start else (first - USUAL_FIRST_STRETCH) * self.bench.dated
        return meter.position_of(event.time, origin)

    def _is_relevant(self, event: Event) -> bool:
        """The latest reclassification holds: by their dates if all have one, and otherwise by the order of the log."""
        rulings = [ruling for ruling in self._rulings.get(event.event_id, ()) if ruling.event_id not in self.voided]
        if all(ruling.at is not None for ruling in rulings):
            rulings.sort(key=lambda ruling: ruling.at or 0.0)
        return (rulings[-1] if rulings else event).relevant is not False

    def _set(self, event_id: str, placed: Placed | None) -> None:
        if old := self.placed.pop(event_id, None):
            self.bench.take(old)
            self.non_relevant -= not (old.relevant or old.voided)
        if placed:
            self.placed[event_id] = placed
            self.bench.put(placed)
            self.non_relevant += not (placed.relevant or placed.voided)
            event = placed.event
            if event.by_day and event.at and event.kind == EventKind.FAILURE and self.setup.on_meters:
                if (day := event.at / 3600) not in self._by_day:
                    insort(self._days, day)
                self._by_day.setdefault(day, {})[event_id] = event

    def _settle(self) -> None:
        changed_from, units = self.bench.settle()
        self.judge.forget_from(changed_from, units)
        # A reading later on the same day may show that a failure was only found then.
        for day in self._days[bisect_left(self._days, changed_from - 24) :]:
            paces = read_out_paces(self.bench, day)
            for placed in filter(None, map(self.placed.get, list(self._by_day[day]))):
                if placed.event is not self._by_day[day][placed.event.event_id]:
                    continue
                position = day if placed.voided else found_position(self.bench, placed.event, day, paces)
                if position != placed.position:
                    self._set(placed.event.event_id, placed._replace(position=position))
            self.judge.forget_from(*self.bench.settle())
        self._progress = None
