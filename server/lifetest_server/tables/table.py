"""The rows of data under their headers, and errors that point into the file."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from lifetest_server.basics.arrays import Flags, Integers
from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.tables.doubts import Changes, Question
from lifetest_server.tables.grid import Grid, listed, quoted, refusal
from lifetest_server.tables.headers import Header
from lifetest_server.tables.options import ReadOptions
from lifetest_server.tables.words import MISSING

# A column that is named as the time may be named as one of these too, which says more.
KINDS_OF_TIME = frozenset(["failures", "suspensions", "lower", "upper"])
_SAMPLE_SIZE = 1000
_LONGEST_MISSING = max(map(len, MISSING))
_NUMBERING = re.compile(r"[ _.#-]*\d+(?:st|nd|rd|th)?|[ _-][A-Z]\b")


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    number: int
    header: Header
    cells: list[str]
    rows: Integers
    # The rows whose cells are copies of a merged one above them.
    copies: frozenset[int] = frozenset()

    def __str__(self) -> str:
        return f"column {quoted(self.name)}"

    @property
    def title(self) -> str:
        """At the head of a sentence."""
        return f"Column {quoted(self.name)}"

    @cached_property
    def distinct(self) -> list[str]:
        """The different cells that hold something, in the file's order."""
        cells = dict.fromkeys(self.cells)
        for cell in [cell for cell in cells if len(cell) <= _LONGEST_MISSING and cell.casefold() in MISSING]:
            del cells[cell]
        return list(cells)

    @cached_property
    def sample(self) -> list[str]:
        """The first of `distinct`. They show what a column holds, at less cost where every cell differs."""
        head = (
            replace(self, cells=self.cells[: 2 * _SAMPLE_SIZE]).distinct if len(self.cells) > 2 * _SAMPLE_SIZE else []
        )
        return (head if len(head) >= _SAMPLE_SIZE else self.distinct)[:_SAMPLE_SIZE]

    def is_twin_of(self, other: "Column") -> bool:
        """Whether the headers differ only in a number or a last letter, as Design A and Design B do."""
        stems = {_NUMBERING.sub("", column.name).casefold() for column in (self, other)}
        return self is not other and len(stems) == 1 and stems != {""}

    def refusal(self, index: int, problem: str) -> InvalidInputError:
        """`problem` continues a sentence that starts with the cell."""
        cell = self.cells[index]
        return refusal(f"{quoted(cell) if cell else 'the empty cell'} in {self} {problem}", self.rows[index])

    def refusal_of(self, cell: str, problem: str) -> InvalidInputError:
        return self.refusal(self.cells.index(cell), problem)

    def refuse(self, bad: Flags, problem: str) -> None:
        if bad.any():
            raise self.refusal(int(bad.argmax()), problem)


@dataclass(frozen=True)
class Table:
    grid: Grid
    options: ReadOptions
    header_row: int
    rows: Integers
    columns: Sequence[Column]
    notes: list[str]  # each step of reading adds what it assumed
    left_out: list[int]  # rows under the header that hold something but gave no data
    questions: list[Question] = field(default_factory=list)
    margins: Sequence[tuple[int, list[str]]] = ()  # by row, the cells of titles, remarks and results

    def leave_out(self, rows: Integers, why: str) -> None:
        if len(rows):
            self.left_out.extend(rows.tolist())
            self.notes.append(f"Left out {why}: {rows_named(rows.tolist())}.")

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def doubt(
        self,
        problem: str,
        meanings: Sequence[tuple[str, Changes]],
        column: Column | None = None,
        rows: Sequence[int] = (),
    ) -> None:
        """The first of `meanings` is the one that is used."""
        name, number = (column.name, column.number) if column else ("", None)
        possible = [meanings[0], *(meaning for meaning in meanings[1:] if not self._conflicts(meaning[1]))]
        self.questions.append(Question(problem, possible, name, number, rows))

    def _conflicts(self, changes: Changes) -> bool:
        """Whether these options would give a column a second role, beside one that the caller gave it."""
        if not self.columns:
            return False
        options = self.options.changed(changes)
        named = [*options.columns.items(), *(("other", name) for name in options.other_columns)]
        roles: dict[Column, set[str]] = {}
        for role, name in named:
            for column in self._matching(name):
                roles.setdefault(column, set()).add(role)
        return any(len(own - {"time"} if own & KINDS_OF_TIME else own) > 1 for own in roles.values())

    def refusal(self, problem: str) -> InvalidInputError:
        """For a fault of the columns as a whole."""
        return refusal(problem, self.header_row or self.rows[0])

    def reference(self, column: Column) -> str:
        """How an option names the column: by its header, unless that is shared or would split in a list."""
        alike = sum(other.name.casefold() == column.name.casefold() for other in self.columns)
        return column.name if alike == 1 and "," not in column.name else letter(column.number)

    def _matching(self, wanted: str) -> list[Column]:
        key = wanted.strip().casefold()
        return [column for column in self.columns if column.name.casefold() == key] or [
            column for column in self.columns if key in (str(column.number), letter(column.number).lower())
        ]

    def column(self, wanted: str, option: str) -> Column:
        found = self._matching(wanted)
        if len(found) > 1:
            numbers = listed([column.number for column in found])
            raise InvalidInputError(f"columns {numbers} are all headed {quoted(wanted)}; give the number", option)
        if not found:
            raise InvalidInputError(f"there is no column {quoted(wanted)}; the file has {names(self.columns)}", option)
        return found[0]


def names(columns: Sequence[Column]) -> str:
    return listed([quoted(column.name) for column in columns])


def rows_named(rows: Sequence[int]) -> str:
    return f"{'row' if len(rows) == 1 else 'rows'} {listed(rows)}"


def letter(number: int) -> str:
    """A column's name in a spreadsheet."""
    before, last = divmod(number - 1, 26)
    return (letter(before) if before else "") + chr(ord("A") + last)
