"""Which rows of a sheet are new to a run's log, which it holds already, and which have changed since.

A row with an event_id is known by that. Any other is known by what it says, whoever recorded the same.
"""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum, auto

from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.basics.prose import figure
from lifetest_server.runs.events import CORRECTIONS, STOPS, EventKind
from lifetest_server.runs.moments import is_date_alone
from lifetest_server.runs.timeline import Timeline
from lifetest_server.store.records import LogEntry

_IMPORTED = "sheet-"
_COMPARED = ("kind", "unit", "time", "at", "passed", "relevant", "replacement", "voids", "reclassifies", "mode", "note")


class ChangedRows(StrEnum):
    CORRECT = auto()
    IGNORE = auto()
    ADD = auto()


@dataclass(frozen=True, eq=False)
class Row:
    number: int
    entry: LogEntry
    # A failure whose date is only that of the read-out at which it was found.
    found: bool = False


@dataclass(frozen=True)
class ChangedRow:
    row: int
    sequence: int
    message: str


@dataclass
class Reconciled:
    entries: list[LogEntry] = field(default_factory=list)
    rows: dict[str, int] = field(default_factory=dict)  # of those entries, by event_id
    repeated: int = 0
    changed: list[ChangedRow] = field(default_factory=list)
    voided_rows: list[int] = field(default_factory=list)


def reconcile(
    rows: Sequence[Row], log: Sequence[LogEntry], timeline: Timeline, policy: ChangedRows | None
) -> Reconciled:
    by_id = {entry.event_id: entry for entry in log}
    pairs = {row: by_id[row.entry.event_id] for row in rows if row.entry.event_id in by_id}
    unnamed = [row for row in rows if not row.entry.event_id]
    placed = [entry for entry in log if entry.kind not in CORRECTIONS]
    standing = [entry for entry in placed if entry.event_id not in timeline.voided]
    pairs |= _alike(unnamed, standing)
    pairs |= _altered(unnamed, standing, pairs, timeline)
    voided = [entry for entry in placed if entry.event_id in timeline.voided]
    gone = _alike([row for row in unnamed if row not in pairs], voided)
    result, ids = Reconciled(repeated=len(gone), voided_rows=[row.number for row in gone]), _Ids(by_id)
    for row in rows:
        logged = pairs.get(row)
        differences = _differences(row, logged, timeline) if logged else {}
        if logged and differences:
            said = "; ".join(f"its {name} was {was} and is now {now}" for name, (was, now) in differences.items())
            message = f"Row {row.number} was recorded as event {logged.sequence}, but {said}."
            result.changed.append(ChangedRow(row.number, logged.sequence, message))
            added = list(_mended(row, logged, differences.keys() == {"relevance"}, policy, timeline))
        else:
            result.repeated += logged is not None
            added = [] if logged or row in gone else [row.entry]
        for entry in map(ids.given_to, added):
            result.entries.append(entry)
            result.rows[entry.event_id] = row.number
    return result


class _Ids:
    """An id follows from the row's content, so that a retry records nothing twice."""

    def __init__(self, taken: dict[str, LogEntry]) -> None:
        self._taken, self._uses = taken, Counter[str]()

    def given_to(self, entry: LogEntry) -> LogEntry:
        stem = _IMPORTED + hashlib.sha256(repr(entry).encode()).hexdigest()[:12]
        while not entry.event_id:
            self._uses[stem] += 1
            name = stem if self._uses[stem] == 1 else f"{stem}-{self._uses[stem]}"
            entry = entry if name in self._taken else replace(entry, event_id=name)
        return entry


def _subject(entry: LogEntry) -> tuple[str, str]:
    """A sheet doesn't tell a meter's first reading from the others."""
    return EventKind.READING if entry.kind == EventKind.START and entry.time is not None else entry.kind, entry.unit


def _alike(rows: Sequence[Row], logged: Sequence[LogEntry]) -> dict[Row, LogEntry]:
    """Each event stands for one row. Exact matches are made first, and then those that are less exactly dated."""
    pairs: dict[Row, LogEntry] = {}
    for exactly in (True, False):
        taken, waiting = {entry.event_id for entry in pairs.values()}, defaultdict(list)
        for entry in reversed(logged):
            if entry.event_id not in taken:
                waiting[_subject(entry), entry.time, entry.at * exactly].append(entry)
        for row in rows:
            if row in pairs or not (exactly or row.entry.time is not None):
                continue
            candidates = waiting[_subject(row.entry), row.entry.time, row.entry.at * exactly]
            places = (n for n in range(len(candidates) - 1, -1, -1) if _same_moment(row, candidates[n]))
            if (place := next(places, None)) is not None:
                pairs[row] = candidates.pop(place)
    return pairs


