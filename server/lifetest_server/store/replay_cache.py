"""Keeps recently used runs replayed in memory, so that a write costs the same however long the log is.

The database stays the truth: each use catches up with it, and compares the log's hash.
"""

import threading
from collections import OrderedDict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import reduce
from typing import Any

from sqlalchemy import Connection, Row

from lifetest_server.basics.errors import RunAlteredError
from lifetest_server.runs.setup import Setup
from lifetest_server.runs.timeline import Timeline
from lifetest_server.store import queries
from lifetest_server.store.availability import Availability
from lifetest_server.store.records import Definition, LogEntry

_MOST_RUNS, _MOST_ITEMS = 500, 600_000
_DAMAGE = (LookupError, ValueError, TypeError, AssertionError)


@dataclass
class Replay:
    definition: Definition
    timeline: Timeline
    hash: str
    sequence: int = 0
    # The database's hash when this was last brought up to date. If it differs, the stored log was altered.
    stored_hash: str = ""
    # What the last audit found.
    problems: Sequence[str] = ()

    def extend(self, entries: Sequence[LogEntry]) -> None:
        self.timeline.extend(entry.event(self.timeline.setup) for entry in entries)
        self.chain(entries)

    def chain(self, entries: Sequence[LogEntry]) -> None:
        for entry in entries:
            self.hash, self.sequence = entry.hash_after(self.hash), entry.sequence


@dataclass
class Slot:
    lock: threading.Lock = field(default_factory=threading.Lock)
    replay: Replay | None = None

    @property
    def size(self) -> int:
        replay = self.replay
        return replay.sequence + len(replay.definition.units) + len(replay.definition.plan) // 100 if replay else 0


class ReplayCache:
    def __init__(self, set_up: Callable[[Definition], Setup], availability: Availability) -> None:
        self._set_up = set_up
        self._availability = availability
        self._slots: OrderedDict[str, Slot] = OrderedDict()
        self._lock = threading.Lock()

    @contextmanager
    def slot(self, run_id: str) -> Iterator[Slot]:
        """Held across a write's commit, so that no reader sees what is not yet durable."""
        with self._lock:
            slot = self._slots.setdefault(run_id, Slot())
            self._slots.move_to_end(run_id)
        with self._availability.turn(slot.lock):
            before = slot.size
            try:
                yield slot
            finally:
                if slot.replay is None or slot.size // 1000 != before // 1000 or not before:
                    self._trim()

    def caught_up(self, slot: Slot, connection: Connection, head: Row[Any]) -> Replay:
        replay, slot.replay = slot.replay, None
        if replay is not None and replay.stored_hash != head.log_hash:
            try:
                replay.extend(list(queries.log(connection, head.number, replay.sequence, head.sequence)))
            except _DAMAGE:
                # A void of an event that this replay lacks: the database was restored to another history.
                replay = None
            if replay is not None and replay.hash != head.log_hash:
                replay = None
        if replay is None:
            definition = queries.definition(connection, head.number)
            replay = self._replayed(definition, list(queries.log(connection, head.number, 0, head.sequence)), head)
        replay.stored_hash, slot.replay = head.log_hash, replay
        return replay

    def _replayed(self, definition: Definition, log: Sequence[LogEntry], head: Row[Any]) -> Replay:
        try:
            replay = Replay(definition, Timeline(self._set_up(definition)), definition.hash)
            replay.extend(log)
            _ = replay.timeline.progress
        except Exception:
            if reduce(lambda chain, entry: entry.hash_after(chain), log, definition.hash) == head.log_hash:
                raise
            raise RunAlteredError.of(["Its log does not match its hash, and can't be followed."]) from None
        return replay

    def _trim(self) -> None:
        with self._lock:
            total = sum(slot.size for slot in self._slots.values())
            while len(self._slots) > _MOST_RUNS or (total > _MOST_ITEMS and len(self._slots) > 1):
                total -= self._slots.popitem(last=False)[1].size
