"""One unit's events in order of time: when it was at work, and for how long.

The stand has such a log too, which holds only pauses.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum, auto

from lifetest_server.runs.events import BREAKS, Event, EventKind, Key


class UnitState(StrEnum):
    RUNNING = auto()
    PAUSED = auto()
    NOT_STARTED = auto()
    FAILED = auto()
    WITHDRAWN = auto()
    REPLACED = auto()


@dataclass(slots=True)
class Entry:
    """`kind` is what the event is to this unit: a replacement is a start to the unit that comes in."""

    key: Key
    kind: EventKind
    event: Event
    # Only a failure stays in the log when it is void, since a restart may belong to it.
    voided: bool = False
    counts: bool = False

    # The rest follows from the entries before it. A pause leaves `state` as it is.
    state: UnitState = UnitState.RUNNING
    stopped_by: "Entry | None" = None
    # Pauses less resumes. It passes 0 or 1 only among entries at one time, which lets those come in any order.
    pauses: int = 0
    # In the number of units at work; None while the entry plays no part.
    change: int | None = None
    # The event before it has not arrived: a restart of a running unit, or a stop of a stopped one.
    lacks_predecessor: bool = False
    # A replacement that fails as it starts is more likely one failure sent under two ids.
    seems_repeated: bool = False

    @property
    def at_work(self) -> bool:
        return self.state == UnitState.RUNNING and self.pauses <= 0


@dataclass(frozen=True)
class Rules:
    # The stand's own time at a position: all of it, less the pauses of the stand.
    elapsed: Callable[[float], float] = float
    runs_on_after_failure: bool = False
    restartable: bool = False


class UnitLog:
    def __init__(self, rules: Rules, late: bool = False) -> None:
        self._rules, self._late = rules, late
        self.entries: list[Entry] = []
        self.starts_running = not late
        # Whether a start only gives a running unit another meter.
        self.swaps_meter: Callable[[Key], bool] = lambda key: False
        # Starts, pauses and resumes, each of which sets the unit's age apart from the stand's time.
        self._lags = 0
        self._worked: list[float] = []  # by each of the first so many entries
        self._unsettled: tuple[int, bool] | None = None

    @property
    def lags(self) -> bool:
        return self._late or self._lags > 0

    @property
    def last(self) -> Entry:
        return self._before(len(self.entries))

    def add(self, entry: Entry) -> None:
        at = self._index(entry.key)
        self.entries.insert(at, entry)
        self._changed(at, entry, 1)

    def remove(self, key: Key) -> None:
        at = self._index(key)
        self._changed(at, self.entries.pop(at), -1)

    def reading_changed(self, key: Key) -> None:
        """One before a start may show that the start was a change of meter."""
        if self._lags and (at := self._index(key)) < len(self.entries) and self.entries[at].kind == EventKind.START:
            self._changed(at, self.entries[at], 0)

    def before(self, key: Key) -> Entry:
        return self._before(self._index(key))

    def worked(self, position: float) -> float:
        """The time at work up to this position."""
        count = bisect_right(self.entries, position, key=lambda entry: entry.key.position)
        while len(self._worked) < count:
            known = len(self._worked)
            self._worked.append(self._worked_from(known, self.entries[known].key.position))
        return self._worked_from(count, position)

    def forget_from(self, position: float) -> None:
        """The stand's time has changed from here on."""
        del self._worked[self._index(Key(position)) :]

    def settle(self) -> list[Entry]:
        """Work out the entries that the changes since the last call can affect, and return them."""
        if self._unsettled is None:
            return []
        (changed, of_life), self._unsettled = self._unsettled, None
        start = max(changed - 1, 0)
        while of_life and start and (self.entries[start].kind in BREAKS or self.entries[start].voided):
            start -= 1
        if of_life and not start:
            first = next((entry for entry in self.entries if entry.kind not in BREAKS and not entry.voided), None)
            begins = first is not None and first.kind == EventKind.START and not self.swaps_meter(first.key)
            self.starts_running = not (self._late or begins)
        del self._worked[start:]
        affected = self.entries[start:]
        restarts_next, upcoming = [], False
        for entry in reversed(affected):
            restarts_next.append(upcoming)
            # A restart belongs to the failure just before it, void or not.
            upcoming = upcoming if entry.kind in BREAKS else entry.kind == EventKind.RESTART
        for at, restarted in enumerate(reversed(restarts_next), start):
            self._apply(at, restarted)
        return affected

    def _apply(self, at: int, restarted: bool) -> None:
        entry, before = self.entries[at], self._before(at)
        running, position = before.state == UnitState.RUNNING, entry.key.position
        entry.pauses = before.pauses if position == before.key.position else min(max(before.pauses, 0), 1)
        entry.state, entry.stopped_by = before.state, before.stopped_by
        entry.lacks_predecessor = False
        if entry.kind in BREAKS:
            entry.pauses += 1 if entry.kind == EventKind.PAUSE else -1
            tied = at + 1 < len(self.entries) and self.entries[at + 1].key.position == position
            entry.lacks_predecessor = running and entry.pauses not in (0, 1) and not tied
        elif entry.voided:
            # A restart shows that the unit did stop, even if the failure is not held against it.
            entry.state = UnitState.FAILED if running and restarted else before.state
        else:
            entry.state = self._state_after(entry, before.state, restarted)
            entry.stopped_by = None if entry.state == UnitState.RUNNING else before.stopped_by or entry
            if entry.kind in (EventKind.START, EventKind.RESTART):
                entry.pauses, entry.lacks_predecessor = 0, running and entry.kind == EventKind.RESTART
            elif entry.kind == EventKind.FAILURE:
                entry.lacks_predecessor = not running
                entry.seems_repeated = self._rules.runs_on_after_failure and self._repeats_failure(at)
        unchanged = entry.voided and entry.state == before.state
        entry.change = None if unchanged else entry.at_work - before.at_work

    def _state_after(self, entry: Entry, state: UnitState, restarted: bool) -> UnitState:
        if entry.kind == EventKind.START:
            return UnitState.RUNNING if state == UnitState.NOT_STARTED or self._rules.restartable else state
        if entry.event.replacement:
            return UnitState.REPLACED
        if entry.kind == EventKind.FAILURE:
            runs_on = state == UnitState.RUNNING and self._rules.runs_on_after_failure and not restarted
            return state if runs_on or state == UnitState.REPLACED else UnitState.FAILED
        return UnitState.WITHDRAWN if entry.kind == EventKind.WITHDRAWAL else UnitState.RUNNING

    def _repeats_failure(self, at: int) -> bool:
        event = self.entries[at].event
        earlier = next((self.entries[n] for n in range(at - 1, -1, -1) if not self.entries[n].voided), None)
        if earlier is None or earlier.kind != EventKind.FAILURE:
            return False
        return earlier.event.at == event.at if event.time is None else earlier.event.time == event.time

    def _changed(self, at: int, entry: Entry, step: int) -> None:
        self._lags += step * (entry.kind in (EventKind.START, *BREAKS))
        earliest, of_life = self._unsettled or (at, False)
        self._unsettled = min(at, earliest), of_life or entry.kind not in BREAKS

    def _index(self, key: Key) -> int:
        return bisect_left(self.entries, key, key=lambda entry: entry.key)

    def _before(self, at: int) -> Entry:
        return self.entries[at - 1] if at else _RUNNING if self.starts_running else _NOT_STARTED

    def _worked_from(self, count: int, position: float) -> float:
        """Up to a position that follows the first `count` entries."""
        last, elapsed = self._before(count), self._rules.elapsed
        worked = self._worked[count - 1] if count else 0.0
        return worked + (elapsed(position) - elapsed(last.key.position)) if last.at_work else worked


_RUNNING, _NOT_STARTED = (
    Entry(Key(0.0), EventKind.START, Event("", EventKind.START), state=state)
    for state in (UnitState.RUNNING, UnitState.NOT_STARTED)
)
