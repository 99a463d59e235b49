"""A file's cells as a rectangle of text, whatever its format."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from lifetest_server.basics.arrays import Integers
from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.tables import limits

Cells = NDArray[np.object_]

_VALUE = re.compile(r"['<>≤≥+\-−]?\s?[.,]?\d")

# Marks that nobody sees are dropped, and every kind of space becomes the plain one.
INVISIBLE = str.maketrans(
    dict.fromkeys("\ufeff\u200b\u200c\u200d\u200e\u200f\u202a\u202b\u202c\u2060\u00ad", "")
    | dict.fromkeys("\u00a0\u2007\u2009\u202f\u3000", " ")
)


class StoredNumber(str):
    """The text of a number that a workbook stores as a number, so that its point is beyond doubt."""

    __slots__ = ()


@dataclass(frozen=True)
class Grid:
    cells: Cells
    rows: Integers  # the number that an editor or spreadsheet shows for each row
    widths: Integers  # the cells that each row had before it was padded
    encoding: str = ""
    delimiter: str | None = None
    sheet: str = ""
    sheet_names: Sequence[str] = ()
    notes: Sequence[str] = ()
    # First row, first column, last row and last column in `cells`, inclusive. The cells are not filled in.
    merged: Sequence[tuple[int, int, int, int]] = ()
    hidden_rows: Sequence[int] = ()  # from 1; hidden by hand, by a filter or by a collapsed outline
    hidden_columns: Sequence[int] = ()  # from 1
    unread_sheets: Sequence[str] = ()  # the others that hold a table of numbers, unless the caller named the sheet
    margins: Sequence[tuple[int, list[str]]] = ()  # by row, what stood beside the table and was taken out of `cells`


def is_value(cell: str) -> bool:
    """Whether it begins as a number or a date does."""
    return bool(_VALUE.match(cell))


def check_size(rows: int, columns: int) -> None:
    limits.FILE_ROWS.check(rows, "content")
    limits.FILE_COLUMNS.check(columns, "content")
    limits.FILE_CELLS.check(rows * columns, "content")


def padded(cells: Sequence[str], widths: Integers) -> Cells:
    """A rectangle from all cells in reading order and the width of each row."""
    width = int(widths.max(initial=0))
    check_size(len(widths), width)
    rectangle = np.full((len(widths), width), "", dtype=object)
    rectangle[np.arange(width) < widths[:, None]] = np.array(cells, dtype=object)
    return rectangle


def refusal(problem: str, row: int | None = None) -> InvalidInputError:
    return InvalidInputError(problem, "content", None if row is None else int(row))


def quoted(text: str) -> str:
    """A user's text inside a message, which must stay short and can't be allowed to drive a terminal."""
    shown = "".join(char if char.isprintable() else " " for char in text[:60])
    return f'"{shown}…"' if len(text) > 60 else f'"{shown}"'


def listed(items: Sequence[object], most: int = 10) -> str:
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(map(str, items[:most])) + more
