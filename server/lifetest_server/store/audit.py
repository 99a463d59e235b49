"""Checks that a stored run is as Lifetest wrote it."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

from sqlalchemy import Row

from lifetest_server.runs.setup import Setup
from lifetest_server.runs.timeline import Timeline
from lifetest_server.runs.verdict import Decision
from lifetest_server.store.records import Definition, LogEntry, VerdictChange, closing_seal, opening_seal

_MOST_PROBLEMS = 20


@dataclass(frozen=True)
class Rows:
    """All that is stored of one run, read once, so that what is checked is what is used."""

    head: Row[Any]
    definition: Definition
    log: Sequence[LogEntry]
    hashes: Sequence[str]  # as stored beside each event
    history: Sequence[VerdictChange]
    # Events and verdicts that lie beyond the end of the log.
    strays: int


@dataclass(frozen=True)
class Audit:
    problems: list[str]
    log_hash: str
    # Replayed from the rows, if their hashes hold.
    timeline: Timeline | None


def audit(rows: Rows, set_up: Callable[[Definition], Setup]) -> Audit:
    log_hash = rows.definition.hash
    for entry in rows.log:
        log_hash = entry.hash_after(log_hash)
    timeline = None
    problems = list(islice(_log_problems(rows, log_hash), _MOST_PROBLEMS))
    if not problems:
        timeline = Timeline(set_up(rows.definition))
        problems += islice(_verdict_problems(rows, timeline), _MOST_PROBLEMS)
    if rows.strays:
        problems.append("Events or verdicts are stored beyond the end of the log.")
    if not is_sealed(rows.head):
        problems.append("The record of who started or closed the run, when and why, does not match its seal.")
    return Audit(problems[:_MOST_PROBLEMS], log_hash, timeline)


def is_sealed(head: Row[Any]) -> bool:
    seal, closing = opening_seal(head.id, head.created_at, head.created_by), (head.closed_by, head.closing_note)
    if head.closed_at or any(closing):
        seal = closing_seal(seal, head.log_hash, head.closed_at, *closing)
    return bool(seal == head.seal)


def broken_links(earlier: str, after: int, log: Sequence[LogEntry], hashes: Sequence[str]) -> Iterator[str]:
    """Each event is checked against the stored hash before it, so that one change blames one event."""
    for entry, stored in zip(log, hashes, strict=True):
        if entry.sequence != after + 1:
            missing = f"Events {after + 1} to {entry.sequence - 1} are" if entry.sequence > after + 2 else ""
            yield f"{missing or f'Event {after + 1} is'} missing."
        elif entry.hash_after(str(earlier)) != stored:
            suspect = f"Event {entry.sequence}" if after else "Event 1, or the run's definition,"
            yield f"{suspect} does not match its hash."
        earlier, after = stored, entry.sequence


def same_decision(before: Decision | None, after: Decision | None, setup: Setup) -> bool:
    """On meters the place of a crossing moves with each late reading, and only its total is part of the verdict."""
    if before is None or after is None:
        return before is after
    by_total = setup.on_meters and not (setup.plan and setup.plan.parsed_scheme.binomial)
    places = (before.total_time, after.total_time) if by_total else (before.time, after.time)
    alike = (before.verdict, before.failure_count) == (after.verdict, after.failure_count)
    return alike and math.isclose(*places, rel_tol=1e-8)


def _log_problems(rows: Rows, log_hash: str) -> Iterator[str]:
    head = rows.head
    broken = list(islice(broken_links(rows.definition.hash, 0, rows.log, rows.hashes), _MOST_PROBLEMS))
    yield from broken
    if (last := rows.log[-1].sequence if rows.log else 0) != head.sequence:
        yield f"The log ends at event {last}, but the run has recorded {head.sequence}."
    elif log_hash != head.log_hash and not broken:
        yield f"The {'log' if rows.log else 'definition of the run'} does not match its hash."


def _verdict_problems(rows: Rows, timeline: Timeline) -> Iterator[str]:
    """Replays the log write by write. A new time of recording shows where one write ended."""
    changes = {change.sequence: change for change in rows.history}
    recorded: Decision | None = None
    start, agreed = 0, True
    for end, entry in enumerate(rows.log, start=1):
        change = changes.get(end)
        if change is None and end < len(rows.log) and rows.log[end].recorded_at == entry.recorded_at:
            continue
        timeline.extend(logged.event(timeline.setup) for logged in rows.log[start:end])
        start, decision = end, timeline.progress.decision
        if change:
            recorded = change.decision
            exact = same_decision(recorded, decision, timeline.setup) and _same_place(recorded, decision)
            if not exact or (change.verdict, change.recorded_at) != (timeline.verdict, entry.recorded_at):
                yield f"The verdict recorded after event {end} is not what the log gives: {timeline.verdict}."
            recorded, agreed = decision, True
        elif agreed and not (agreed := same_decision(recorded, decision, timeline.setup)):
            yield f"The change of verdict to {timeline.verdict}, after event {end}, is not recorded."
    head, state, timed = rows.head, timeline.progress, timeline.setup.failed is not None
    totals = [(head.total_time, state.total * timed), (head.time_on_test or state.time_on_test, state.time_on_test)]
    if (head.verdict, head.failure_count) != (timeline.verdict, state.failures) or not all(map(_close, totals)):
        yield f"The verdict or totals in the list of runs are not what the log gives: {timeline.verdict}."


def _same_place(recorded: Decision | None, found: Decision | None) -> bool:
    if recorded is None or found is None:
        return True
    return _close((recorded.time, found.time)) and _close((recorded.total_time, found.total_time))


def _close(pair: tuple[Any, float]) -> bool:
    return isinstance(pair[0], int | float) and math.isclose(*pair, rel_tol=1e-6)
