"""One unit's events in order of time, and what each does to the number of units running."""

from bisect import bisect_left
from dataclasses import dataclass
from itertools import pairwise

from lifetest_server.runs.events import Event, EventKind, Key
from lifetest_server.scheme import Failed


@dataclass(slots=True)
class Entry:
    event: Event
    voided: bool = False
    # None while the entry plays no part.
    change: int | None = None
    runs_after: bool = True
    # The event before it has not arrived: a restart of a running unit, or a stop of a stopped one.
    lacks_predecessor: bool = False
    # A replacement that fails as it starts is more likely one failure sent under two ids.
    seems_repeated: bool = False

    @property
    def key(self) -> Key:
        return self.event.key


class UnitLog:
    def __init__(self, failed: Failed) -> None:
        self._failed = failed
        self.entries: list[Entry] = []

    def add(self, event: Event) -> int:
        at = bisect_left(self.entries, event.key, key=lambda entry: entry.key)
        self.entries.insert(at, Entry(event))
        return at

    def void(self, event: Event) -> int:
        at = bisect_left(self.entries, event.key, key=lambda entry: entry.key)
        self.entries[at].voided = True
        return at

    def settle(self, changed: int) -> list[Entry]:
        """Work out the entries that a change at this position can affect, and return them."""
        start = changed - 1
        while start > 0 and self.entries[start].voided:
            start -= 1
        start = max(start, 0)
        affected = self.entries[start:]
        restarts_next, upcoming = [], False
        for entry in reversed(affected):
            restarts_next.append(upcoming)
            # A restart belongs to the failure just before it, void or not.
            if entry.event.kind == EventKind.FAILURE or not entry.voided:
                upcoming = entry.event.kind == EventKind.RESTART
        running = self.entries[start - 1].runs_after if start else True
        for entry, restarted in zip(affected, reversed(restarts_next), strict=True):
            running = self._apply(entry, running, restarted)
        if self._failed is Failed.REPLACED:
            _mark_repeats(affected, from_first=start == 0)
        return affected

    def _apply(self, entry: Entry, running: bool, restarted: bool) -> bool:
        kind = entry.event.kind
        if entry.voided:
            # A restart shows that the unit did stop, even if the failure is not held against it.
            runs = running and not (kind == EventKind.FAILURE and restarted)
            entry.change, entry.lacks_predecessor = None if runs == running else -1, False
        else:
            replaced_at_once = kind == EventKind.FAILURE and self._failed is Failed.REPLACED and not restarted
            runs = kind == EventKind.RESTART or (running and replaced_at_once)
            entry.change = runs - running
            entry.lacks_predecessor = (
                running if kind == EventKind.RESTART else kind == EventKind.FAILURE and not running
            )
        entry.runs_after = runs
        return runs


def _mark_repeats(entries: list[Entry], from_first: bool) -> None:
    standing = [entry for entry in entries if not entry.voided]
    if standing and from_first:
        standing[0].seems_repeated = False
    for before, entry in pairwise(standing):
        both_fail = before.event.kind == entry.event.kind == EventKind.FAILURE
        entry.seems_repeated = both_fail and before.event.time == entry.event.time
