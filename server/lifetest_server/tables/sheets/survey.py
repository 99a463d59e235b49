"""What a look at a workbook's file tells before its values are parsed. Rows and columns count from 0."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

Place = tuple[int, int]  # row, column
Area = tuple[int, int, int, int]  # first row, first column, last row, last column


class Room(NamedTuple):
    """The largest sheet that may be parsed."""

    rows: int
    columns: int
    cells: int

    def holds(self, rows: int, columns: int) -> bool:
        return rows <= self.rows and columns <= self.columns and rows * columns <= self.cells


@dataclass
class Outline:
    """One sheet. `lowest`, `rightmost` and `number_rows` need be exact only if it is too large to be parsed."""

    lowest: Place = (-1, -1)
    rightmost: Place = (-1, -1)
    number_rows: int = 0
    merged: list[Area] = field(default_factory=list)
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    texts: dict[Place, str] = field(default_factory=dict)  # for the cells that the parser gets wrong

    @property
    def size(self) -> tuple[int, int]:
        return self.lowest[0] + 1, self.rightmost[1] + 1

    def reach(self, row: int, column: int) -> None:
        """Take in a cell that is not empty."""
        if row >= self.lowest[0]:
            self.lowest = row, column
        if column >= self.rightmost[1]:
            self.rightmost = row, column


class Survey:
    """As it stands, that of a file in another format, which is left to the parser."""

    def __init__(self, content: bytes) -> None:
        self.content = content
        self.loaded_on_opening: Sequence[Outline] = ()  # the parser allocates these sheets, wanted or not
        self.spellings: Mapping[str, str] = {}  # what to write for a text that the parser gives

    def outline(self, index: int) -> Outline:
        return self.loaded_on_opening[index] if self.loaded_on_opening else Outline()

    def for_parser(self, emptied: Collection[int]) -> bytes:
        """The file, with no cells in these of the sheets that are loaded on opening."""
        return self.content


def numbers_within(spans: Iterable[range], count: int) -> list[int]:
    """The rows or columns of `spans` that are among the first `count`, numbered from 1."""
    return sorted({index + 1 for span in spans for index in range(max(span.start, 0), min(span.stop, count))})


def clipped(areas: Iterable[Area], rows: int, columns: int) -> list[Area]:
    return sorted(
        (top, left, min(bottom, rows - 1), min(right, columns - 1))
        for top, left, bottom, right in areas
        if 0 <= top <= bottom and 0 <= left <= right and top < rows and left < columns
    )
