"""Runs and their logs: nothing lost, nothing doubled."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from typing import Any

from sqlalchemy import Connection, Row, exc

from lifetest_server.errors import ConflictError, RunClosedError
from lifetest_server.runs import limits
from lifetest_server.runs.progress import Decision, Verdict
from lifetest_server.runs.setup import Setup
from lifetest_server.runs.standing import log_notes
from lifetest_server.store import queries, schema
from lifetest_server.store.database import Database
from lifetest_server.store.records import Definition, LogEntry, Receipt, VerdictChange
from lifetest_server.store.replay_cache import Replay, ReplayCache, Slot


@dataclass(frozen=True)
class Recorded:
    verdict: Verdict
    total_time: float
    failure_count: int
    receipts: list[Receipt]
    notes: list[str]


@dataclass(frozen=True)
class StoredRun:
    head: Row[Any]
    replay: Replay
    history: list[VerdictChange]


class RunStore:
    def __init__(self, database: Database, set_up: Callable[[Definition], Setup]) -> None:
        self.database = database
        self._cache = ReplayCache(set_up)

    def start(self, run: Definition, created_by: str) -> Definition:
        """Store the run unless its id is taken, and return what is stored under that id."""
        with suppress(exc.IntegrityError), self.database.writing() as connection:
            queries.insert_run(connection, run, created_by)
        with self.database.reading() as connection:
            return queries.definition(connection, queries.head(connection, run.id).number)

    @contextmanager
    def opened(self, run_id: str) -> Iterator[StoredRun]:
        """The run as it is now. No write in this process changes it during the block."""
        with self._cache.slot(run_id) as slot:
            with self.database.reading() as connection:
                head = queries.head(connection, run_id)
                replay = self._cache.caught_up(slot, connection, head)
                history = queries.history(connection, head.number, head.sequence)
            yield StoredRun(head, replay, history)

    def record(self, run_id: str, entries: Sequence[LogEntry], recorded_by: str) -> Recorded:
        with self._cache.slot(run_id) as slot:
            with self.database.writing() as connection:
                head = queries.head(connection, run_id, lock=True)
                replay = self._cache.caught_up(slot, connection, head)
                new, receipts = _sort_out(connection, head, replay, entries, recorded_by)
                if new:
                    _append(connection, head, slot, replay, new)
            slot.replay = replay
            return Recorded(
                replay.timeline.verdict, **_totals(replay), receipts=receipts, notes=log_notes(replay.timeline)
            )

    def close(self, run_id: str, note: str, closed_by: str) -> None:
        with self.database.writing() as connection:
            head = queries.head(connection, run_id, lock=True)
            if not head.closed_at:
                queries.update_run(
                    connection, head.number, closed_at=schema.now(), closed_by=closed_by, closing_note=note
                )

    def head(self, run_id: str) -> Row[Any]:
        with self.database.reading() as connection:
            return queries.head(connection, run_id)

    def log(self, head: Row[Any], after: int, most: int) -> list[LogEntry]:
        with self.database.reading() as connection:
            return list(queries.log(connection, head.number, after, min(after + most, head.sequence)))

    def matching(self, most: int, before: int | None, **filters: Any) -> list[tuple[Row[Any], dict[str, str]]]:
        with self.database.reading() as connection:
            heads = queries.matching_runs(connection, most, before, **filters)
            labels = queries.labels_of(connection, [head.number for head in heads])
        return [(head, labels[head.number]) for head in heads]


def _sort_out(
    connection: Connection, head: Row[Any], replay: Replay, entries: Sequence[LogEntry], recorded_by: str
) -> tuple[list[LogEntry], list[Receipt]]:
    """The entries that are new, numbered and stamped, and a receipt for every entry."""
    seen = [entry.event_id for entry in entries if entry.event_id in replay.timeline.events]
    known = queries.entries_by_id(connection, head.number, seen) if seen else {}
    new: list[LogEntry] = []
    receipts, moment = [], schema.now()
    for entry in entries:
        repeated = entry.event_id in known
        if not repeated:
            new.append(
                replace(entry, sequence=head.sequence + len(new) + 1, recorded_at=moment, recorded_by=recorded_by)
            )
            known[entry.event_id] = new[-1]
        elif known[entry.event_id].as_sent != entry:
            first = vars(known[entry.event_id].as_sent)
            differing = ", ".join(name for name, value in vars(entry).items() if first[name] != value)
            raise ConflictError(f"{entry.event_id!r} is already recorded, with another {differing}", "event_id")
        receipts.append(Receipt(entry.event_id, known[entry.event_id].sequence, repeated))
    return new, receipts


def _append(connection: Connection, head: Row[Any], slot: Slot, replay: Replay, new: Sequence[LogEntry]) -> None:
    if head.closed_at:
        raise RunClosedError(f"the run was closed at {head.closed_at}, and takes no more events", "run_id")
    limits.EVENTS.check(head.sequence + len(new), "events", "Continue in a new run.")
    timeline = replay.timeline
    timeline.check([entry.event for entry in new])
    before, log_hash = timeline.progress.decision, head.log_hash
    # The replay runs ahead of the database from here, and is kept only if the commit succeeds.
    slot.replay = None
    replay.extend(new)
    for entry in new:
        log_hash = entry.hash_after(log_hash)
    replay.stored_hash = log_hash
    queries.append(connection, head.number, new)
    queries.update_run(
        connection,
        head.number,
        sequence=replay.sequence,
        log_hash=log_hash,
        verdict=timeline.verdict,
        **_totals(replay),
    )
    if not _same(before, timeline.progress.decision):
        queries.add_verdict(connection, head.number, new[-1], timeline.progress.decision)


def _totals(replay: Replay) -> dict[str, Any]:
    state, timed = replay.timeline.progress, replay.timeline.setup.failed is not None
    return {"total_time": state.total * timed, "failure_count": state.failures}


def _same(before: Decision | None, after: Decision | None) -> bool:
    if before is None or after is None:
        return before is after
    alike = (before.verdict, before.failure_count) == (after.verdict, after.failure_count)
    return alike and math.isclose(before.time, after.time, rel_tol=1e-8)
