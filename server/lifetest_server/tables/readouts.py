"""Read-outs: counts of the failures that were found at each of a few inspections."""

from dataclasses import dataclass

import numpy as np

from lifetest_server.basics.arrays import Floats, Integers
from lifetest_server.tables.dates import holds_dates
from lifetest_server.tables.doubts import Meanings
from lifetest_server.tables.numbers import is_numeric
from lifetest_server.tables.roles import Roles
from lifetest_server.tables.table import Column, Table

_MIXED = "if the rows of several lots are mixed, put each lot's rows together"
_SEPARATE = "if each row has units of its own, set `separate_samples` to true"


@dataclass(frozen=True)
class Series:
    """Which rows follow the same units."""

    before: Integers  # the row of the read-out before each, or -1
    lots: Integers

    def previous(self, values: Floats) -> Floats:
        """0 for a lot's first read-out."""
        return np.append(values, 0.0)[self.before]

    def following(self, values: Floats) -> Floats:
        """0 for a lot's last read-out."""
        found = np.zeros(len(values) + 1)
        found[self.before] = values
        return found[:-1]


def series_of(table: Table, roles: Roles, times: Floats, left: tuple[Floats, Floats] | None = None) -> Series:
    """`left` is the units on test for each read-out and those that it left, where the file gives them."""
    by_time = _in_time(times, np.zeros(len(times), dtype=np.intp))
    if left is not None and len(set(times)) == len(times):
        order = np.argsort(times)
        # Numbers that agree to the unit show one sample, whatever else changes from row to row.
        if len(times) > 2 and (left[0][order[1:]] == left[1][order[:-1]]).all() and len(set(left[0])) > 1:
            return _in_time(times, np.zeros(len(times), dtype=np.intp), order)
    columns = _lot_columns(roles, times)
    if table.options.separate_samples is False and not (_repeats(times) or by_time.lots.any()):
        columns = []
    if not columns:
        steps = np.diff(times)
        if (steps == 0).sum() > 1 and (steps > 0).any() and (steps >= 0).all():
            raise table.refusal(f"several rows have the same read-out; {_MIXED}, or {_SEPARATE}")
        if by_time.lots.any() and not _repeats(times) and table.options.separate_samples is None:
            remedy = "sort them, or if they are of several lots give those a column headed Lot"
            raise table.refusal(f"the read-outs are out of order; {remedy}" + f", or {_SEPARATE}" * bool(left))
        return by_time
    numbers: dict[tuple[str, ...], int] = {}
    keys = zip(*map(_filled_down, columns), strict=True)
    series = _in_time(times, np.array([numbers.setdefault(key, len(numbers)) for key in keys]))
    if not (_repeats(times) or by_time.lots.any()) and (series.before != by_time.before).any() and "group" not in roles:
        names = [table.reference(column) for column in columns]
        own = {"separate_samples": True} if left and len(numbers) == len(times) else {"group_column": names[0]}
        meanings: Meanings = [("they are different units", own), ("they are the same units", {"other_columns": names})]
        table.doubt(f"{columns[0].title} changes from one read-out to the next.", meanings, columns[0])
    return series


def _repeats(times: Floats) -> bool:
    return len(set(times)) < len(times)


def _lot_columns(roles: Roles, times: Floats) -> list[Column]:
    """A reading that differs in every row, such as a measured temperature, tells no lots apart if times repeat."""
    if "group" in roles:
        return [roles["group"]]
    found = []
    for column in roles.free:
        named = column.header.meaning in ("covariate", "unit") or column.header.topic == "section"
        worded = not (column.header.topic or is_numeric(column) or holds_dates(column))
        most = len(times) - _repeats(times)
        if 1 < len(column.distinct) <= most and (named or (worded and _repeats(times))):
            found.append(column)
    # Of several, one that gives each lot a time only once is enough.
    enough = [c for c in found if len(set(zip(_filled_down(c), times, strict=True))) == len(times)]
    return [min(enough, key=lambda column: len(column.distinct))] if enough else found


def _filled_down(column: Column) -> list[str]:
    """A lot is often named in its first row only."""
    cells = list(column.cells)
    for index in range(1, len(cells)):
        cells[index] = cells[index] or cells[index - 1]
    return cells


def _in_time(times: Floats, lots: Integers, order: Integers | None = None) -> Series:
    """Newest first is an order too. Times that begin again are the next lot."""
    if order is None:
        order = np.argsort(lots, kind="stable")
        steps = np.diff(times[order])[np.diff(lots[order]) == 0]
        order = order[::-1] if (steps < 0).sum() > (steps > 0).sum() else order
    starts = (np.diff(times[order], prepend=np.inf) <= 0) | (np.diff(lots[order], prepend=-1) != 0)
    before, numbers = np.empty_like(order), np.empty_like(order)
    before[order], numbers[order] = np.where(starts, -1, np.roll(order, 1)), np.cumsum(starts) - 1
    return Series(before, numbers)


def differences(column: Column, totals: Floats, series: Series) -> Floats:
    """The failures of each row, from their running total."""
    counts = totals - series.previous(totals)
    column.refuse(
        counts < 0, "is less than the running total before it; if it is no such total, set `cumulative` to false"
    )
    return counts


def withdrawals(table: Table, column: Column, sizes: Floats, failures: Floats, series: Series, sure: bool) -> Floats:
    """The units that leave after each read-out, from the number that were on test for it.

    `sure` says that the rows are known to follow the same units.
    """
    column.refuse(sizes < failures, "is fewer than the row's failures")
    leaving = sizes - failures - series.following(sizes)
    if (leaving >= 0).all():
        return leaving
    failed = np.bincount(series.lots, failures)[series.lots]
    constant = ((series.before < 0) | (sizes == series.previous(sizes))).all() and (failed <= sizes).all()
    if not constant:
        problem = "is more than the units that were left after the row before"
        column.refuse(series.previous(leaving) < 0, f"{problem}; {_SEPARATE}, or {_MIXED}")
    if table.options.separate_samples is None and not sure:
        meanings = [
            ("it is the number that began the test", {"separate_samples": False}),
            ("each row has units of its own", {"separate_samples": True}),
        ]
        table.doubt(f"{column.title} stays the same although units fail.", meanings, column)
    return np.where(series.following(np.ones(len(sizes))) == 0, sizes - failed, 0.0)
