"""Tables that stand one under another, such as the failed units above those that still run."""

from bisect import bisect_right
from dataclasses import dataclass, field

import numpy as np

from lifetest_server.basics.arrays import Flags, Integers
from lifetest_server.tables.grid import Cells, is_value
from lifetest_server.tables.headers import understand
from lifetest_server.tables.status import title_status
from lifetest_server.tables.table import Table

_TIMES = ("time", "failure_times", "suspension_times", "failures", "suspensions", "failed", "censored")
# A file with a blank line after every row has no more tables than this.
_MOST_CANDIDATES = 2_000


@dataclass
class Sections:
    cells: Cells
    indices: Integers  # of the rows that may be data
    starts: list[int] = field(default_factory=list)
    titles: list[str] = field(default_factory=list)
    # Where the tables differ in the header of their times, which then serves as each one's title.
    time_column: int | None = None

    def titles_of(self, indices: Integers) -> list[str]:
        if len(set(self.titles)) < 2:
            return []
        return [self.titles[max(bisect_right(self.starts, index) - 1, 0)] for index in indices.tolist()]


def split_sections(table: Table, indices: Integers, filled: Flags, header: int | None, title: str) -> Sections:
    """Without the titles and headers of the later tables, and without a table of another kind."""
    grid, found = table.grid, Sections(table.grid.cells, indices, [0], [title])
    if header is None or not len(indices):
        return found
    first, free = grid.cells[header], ~np.isin(grid.rows[indices], table.options.keep_rows)
    lone = (filled[indices].sum(axis=1) == 1) & filled[indices, filled[header].argmax()] & (filled[header].sum() > 1)
    follows_gap = np.diff(indices, prepend=header) > 1
    repeats = (grid.cells[indices] == first).all(axis=1)
    if filled[header].sum() == 1:
        # Every row has one cell here, so a title is known only by the header under it.
        lone = np.append(repeats[1:], False) & ~repeats
    candidates = np.flatnonzero(free & (lone | follows_gap | np.roll(lone, 1)))[:_MOST_CANDIDATES]
    headers, titles, end = np.flatnonzero(free & repeats).tolist(), [], len(indices)
    for place in sorted({*candidates.tolist(), *headers}):
        index, row = int(indices[place]), found.cells[indices[place]]
        if any(map(is_value, row)) and not repeats[place]:
            continue
        if lone[place]:
            before_header = place + 1 < len(indices) and _is_header(grid.cells[indices[place + 1]], first)
            if before_header or (title_status("".join(row)) is not None and (not place or any(found.titles))):
                titles.append(place)
                _begin(found, index if place else 0, "".join(row))
        elif repeats[place] and found.cells is grid.cells:
            _begin(found, index, found.titles[-1])
        elif _is_header(row, first):
            if not _continues(found, index, first):
                end = place - (place - 1 in titles)
                _leave_out_other_table(table, indices[end:], int(grid.rows[index]))
                break
            headers += [place] * (not repeats[place])
    headers, titles = ([place for place in sorted(places) if place < end] for places in (headers, titles))
    table.leave_out(grid.rows[indices[headers]], "as a repeated header")
    table.leave_out(grid.rows[indices[titles]], "as the title of the rows below it")
    found.indices = np.delete(indices[:end], headers + titles)
    return found


def _is_header(row: Cells, first: Cells) -> bool:
    cells = [cell for cell in row[:50] if cell]
    if list(row) == list(first):
        return True
    known = sum(bool((said := understand(cell)).meaning or said.topic) for cell in cells)
    enough = min(2, sum(map(bool, first)))
    return len(cells) >= enough and known >= min(enough, len(cells) - 1 or 1) and not any(map(is_value, cells))


def _begin(found: Sections, index: int, title: str) -> None:
    if found.starts[-1] == index:
        found.titles[-1] = title
    else:
        found.starts.append(index)
        found.titles.append(title)


def _continues(found: Sections, index: int, first: Cells) -> bool:
    """Whether this header is of the same table: in another order, or with another name for its times."""
    names, own = ([cell.casefold() for cell in row] for row in (first, found.cells[index]))
    if sorted(names) == sorted(own) and len(set(filter(None, names))) == sum(map(bool, names)):
        places = {name: place for place, name in enumerate(own) if name}
        spare = iter(place for place, name in enumerate(own) if not name)
        order = [places[name] if name else next(spare) for name in names]
        # All the rows below are moved, later headers too, so each of those is again compared with the first.
        found.cells = found.cells.copy()
        found.cells[index:] = found.cells[index:][:, order]
        _begin(found, index, found.titles[-1])
        return True
    differing = [place for place, (one, other) in enumerate(zip(names, own, strict=True)) if one != other]
    pair = [row[differing[0]] for row in (first, found.cells[index])] if len(differing) == 1 else []
    if not pair or not all(understand(name).meaning in _TIMES for name in pair) or None in map(title_status, pair):
        return False
    # Beside a column of times these are statuses or counts, whose meaning changes with the header.
    if any(understand(name).meaning in ("time", "lower", "upper") for name in first if name != pair[0]):
        return False
    if set(found.cells[index + 1 : index + 20, differing[0]]) <= {"0", "1", ""}:
        return False
    found.time_column, found.titles[0] = differing[0], pair[0]
    _begin(found, index, pair[1])
    return True


def _leave_out_other_table(table: Table, indices: Integers, own_header: int) -> None:
    rows = table.grid.rows[indices]
    table.leave_out(rows, "as another table")
    start = int(rows[0])
    meanings = [
        ("it is no part of the data", {"last_row": start - 1}),
        ("it holds the data", {"header_row": own_header}),
    ]
    problem = f"Another table, with other headers, begins in row {start} and was left out."
    table.doubt(f"{problem} To read both, give them the same headers.", meanings, rows=rows.tolist())
