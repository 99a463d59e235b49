"""Reads an FMEA worksheet as a team keeps it, with an item or a mode written once for several rows."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.prose import counted
from lifetest_server.tables import words
from lifetest_server.tables.doubts import Meanings
from lifetest_server.tables.grid import Grid, StoredNumber
from lifetest_server.tables.numbers import Numbers, any_reading
from lifetest_server.tables.options import ReadOptions
from lifetest_server.tables.parts import rate_scale
from lifetest_server.tables.reading import Reading, describe, with_doubts
from lifetest_server.tables.records import frame_records
from lifetest_server.tables.roles import Roles
from lifetest_server.tables.table import Column, Table, rows_named
from lifetest_server.tables.worksheet_roles import (
    LATER_SCORES,
    SCORES,
    TEXTS,
    category_of,
    header_rows,
    worksheet_roles,
)

_Row = dict[str, Any]
# What a further cause of a mode takes from the row above.
_OF_A_MODE = ("mode", "effect", "severity", "category", "rate", "share", "effect_probability")
_TOP_SCORE, _CATEGORIES = 10, 4


@dataclass(frozen=True)
class WorksheetReading(Reading):
    modes: list[_Row]


def read_worksheet(content: bytes, options: ReadOptions) -> WorksheetReading:
    options.only("a worksheet", "multiplier", "worst_first")
    return with_doubts(read_worksheet_grid, content, options)


def read_worksheet_grid(grid: Grid, options: ReadOptions) -> tuple[Table, WorksheetReading]:
    table = frame_records(grid, options, *header_rows(grid, options.header_row))
    roles, products = worksheet_roles(table)
    rows: list[_Row] = [{} for _ in table.rows]
    for role, values in _values(table, roles).items():
        for row, value in zip(rows, values, strict=True):
            if value not in (None, ""):
                row["item" if role == "name" else role] = value
    if products:
        _check_products(table, products, rows)
    modes = _filled_down(table, roles, rows)
    if not modes:
        raise table.refusal(f"{roles['mode']} names no failure mode")
    distinct = len({(mode.get("item"), mode["mode"]) for mode in modes})
    contents = f"{counted(len(modes), 'row')} of {counted(distinct, 'failure mode')}"
    reading = describe(table, {column: role for role, column in roles.items()}, contents, "")
    return table, WorksheetReading(**vars(reading), modes=modes)


def _values(table: Table, roles: Roles) -> dict[str, list[Any]]:
    numbers, values = Numbers(table), dict[str, list[Any]]()
    for role, column in roles.items():
        if role in TEXTS:
            values[role] = [" ".join(cell.split()) if cell not in ("-", "–", "—") else "" for cell in column.cells]
        elif role in (*SCORES, *LATER_SCORES):
            scores = numbers.read(column)
            column.refuse(
                (scores < 1) | (scores > _TOP_SCORE) | (scores % 1 > 0),
                "is off its scale: a score is a whole number from 1 to 10",
            )
            values[role] = [None if math.isnan(score) else int(score) for score in scores.tolist()]
        elif role != "category":
            found = _rates(table, numbers, column) if role == "rate" else _shares(numbers, column)
            values[role] = [None if math.isnan(value) else value for value in found.tolist()]
    if "category" in roles:
        values["category"] = _categories(table, roles["category"], values.get("severity"))
    return values


def _rates(table: Table, numbers: Numbers, column: Column) -> Floats:
    rates = numbers.read(column)
    column.refuse((rates < 0) | np.isinf(rates), "must be finite and not negative")
    return rates * rate_scale(table, column, rates)


def _shares(numbers: Numbers, column: Column) -> Floats:
    """A workbook stores a cell that shows 55% as 0.55, whatever its header says."""
    marked = np.array([cell.endswith("%") for cell in column.cells])
    values = numbers.read_parts(column, [cell[:-1].strip() if cell.endswith("%") else cell for cell in column.cells])
    stored = all(isinstance(cell, StoredNumber) for cell in column.distinct) and not (values > 1).any()
    shares: Floats = np.where(marked | ("%" in column.name and not stored), values / 100, values)
    column.refuse((shares < 0) | (shares > 1), "is no share from 0 to 1; for percentages, put % in the header")
    return shares


def _categories(table: Table, column: Column, severities: list[int | None] | None) -> list[int | None]:
    """Standards disagree on which end is the worst. Here it is the highest."""
    known = {cell: category_of(cell) for cell in column.distinct}
    for cell in (cell for cell, (number, _) in known.items() if number is None):
        raise column.refusal_of(
            cell, "is no category; write 1 to 4, I to IV, or minor, marginal, critical or catastrophic"
        )
    cells = [known.get(cell, (None, True)) for cell in column.cells]
    pairs = [
        (number, score)
        for (number, said), score in zip(cells, severities or (), strict=False)
        if score and number and not said
    ]
    trend = float(np.cov(np.array(pairs).T)[0, 1]) if pairs[1:] else 0.0
    worst_first = table.options.worst_first
    if worst_first is None and not all(said for _, said in cells):
        worst_first = trend < 0 if trend else not all(cell.isdecimal() for cell in known)
        meanings: Meanings = [
            ("the highest is the worst", {"worst_first": False}),
            ("the first is the worst", {"worst_first": True}),
        ]
        if trend:
            table.note(f"In {column} {meanings[worst_first][0]}, as the severities show.")
        else:
            table.doubt(
                f"{column.title} does not say which category is the worst.",
                meanings[:: -1 if worst_first else 1],
                column,
            )
    top = max(_CATEGORIES, *(number or 0 for number, _ in cells))
    return [number and (top + 1 - number if worst_first and not said else number) for number, said in cells]


def _check_products(table: Table, column: Column, rows: list[_Row]) -> None:
    wrong = [
        int(number)
        for number, cell, row in zip(table.rows, column.cells, rows, strict=True)
        if all(score in row for score in SCORES)
        and cell.isdecimal()
        and any_reading(cell) != math.prod(row[score] for score in SCORES)
    ]
    if wrong:
        table.note(f"{column.title} is not the product of the scores in {rows_named(wrong)}. The scores were used.")


def _filled_down(table: Table, roles: Roles, rows: list[_Row]) -> list[_Row]:
    modes, above, item, skipped, filled = list[_Row](), _Row(), "", [], []
    for index, row in enumerate(rows):
        number = int(table.rows[index])
        total = (
            words.plain(row.get("mode") or row.get("item", "")) in words.TOTALS
            and number not in table.options.keep_rows
        )
        item, same_item = row.get("item", item), row.get("item", item) == above.get("item", "")
        if total or not row.keys() - {"item", "action"}:
            skipped.append(number)
            continue
        taken = {"item": item} if item else {}
        if row.get("mode", above.get("mode")) == above.get("mode") and same_item and above:
            taken |= {name: above[name] for name in _OF_A_MODE if name in above}
            # Another effect has a severity of its own.
            if row.get("effect", above.get("effect")) != above.get("effect"):
                taken = {
                    name: it for name, it in taken.items() if name not in ("severity", "category", "effect_probability")
                }
        elif "mode" not in row:
            raise roles["mode"].refusal(
                index, "names no failure mode; fill it in, or leave the row out with `skip_rows`"
            )
        elif same_item and "share" in row and "rate" in above:
            taken["rate"] = above["rate"]
        filled += [number] * bool(taken.keys() - row.keys())
        above = taken | row | {"row": number}
        modes.append(above)
    table.leave_out(np.array(skipped), "as a heading or a total")
    if filled:
        table.note(
            f"An empty item, and what a mode's further causes share, were taken from above in {rows_named(filled)}."
        )
    return modes
