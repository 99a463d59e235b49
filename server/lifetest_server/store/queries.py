"""The SQL of the run store."""

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import fields
from itertools import islice
from typing import Any

from sqlalchemy import Connection, Row, Select, bindparam, exists, func, insert, select, update

from lifetest_server.basics.errors import NotFoundError
from lifetest_server.runs.verdict import Decision, Verdict
from lifetest_server.store.names import folded
from lifetest_server.store.records import Definition, LogEntry, VerdictChange, opening_seal
from lifetest_server.store.schema import events, labels, now, runs, verdicts

_SMALL_COLUMNS = [column for column in runs.c if column.name not in ("units", "plan", "timekeeping")]
_HEAD = select(*_SMALL_COLUMNS).where(runs.c.id == bindparam("run_id"))
_LOCKED_HEAD = _HEAD.with_for_update()
_LOG = select(*(events.c[field.name] for field in fields(LogEntry))).where(events.c.run == bindparam("number"))
_BY_IDS = _LOG.where(events.c.event_id.in_(bindparam("ids", expanding=True)))
_UPDATE = update(runs).where(runs.c.number == bindparam("run"))
_APPEND = insert(events)
_PAGE = 5_000


def head(connection: Connection, run_id: str, lock: bool = False) -> Row[Any]:
    """The run's row without its large columns. The lock makes the writers of all replicas take turns."""
    row = connection.execute(_LOCKED_HEAD if lock else _HEAD, {"run_id": run_id}).first()
    if row is None:
        raise NotFoundError(f"there is no run {run_id!r}", "run_id")
    return row


def definition(connection: Connection, number: int) -> Definition:
    row = connection.execute(select(runs).where(runs.c.number == number)).one()
    own_labels = labels_of(connection, [number])[number]
    try:
        units = tuple(json.loads(row.units))
    except (ValueError, TypeError):
        # It was changed outside Lifetest, which its hash will show.
        units = ()
    return Definition(row.id, row.name, own_labels, row.scheme, row.time_unit, units, row.plan, row.timekeeping)


def insert_run(connection: Connection, run: Definition, created_by: str) -> None:
    created_at = now()
    values = {
        **{name: getattr(run, name) for name in ("id", "name", "scheme", "time_unit", "plan", "timekeeping")},
        **dict.fromkeys(("closed_at", "closed_by", "closing_note"), ""),
        **dict.fromkeys(("sequence", "total_time", "failure_count"), 0),
        "units": json.dumps(run.units),
        "log_hash": run.hash,
        "verdict": Verdict.CONTINUE,
        "time_on_test": 0.0 if run.scheme else None,
        "seal": opening_seal(run.id, created_at, created_by),
        "created_at": created_at,
        "created_by": created_by,
    }
    number = connection.scalar(insert(runs).returning(runs.c.number), values)
    if run.labels:
        connection.execute(insert(labels), [{"run": number, "name": k, "value": v} for k, v in run.labels.items()])


def update_run(connection: Connection, number: int, **values: object) -> None:
    connection.execute(_UPDATE, {"run": number, **values})


def append(connection: Connection, number: int, entries: Sequence[LogEntry], hashes: Sequence[str]) -> None:
    rows = [{"run": number, "hash": chain, **vars(entry)} for entry, chain in zip(entries, hashes, strict=True)]
    connection.execute(_APPEND, rows)


def entries_by_id(connection: Connection, number: int, ids: Sequence[str]) -> dict[str, LogEntry]:
    return {row.event_id: LogEntry(*row) for row in connection.execute(_BY_IDS, {"number": number, "ids": ids})}


def log(connection: Connection, number: int, after: int, until: int) -> Iterator[LogEntry]:
    for start in range(after, until, _PAGE):
        page = _LOG.where(events.c.sequence > start, events.c.sequence <= min(start + _PAGE, until))
        yield from (LogEntry(*row) for row in connection.execute(page.order_by(events.c.sequence), {"number": number}))


def hashes(connection: Connection, number: int, after: int, until: int) -> list[str]:
    within = (events.c.run == number, events.c.sequence > after, events.c.sequence <= until)
    return list(connection.scalars(select(events.c.hash).where(*within).order_by(events.c.sequence)))


def strays(connection: Connection, number: int) -> int:
    """Rows outside the log. Each count is one statement, so a write that commits meanwhile makes none."""
    counts = (
        select(func.count())
        .select_from(table.join(runs))
        .where(runs.c.number == number, ~table.c.sequence.between(1, runs.c.sequence))
        for table in (events, verdicts)
    )
    return sum(connection.scalar(count) or 0 for count in counts)


def add_verdict(connection: Connection, number: int, entry: LogEntry, decision: Decision | None) -> None:
    kept = ("verdict", "time", "total_time", "failure_count")
    values = {name: getattr(decision, name) for name in kept} if decision else {"verdict": Verdict.CONTINUE}
    connection.execute(
        insert(verdicts), {"run": number, "sequence": entry.sequence, "recorded_at": entry.recorded_at, **values}
    )


def history(connection: Connection, number: int, until: int) -> list[VerdictChange]:
    query = select(verdicts).where(verdicts.c.run == number, verdicts.c.sequence <= until).order_by(verdicts.c.sequence)
    return [
        VerdictChange(
            row.verdict,
            row.sequence,
            row.recorded_at,
            None if row.time is None else Decision(row.verdict, row.time, row.total_time, row.failure_count),
        )
        for row in connection.execute(query)
    ]


def labels_of(connection: Connection, numbers: Sequence[int]) -> dict[int, dict[str, str]]:
    found: dict[int, dict[str, str]] = defaultdict(dict)
    for row in connection.execute(select(labels).where(labels.c.run.in_(numbers))):
        found[row.run][row.name] = row.value
    return found


def matching_runs(
    connection: Connection,
    most: int,
    before: int | None,
    verdict: str | None = None,
    closed: bool | None = None,
    name_contains: str = "",
    wanted_labels: Mapping[str, str] | None = None,
) -> Sequence[Row[Any]]:
    query = select(*_SMALL_COLUMNS).order_by(runs.c.number.desc())
    if before is not None:
        query = query.where(runs.c.number < before)
    if verdict is not None:
        query = query.where(runs.c.verdict == verdict)
    if closed is not None:
        query = query.where(runs.c.closed_at != "" if closed else runs.c.closed_at == "")
    for name, value in (wanted_labels or {}).items():
        query = query.where(
            exists().where(labels.c.run == runs.c.number, labels.c.name == name, labels.c.value == value)
        )
    if name_contains:
        query = query.where(runs.c.number.in_(list(islice(_named(connection, query, name_contains), most))))
    return connection.execute(query.limit(most)).all()


def _named(connection: Connection, newest_first: Select[Any], part: str) -> Iterator[int]:
    """Names are compared here: SQLite ignores case only in ASCII, and PostgreSQL as its locale has it."""
    names, wanted = newest_first.with_only_columns(runs.c.number, runs.c.name).limit(_PAGE), folded(part)
    page = names
    while rows := connection.execute(page).all():
        yield from (number for number, name in rows if wanted in folded(name))
        page = names.where(runs.c.number < rows[-1].number)
