"""Finds the table in a file: its header, and which rows and columns are data."""

from dataclasses import replace

import numpy as np

from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Flags, Integers
from lifetest_server.tables import limits
from lifetest_server.tables.footers import without_results_below
from lifetest_server.tables.grid import Grid, is_value, listed, quoted, refusal
from lifetest_server.tables.header_row import header_index, is_lower_row, is_row_of_units, is_upper_row, two_row_headers
from lifetest_server.tables.headers import Header, understand
from lifetest_server.tables.options import ReadOptions
from lifetest_server.tables.results import without_results_beside
from lifetest_server.tables.sections import Sections, split_sections
from lifetest_server.tables.table import Column, Table, letter, rows_named
from lifetest_server.tables.text import text_grid
from lifetest_server.tables.workbook import is_workbook, workbook_grid

_MOST_MARGINS = 200


def open_grid(content: bytes, options: ReadOptions) -> Grid:
    limits.FILE_BYTES.check(len(content), "content")
    if is_workbook(content):
        checks.unused("to a workbook", encoding=options.encoding, delimiter=options.delimiter)
        return workbook_grid(content, options.sheet)
    checks.unused("to a text file", sheet=options.sheet, hidden_rows=options.hidden_rows)
    return text_grid(content, options)


def frame(grid: Grid, options: ReadOptions) -> Table:
    grid = without_results_beside(with_merged_cells_filled(grid), options)
    table = Table(grid, options, 0, grid.rows, [], list(grid.notes), [])
    filled: Flags = grid.cells != ""
    indices = wanted_rows(table, np.asarray(filled.any(axis=1)))
    wanted, units = indices, None
    header = header_index(grid, indices, options.header_row)
    headers, title = [("", Header())] * grid.cells.shape[1], ""
    if header is not None:
        table = replace(table, header_row=int(grid.rows[header]))
        headers, title, header, indices = _under_header(table, header, indices)
        units = next((index for index in wanted[wanted > header][:1].tolist() if index not in indices[:1]), None)
    sections = split_sections(table, _without_repeated_units(table, indices, units), filled, header, title)
    table = replace(table, grid=replace(grid, cells=sections.cells))
    filled = filled if sections.cells is grid.cells else sections.cells != ""
    indices = _without_remarks(table, sections.indices, filled)
    indices = without_results_below(table, indices, filled, [said for _, said in headers])
    if not len(indices):
        problem = "has no rows of data under the header; if this row is data, set `header_row` to 0"
        raise refusal(problem, table.header_row)
    check_widths(table, indices, filled, header)
    doubt_other_sheets(table)
    columns, margins = _columns(table, headers, indices, filled, sections), _margins(table, wanted, indices, filled)
    return replace(table, rows=grid.rows[indices], columns=columns, margins=margins)


def _margins(table: Table, wanted: Integers, data: Integers, filled: Flags) -> list[tuple[int, list[str]]]:
    """What stands around the data. A remark still says what it says when its row is skipped."""
    grid, around = table.grid, np.zeros(len(filled), dtype=bool)
    skipped = np.flatnonzero(
        np.isin(grid.rows, table.options.skip_rows) | (grid.rows > (table.options.last_row or np.inf))
    )
    around[skipped] = np.isin(filled[skipped].sum(axis=1), (1, 2))
    around[wanted] = True
    around[data] = False
    found = [(int(grid.rows[index]), grid.cells[index]) for index in np.flatnonzero(around)[:_MOST_MARGINS]]
    names = next((list(cells) for row, cells in found if row == table.header_row), None)
    kept = [(row, [cell[:300] for cell in cells[:50] if cell]) for row, cells in found if list(cells) != names]
    return [*kept, *grid.margins]


def _without_repeated_units(table: Table, indices: Integers, units: int | None) -> Integers:
    if units is None:
        return indices
    repeats = (table.grid.cells[indices] == table.grid.cells[units]).all(axis=1)
    table.leave_out(table.grid.rows[indices[repeats]], "as a repeated header")
    return np.compress(~repeats, indices)


def with_merged_cells_filled(grid: Grid) -> Grid:
    """A cell that is merged down several rows speaks for each of them that holds anything."""
    if not grid.merged:
        return grid
    cells, used = grid.cells.copy(), (grid.cells != "").any(axis=1)
    for top, left, bottom, _ in grid.merged:
        cells[top + np.flatnonzero(used[top : bottom + 1]), left] = cells[top, left]
    return replace(grid, cells=cells)


