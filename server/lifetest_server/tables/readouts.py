"""Read-outs: counts of the failures that were found at each of a few inspections."""

import numpy as np

from lifetest_server.basics.arrays import Flags, Floats
from lifetest_server.tables.table import Column, Table


def series_starts(times: Floats) -> Flags:
    """Whether each row is the first read-out of its lot: the times begin again for the next."""
    return np.diff(times, prepend=np.inf) <= 0


def previous_times(times: Floats) -> Floats:
    return np.where(series_starts(times), 0.0, np.roll(times, 1))


def differences(column: Column, totals: Floats, times: Floats) -> Floats:
    """The failures of each row, from their running total."""
    counts = totals - np.where(series_starts(times), 0.0, np.roll(totals, 1))
    column.refuse(
        counts < 0, "is less than the running total before it; if it is no such total, set `cumulative` to false"
    )
    return counts


def withdrawals(table: Table, column: Column, sizes: Floats, failures: Floats, times: Floats, sure: bool) -> Floats:
    """The units that leave after each read-out, from the number that were on test for it.

    `sure` says that the rows are known to follow the same units.
    """
    column.refuse(sizes < failures, "is fewer than the row's failures")
    starts, left = series_starts(times), sizes - failures
    last = np.roll(starts, -1)
    leaving = left - np.where(last, 0.0, np.roll(sizes, -1))
    if (leaving >= 0).all():
        return leaving
    lots = np.cumsum(starts) - 1
    failed = np.bincount(lots, failures)[lots]
    separate = "if each row has units of its own, set `separate_samples` to true"
    constant = (sizes == sizes[starts][lots]).all() and (failed <= sizes).all()
    if not constant:
        column.refuse(
            np.roll(leaving < 0, 1), f"is more than the units that were left after the row before; {separate}"
        )
    if table.options.separate_samples is None and not sure:
        meanings = [
            ("it is the number that began the test", {"separate_samples": False}),
            ("each row has units of its own", {"separate_samples": True}),
        ]
        table.doubt(f"{column.title} stays the same although units fail.", meanings, column)
    return np.where(last, sizes - failed, 0.0)
