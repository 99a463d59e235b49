"""Numbers as people write them: with either decimal mark, grouped thousands, or a word for none."""

import math
import re
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from lifetest_server.basics.arrays import Floats
from lifetest_server.tables.grid import StoredNumber
from lifetest_server.tables.table import Column, Table
from lifetest_server.tables.words import HEADERS, MISSING, narrow, plain


def _form(decimal: str, grouping: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<mark>[{grouping} '’])(?:\d{{3}}(?P=mark))*\d{{3}}"
    return re.compile(rf"[-+]?(?:(?:{grouped}|\d+)(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d+)?", re.ASCII)


_FORMS = {"point": _form(".", ","), "comma": _form(",", ".")}
_TO_PYTHON = {"point": str.maketrans("", "", ", '’"), "comma": str.maketrans(",", ".", ". '’")}
_INFINITIES = {"inf": math.inf, "infinity": math.inf, "∞": math.inf}
_NOT_PLAIN = re.compile(r"[^0-9.,eE+\-\n]")
# A point that can't be a thousands mark.
_DECIMAL_POINT = re.compile(r"\.(?!\d{3}$)|\d{4}\.|^-?0\.", re.MULTILINE)
_COUNTED = re.compile(r"(?:[x×]|n ?=) ?(\d{1,9})|(\d{1,9}) ?(?:[x×]|([^\W\d]{1,12})\.?)")
_GROUPED = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_PIECES = ("pc", "piece", "unit", "ea", "off", "part", "parts", "item", "items", "шт", "szt", "个", "個", "台", "件")
_LONGEST = 400
_EVIDENCE_CELLS = 2000


class Numbers:
    """Reads a table's numbers. 1,234 has two readings; its own column settles which, or else the others do."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._marks_in_table: set[str] | None = None

    def read(self, column: Column) -> Floats:
        """NaN stands for an empty cell."""
        values = self.read_plain(column)
        return self.read_parts(column, column.cells) if values is None else values

    def read_counts(self, column: Column) -> Floats:
        counts = self.read(column)
        column.refuse((counts < 0) | (counts % 1 > 0) | (counts > 2e9), "is not a whole number of units")
        return counts

    def read_sizes(self, column: Column) -> Floats:
        """Of shipments, where 1,250 is no 1.25. Only cells that all end in 000 still have two readings."""
        cells = [bare_count(cell) for cell in column.cells]
        grouped = {cell for cell in cells if _GROUPED.fullmatch(cell) and not isinstance(cell, StoredNumber)}
        if not self._table.options.decimal_mark and any(cell and not cell.endswith("000") for cell in cells):
            cells = [re.sub("[.,]", "", cell) if cell in grouped else cell for cell in cells]
        return self.read_counts(replace(column, cells=cells))

    def read_plain(self, column: Column) -> Floats | None:
        """The quick way, for a column of bare numbers with one decimal mark that is beyond doubt."""
        joined = "\n".join(column.cells)
        marks = [mark for mark, sign in (("point", "."), ("comma", ",")) if sign in joined]
        if len(marks) > 1 or _NOT_PLAIN.search(joined):
            return None
        joined = joined.replace(",", ".")
        cells = joined.split("\n") if marks == ["comma"] else column.cells
        if len(cells) != len(column.cells) or (marks and not self._is_decimal(marks[0], joined)):
            return None
        try:
            values = np.array([float(cell) if cell else math.nan for cell in cells])
        except ValueError:
            return None
        return None if np.isinf(values).any() else values

    def _is_decimal(self, mark: str, joined: str) -> bool:
        if stated := self._table.options.decimal_mark:
            return stated == mark
        if _DECIMAL_POINT.search(joined):
            return True
        return mark == "point" and self._table.grid.delimiter == "comma" and "comma" not in self._table_marks()

    def read_parts(self, column: Column, parts: list[str]) -> Floats:
        """Read one piece of text for each of the column's cells."""
        written = dict.fromkeys(part for part in parts if not isinstance(part, StoredNumber))
        readings = {part: _readings(part) for part in written}
        marks = _evident_marks(readings.values())
        values = {}
        for part, found in readings.items():
            value = self._choose(found, marks)
            if value is None:
                raise column.refusal(parts.index(part), self._problem(found))
            values[part] = value
        return np.array([float(part) if isinstance(part, StoredNumber) else values[part] for part in parts])

    def _choose(self, found: dict[str, float], marks: set[str]) -> float | None:
        if stated := self._table.options.decimal_mark:
            return found.get(stated)
        if not _is_ambiguous(found):
            return next(iter(found.values()), None)
        marks = marks or self._table_marks()
        if not marks and self._table.grid.delimiter == "comma" and abs(found["point"]) < abs(found["comma"]):
            return found["point"]
        if len(marks) != 1:
            return None
        (mark,) = marks
        self._table.note(f"The decimal mark was taken to be a {mark}, as other numbers in the file show.")
        return found[mark]

    def _table_marks(self) -> set[str]:
        if self._marks_in_table is None:
            self._marks_in_table = set()
            columns = self._table.columns
            for column in columns:
                # Serial numbers such as 1.2 say nothing about the decimal mark.
                if column.header.meaning != "unit":
                    cells = column.cells[: max(10, _EVIDENCE_CELLS * 10 // len(columns))]
                    found = [_readings(cell) for cell in cells if not isinstance(cell, StoredNumber)]
                    self._marks_in_table |= _evident_marks(found) if all(found) else set()
        return self._marks_in_table

    def _problem(self, found: dict[str, float]) -> str:
        if not found:
            return "is not a number; mend it, or leave the row out with `skip_rows` or `last_row`"
        if stated := self._table.options.decimal_mark:
            return f"is not a number with a decimal {stated}; check `decimal_mark`"
        return f"could be {found['point']:.15g} or {found['comma']:.15g}; set `decimal_mark` to point or comma"


def is_numeric(column: Column) -> bool:
    """Whether its first cells that hold anything are numbers."""
    cells = column.sample[:50]
    return bool(cells) and all(map(_readings, cells))


def is_mostly_numeric(column: Column) -> bool:
    """A spoilt cell must be refused by name, and not make its column pass for one of words."""
    cells = column.sample[:50]
    return bool(cells) and 2 * sum(bool(_readings(bare_count(cell))) for cell in cells) >= len(cells)


def numbers_the_rows(column: Column) -> bool:
    return len(column.cells) > 2 and all(cell == str(row) for row, cell in enumerate(column.cells, start=1))


def bare_count(cell: str) -> str:
    """The number of 3x, x3 or 3 pcs. Any other cell stays as it is."""
    parts = _COUNTED.fullmatch(cell)
    if not parts or (
        parts[3] and HEADERS.get(plain(parts[3])) not in ("count", "number") and plain(parts[3]) not in _PIECES
    ):
        return cell
    return parts[1] or parts[2]


def any_reading(text: str) -> float | None:
    """The number under either decimal mark, for judging a cell and not for reading it."""
    value = next(iter(_readings(text).values()), math.nan)
    return value if math.isfinite(value) else None


def _readings(text: str) -> dict[str, float]:
    """The value under each decimal mark that fits."""
    if len(text) > _LONGEST:
        return {}
    # A spreadsheet keeps a number as text by '12 or ="12".
    text = narrow(text).removeprefix("'").removeprefix('="').removesuffix('"').replace("−", "-")
    word = text.casefold()
    if word in MISSING:
        return dict.fromkeys(_FORMS, math.nan)
    if infinity := _INFINITIES.get(word.removeprefix("-").removeprefix("+")):
        return dict.fromkeys(_FORMS, -infinity if word[0] == "-" else infinity)
    found = {mark: float(text.translate(_TO_PYTHON[mark])) for mark, form in _FORMS.items() if form.fullmatch(text)}
    return {mark: value for mark, value in found.items() if math.isfinite(value)}


def _is_ambiguous(found: dict[str, float]) -> bool:
    return len(found) == 2 and found["point"] != found["comma"] and not math.isnan(found["point"])


def _evident_marks(readings: Iterable[dict[str, float]]) -> set[str]:
    return {mark for found in readings if len(found) == 1 for mark in found}
