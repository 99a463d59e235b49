"""Totals, averages and fitted parameters that stand below or beside a table, and are no units."""

import math
import re
from dataclasses import replace
from statistics import fmean, median, pstdev, stdev

import numpy as np

from lifetest_server.basics.arrays import Flags, Integers
from lifetest_server.tables import words
from lifetest_server.tables.grid import Cells, Grid, is_value
from lifetest_server.tables.headers import understand
from lifetest_server.tables.numbers import any_reading
from lifetest_server.tables.options import ReadOptions
from lifetest_server.tables.table import Table, letter, rows_named

_LABELS = words.TOTALS | words.SUMMARIES
_TOTALS = {form + end for word in words.TOTALS for form in (word, word.capitalize(), word.upper()) for end in ("", ":")}
# These may as well name a unit, so they need other evidence.
_ALSO_NAMES = re.compile(r"[a-z]\d*|max|min|sd|cv|beta|eta|range|scale|shape|count|media")
_MOST_RESULTS = 40
_MOST_COMPARED = 20_000


def without_results_beside(grid: Grid, options: ReadOptions) -> Grid:
    """Blanks each column of labels, and the numbers after it, that stands to the right of the table."""
    if not 2 < grid.cells.shape[1] <= 200:
        return grid
    filled = grid.cells != ""
    counts, dropped = filled.sum(axis=0), list[int]()
    for place in range(1, grid.cells.shape[1] - 1):
        if place not in dropped and 0 < counts[place] <= _MOST_RESULTS and counts[:place].any():
            labelled = np.flatnonzero(filled[:, place])
            if _is_block(grid.cells[labelled, place : place + 2], apart=not counts[place - 1]):
                ends = (end for end in range(place + 1, len(counts)) if not counts[end] or counts[end] > _MOST_RESULTS)
                dropped += range(place, next(ends, len(counts)) if not counts[place - 1] else place + 2)
    named = {name.casefold() for name in (*options.columns.values(), *options.other_columns)}
    if not dropped or named & {form for place in dropped for form in (letter(place + 1).lower(), str(place + 1))}:
        return grid
    cells = grid.cells.copy()
    cells[:, dropped] = ""
    note = f"Left out as a block of results: column {', '.join(letter(place + 1) for place in dropped)}."
    return replace(grid, cells=cells, notes=[*grid.notes, note])


def _is_block(pairs: Cells, apart: bool) -> bool:
    """A column of data has a header above its number, and its labels repeat or are no results."""
    valued = [label for label, value in pairs if is_value(value)]
    if not valued or any(map(is_value, pairs[:, 0])) or len(set(valued)) < len(valued):
        return False
    known = [label for label in valued if _is_label(label)]
    if known and 2 * len(known) >= len(valued) and (apart or len(known) > 1 or _is_sure_label(known[0])):
        return not all(re.fullmatch(r"\w\d+", label) for label in known)
    top = pairs[0]
    return (
        apart and (is_value(top[1]) or not top[1]) and not understand(top[0]).meaning and len(valued) >= len(pairs) - 1
    )


def without_results_below(table: Table, indices: Integers, filled: Flags) -> Integers:
    grid = table.grid
    labels = grid.cells[indices, filled[indices].argmax(axis=1)]
    free = ~np.isin(grid.rows[indices], table.options.keep_rows)
    results = np.fromiter(map(_TOTALS.__contains__, labels.tolist()), bool, len(labels))
    follows_gap = np.diff(indices, prepend=indices[:1]) > 1
    near_an_end = {*range(min(5, len(indices))), *range(max(len(indices) - _MOST_RESULTS, 0), len(indices))}
    for place in near_an_end if len(indices) > _MOST_COMPARED else range(len(indices)):
        results[place] |= _is_sure_label(labels[place]) and not _is_name(table, indices, place, filled)
    end = len(indices)
    while (start := _last_block(table, indices[:end], labels[:end], follows_gap[:end])) is not None:
        block = np.arange(start, end)
        if not _judge_block(table, indices, block[free[block]], labels, results, follows_gap[start]):
            break
        end = start
    results &= free
    table.leave_out(grid.rows[indices[results]], "as a total, an average or another result")
    return np.compress(~results, indices)


def _is_label(cell: str) -> bool:
    name = words.plain(re.split(r"[(\[,=:]", cell[:80])[0]) if not is_value(cell) else ""
    return name in _LABELS or (name.partition(" ")[0] in words.TOTALS and not name[-1].isdigit())


def _is_sure_label(cell: str) -> bool:
    return not cell[-1:].isdigit() and _is_label(cell) and not _ALSO_NAMES.fullmatch(words.plain(cell))


