"""An import: the sheet is read in a worker, and compared with the log and recorded under the run's lock."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, fields, replace
from functools import partial
from hashlib import sha256
from statistics import median
from typing import Any

from lifetest_server.basics import checks
from lifetest_server.basics.errors import ConflictError, ImpossibleEventError, InvalidInputError, RefusalError
from lifetest_server.basics.prose import counted, figure
from lifetest_server.rpc.context import Context
from lifetest_server.rpc.event_entries import checked_entry, dated
from lifetest_server.runs import limits
from lifetest_server.runs.admission import RefusedEventError
from lifetest_server.runs.events import EventKind
from lifetest_server.runs.timeline import Timeline
from lifetest_server.store.reconciling import ChangedRows, Reconciled, Row, reconcile
from lifetest_server.store.records import LogEntry
from lifetest_server.tables.event_sheet import read_events
from lifetest_server.tables.grid import listed
from lifetest_server.tables.logged import Lab, SheetEvent
from lifetest_server.tables.options import ReadOptions

_MOST_CHANGED, _MOST_EVENTS, _MOST_NAMED = 100, 200, 3
_FIELDS = [field.name for field in fields(LogEntry) if field.name in SheetEvent.__dataclass_fields__]
# A first reading this many times the gain that follows it looks like what the meter came with.
_OPENING_RATIO = 5
_FROM_ZERO = "was taken to start at 0. If its first reading is what it came with, set `opening_readings`."


@dataclass(frozen=True)
class Import:
    """The fields are those of ImportEventsRequest."""

    run_id: str = ""
    content: bytes = b""
    options: ReadOptions = ReadOptions()  # noqa: RUF009
    validate_only: bool = False
    changed_rows: ChangedRows | None = None
    opening_readings: bool | None = None
    operator: str = ""


def import_events(asked: Import, context: Context) -> dict[str, Any]:
    with context.store().opened(asked.run_id) as stored:
        timeline, setup = stored.replay.timeline, stored.replay.timeline.setup
        lab = Lab(timeline.bench.serials, setup.keeping.clock if setup.failed else "", setup.time_unit)
    if not setup.on_meters:
        checks.unused("unless the clock is meters", opening_readings=asked.opening_readings or None)
    sheet = context.in_worker(partial(read_events, asked.content, asked.options, lab))
    limits.EVENTS.check(len(sheet.events), "content")
    rows = [_row(event, asked.operator, timeline) for event in sheet.events]
    found, notes = Reconciled(), list(sheet.notes)

    def entries(timeline: Timeline, log: Callable[[], list[LogEntry]]) -> Sequence[LogEntry]:
        nonlocal found
        found = reconcile(_with_openings(rows, timeline, asked, notes), log(), timeline, asked.changed_rows)
        if found.changed and asked.changed_rows is None and not asked.validate_only:
            raise _conflict(found)
        return found.entries

    try:
        effect = context.store().record(asked.run_id, entries, context.caller_name, asked.validate_only).effect
    except RefusedEventError as refusal:
        problem = f"{refusal.field} {refusal.cause}" if refusal.cause.startswith(("is ", "must ", "does ")) else None
        raise ImpossibleEventError(problem or refusal.cause, "content", found.rows[refusal.event_id]) from None
    if found.voided_rows:
        notes.append(f"Left out as void in the log: row {listed(found.voided_rows)}. Record it by hand to restore it.")
    return {
        "summary": _summary(sheet.contents, found, effect.summary, asked),
        "verdict": effect.verdict,
        "added": len(found.entries),
        "repeated": found.repeated,
        "changed": found.changed[:_MOST_CHANGED],
        "events": found.entries[:_MOST_EVENTS],
        "recorded": effect,
        "preview": sheet.preview,
        "sha256": sha256(asked.content).hexdigest(),
        "notes": notes + effect.notes,
        "doubts": sheet.doubts,
    }


def _row(event: SheetEvent, operator: str, timeline: Timeline) -> Row:
    entry = LogEntry(**{name: getattr(event, name) for name in _FIELDS})
    with _in_row(event.row):
        entry = dated(checked_entry(replace(entry, operator=entry.operator or operator)), timeline.setup)
    return Row(event.row, entry, event.found)


@contextmanager
def _in_row(row: int) -> Iterator[None]:
    try:
        yield
    except RefusalError as refusal:
        subject = "" if refusal.field == "at" else f"{refusal.field} "
        raise type(refusal)(subject + refusal.problem, "content", row) from None


def _with_openings(rows: list[Row], timeline: Timeline, asked: Import, notes: list[str]) -> list[Row]:
    """A meter that came with hours on it must not be credited with them."""
    meters, start = timeline.bench.meters, timeline.setup.keeping.started_at
    by_unit: dict[str, list[Row]] = defaultdict(list)
    for row in rows:
        if row.entry.time is not None and not row.entry.event_id:
            by_unit[row.entry.unit].append(row)
    unread = [
        own
        for unit, own in by_unit.items()
        if unit in meters and not meters[unit].readings and not meters[unit].start and own[0].entry.time
        if own[0].entry.kind == EventKind.READING and not (start and own[0].entry.at == start)
    ]
    if asked.opening_readings:
        firsts = {own[0] for own in unread}
        return [replace(row, entry=replace(row.entry, kind=EventKind.START)) if row in firsts else row for row in rows]
    if asked.opening_readings is None and unread:
        pairs = [(own[0].entry.time or 0.0, own[1].entry.time or 0.0) for own in unread if len(own) > 1]
        gain = median(second - first for first, second in pairs) if pairs else 0.0
        suspect = max(unread, key=lambda own: own[0].entry.time or 0.0)[0]
        if 0 < _OPENING_RATIO * gain < (first := suspect.entry.time or 0.0):
            raise InvalidInputError(
                f"the first reading of unit {suspect.entry.unit}, {figure(first, 10)}, is far more than a meter gains "
                f"by the next, {figure(gain, 6)}. Set `opening_readings` to true if the meters did not start at 0, "
                "and to false if they did",
                "content",
                suspect.number,
            )
        notes.append(f"The meter of unit {listed([own[0].entry.unit for own in unread], 5)} {_FROM_ZERO}")
    return rows


def _conflict(found: Reconciled) -> ConflictError:
    first = " ".join(change.message for change in found.changed[:_MOST_NAMED])
    return ConflictError(
        f"{counted(len(found.changed), 'row')} changed since it was recorded, so nothing was imported. {first} Set "
        "`changed_rows` to correct if the sheet is right, to ignore if the log is, or to add if they are two events",
        "content",
        found.changed[0].row,
    )


def _summary(contents: str, found: Reconciled, effect: str, asked: Import) -> str:
    verb = "would be" if asked.validate_only else "was" if len(found.entries) == 1 else "were"
    parts = [f"{counted(len(found.entries), 'event')} {verb} added"]
    parts += [f"the log already held {found.repeated:,}"] * bool(found.repeated)
    parts += [f"{counted(len(found.changed), 'row')} changed"] * bool(found.changed)
    return f"The sheet holds {contents}. {'; '.join(parts)}. {effect}"
