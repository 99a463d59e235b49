"""Columns of times: their unit, and cells such as 1200+, <50, 100-200, 480 h and 12:30:00."""

import re
from dataclasses import replace

import numpy as np

from lifetest_server.basics.arrays import Flags, Floats
from lifetest_server.tables.grid import quoted, refusal
from lifetest_server.tables.headers import is_unit, standard_unit
from lifetest_server.tables.numbers import Numbers
from lifetest_server.tables.table import Column, Table
from lifetest_server.tables.words import FAILURE_WORDS, SUSPENSION_WORDS, UNITS, is_unspaced, plain

_WITH_UNIT = re.compile(r"(.*[\d+]) ?([^\W\d_]+)\.?( ?\+)?")
_WITH_WORD = re.compile(r"(.*\d) ?\(?([^\W\d_][^\d()]*)\)?")
_CLOCK = re.compile(r"(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:\.\d{1,9})?))?", re.ASCII)
_RANGE = re.compile(r"(\d[\d.,' ]*)(?:-|–|—|…|to|до) ?(\d[\d.,' ]*)")
_MARKED = re.compile(r"^(?P<sign>[-−])?(?P<number>\d[\d.,' ]*)(?(sign)|(?P<mark>[*†‡#]))$", re.MULTILINE)
_LONGEST = 100
_SECONDS_OR_SUSPENSION = "could be seconds or a suspension; head the column (s), or set `suspension_mark` to it"