def _same_moment(row: Row, logged: LogEntry) -> bool:
    at = row.entry.at
    if at == logged.at or row.entry.time is None:
        return at == logged.at
    by_day = is_date_alone(at) or is_date_alone(logged.at)
    return not at or not logged.at or row.found or (by_day and at[:10] == logged.at[:10])


def _altered(
    rows: Sequence[Row], standing: Sequence[LogEntry], pairs: dict[Row, LogEntry], timeline: Timeline
) -> dict[Row, LogEntry]:
    """Pairs rows that match no event with events that match no row, where one must have become the other."""
    taken = {entry.event_id for entry in pairs.values()}
    # Only an import that this sheet overlaps can have lost a row to it.
    overlapped = {entry.recorded_at for entry in pairs.values()}
    free: dict[object, list[LogEntry]] = defaultdict(list)
    passed = Counter[str]()
    for entry in standing:
        passed[entry.unit] += entry.event_id in taken
        if entry.event_id not in taken:
            lost = entry.event_id.startswith(_IMPORTED) and (entry.recorded_at in overlapped or passed[entry.unit])
            for clue in _clues(entry, passed[entry.unit] if lost else None, timeline):
                free[clue].append(entry)
    found, passed = {}, Counter[str]()
    for row in rows:
        passed[row.entry.unit] += row in pairs
        clues = () if row in pairs else _clues(row.entry, passed[row.entry.unit], timeline)
        candidates = (entry for clue in clues for entry in free.get(clue, ()) if entry.event_id not in taken)
        if former := next(candidates, None):
            found[row] = former
            taken.add(former.event_id)
    return found


def _clues(entry: LogEntry, known_before: int | None, timeline: Timeline) -> Iterator[object]:
    """What a row and the event that it was would still share, the surest first."""
    kind, unit = _subject(entry)
    if entry.at and timeline.setup.failed:
        yield "moment", kind, unit, entry.at
    if kind in STOPS and entry.time is not None:
        yield "reading", "stop", unit, entry.time
    if kind == EventKind.TRIAL and timeline.setup.plan and timeline.setup.plan.is_staged:
        yield "trial", entry.time
    if known_before is not None:
        # It stands at the same place among the unit's rows that have not changed.
        yield "place", kind, unit, known_before
        when = entry.at if entry.time is None else entry.time
        yield "another kind", unit, known_before, when
        if kind != EventKind.READING:
            yield "another unit", kind, when


def _differences(row: Row, logged: LogEntry, timeline: Timeline) -> dict[str, tuple[str, str]]:
    """What a row leaves blank, it doesn't contradict."""
    found = {}
    for name in _COMPARED:
        was, now = getattr(logged, name), getattr(row.entry, name)
        if name == "relevant":
            # A sheet need not have caught up with a reclassification.
            placed = timeline.placed.get(logged.event_id)
            same = (now is not False) in (was is not False, placed.relevant if placed else was) or now is None
        elif name == "at":
            same = _same_moment(row, logged)
        elif name in ("mode", "note"):
            same = " ".join(now.split()) in " ".join(was.split()).replace("'", "") or now in was
        else:
            same = was == now or (name == "kind" and _subject(logged) == _subject(row.entry))
        if not same:
            found[{"at": "date", "relevant": "relevance"}.get(name, name)] = _shown(was, name), _shown(now, name)
    return found


def _shown(value: object, name: str) -> str:
    if name in ("relevant", "passed"):
        return "no" if value is False else "yes"
    if isinstance(value, float):
        return figure(value, 10)
    return "blank" if not value else str(value)[:16].replace("T", " ") if name == "at" else repr(str(value)[:60])


def _mended(
    row: Row, logged: LogEntry, only_relevance: bool, policy: ChangedRows | None, timeline: Timeline
) -> Iterator[LogEntry]:
    entry = replace(row.entry, event_id="")
    if policy == ChangedRows.ADD:
        yield entry
    if policy != ChangedRows.CORRECT:
        return
    reason, operator = f"Corrected from row {row.number} of an imported sheet", entry.operator
    if only_relevance and not operator:
        raise InvalidInputError(f"is required: row {row.number} reclassifies a failure", "operator")
    if only_relevance:
        ruling = LogEntry(kind=EventKind.RECLASSIFY, note=entry.note or reason, operator=operator)
        yield replace(ruling, reclassifies=logged.event_id, relevant=entry.relevant)
        return
    if logged.event_id not in timeline.voided:
        yield LogEntry(kind=EventKind.VOID, voids=logged.event_id, note=reason, operator=operator)
    # The correction of a time must not undo a reclassification.
    placed = timeline.placed.get(logged.event_id)
    excused = placed is not None and not placed.relevant and entry.relevant is None and entry.kind == logged.kind
    opening = logged.kind == EventKind.START and entry.kind == EventKind.READING
    yield replace(entry, relevant=False if excused else entry.relevant, kind=logged.kind if opening else entry.kind)
