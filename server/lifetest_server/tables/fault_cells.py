"""What the headers and cells of a table of faults say, whatever its layout."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from lifetest_server.tables import words
from lifetest_server.tables.doubts import Meanings
from lifetest_server.tables.grid import quoted
from lifetest_server.tables.headers import is_unit, mentions, standard_unit
from lifetest_server.tables.numbers import Numbers, is_mostly_numeric
from lifetest_server.tables.parts import rate_scale
from lifetest_server.tables.table import Column, Table

Rows = list[dict[str, Any]]
QUANTITIES = ("cost", "weight", "rate", "probability")
TICKS = {*"✓✔√"}
FAILS = {*"x×✗✘●•", *TICKS, *words.YES, *words.FAULTS["fails"], *words.FAILURE_WORDS}
PASSES = {*words.MISSING - {"*"}, *words.NO, *words.PASSED, "p"}
MARKS = FAILS | PASSES
_PRICE = re.compile(r"([$€£¥₽₴]?) ?(\d[\d.,' ]*?) ?([$€£¥₽₴]|[^\W\d_]*)\.?")


@dataclass(frozen=True)
class Found:
    faults: Rows
    tests: Rows
    links: Rows = field(default_factory=list)
    # The roles that the layout gave, beyond those of the headers.
    roles: dict[Column, str] = field(default_factory=dict)


def says(text: str, *meanings: str) -> bool:
    return any(mentions(text, words.FAULTS[meaning]) for meaning in meanings)


def is_word(text: str, *meanings: str) -> bool:
    return any(words.plain(text) in words.FAULTS[meaning] for meaning in meanings)


def quantity_of(label: str) -> str:
    """Only a label that says nothing else: a test may be called Flow rate, and a fault Time out."""
    bare = words.plain(re.sub(r"[(\[,].*", "", words.narrow(label)))
    return next((role for role in QUANTITIES if bare in words.FAULTS[role]), "")


def holds_marks(column: Column) -> bool:
    return all(cell.casefold() in MARKS for cell in column.distinct)


def read_quantity(table: Table, role: str, column: Column, used: Sequence[int]) -> list[dict[str, float]]:
    """For each of these rows its value under its field's name, or nothing."""
    cells = [column.cells[at] for at in used]
    column = replace(column, cells=cells, rows=column.rows[list(used)])
    bare = _without_units(column) if role == "cost" else [it[:-1].strip() if it.endswith("%") else it for it in cells]
    values = Numbers(table).read_parts(column, bare)
    values = values / np.where([cell.endswith("%") or "%" in column.name for cell in cells], 100, 1)
    column.refuse((values < 0) | np.isinf(values), "must be finite and not negative")
    if role == "probability" and math.isclose(np.nansum(values), 1, abs_tol=0.011):
        table.note("The chances add up to 1, so they were taken as those of the one fault, and not as independent.")
        role = "weight"
    values = values * rate_scale(table, column, values) if role == "rate" else values
    return [{} if math.isnan(value) else {role: value} for value in values.tolist()]


def _without_units(costs: Column) -> list[str]:
    """$5 or 5 min. Only the ratios of costs matter, so any one unit will do."""
    bare, first = {}, costs.header.remark if is_unit(costs.header.remark) else ""
    for cell in costs.distinct:
        parts = _PRICE.fullmatch(cell) if len(cell) < 40 else None
        if parts and (unit := parts[1] or parts[3]) and (is_unit(unit) or not unit.isalpha()):
            first, bare[cell] = first or unit, parts[2]
            if (standard_unit(unit) or unit) != (standard_unit(first) or first):
                raise costs.refusal_of(cell, f"is not in {quoted(first)}, as other costs are; give all in one unit")
    return [bare.get(cell, cell) for cell in costs.cells]


def doubt_numbers(table: Table, column: Column) -> None:
    if is_mostly_numeric(column) and column.header.meaning != "unit":
        name = table.reference(column)
        meanings: Meanings = [
            ("it has no bearing", {"other_columns": [name]}),
            ("it holds weights", {"weight_column": name}),
            ("it holds rates", {"rate_column": name}),
            ("it holds costs", {"cost_column": name}),
        ]
        table.doubt(f"{column.title} was set aside.", meanings, column)
