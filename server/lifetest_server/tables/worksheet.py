"""Reads an FMEA worksheet as a team keeps it, with an item or a mode written once for several rows."""

import math
import re
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import accumulate, compress
from typing import Any

import numpy as np

from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.basics.prose import counted
from lifetest_server.tables import words
from lifetest_server.tables.doubts import Meanings
from lifetest_server.tables.framing import open_grid
from lifetest_server.tables.grid import Grid, is_value
from lifetest_server.tables.numbers import Numbers, any_reading
from lifetest_server.tables.options import ReadOptions
from lifetest_server.tables.reading import Reading, describe, with_doubts
from lifetest_server.tables.records import frame_records, without_rows
from lifetest_server.tables.roles import Roles
from lifetest_server.tables.table import Column, Table, rows_named
from lifetest_server.tables.workbook import is_workbook, sheets_with_data
from lifetest_server.tables.worksheet_rates import read_factor
from lifetest_server.tables.worksheet_roles import (
    LATER_SCORES,
    OWN,
    SCORES,
    TEXTS,
    category_of,
    column_meanings,
    header_rows,
    meaning_of,
    worksheet_roles,
)

_Row = dict[str, Any]
_FIELDS = {"name": "item", "count": "quantity", "time": "operating_time"}
_OF_AN_ITEM = ("quantity", "operating_time")
# What a further cause of a mode takes from the row above.
_OF_A_MODE = ("mode", "effect", "severity", "category", "rate", "share", "effect_probability", *_OF_AN_ITEM)
_OF_AN_EFFECT = ("effect", "severity", "category", "effect_probability")
_OF_A_CAUSE = ("cause", "occurrence", "frequency", "detection")
_MOST_SHEETS = 8
_TOP_SCORE, _CATEGORIES = 10, 4
_DITTO = {*words.WORKSHEETS["ditto"], *'"〃”„↑^', "''", '-"-', "-//-"}
_WORDED_SCORE = re.compile(r"(\d{1,2}) ?[-–:=(] ?[^\W\d]\D+")


@dataclass(frozen=True)
class WorksheetReading(Reading):
    modes: list[_Row]
    extra_columns: list[dict[str, Any]]


def read_worksheet(content: bytes, options: ReadOptions) -> WorksheetReading:
    options.only("a worksheet", "multiplier", "worst_first")
    return with_doubts(read_worksheet_grid, content, with_its_sheet(content, options))


def with_its_sheet(content: bytes, options: ReadOptions) -> ReadOptions:
    """A team's workbook also has sheets of rating scales. If only one sheet is a worksheet, that is meant."""
    names = sheets_with_data(content) if is_workbook(content) and options.sheet is None else []
    found = []
    for own in (replace(options, sheet=name) for name in names if 1 < len(names) <= _MOST_SHEETS):
        with suppress(InvalidInputError):
            grid = open_grid(content, own)
            worksheet_roles(frame_records(grid, own, *header_rows(grid, own.header_row)))
            found.append(own)
    return found[0] if len(found) == 1 else options


def read_worksheet_grid(grid: Grid, options: ReadOptions) -> tuple[Table, WorksheetReading]:
    table = _body(frame_records(grid, options, *header_rows(grid, options.header_row)))
    roles, products = worksheet_roles(table)
    rows: list[_Row] = [{} for _ in table.rows]
    for role, values in _values(table, roles).items():
        field = _FIELDS.get(role, role)
        for row, value in zip(rows, values, strict=True):
            if value not in (None, ""):
                row[field] = value
    if products:
        _check_products(table, products, rows)
    modes = _filled_down(table, roles, rows)
    if "rate" in roles:
        _check_merged_rates(table, roles["rate"], modes)
    if not modes:
        raise table.refusal(f"{roles['mode']} names no failure mode")
    distinct = len({f"{mode.get('item', '')}\n{mode['mode']}" for mode in modes})
    contents = f"{counted(len(modes), 'row')} of {counted(distinct, 'failure mode')}"
    reading = describe(table, {column: role for role, column in roles.items()}, contents, "")
    kept = np.isin(table.rows, [mode["row"] for mode in modes]).tolist()
    others = [it for it in roles.others if not it.name.startswith(f"{OWN} ")]
    extras = [{"name": it.name, "texts": list(compress(it.cells, kept))} for it in others]
    return table, WorksheetReading(**vars(reading), modes=modes, extra_columns=extras)


