"""Tables as CSV that a spreadsheet will not run."""

import csv
import io
import re
from collections.abc import Iterable

# Where the list separator is a semicolon or a tab, a spreadsheet starts a new cell after one.
_BEFORE_A_FORMULA = re.compile(r"""(?:^|(?<=[;\t\r\n]))(?=[ \t\r\n"]{0,64}[=+\-@＝＋－＠])""")


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    """Numbers keep all their digits, and None is an empty cell."""
    text = io.StringIO()
    csv.writer(text).writerows([_inert(cell) for cell in row] for row in rows)
    return text.getvalue()


def _inert(cell: object) -> object:
    if isinstance(cell, bool):
        return str(cell).lower()
    return _BEFORE_A_FORMULA.sub("'", cell) if isinstance(cell, str) else cell
