"""Reads a history of lots: for each, the defectives in its sample or whether it was accepted."""

import math
from dataclasses import dataclass
from typing import Any

from lifetest_server.basics.prose import counted
from lifetest_server.tables import words
from lifetest_server.tables.dates import holds_dates, moment_texts
from lifetest_server.tables.doubts import Meanings
from lifetest_server.tables.framing import frame
from lifetest_server.tables.grid import Grid
from lifetest_server.tables.headers import mentions
from lifetest_server.tables.numbers import Numbers, is_numeric
from lifetest_server.tables.options import ReadOptions
from lifetest_server.tables.reading import Reading, describe, with_doubts
from lifetest_server.tables.roles import Roles
from lifetest_server.tables.table import Column, Table, rows_named

_Row = tuple[int, dict[str, Any]]
# Each role's field in a lot.
_COUNTS = {"failures": "defectives", "count": "lot_size", "sample_size": "units"}
_VERDICTS = {
    **dict.fromkeys(words.FAILURE_WORDS | words.LOTS["rejected"], False),
    **dict.fromkeys(words.PASSED | words.LOTS["accepted"], True),
    **{word: topic == "accept" for word, topic in words.TOPICS.items() if topic in ("accept", "reject")},
}


@dataclass(frozen=True)
class LotsReading(Reading):
    lots: list[dict[str, Any]]


def read_lots(content: bytes, options: ReadOptions) -> LotsReading:
    options.only("a history of lots", "date_order")
    return with_doubts(_read, content, options)


def _read(grid: Grid, options: ReadOptions) -> tuple[Table, LotsReading]:
    table = frame(grid, options)
    roles, numbers = _roles(table), Numbers(table)
    lots: list[dict[str, Any]] = [{"name": f"row {row}"} for row in table.rows.tolist()]
    for role, column in roles.items():
        if role in _COUNTS:
            values = numbers.read_counts(column)
            cells: list[Any] = [None if math.isnan(value) else int(value) for value in values]
        else:
            cells = _verdicts(column) if role == "status" else column.cells
        name = _COUNTS.get(role) or {"status": "accepted", "name": "name"}.get(role)
        for lot, cell in zip(lots, cells, strict=True):
            lot |= {name: cell} if name and cell not in (None, "") else {}
    for index, lot in enumerate(lots):
        if not lot.keys() & {"defectives", "accepted"}:
            advice = "holds no result; fill it in, or leave the row out with `skip_rows`"
            raise (roles.get("failures") or roles["status"]).refusal(index, advice)
    _add_inspections(table, roles, lots)
    _doubt_others(table, roles)
    lots = _first_inspections(table, _oldest_first(table, roles, list(zip(table.rows.tolist(), lots, strict=True))))
    found = sum(lot.get("defectives", 0) for lot in lots)
    contents = counted(len(lots), "lot") + f" with {counted(found, 'defective')}" * ("failures" in roles)
    reading = describe(table, {column: role for role, column in roles.items()}, contents, "")
    return table, LotsReading(**vars(reading), lots=lots)


def _roles(table: Table) -> Roles:
    roles = Roles(table, (*_COUNTS, "status", "name", "date"), "a history of lots")

    def counts(meaning: str) -> list[Column]:
        numeric = [column for column in roles.free if is_numeric(column) and "%" not in column.name]
        return [column for column in numeric if mentions(column.name, words.LOTS[meaning])]

    roles.choose("date", [column for column in roles.free if holds_dates(column)][:1])
    roles.choose("sample_size", [it for it in roles.free if it.header.topic == "sample_size"] or counts("sample"))
    roles.choose(
        "failures", counts("defectives") or [it for it in roles.headed("failures", "failed") if is_numeric(it)]
    )
    roles.choose("count", counts("size") or [column for column in roles.headed("count") if is_numeric(column)])
    roles.choose("status", [column for column in roles.free if _holds_verdicts(column)])
    roles.choose("name", [column for column in roles.free if mentions(column.name, words.LOTS["lot"])][:1])
    if "status" not in roles:
        roles.require("failures")
    return roles


