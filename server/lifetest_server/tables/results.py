"""The labels of totals, averages and fitted parameters, and blocks of them that stand beside a table."""

import re
from dataclasses import replace

import numpy as np

from lifetest_server.tables import words
from lifetest_server.tables.grid import Cells, Grid, is_value
from lifetest_server.tables.headers import understand
from lifetest_server.tables.options import ReadOptions
from lifetest_server.tables.table import letter

_LABELS = words.TOTALS | words.SUMMARIES
# These may as well name a unit, so they need other evidence.
_ALSO_NAMES = re.compile(r"[a-z]\d*|max|min|sd|cv|beta|eta|range|scale|shape|count|media")
MOST_RESULTS = 40


def without_results_beside(grid: Grid, options: ReadOptions) -> Grid:
    """Blanks each column of labels, and the numbers after it, that stands to the right of the table."""
    if not 2 < grid.cells.shape[1] <= 200:
        return grid
    filled = grid.cells != ""
    counts, dropped = filled.sum(axis=0), list[int]()
    for place in range(1, grid.cells.shape[1] - 1):
        if place not in dropped and 0 < counts[place] <= MOST_RESULTS and counts[:place].any():
            labelled = np.flatnonzero(filled[:, place])
            if _is_block(grid.cells[labelled, place : place + 2], apart=not counts[place - 1]):
                ends = (end for end in range(place + 1, len(counts)) if not counts[end] or counts[end] > MOST_RESULTS)
                dropped += range(place, next(ends, len(counts)) if not counts[place - 1] else place + 2)
    named = {name.casefold() for name in (*options.columns.values(), *options.other_columns)}
    if not dropped or named & {form for place in dropped for form in (letter(place + 1).lower(), str(place + 1))}:
        return grid
    cells = grid.cells.copy()
    cells[:, dropped] = ""
    note = f"Left out as a block of results: column {', '.join(letter(place + 1) for place in dropped)}."
    beside = [(int(grid.rows[i]), grid.cells[i, dropped]) for i in np.flatnonzero(filled[:, dropped].any(axis=1))]
    margins = [(row, [cell for cell in block if cell]) for row, block in beside]
    return replace(grid, cells=cells, notes=[*grid.notes, note], margins=margins)


def _is_block(pairs: Cells, apart: bool) -> bool:
    """A column of data has a header above its number, and its labels repeat or are no results."""
    valued = [label for label, value in pairs if is_value(value)]
    if not valued or any(map(is_value, pairs[:, 0])) or len(set(valued)) < len(valued):
        return False
    known = [label for label in valued if is_label(label)]
    if known and 2 * len(known) >= len(valued) and (apart or len(known) > 1 or is_sure_label(known[0])):
        return not all(re.fullmatch(r"\w\d+", label) for label in known)
    top = pairs[0]
    return (
        apart and (is_value(top[1]) or not top[1]) and not understand(top[0]).meaning and len(valued) >= len(pairs) - 1
    )


def is_label(cell: str) -> bool:
    name = words.plain(re.split(r"[(\[,=:]", cell[:80])[0]) if not is_value(cell) else ""
    return name in _LABELS or (name.partition(" ")[0] in words.TOTALS and not name[-1].isdigit())


def is_sure_label(cell: str) -> bool:
    return not cell[-1:].isdigit() and is_label(cell) and not _ALSO_NAMES.fullmatch(words.plain(cell))
