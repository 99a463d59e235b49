"""Finds a table's header, which may take two rows."""

import re
from dataclasses import replace

from lifetest_server.basics.arrays import Integers
from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.tables import words
from lifetest_server.tables.grid import Cells, Grid, is_value
from lifetest_server.tables.headers import Header, is_unit, understand

_SEARCHED_ROWS = 100
# What else may stand under a header: a legend, or the unit of a rate.
_REMARK = re.compile(r"[(\[].*=.*[)\]]|[01] ?= ?[^\W\d].*|[(\[]?(?:FITs?|FPMH|(?:1|ppm)?/ ?\w.*|per .+)[)\]]?")
_TIMES_OF = {
    **dict.fromkeys(("failed", "failures", "failure_times"), "failure_times"),
    **dict.fromkeys(("censored", "suspensions", "survivors", "suspension_times"), "suspension_times"),
}


def header_index(grid: Grid, indices: Integers, wanted: int | None) -> int | None:
    if wanted == 0:
        return None
    if wanted is not None:
        found = indices[grid.rows[indices] == wanted]
        if not len(found):
            raise InvalidInputError(f"row {wanted} is empty, left out or not in the file", "header_row")
        return int(found[0])
    rows = [[cell for cell in grid.cells[index] if cell] for index in indices[:_SEARCHED_ROWS]]
    place = _known_header(rows)
    if place is None:
        place = _unknown_header(rows)
    return None if place is None else int(indices[place])


def _known_header(rows: list[list[str]]) -> int | None:
    """The first row with a known header that is neither a title nor a line such as `Temperature, 85`."""
    wide = sum(len(row) > 1 for row in rows) > len(rows) / 2
    for place, row in enumerate(rows):
        if is_value(row[0]) and (len(row) > 1 or not wide):
            return None
        meanings = [understand(cell).meaning for cell in row[:50]]
        known = sum(map(bool, meanings))
        if not known or (wide and len(row) == 1):
            continue
        if any(map(is_value, row)):
            # The units of a wide table may be numbered.
            if meanings[0] == "time" and len(row) > 2 and not is_unit(row[-1]):
                return place
        elif known > 1 or _heads(meanings, rows[place + 1 :]):
            return place
    return None


def _heads(meanings: list[str], below: list[list[str]]) -> bool:
    """Whether a row with one known word is the header of the rows below, and not a title above a better one."""
    if not below or _better_follows(below):
        return not below
    if any(map(is_value, below[0])) or is_row_of_units(below[0]):
        return True
    return not {"", "unit", "covariate"}.issuperset(meanings) and understand(below[0][0]).meaning != "time"


def _better_follows(rows: list[list[str]]) -> bool:
    """Whether several known headers stand in one of the next rows, with only labelled lines before it."""
    for row in rows[:10]:
        if is_value(row[0]) or len(row) > 50:
            return False
        if not any(map(is_value, row)) and sum(bool(understand(cell).meaning) for cell in row) > 1:
            return True
    return False


def _unknown_header(rows: list[list[str]]) -> int | None:
    """The last row of words before the first with a number."""
    first = next((place for place, row in enumerate(rows) if any(map(is_value, row))), 1)
    if first > 1 and is_row_of_units(rows[first - 1]) and len(rows[first - 2]) >= max(2, len(rows[first - 1])):
        return first - 2
    # A spoilt first value, such as n/a or "about 12", must not pass for the header and so vanish.
    while 1 < first < len(rows) and len(rows[first - 2]) == len(rows[first - 1]) and _is_spoilt(rows[first - 1][0]):
        first -= 1
    titled = 0 < first < len(rows) and len(rows[first - 1]) == 1 < len(rows[first])
    return None if first == 0 or titled else first - 1


def _is_spoilt(cell: str) -> bool:
    return cell.casefold() in words.MISSING or cell.startswith("#") or cell[-1].isdigit()


def is_row_of_units(row: Cells | list[str]) -> bool:
    """A bare S is a suspension that lacks its time sooner than it is seconds."""
    data = any(is_value(cell) or cell.casefold() in words.SUSPENSION_WORDS for cell in row)
    remarks = any(row) and all(_REMARK.fullmatch(cell) for cell in row if cell)
    return remarks or (any(map(is_unit, row)) and not data)


def is_upper_row(grid: Grid, index: int) -> bool:
    """Whether this row, just above the header, heads groups of its columns and is no title."""
    row = grid.cells[index]
    spans = [right - left + 1 for top, left, _, right in grid.merged if top == index]
    grouped = sum(map(bool, row)) > 1 or any(span < sum(map(bool, grid.cells[index + 1])) for span in spans)
    return grouped and not any(map(is_value, row)) and not any(cell.endswith(":") for cell in row)


def is_lower_row(upper: Cells, row: Cells) -> bool:
    """Whether this row, just below the header, is its second half. A row of data would hold a time."""
    cells = [cell for cell in row if cell]
    known = sum(bool(understand(cell).meaning) for cell in cells[:50])
    if any(map(is_value, cells)) or list(row) == list(upper) or len(cells) < 2:
        return False
    if is_row_of_units(row) and all(is_unit(cell) for cell in cells if understand(cell).meaning):
        return False
    return known > 1 and any(cell and not above for above, cell in zip(upper, row, strict=True))


def two_row_headers(upper: Cells, lower: Cells) -> list[tuple[str, Header]]:
    """Each column's name and meaning. An upper cell also heads the columns after it that have none of their own."""
    headers, group = [], ""
    names = [cell for cell in lower if cell]
    for above, below in zip(upper.tolist(), lower.tolist(), strict=True):
        group = above or (group if below else "")
        own, over, both = understand(below), understand(group), understand(f"{group} {below}")
        if not below or not group or below == group:
            headers.append((below or group, own if below else over))
            continue
        unit = own.remark or (over.remark if is_unit(over.remark) else "")
        if own.meaning == "time" and over.meaning in _TIMES_OF:
            said = Header(_TIMES_OF[over.meaning], unit)
        elif (own.meaning in ("time", "count") and both.meaning in _TIMES_OF) or not (own.meaning or own.topic):
            said = both if both.meaning or not is_unit(below) else replace(over, remark=below)
        else:
            said = replace(own, remark=unit)
        headers.append((below if names.count(below) == 1 else f"{group} {below}", said))
    return headers