def wanted_rows(table: Table, used: Flags) -> Integers:
    grid, options = table.grid, table.options
    unwanted = np.isin(grid.rows, checks.each(checks.positive, options.skip_rows, "skip_rows"))
    if options.last_row is not None:
        unwanted |= grid.rows > checks.positive(options.last_row, "last_row")
    table.leave_out(grid.rows[used & unwanted], "as asked")
    hidden = used & ~unwanted & np.isin(grid.rows, grid.hidden_rows) & (options.hidden_rows is not True)
    hidden &= ~np.isin(grid.rows, [*options.keep_rows, options.header_row or 0])
    table.leave_out(grid.rows[hidden], "as hidden or filtered out")
    if hidden.any() and options.hidden_rows is None:
        rows = grid.rows[hidden].tolist()
        meanings = [("they are no part of the data", {"hidden_rows": False}), ("they are data", {"hidden_rows": True})]
        table.doubt(f"The sheet hides or filters out {rows_named(rows)}, which were left out.", meanings, rows=rows)
    indices = np.flatnonzero(used & ~unwanted & ~hidden)
    if not len(indices):
        raise refusal("has no rows of data" + "; set `hidden_rows` to true to read those it hides" * bool(hidden.any()))
    return indices


def _under_header(table: Table, header: int, indices: Integers) -> tuple[list[tuple[str, Header]], str, int, Integers]:
    """Each column's name and meaning, the title just above, the header's last row, and the rows below it."""
    cells, rows = table.grid.cells, table.grid.rows
    above, below, upper = indices[indices < header], indices[indices > header], None
    if len(below) and is_lower_row(cells[header], cells[below[0]]):
        upper, header, below = header, int(below[0]), below[1:]
    elif len(above) and above[-1] == header - 1 and is_upper_row(table.grid, header - 1):
        upper, above = header - 1, above[:-1]
    if len(above):
        table.note(f"Taken as a title above the header: row {listed(rows[above].tolist())}.")
    names = [" ".join(cell.split()).lstrip("# ") or cell for cell in cells[header].tolist()]
    headers = [(name, understand(name)) for name in names]
    if upper is not None:
        table.note(f"Taken as one header: rows {rows[upper]} and {rows[header]}.")
        headers = two_row_headers(cells[upper], np.array(names, dtype=object))
    if len(below) and is_row_of_units(cells[below[0]]):
        table.note(f"Taken as the units of the columns: row {rows[below[0]]}.")
        units, below = [cell.strip("()[]") for cell in cells[below[0]]], below[1:]
        headers = [(name, replace(h, remark=h.remark or unit)) for (name, h), unit in zip(headers, units, strict=True)]
    title = [cell for cell in cells[above[-1]] if cell] if len(above) else []
    return headers, title[0] if len(title) == 1 else "", header, below


def _without_remarks(table: Table, indices: Integers, filled: Flags) -> Integers:
    """Comments, a line that rules off the header, and prose before or after the rows of cells."""
    grid = table.grid
    first = grid.cells[indices, filled[indices].argmax(axis=1)]
    lone = filled[indices].sum(axis=1) == 1
    remarks = np.zeros(len(indices), dtype=bool)
    remarks[lone] = [cell.startswith(("# ", "//")) for cell in first[lone]]
    if lone.sum() < len(lone) / 2:
        remarks[0] |= not "".join(grid.cells[indices[0]]).strip("-=_")
        for order in (range(len(indices)), range(len(indices) - 1, -1, -1)):
            for place in order:
                if not lone[place] or is_value(first[place]) or " " not in first[place]:
                    break
                remarks[place] = True
    remarks &= ~np.isin(grid.rows[indices], table.options.keep_rows)
    table.leave_out(grid.rows[indices[remarks]], "as a remark")
    return np.compress(~remarks, indices)


def _columns(
    table: Table, headers: list[tuple[str, Header]], indices: Integers, filled: Flags, sections: Sections
) -> list[Column]:
    grid, columns = table.grid, []
    rows = grid.rows[indices]
    for place in np.flatnonzero(filled[indices].any(axis=0) | np.array([bool(name) for name, _ in headers])).tolist():
        name, said = headers[place]
        said = replace(said, meaning="time") if place == sections.time_column else said
        spans = ((top, bottom) for top, left, bottom, _ in grid.merged if left == place and bottom > top)
        copies = frozenset(row for top, bottom in spans for row in grid.rows[top + 1 : bottom + 1].tolist())
        cells = grid.cells[indices, place].tolist()
        columns.append(Column(name or letter(place + 1), place + 1, said, cells, rows, copies))
    if len(set(titles := sections.titles_of(indices))) > 1:
        columns.append(Column("table title", grid.cells.shape[1] + 1, Header(topic="section"), titles, rows))
    return columns


def doubt_other_sheets(table: Table) -> None:
    grid = table.grid
    if grid.unread_sheets:
        others = [(f"the data are in {quoted(name)}", {"sheet": name}) for name in grid.unread_sheets[:3]]
        problem = f"The sheet {listed([*map(quoted, grid.unread_sheets)])} holds numbers too, and was not read."
        table.doubt(problem, [(f"the data are all in {quoted(grid.sheet)}", {"sheet": grid.sheet}), *others])


def check_widths(table: Table, indices: Integers, filled: Flags, header: int | None) -> None:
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
