"""Finds the header of a table of faults, which may have two rows."""

from dataclasses import replace

import numpy as np

from lifetest_server.tables.fault_cells import MARKS, PASSES, is_word, quantity_of
from lifetest_server.tables.grid import Grid, is_value
from lifetest_server.tables.headers import is_unit, understand
from lifetest_server.tables.options import ReadOptions
from lifetest_server.tables.records import frame_records
from lifetest_server.tables.table import Table

_SEARCHED_ROWS = 100


def frame_faults(grid: Grid, options: ReadOptions) -> Table:
    top, two_rows = _header(grid, options.header_row)
    table = frame_records(
        grid, options, int(grid.rows[top]) if top is not None else options.header_row or 0, 1 + two_rows
    )
    if top is None or not two_rows:
        return table
    table.note(f"Taken as one header: rows {grid.rows[top]} and {grid.rows[top + 1]}.")
    names = _joined(*grid.cells[top : top + 2].tolist())
    named = ((it, names[it.number - 1] or it.name) for it in table.columns)
    return replace(table, columns=[replace(it, name=name, header=understand(name)) for it, name in named])


def _header(grid: Grid, stated: int | None) -> tuple[int | None, bool]:
    """Its first row is the first that is about as wide as the table, alone or with a second."""
    rows, numbers = grid.cells[: max(_SEARCHED_ROWS, (stated or 0) + 1)].tolist(), grid.rows.tolist()

    def paired(at: int) -> bool:
        return at + 1 < len(rows) and _is_lower_row(rows[at], rows[at + 1])

    if stated is not None:
        return (
            (numbers.index(stated), paired(numbers.index(stated))) if stated in numbers[: len(rows)] else (None, False)
        )
    filled = grid.cells[: len(rows)] != ""
    wide = max(filled.sum(axis=1).max(initial=0) - 1, 2)
    for at in range(len(rows)):
        if np.any(filled[at : at + 1 + paired(at)], axis=0).sum() >= wide:
            return at, paired(at)
    return (0 if rows else None), False


def _is_lower_row(upper: list[str], lower: list[str]) -> bool:
    """It holds no results, and shares the row above: it names the columns of a group, or gives their units."""
    own = [(above, cell) for above, cell in zip(upper, lower, strict=True) if cell and cell != above]
    first = next((at for at, cells in enumerate(zip(upper, lower, strict=True)) if any(cells)), 0)
    if not own or not any(upper):
        return False
    if lower[first] not in ("", upper[first]):
        # A group's name above the tests, with nothing above the faults.
        named = [cell for _, cell in own[1:]]
        return (
            not upper[first]
            and is_word(lower[first], "fault", "test")
            and not any(it.casefold() in MARKS - {*"1fpyn"} for it in named)
        )
    if all(quantity_of(above) and not is_value(cell) for above, cell in own):
        return True
    # Tests may be numbered, or lettered past F.
    distinct = len({cell for _, cell in own}) == len(own) > 2 and any(not above for above, _ in own)
    return len(own) > 1 and (distinct or not any(is_value(it) or it.casefold() in MARKS for _, it in own))


def _joined(upper: list[str], lower: list[str]) -> list[str]:
    """The lower cell names its column. It takes its group's name too where that is needed to tell it from another."""
    own = [cell for cell in lower if cell.casefold() not in PASSES]
    names, group, telling = [], "", len({*own}) == len(own)
    for above, below in zip(upper, lower, strict=True):
        group = above or group
        if not below or below == above or (quantity_of(above) and below.casefold() in PASSES):
            name = above
        elif quantity_of(f"{above} {below}"):
            name = f"{above} {below}"
        elif quantity_of(above) or (above and is_unit(below) and len(below) > 1):
            name = f"{above} ({below})"
        else:
            name = below if telling and not below.isdecimal() else f"{group} {below}"
        names.append(" ".join(name.split()))
    return names
