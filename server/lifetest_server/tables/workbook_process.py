"""A script that turns one sheet of a workbook on standard input into JSON on standard output.

A workbook of a few hundred bytes can declare billions of cells, and the native parser aborts its process when it
can't allocate them. Sheets are measured first, but a file can be made to fool that, or to repeat one long text. So the
parser gets a process of its own, with bounded memory. It imports little, to start quickly.
"""

import datetime
import json
import re
import sys
from collections.abc import Mapping
from itertools import islice
from typing import Any
from xml.etree.ElementTree import ParseError

from python_calamine import CalamineError, PasswordError

from lifetest_server.tables.sheets.book import Book
from lifetest_server.tables.sheets.durations import duration_text
from lifetest_server.tables.sheets.survey import Room, clipped, numbers_within

_NUMBER_AS_TEXT = re.compile(r"[-<>]? ?\d[\d.,:\s]*\+?")


def main() -> None:
    job = json.loads(sys.argv[1])
    if sys.platform == "linux" and job["capped"]:
        import resource

        for kind, most in ((resource.RLIMIT_AS, job["memory"]), (resource.RLIMIT_CPU, job["seconds"] + 1)):
            ceiling = resource.getrlimit(kind)[1]
            resource.setrlimit(kind, (most if ceiling == resource.RLIM_INFINITY else min(most, ceiling), ceiling))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    try:
        answer = _read(Book(sys.stdin.buffer.read(), Room(*job["room"])), job["sheet"])
    except PasswordError:
        answer = {"locked": True}
    sys.stdout.write(json.dumps(answer))


def _read(book: Book, wanted: str | None) -> dict[str, Any]:
    """`candidates` are the sheets that could be meant. Only if there is one is more given."""
    candidates = _with_data(book) if wanted is None else _named(book.names, wanted)
    answer: dict[str, Any] = {"names": book.names, "candidates": [book.names[index] for index in candidates]}
    if len(candidates) == 1:
        answer |= _contents(book, candidates[0])
        others = [index for index in book.worksheets if index != candidates[0] and wanted is None and "rows" in answer]
        answer["unread"] = [book.names[index] for index in others if _has_table(book, index)]
    return answer


def _contents(book: Book, index: int) -> dict[str, Any]:
    """Of a sheet that is too large, only its lowest and its rightmost cell."""
    sheet, outline = book.sheet(index), book.outline(index)
    if sheet is None:
        return {"far": [outline.lowest, outline.rightmost]}
    rows = [[_value(cell, book.spellings) for cell in row] for row in sheet.to_python(skip_empty_area=False)]
    for (row, column), text in outline.texts.items():
        if 0 <= row < len(rows):
            rows[row] += [""] * (column + 1 - len(rows[row]))
            rows[row][column] = text
    height, width = len(rows), max(map(len, rows), default=0)
    # The parser knows the merges of xlsx, so that survey does not look for them.
    merged = outline.merged or [(*first, *last) for first, last in sheet.merged_cell_ranges or ()]
    return {
        "rows": rows,
        "merged": clipped(merged, height, width),
        "hidden_rows": numbers_within(outline.hidden_rows, height),
        "hidden_columns": numbers_within(outline.hidden_columns, width),
    }


def _named(names: list[str], wanted: str) -> list[int]:
    alike = [index for index, name in enumerate(names) if name.strip().casefold() == wanted.strip().casefold()]
    return alike or [index for index in range(len(names)) if str(index + 1) == wanted]


def _with_data(book: Book) -> list[int]:
    if len(book.shown) == 1:
        return book.shown
    # From the last, because the data are mostly on the first sheet, and the book keeps the one that it parsed last.
    return sorted(index for index in reversed(book.shown) if _has_numbers(book, index)) or book.shown[:1]


def _has_numbers(book: Book, index: int) -> bool:
    sheet = book.sheet(index)
    if sheet is None:
        return book.outline(index).number_rows > 0
    cells = (str(cell) for row in sheet.to_python(nrows=200) for cell in row)
    return any(book.spellings.get(cell, cell).lstrip("-<>")[:1].isdigit() for cell in cells)


def _has_table(book: Book, index: int) -> bool:
    """Whether at least two rows hold a number."""
    try:
        sheet = book.sheet(index)
    except (CalamineError, ParseError, KeyError, ValueError):
        return True  # it may, and a damaged sheet that nobody asked for is no reason to refuse the workbook
    if sheet is None or sheet.end is None:
        return book.outline(index).number_rows >= 2
    with_number = (row for row in sheet.iter_rows() if any(_is_number(cell, book.spellings) for cell in row))
    return len([*islice(with_number, 2)]) == 2


def _is_number(cell: object, spellings: Mapping[str, str]) -> bool:
    if isinstance(cell, str):
        return bool(cell and _NUMBER_AS_TEXT.fullmatch(spellings.get(cell, cell).strip()))
    return not isinstance(cell, bool)


def _value(cell: object, spellings: Mapping[str, str]) -> object:
    if isinstance(cell, str):
        return spellings.get(cell, cell)
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, (int, float)):
        return cell
    if isinstance(cell, datetime.timedelta) and cell.days >= 0:
        return duration_text(cell.total_seconds())
    return str(cell)


if __name__ == "__main__":
    main()
