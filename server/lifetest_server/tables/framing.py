"""Finds the table in a file: its header, and which rows are data."""

import re
from dataclasses import replace

import numpy as np

from lifetest_server import checks
from lifetest_server.arrays import Flags, Integers
from lifetest_server.errors import InvalidInputError
from lifetest_server.tables import limits, words
from lifetest_server.tables.grid import Cells, Grid, listed, refusal
from lifetest_server.tables.headers import is_unit, understand
from lifetest_server.tables.options import ReadOptions
from lifetest_server.tables.table import Column, Table, letter
from lifetest_server.tables.text import text_grid
from lifetest_server.tables.workbook import is_workbook, workbook_grid

_VALUE = re.compile(r"['<>≤≥+\-−]?\s?[.,]?\d")
_TOTALS = {form + end for word in words.TOTALS for form in (word, word.capitalize(), word.upper()) for end in ("", ":")}
_SEARCHED_ROWS = 100


def open_table(content: bytes, options: ReadOptions) -> Table:
    return frame(open_grid(content, options), options)


def frame(grid: Grid, options: ReadOptions) -> Table:
    filled: Flags = grid.cells != ""
    kept = filled.any(axis=1)
    unwanted = kept & _unwanted(grid, options)
    indices = np.flatnonzero(kept & ~unwanted)
    if not len(indices):
        raise refusal("has no rows of data")
    header = _header_index(grid, indices, options.header_row)
    titles = [""] * grid.cells.shape[1] if header is None else grid.cells[header].tolist()
    header_row = 0 if header is None else int(grid.rows[header])
    table = Table(grid, options, header_row, grid.rows, [], list(grid.notes), [])
    table.leave_out(grid.rows[unwanted], "as asked")
    units = [""] * len(titles)
    if header is not None:
        if len(above := grid.rows[indices[indices < header]]):
            table.note(f"Taken as a title above the header: row {listed(above.tolist())}.")
        indices = indices[indices > header]
        if len(indices) and _is_row_of_units(grid.cells[indices[0]]):
            table.note(f"Taken as the units of the columns: row {grid.rows[indices[0]]}.")
            units, indices = grid.cells[indices[0]].tolist(), indices[1:]
    indices = _data_rows(table, indices, filled, header)
    if not len(indices):
        raise refusal("has no rows of data under the header; if this row is data, set `header_row` to 0", header_row)
    _check_widths(table, indices, filled, header)
    rows = grid.rows[indices]
    columns = []
    for place in np.flatnonzero(filled[indices].any(axis=0) | np.array([*map(bool, titles)])).tolist():
        title = " ".join(titles[place].split()).lstrip("# ") or titles[place]
        said = understand(title)
        said = replace(said, remark=said.remark or units[place].strip("()[]"))
        columns.append(Column(title or letter(place + 1), place + 1, said, grid.cells[indices, place].tolist(), rows))
    return replace(table, rows=rows, columns=columns)


def open_grid(content: bytes, options: ReadOptions) -> Grid:
    limits.FILE_BYTES.check(len(content), "content")
    if is_workbook(content):
        checks.unused("to a workbook", encoding=options.encoding, delimiter=options.delimiter)
        return workbook_grid(content, options.sheet)
    checks.unused("to a text file", sheet=options.sheet)
    return text_grid(content, options)


def _unwanted(grid: Grid, options: ReadOptions) -> Flags:
    skipped = np.isin(grid.rows, checks.each(checks.positive, options.skip_rows, "skip_rows"))
    if options.last_row is not None:
        skipped |= grid.rows > checks.positive(options.last_row, "last_row")
    return skipped


def _header_index(grid: Grid, indices: Integers, wanted: int | None) -> int | None:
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
        if _is_value(row[0]) and (len(row) > 1 or not wide):
            return None
        meanings = [understand(cell).meaning for cell in row[:50]]
        known = sum(map(bool, meanings))
        if not known or (wide and len(row) == 1):
            continue
        if any(map(_is_value, row)):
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
    if any(map(_is_value, below[0])) or _is_row_of_units(below[0]):
        return True
    return not {"", "unit", "covariate"}.issuperset(meanings) and understand(below[0][0]).meaning != "time"