def _is_name(table: Table, indices: Integers, place: int, filled: Flags) -> bool:
    """A label that the next row shares, such as a level of stress called Maximum, names a group."""
    column = int(filled[indices[place]].argmax())
    around = table.grid.cells[indices[max(place - 1, 0) : place + 2], column]
    return bool((around == table.grid.cells[indices[place], column]).sum() > 1)


def _last_block(table: Table, indices: Integers, labels: Cells, follows_gap: Flags) -> int | None:
    """Where the last few rows begin that a blank row, or labels of another kind, set apart from those above."""
    earliest = max(len(indices) - _MOST_RESULTS, 2)
    gaps = np.flatnonzero(follows_gap[earliest:])
    if len(gaps) and follows_gap.sum() < len(indices) / 2 + 1:
        return earliest + int(gaps[-1])
    numbered = any(char.isdigit() for char in labels[0]) if len(labels) else False
    start = len(indices)
    while start > earliest and (_is_label(labels[start - 1]) or (numbered and not re.search(r"\d", labels[start - 1]))):
        start -= 1
    if start == len(indices) and start > 4 and _sums_up(table, indices[:-1], indices[-1:], apart=False):
        return start - 1
    return start if start < len(indices) else None


def _judge_block(table: Table, indices: Integers, block: Integers, labels: Cells, results: Flags, apart: bool) -> bool:
    """Marks the block's results, and raises a doubt where they may be units. Returns whether all of it went."""
    if not len(block):
        return False
    cells, above = table.grid.cells, indices[: block[0]][~results[: block[0]]]
    named = [
        place for place in block if _is_label(labels[place]) or (apart and _is_labelled_after(cells[indices[place]]))
    ]
    like_serials = all(re.fullmatch(r"\w\d*", labels[place]) for place in named)
    computed = _sums_up(table, above, indices[block], apart or not is_value(labels[block[0]]))
    if named and not like_serials and (apart or computed or len(named) > 1 or results[block].any()):
        results[named] = True
    unknown = block[~results[block]]
    if not len(unknown):
        return True
    wordy = not any(is_value(label) or re.search(r"\d", label) for label in labels[unknown])
    unlike = wordy and bool(re.search(r"\d", labels[0]))
    lacking = ((cells[above[:_MOST_COMPARED]] != "").all(axis=0) & (cells[indices[unknown]] == "").all(axis=0)).any()
    mostly = 2 * len(unknown) <= len(block)
    computed = computed and (mostly or _sums_up(table, above, indices[unknown], apart or wordy))
    gone = bool(mostly or (computed and (apart or wordy)) or (unlike and lacking and apart))
    if gone or computed or (unlike and apart) or (named and not like_serials):
        rows = table.grid.rows[indices[unknown]].tolist()
        meanings = [("they are results", {"skip_rows": rows}), ("they are data", {"keep_rows": rows})]
        fate = "were left out" if gone else "were read as data"
        problem = f"What stands in {rows_named(rows)} may be results of the table above. They {fate}."
        table.doubt(problem, meanings if gone else meanings[::-1], rows=rows)
    results[unknown] = gone
    return gone


def _is_labelled_after(row: Cells) -> bool:
    cells = [cell for cell in row if cell]
    return len(cells) == 2 and is_value(cells[0]) and _is_sure_label(cells[1])


def _sums_up(table: Table, above: Integers, below: Integers, apart: bool) -> bool:
    """Whether a number below is the sum or the mean of the column above it or, if set apart, its spread."""
    if not 2 < len(above) <= _MOST_COMPARED:
        return False
    for column, cells in zip(table.grid.cells[above, :50].T, table.grid.cells[below, :50].T, strict=True):
        shown = [(value, cell) for cell in cells if (value := any_reading(cell)) is not None]
        values = [value for cell in column if (value := any_reading(cell)) is not None] if shown else []
        # Small whole numbers, such as counts and row numbers, add up by chance.
        if len(values) < 3 or len(set(values)) < 3 or max(values) < 30:
            continue
        mean = fmean(values)
        figures = [math.fsum(values), *([mean] if apart or mean % 1 else [])]
        figures += [stdev(values), pstdev(values), *([median(values)] if median(values) not in values else [])] * bool(
            apart
        )
        for value, cell in shown:
            decimals = len(re.sub(r"^[^.,]*[.,]?", "", cell))
            close = 0.51 * 10.0**-decimals if apart else 1e-9 * abs(value)
            if value not in values and any(abs(value - figure) <= close + 1e-9 * abs(figure) for figure in figures):
                return True
    return False
