"""A run's log in order of test time.

The verdict depends only on the plan and the set of events. The states after each event are kept, so a new
event costs only the replay of those that lie after it in time: for a log written in order, none.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import NamedTuple

from lifetest_server.errors import ImpossibleEventError
from lifetest_server.prose import figure
from lifetest_server.runs.boundaries import Boundaries
from lifetest_server.runs.events import OF_A_UNIT, Event, EventKind, Key, check_event
from lifetest_server.runs.progress import Progress, Verdict, accepted_now, after_timed_event, after_trial
from lifetest_server.runs.setup import Setup
from lifetest_server.runs.unit_log import Entry, UnitLog
from lifetest_server.scheme import Failed


class _Mark(NamedTuple):
    key: Key
    change: int
    fails: bool


class Timeline:
    def __init__(self, setup: Setup, events: Iterable[Event] = ()) -> None:
        self.setup = setup
        self.boundaries = Boundaries.of(setup.plan)
        self.events: dict[str, Event] = {}
        self.voided: set[str] = set()
        self.units: dict[str, UnitLog] = {}
        self.gaps: dict[str, Event] = {}
        self.repeats: dict[str, Event] = {}
        self._marks: list[_Mark] = []
        # One more than the marks that have been replayed.
        self._states = [Progress(0 if setup.failed is None else len(setup.units))]
        self.extend(events)

    @property
    def progress(self) -> Progress:
        state = self._replayed()[-1]
        if state.decision is None and self.setup.failed is not None:
            return state._replace(decision=accepted_now(state, self.boundaries))
        return state

    @property
    def time(self) -> float:
        return self._marks[-1].key[0] if self._marks else 0.0

    @property
    def verdict(self) -> Verdict:
        decision = self.progress.decision
        return decision.verdict if decision else Verdict.CONTINUE

    def failure_totals(self, most: int | None = None) -> list[float]:
        failures = self.progress.failures
        return [self.total_at_failure(count) for count in range(1, min(failures, most or failures) + 1)]

    def total_at_failure(self, count: int) -> float:
        states = self._replayed()
        return states[bisect_left(states, count, key=lambda state: state.failures)].total

    def check(self, batch: Sequence[Event]) -> None:
        """Refuse what no later event could make possible. A restart may arrive before its failure."""
        new = {event.event_id: event for event in batch}
        voided: set[str] = set()
        ends: dict[str, Event] = {}
        plan, trial_times = self.setup.plan, set[float]()
        for event in sorted(batch, key=lambda event: event.kind != EventKind.VOID):
            try:
                check_event(event, self.setup)
                if event.kind == EventKind.VOID:
                    self._check_void(event, new, voided)
                elif event.kind == EventKind.TRIAL and plan and plan.is_staged and event.event_id not in voided:
                    self._check_own_time(event.key[0], trial_times, voided)
                elif self.setup.failed is Failed.LEFT_OUT and event.kind in OF_A_UNIT and event.event_id not in voided:
                    self._check_only_end(event, ends, voided)
            except ImpossibleEventError as refusal:
                raise ImpossibleEventError(f"{refusal.problem} (event {event.event_id!r})", refusal.field) from None

    def extend(self, events: Iterable[Event]) -> None:
        """Add events that have passed `check`."""
        changed: dict[str, int] = {}
        for event in sorted(events, key=lambda event: (event.kind == EventKind.VOID, event.key)):
            self.events[event.event_id] = event
            voiding = event.kind == EventKind.VOID
            if voiding:
                self.voided.add(event.voids)
                event = self.events[event.voids]
            if event.kind not in OF_A_UNIT:
                self._set_mark(event.key, None if voiding else 0, event.passed is False)
                continue
            assert self.setup.failed is not None
            log = self.units.get(event.unit) or self.units.setdefault(event.unit, UnitLog(self.setup.failed))
            at = log.void(event) if voiding else log.add(event)
            changed[event.unit] = min(at, changed.get(event.unit, at))
        entries = [entry for unit, at in changed.items() for entry in self.units[unit].settle(at)]
        for entry in sorted(entries, key=lambda entry: entry.key):
            self._mark_entry(entry)

    def first_gaps(self, most: int) -> list[Event]:
        return sorted(islice(self.gaps.values(), most), key=lambda event: event.key)

    def _mark_entry(self, entry: Entry) -> None:
        event = entry.event
        self._set_mark(event.key, entry.change, event.kind == EventKind.FAILURE and not entry.voided)
        for doubtful, applies in (
            (self.gaps, entry.lacks_predecessor),
            (self.repeats, entry.seems_repeated and not entry.voided),
        ):
            if applies:
                doubtful[event.event_id] = event
            else:
                doubtful.pop(event.event_id, None)

    def _set_mark(self, key: Key, change: int | None, fails: bool) -> None:
        at = bisect_left(self._marks, key, key=lambda mark: mark.key)
        present = at < len(self._marks) and self._marks[at].key == key
        wanted = [] if change is None else [_Mark(key, change, fails)]
        if self._marks[at : at + present] != wanted:
            self._marks[at : at + present] = wanted
            del self._states[at + 1 :]

    def _replayed(self) -> list[Progress]:
        states, ageing = self._states, self.setup.ageing
        for key, change, fails in self._marks[len(states) - 1 :]:
            if self.setup.failed is None:
                states.append(after_trial(states[-1], key[0], fails, self.boundaries))
            else:
                states.append(after_timed_event(states[-1], key[0], change, fails, self.boundaries, ageing))
        return states

    def _check_void(self, event: Event, new: dict[str, Event], voided: set[str]) -> None:
        target = self.events.get(event.voids) or new.get(event.voids)
        if target is None:
            raise ImpossibleEventError(f"the run has no event {event.voids!r}", "voids")
        if target.kind == EventKind.VOID:
            raise ImpossibleEventError("a void can't be voided; record the event again under a new id", "voids")
        if event.voids in self.voided or event.voids in voided:
            raise ImpossibleEventError(f"the event {event.voids!r} is already void", "voids")
        voided.add(event.voids)

    def _check_own_time(self, time: float, taken: set[float], voided: set[str]) -> None:
        start, end = (side(self._marks, time, key=lambda mark: mark.key[0]) for side in (bisect_left, bisect_right))
        if time in taken or any(mark.key[-1] not in voided for mark in self._marks[start:end]):
            problem = f"another trial is at {figure(time, 10)}, and this plan depends on their order; number them"
            raise ImpossibleEventError(problem, "time")
        taken.add(time)

    def _check_only_end(self, event: Event, ends: dict[str, Event], voided: set[str]) -> None:
        logged = self.units[event.unit].entries if event.unit in self.units else []
        standing = (entry.event for entry in logged if not (entry.voided or entry.event.event_id in voided))
        if other := ends.get(event.unit) or next(standing, None):
            raise ImpossibleEventError(
                f"under a U scheme a unit ends once, and {event.unit!r} has a {other.kind} at "
                f"{figure(other.time or 0, 10)}; if that is wrong, void {other.event_id!r}",
                "unit",
            )
        ends[event.unit] = event
