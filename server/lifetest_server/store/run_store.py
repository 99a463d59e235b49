"""Runs and their logs: nothing lost, nothing doubled."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from itertools import accumulate, islice
from typing import Any

from sqlalchemy import Connection, Row, exc

from lifetest_server.basics.errors import ConflictError, RefusalError, RunAlteredError, RunClosedError
from lifetest_server.runs import limits
from lifetest_server.runs.effect import Effect, apply
from lifetest_server.runs.setup import Setup
from lifetest_server.runs.timeline import Timeline
from lifetest_server.store import queries, schema
from lifetest_server.store.audit import Audit, Rows, audit, broken_links, same_decision
from lifetest_server.store.availability import LockedOutError
from lifetest_server.store.database import Database
from lifetest_server.store.records import Definition, LogEntry, Receipt, VerdictChange, closing_seal
from lifetest_server.store.replay_cache import Replay, ReplayCache, Slot

_MOST_PROBLEMS = 3
_ASK_AGAIN_SECONDS = 5
# Gives the entries to record, from the run and a function that reads its whole log. It is called under the run's lock.
Entries = Callable[[Timeline, Callable[[], list[LogEntry]]], Sequence[LogEntry]]


@dataclass(frozen=True)
class Recorded:
    effect: Effect
    receipts: list[Receipt]


@dataclass(frozen=True)
class StoredRun:
    head: Row[Any]
    replay: Replay
    history: Sequence[VerdictChange]


class RunStore:
    def __init__(self, database: Database, set_up: Callable[[Definition], Setup]) -> None:
        self.database = database
        self._set_up = set_up
        self._cache = ReplayCache(set_up, database.availability)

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

    def audited(self, run_id: str) -> tuple[Rows, Audit]:
        """Every row of the run, read afresh and checked. What is cached only learns the outcome."""
        with self.database.reading() as connection:
            head = queries.head(connection, run_id)
            number, end = head.number, head.sequence
            rows = Rows(
                head,
                queries.definition(connection, number),
                list(queries.log(connection, number, 0, end)),
                queries.hashes(connection, number, 0, end),
                queries.history(connection, number, end),
                queries.strays(connection, number),
            )
        found = audit(rows, self._set_up)
        with self._cache.slot(run_id) as slot:
            if slot.replay is not None:
                slot.replay.problems = found.problems
                # An altered log was cached, and has since been put right.
                if not found.problems and slot.replay.hash != slot.replay.stored_hash:
                    slot.replay = None
        return rows, found

    def intact(self, run_id: str) -> tuple[StoredRun, Sequence[LogEntry]]:
        """The run and its log from rows that have just been checked, for whatever leaves Lifetest as a record."""
        rows, found = self.audited(run_id)
        if found.problems or found.timeline is None:
            raise RunAlteredError.of(found.problems)
        replay = Replay(rows.definition, found.timeline, found.log_hash, rows.head.sequence, found.log_hash)
        return StoredRun(rows.head, replay, rows.history), rows.log

    def record(self, run_id: str, entries: Entries, recorded_by: str, validate_only: bool = False) -> Recorded:
        with self._cache.slot(run_id) as slot:
            with self._at_head(run_id, lock=not validate_only) as (connection, head):
                replay = self._cache.caught_up(slot, connection, head)
                sent = entries(replay.timeline, lambda: list(queries.log(connection, head.number, 0, head.sequence)))
                new, receipts = _sort_out(connection, head, replay, sent, recorded_by)
                effect = _append(None if validate_only else connection, head, slot, replay, new)
            slot.replay = replay
            return Recorded(effect, receipts)

    def close(self, run_id: str, note: str, closed_by: str) -> None:
        with self._at_head(run_id, lock=True) as (connection, head):
            moment = schema.now()
            if not head.closed_at:
                seal = closing_seal(str(head.seal), head.log_hash, moment, closed_by, note)
                closing = {"closed_at": moment, "closed_by": closed_by, "closing_note": note, "seal": seal}
                queries.update_run(connection, head.number, **closing)

    def head(self, run_id: str) -> Row[Any]:
        with self.database.reading() as connection:
            return queries.head(connection, run_id)

    def log(self, head: Row[Any], after: int, most: int) -> list[LogEntry]:
        with self.database.reading() as connection:
            return list(queries.log(connection, head.number, after, min(after + most, head.sequence)))

    def checked_log(self, head: Row[Any], after: int, most: int) -> tuple[list[LogEntry], list[str]]:
        """Part of the log, and which of it does not match its hashes."""
        until = min(after + most, head.sequence)
        with self.database.reading() as connection:
            log = list(queries.log(connection, head.number, after, until))
            hashes = queries.hashes(connection, head.number, after, until)
            earlier = queries.hashes(connection, head.number, after - 1, after) if after else []
            earlier = earlier or [queries.definition(connection, head.number).hash]
        return log, list(islice(broken_links(earlier[0], after, log, hashes), _MOST_PROBLEMS))

    def matching(self, most: int, before: int | None, **filters: Any) -> list[tuple[Row[Any], dict[str, str]]]:
        with self.database.reading() as connection:
            heads = queries.matching_runs(connection, most, before, **filters)
            labels = queries.labels_of(connection, [head.number for head in heads])
        return [(head, labels[head.number]) for head in heads]

    @contextmanager
    def _at_head(self, run_id: str, lock: bool) -> Iterator[tuple[Connection, Row[Any]]]:
        """A transaction and the run's row. A wait for its lock that fails frees it from a frozen replica."""
        started = time.monotonic()
        while True:
            head = None
            try:
                with self.database.writing(creates=False) if lock else self.database.reading() as connection:
                    head = queries.head(connection, run_id, lock)
                    yield connection, head
                return
            except LockedOutError:
                if head is not None or time.monotonic() - started > _ASK_AGAIN_SECONDS:
                    raise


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


def _append(
    connection: Connection | None, head: Row[Any], slot: Slot, replay: Replay, new: Sequence[LogEntry]
) -> Effect:
    """With no connection, the entries are only tried."""
    if new and head.closed_at:
        raise RunClosedError(f"the run was closed at {head.closed_at}, and takes no more events", "run_id")
    limits.EVENTS.check(head.sequence + len(new), "events", "Continue in a new run.")
    timeline = replay.timeline
    before = timeline.progress.decision
    # The replay runs ahead of the database from here, and is kept only if the commit succeeds.
    slot.replay = None
    try:
        effect, undo = apply(timeline, [entry.event(timeline.setup) for entry in new])
    except RefusalError:
        slot.replay = replay
        raise
    if connection is None or not new:
        undo()
        return effect
    replay.chain(new)
    _, *hashes = accumulate(new, lambda chain, entry: entry.hash_after(chain), initial=head.log_hash)
    replay.stored_hash = hashes[-1]
    queries.append(connection, head.number, new, hashes)
    totals = {name: getattr(effect, name) for name in ("verdict", "total_time", "time_on_test", "failure_count")}
    queries.update_run(connection, head.number, sequence=replay.sequence, log_hash=hashes[-1], **totals)
    if not same_decision(before, timeline.progress.decision, timeline.setup):
        queries.add_verdict(connection, head.number, new[-1], timeline.progress.decision)
    return effect