def _holds_verdicts(column: Column) -> bool:
    known = [words.plain(cell) in _answers(column) and not cell.isdigit() for cell in column.sample]
    return sum(known) > len(known) / 2 or (bool(known) and mentions(column.name, words.LOTS["accepted"]))


def _answers(column: Column) -> dict[str, bool]:
    """Yes and no mean something only under a header that asks."""
    asked = [verdict for verdict in ("accepted", "rejected") if mentions(column.name, words.LOTS[verdict])]
    if len(asked) != 1:
        return _VERDICTS
    yes = asked == ["accepted"]
    return _VERDICTS | dict.fromkeys(words.YES, yes) | dict.fromkeys(words.NO, not yes)


def _verdicts(column: Column) -> list[bool | None]:
    answers = _answers(column)
    for cell in column.distinct:
        if words.plain(cell) not in answers:
            raise column.refusal_of(cell, "is no verdict; write accepted or rejected, as at the first inspection")
    verdicts = {cell: answers[words.plain(cell)] for cell in column.distinct}
    return [verdicts.get(cell) for cell in column.cells]


def _add_inspections(table: Table, roles: Roles, lots: list[dict[str, Any]]) -> None:
    kinds = {word: kind for kind in ("normal", "tightened", "reduced") for word in words.LOTS[kind]}
    for column in roles.free:
        if 2 * sum(words.plain(cell) in kinds for cell in column.cells) > sum(map(bool, column.cells)):
            roles["field"] = column
            for lot, cell in zip(lots, column.cells, strict=True):
                if cell in column.distinct and words.plain(cell) not in kinds:
                    raise column.refusal_of(cell, "is no inspection; write normal, tightened or reduced")
                lot["inspection"] = kinds.get(words.plain(cell))
            return


def _first_inspections(table: Table, lots: list[_Row]) -> list[dict[str, Any]]:
    """The switching rules count only a lot's original inspection."""
    first = {lot["name"]: row for row, lot in reversed(lots)}
    again = [row for row, lot in lots if first[lot["name"]] != row and row not in table.options.keep_rows]
    if again:
        meanings: Meanings = [
            ("they are resubmitted lots", {"skip_rows": again}),
            ("they are new", {"keep_rows": again}),
        ]
        table.doubt(f"The name of an earlier lot comes again in {rows_named(again)}, left out.", meanings, rows=again)
    return [lot for row, lot in lots if row not in again]


def _oldest_first(table: Table, roles: Roles, lots: list[_Row]) -> list[_Row]:
    if "date" not in roles:
        return lots
    dates = moment_texts(table, roles["date"], None, midnight=True)
    if "" in dates:
        raise roles["date"].refusal(dates.index(""), "holds no date; fill it in, or name it in `other_columns`")
    if dates == sorted(dates):
        return lots
    table.note(f"The lots were put in the order of {roles['date']}.")
    # In a list from the newest, the lots of one day stand backwards too.
    step = -1 if dates == sorted(dates, reverse=True) else 1
    return [lot for _, lot in sorted(zip(dates[::step], lots[::step], strict=True), key=lambda dated: dated[0])]


def _doubt_others(table: Table, roles: Roles) -> None:
    kinds = {"failures": "the defectives", "count": "the units in the lot", "sample_size": "the units in the sample"}
    for column in roles.free:
        name = table.reference(column)
        meanings: Meanings = [
            (f"it counts {it}", {f"{role}_column": name}) for role, it in kinds.items() if role not in roles
        ]
        if meanings and is_numeric(column) and column.header.meaning != "unit" and column.header.topic != "note":
            table.doubt(
                f"{column.title} was set aside.", [("it has no bearing", {"other_columns": [name]}), *meanings], column
            )