def _body(table: Table) -> Table:
    """Without a form's guidance above the rows and its legend below them, and with ditto marks spelt out."""
    meanings = {column.number: meaning for column, meaning in column_meanings(table).items()}
    scores = [at for at, it in enumerate(table.columns) if meanings[it.number] in SCORES]
    size = len(table.rows)

    def row(at: int) -> tuple[str, ...]:
        return tuple(it.cells[at] for it in table.columns)

    guides = [at for at in range(min(size, 2)) if _is_guidance(row(at), scores)]
    counts = sum((np.array([*map(str.isdecimal, table.columns[at].cells)]) for at in scores), np.zeros(size, int))
    # A heading within the table has scored rows below it.
    scored = np.flatnonzero(counts >= min(max(counts.max(), 1), len(SCORES)))
    last = int(scored[-1]) if len(scored) else size
    apart = np.diff(table.rows, prepend=table.rows[0]) > 1
    end = next((at for at in range(last + 1, size) if _begins_a_footer(row(at), apart[at])), size)
    table = without_rows(table, [*guides, *range(end, size)], "as guidance or a legend")
    # The sums of a total are off every scale, so it goes before the scores are read.
    labels = [it.cells for it in table.columns if meanings[it.number] in ("name", "mode") or it.number == 1]
    totals = [at for at, cells in enumerate(zip(*labels, strict=True)) if _is_total(cells)]
    table = without_rows(table, totals, "as a total")
    return replace(table, columns=[*map(_without_dittos, table.columns)])


def _is_total(labels: tuple[str, ...]) -> bool:
    said = [cell for cell in labels if cell]
    return len(said) == 1 and len(said[0]) < 20 and words.plain(said[0]) in words.TOTALS


def _without_dittos(column: Column) -> Column:
    short = (cell for cell in set(column.cells) if len(cell) < 20 and not cell[-1:].isdigit())
    dittos = {cell for cell in short if cell in _DITTO or words.plain(cell) in _DITTO}
    if not dittos:
        return column

    def spelt(above: str, cell: str) -> str:
        return above if cell in dittos else cell or above

    cells = zip(column.cells, accumulate(column.cells, spelt), strict=True)
    return replace(column, cells=[cell and it for cell, it in cells])


def _is_guidance(row: tuple[str, ...], scores: list[int]) -> bool:
    """The numbers of the columns, or the questions that they ask."""
    cells, asked = [cell.strip("()") for cell in row if cell], [row[at] for at in scores if row[at]]
    numbered = len(cells) > 3 and cells == [str(number + 1) for number in range(len(cells))]
    return numbered or (len(asked) > 1 and all(cell.endswith("?") and not is_value(cell) for cell in asked))


def _begins_a_footer(row: tuple[str, ...], apart: bool) -> bool:
    first = next(filter(None, row), "")
    named = words.plain(first.partition(":")[0]) in words.WORKSHEETS["footer"]
    # A key or a scale may be an item too.
    sure = apart or ":" in first or " " in first or sum(map(bool, row)) == 1
    return bool((named and sure) or (apart and len(first.split()) < 3 and meaning_of(first) in SCORES))


def _values(table: Table, roles: Roles) -> dict[str, list[Any]]:
    numbers, values = Numbers(table), dict[str, list[Any]]()
    for role, column in roles.items():
        if role in TEXTS:
            values[role] = [" ".join(cell.split()) if cell not in ("-", "–", "—") else "" for cell in column.cells]
        elif role in (*SCORES, *LATER_SCORES):
            cells = [found[1] if (found := _WORDED_SCORE.fullmatch(cell)) else cell for cell in column.cells]
            scores = numbers.read(column) if cells == column.cells else numbers.read_parts(column, cells)
            column.refuse(
                (scores < 1) | (scores > _TOP_SCORE) | (scores % 1 > 0),
                "is off its scale: a score is a whole number from 1 to 10",
            )
            values[role] = [None if math.isnan(score) else int(score) for score in scores.tolist()]
        elif role != "category":
            read = read_factor(table, numbers, roles, role)
            values[role] = [None if math.isnan(value) else value for value in read.tolist()]
    if "category" in roles:
        values["category"] = _categories(table, roles["category"], values.get("severity"))
    return values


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