def _better_follows(rows: list[list[str]]) -> bool:
    """Whether several known headers stand in one of the next rows, with only labelled lines before it."""
    for row in rows[:10]:
        if _is_value(row[0]) or len(row) > 50:
            return False
        if not any(map(_is_value, row)) and sum(bool(understand(cell).meaning) for cell in row) > 1:
            return True
    return False


def _unknown_header(rows: list[list[str]]) -> int | None:
    """The last row of words before the first with a number."""
    first = next((place for place, row in enumerate(rows) if any(map(_is_value, row))), 1)
    if first > 1 and _is_row_of_units(rows[first - 1]) and len(rows[first - 2]) >= max(2, len(rows[first - 1])):
        return first - 2
    # A spoilt first value, such as n/a or "about 12", must not pass for the header and so vanish.
    while 1 < first < len(rows) and len(rows[first - 2]) == len(rows[first - 1]) and _is_spoilt(rows[first - 1][0]):
        first -= 1
    titled = 0 < first < len(rows) and len(rows[first - 1]) == 1 < len(rows[first])
    return None if first == 0 or titled else first - 1


def _is_value(cell: str) -> bool:
    return bool(_VALUE.match(cell))


def _is_spoilt(cell: str) -> bool:
    return cell.casefold() in words.MISSING or cell.startswith("#") or cell[-1].isdigit()


def _is_row_of_units(row: Cells | list[str]) -> bool:
    """A bare S is a suspension that lacks its time sooner than it is seconds."""
    data = any(_is_value(cell) or cell.casefold() in words.SUSPENSION_WORDS for cell in row)
    return any(map(is_unit, row)) and not data


def _data_rows(table: Table, indices: Integers, filled: Flags, header: int | None) -> Integers:
    """Without repeated headers, totals, comments and closing remarks, each of which gets a note."""
    grid = table.grid
    first = grid.cells[indices, filled[indices].argmax(axis=1)]
    lone = filled[indices].sum(axis=1) == 1
    tabular = lone.sum() < len(lone) / 2
    repeated = np.zeros(len(indices), dtype=bool)
    if header is not None:
        repeated = (grid.cells[indices] == grid.cells[header]).all(axis=1)
    totals = np.fromiter(map(_TOTALS.__contains__, first.tolist()), bool, len(first))
    remarks = np.zeros(len(indices), dtype=bool)
    remarks[lone] = [cell.startswith(("# ", "//")) for cell in first[lone]]
    if tabular:
        # A line of dashes may rule off the header.
        remarks[0] |= not "".join(grid.cells[indices[0]]).strip("-=_")
        # Prose on its own line, before the first row of cells or after the last.
        for order in (range(len(indices)), range(len(indices) - 1, -1, -1)):
            for place in order:
                if not lone[place] or _is_value(first[place]) or " " not in first[place]:
                    break
                remarks[place] = True
    table.leave_out(grid.rows[indices[repeated]], "as a repeated header")
    table.leave_out(grid.rows[indices[totals]], "as a total or an average")
    table.leave_out(grid.rows[indices[remarks]], "as a remark")
    return np.compress(~(repeated | totals | remarks), indices)


def _check_widths(table: Table, indices: Integers, filled: Flags, header: int | None) -> None:
    """A separator inside a value, or a missing one, would shift every later cell into the wrong column."""
    grid = table.grid
    widths = grid.widths[indices]
    width = int(grid.widths[header] if header is not None else widths.max())
    shifted = filled[indices, width:].any(axis=1)
    if grid.delimiter == "space":
        shifted |= widths != width
    elif grid.delimiter == "comma" and (widths == width).any():
        # 1,200 splits in two and pushes an empty last cell over the edge.
        shifted |= widths > width
    if shifted.any():
        place = int(shifted.argmax())
        problem = f"has {widths[place]} cells where the header has {width}"
        remedy = "put quotes round a value that holds the separator, or set `delimiter` or `header_row`"
        raise refusal(f"{problem}; {remedy}", grid.rows[indices[place]])
    last = width if header is None else int(np.flatnonzero(filled[header])[-1]) + 1
    if len(short := grid.rows[indices[widths < last]]):
        table.note(f"Cells missing at the end of a row were taken as empty: row {listed(short.tolist())}.")