class Times:
    """Reads a table's times, and sees to it that all are in one unit."""

    def __init__(self, table: Table) -> None:
        self.numbers = Numbers(table)
        self._table = table
        self._label = ""
        self.marked = False  # whether any time had the `suspension_mark`

    @property
    def unit(self) -> str:
        return self._table.options.time_unit or self._label

    def read(self, column: Column) -> Floats:
        """NaN stands for an empty cell."""
        self.agree(column.header.remark, column)
        plain_times = self.numbers.read_plain(column)
        return self._read_parts(column, self._without_units(column)) if plain_times is None else plain_times

    def read_ages(self, column: Column, required: Flags | bool = True) -> Floats:
        ages = self.read(column)
        column.refuse(np.isnan(ages) & required, "holds no time; fill it in, or leave the row out with `skip_rows`")
        column.refuse((ages < 0) | np.isinf(ages), "is not a time: it must be finite and not negative")
        return ages

    def read_spans(self, column: Column) -> tuple[Floats, Floats]:
        """The lower and upper end that each cell states. They are equal for a bare time."""
        self.agree(column.header.remark, column)
        column = self._with_marks_as_plus(column)
        plain_times = self.numbers.read_plain(column)
        if plain_times is not None:
            return plain_times, plain_times
        spans = [_span(cell) for cell in self._without_units(_with_words_as_plus(column))]
        # Read as one list, so that either end can show the decimal mark of the other.
        twice = Column(column.name, column.number, column.header, column.cells * 2, np.tile(column.rows, 2))
        ends = self._read_parts(twice, [span[0] for span in spans] + [span[1] for span in spans])
        lower, upper = ends[: len(spans)], ends[len(spans) :]
        column.refuse(np.isnan(lower) != np.isnan(upper), "holds no time")
        return lower, upper

    def agree(self, label: str, column: Column, cell: str | None = None) -> None:
        """Take `label` as the unit, unless another was seen before."""
        if label and self._label and standard_unit(label) != standard_unit(self._label):
            problem = f"is in {quoted(label)} but other times are in {quoted(self._label)}; convert them to one unit"
            raise column.refusal_of(cell, problem) if cell else self._table.refusal(f"{column} {problem}")
        self._label = self._label or label

    def agree_with_rows(self, others: list[Column]) -> None:
        """A column may give each row's unit."""
        for column in (column for column in others if column.header.meaning != "covariate"):
            cells = column.sample
            if all(map(is_unit, cells)) and (
                any(len(cell) > 1 or is_unspaced(cell) for cell in cells) or cells == ["h"]
            ):
                for cell in cells:
                    self.agree(cell, column, cell)

    def _with_marks_as_plus(self, column: Column) -> Column:
        """Some programs write a suspension as -655 or 655*. Either could also be a slip, so the user must say so."""
        mark = self._table.options.suspension_mark
        if mark is None:
            joined = "\n".join(column.cells)
            found = _MARKED.search(joined) if any(sign in joined for sign in "-*−†‡#") else None
            if found and not (found["sign"] and found["number"].strip("0.,") == ""):
                index, sign = joined.count("\n", 0, found.start()), "-" if found["sign"] else found["mark"]
                problem = f"in {column}, the time {found[0]} {'is negative' if found['sign'] else 'has a mark'}"
                remedy = f"if that marks a suspension, set `suspension_mark` to {quoted(sign)}, and otherwise mend it"
                raise refusal(f"{problem}; {remedy}", column.rows[index])
            return column
        cells = [cell.replace("−", "-") for cell in column.cells]
        bare = [cell.removeprefix(mark) if mark == "-" else cell.removesuffix(mark) for cell in cells]
        marked = [f"{b.strip()}+" if b != c and b.strip() else c for b, c in zip(bare, cells, strict=True)]
        self.marked = self.marked or marked != cells
        return replace(column, cells=marked)

    def _without_units(self, column: Column) -> list[str]:
        bare = {}
        for cell in column.distinct:
            parts = len(cell) < _LONGEST and not cell[-1].isdigit() and _WITH_UNIT.fullmatch(cell)
            if parts and plain(parts[2]) in UNITS:
                # 1200 S, and its Cyrillic look-alike, are as likely to mark a suspension as to be seconds.
                if plain(parts[2]) in ("s", "с") and standard_unit(column.header.remark) != "s":
                    raise column.refusal_of(cell, _SECONDS_OR_SUSPENSION)
                self.agree(parts[2], column, cell)
                bare[cell] = parts[1] + (parts[3] or "")
        return [bare.get(cell, cell) for cell in column.cells] if bare else column.cells

    def _read_parts(self, column: Column, parts: list[str]) -> Floats:
        clocks = {index: clock for index, part in enumerate(parts) if ":" in part and (clock := _CLOCK.fullmatch(part))}
        if not clocks:
            return self.numbers.read_parts(column, parts)
        times = self.numbers.read_parts(column, ["" if index in clocks else part for index, part in enumerate(parts)])
        in_hours = standard_unit(self.unit) == "h"
        for index, clock in clocks.items():
            if not in_hours and (clock[3] is None or self.unit):
                raise column.refusal(index, "is read only as hours and minutes; if it is that, set `time_unit` to h")
            times[index] = int(clock[1]) + int(clock[2]) / 60 + float(clock[3] or 0) / 3600
        self._label = self._label or "h"
        return times


def _with_words_as_plus(column: Column) -> Column:
    """655 susp is a suspension, and 410 F a failure. A letter that every time has may be a unit."""
    cells, marks = {}, set()
    for cell in column.distinct:
        parts = len(cell) < _LONGEST and not cell[-1].isdigit() and _WITH_WORD.fullmatch(cell)
        word = plain(parts[2]) if parts else ""
        marks.add(word)
        if parts and word not in UNITS and (word in FAILURE_WORDS or word in SUSPENSION_WORDS):
            cells[cell] = parts[1] + "+" * (word in SUSPENSION_WORDS)
    return (
        replace(column, cells=[cells.get(cell, cell) for cell in column.cells]) if cells and len(marks) > 1 else column
    )


def _span(cell: str) -> tuple[str, str]:
    if cell.endswith("+"):
        return cell[:-1].strip(), "inf"
    if cell.startswith((">", "≥")):
        return cell[1:].lstrip("= "), "inf"
    if cell.startswith(("<", "≤")):
        return "-inf", cell[1:].lstrip("= ")
    ends = len(cell) < _LONGEST and _RANGE.fullmatch(cell)
    return (ends[1].strip(), ends[2].strip()) if ends else (cell, cell)