def _check_merged_rates(table: Table, column: Column, modes: list[_Row]) -> None:
    """One cell for several modes is their item's rate, and would count once for each."""
    unshared = {mode["row"]: mode["mode"] for mode in modes if "rate" in mode and "share" not in mode}
    for top, left, bottom, _ in table.grid.merged:
        rows = table.grid.rows[top : bottom + 1].tolist() if left == column.number - 1 else []
        if len({unshared[row] for row in rows if row in unshared}) > 1:
            name = table.reference(column)
            meanings: Meanings = [
                ("each mode has that rate", {"rate_column": name}),
                ("it is the item's, which needs a column of shares", {"other_columns": [name]}),
            ]
            if "rate" not in table.options.columns:
                table.doubt(f"{column.title} has one rate for the modes in {rows_named(rows)}.", meanings, column)
            return


def _filled_down(table: Table, roles: Roles, rows: list[_Row]) -> list[_Row]:
    modes, above, item, skipped, filled = list[_Row](), _Row(), "", [], []
    worst, of_item = _Row(), _Row()
    # Where the effect stands before the mode, as on the AIAG-VDA form, one effect heads several modes.
    effect_leads = "effect" in roles and roles["effect"].number < roles["mode"].number
    for index, row in enumerate(rows):
        number = int(table.rows[index])
        label = words.plain(row["mode"]) if "mode" in row else words.plain(row.get("item", "")).partition(" ")[0]
        total = label in words.TOTALS or ("mode" not in row and words.plain(row.get("item", "")) in words.TOTALS)
        total &= number not in table.options.keep_rows
        if not total:
            # An item's quantity and time may stand once, even in a row that only heads its modes.
            of_item = of_item if row.get("item", item) == item != "" else {}
            of_item |= {name: row[name] for name in _OF_AN_ITEM if name in row}
            item = row.get("item", item)
        same_item = item == above.get("item", "")
        if total or not row.keys() - {"item", "action", *_OF_AN_ITEM}:
            skipped.append(number)
            continue
        taken = {"item": item, **of_item} if item else {}
        same_mode = bool(above) and same_item and row.get("mode", above["mode"]) == above["mode"]
        if same_mode:
            taken |= {name: above[name] for name in _OF_A_MODE if name in above and name not in _OF_AN_EFFECT}
            # Another effect has a severity of its own. A further cause leads to all of them, so the worst counts.
            source = above if "effect" in row else worst
            if row.get("effect") in (None, source.get("effect")):
                taken |= {name: source[name] for name in _OF_AN_EFFECT if name in source}
            if not row.keys() & {"cause", "occurrence", "frequency"}:
                taken |= {name: above[name] for name in _OF_A_CAUSE if name in above}
        elif "mode" not in row:
            raise roles["mode"].refusal(
                index, "names no failure mode; fill it in, or leave the row out with `skip_rows`"
            )
        elif same_item:
            if "share" in row and "rate" in above:
                taken["rate"] = above["rate"]
            if effect_leads and not row.keys() & {"effect", "severity", "category"}:
                taken |= {name: above[name] for name in ("effect", "severity", "category") if name in above}
        filled += [number] * bool(taken.keys() - row.keys())
        # In place: a second dict for each row would keep the garbage collector busy.
        row |= taken | row | {"row": number}
        modes.append(above := row)
        worst = max(above, worst if same_mode else above, key=lambda it: (it.get("severity", 0), it.get("category", 0)))
    table.leave_out(np.array(skipped), "as a heading or a total")
    if filled:
        table.note(
            f"An empty item, and what its modes or their causes share, were taken from above in {rows_named(filled)}."
        )
    return modes
