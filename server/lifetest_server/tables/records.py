"""Frames a table whose rows are mostly words or marks, where no row can be told for a total by its numbers."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from lifetest_server.basics.arrays import Flags
from lifetest_server.tables import words
from lifetest_server.tables.framing import check_widths, doubt_other_sheets, wanted_rows, with_merged_cells_filled
from lifetest_server.tables.grid import Grid, listed, refusal
from lifetest_server.tables.header_row import header_index
from lifetest_server.tables.headers import mentions, understand
from lifetest_server.tables.options import ReadOptions
from lifetest_server.tables.table import Column, Table, letter


def frame_records(grid: Grid, options: ReadOptions, header_row: int, header_rows: int = 1) -> Table:
    """Where the header has several rows, a column is named by all of them."""
    grid = with_merged_cells_filled(grid)
    table = Table(grid, options, header_row, grid.rows, [], list(grid.notes), [])
    filled: Flags = grid.cells != ""
    indices = wanted_rows(table, np.asarray(filled.any(axis=1)))
    if (header := header_index(grid, indices, header_row)) is None:
        raise refusal("needs a row of headers; add one, or give its `header_row`")
    if len(above := indices[indices < header]):
        table.note(f"Taken as a title above the header: row {listed(grid.rows[above].tolist())}.")
    heads, indices = grid.cells[header : header + header_rows], indices[indices >= header + header_rows]
    repeats = (grid.cells[indices, None] == heads).all(axis=2).any(axis=1)
    table.leave_out(grid.rows[indices[repeats]], "as a repeated header")
    if not len(indices := indices[~repeats]):
        raise refusal("has no rows of data under the header", header_row)
    check_widths(table, indices, filled, header)
    doubt_other_sheets(table)
    names, rows = [" ".join(" ".join(dict.fromkeys(cells)).split()) for cells in heads.T.tolist()], grid.rows[indices]
    columns = [
        Column(name or letter(place + 1), place + 1, understand(name), grid.cells[indices, place].tolist(), rows)
        for place, name in enumerate(names)
        if name or filled[indices, place].any()
    ]
    return replace(table, rows=rows, columns=columns)


def without_limits(table: Table) -> Table:
    """Rows such as USL or Nominal among measurements."""
    labels = (next(filter(None, cells), "") for cells in zip(*(it.cells for it in table.columns[:3]), strict=True))
    places = [at for at, it in enumerate(labels) if not re.search(r"\d", it) and mentions(it, words.FAULTS["limit"])]
    return without_rows(table, places, "as the limits of the measurements")


def without_rows(table: Table, places: Sequence[int], why: str) -> Table:
    """Rows that the caller asks to keep stay."""
    kept = np.isin(table.rows, table.options.keep_rows) | ~np.isin(np.arange(len(table.rows)), places)
    if kept.all() or not kept.any():
        return table
    table.leave_out(table.rows[~kept], why)
    rows = table.rows[kept]
    columns = [replace(it, cells=list(compress(it.cells, kept)), rows=rows) for it in table.columns]
    return replace(table, rows=rows, columns=columns)
