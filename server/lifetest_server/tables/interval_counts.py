"""Reads a repairable unit's failures that were counted by interval."""

import numpy as np

from lifetest_server.basics.arrays import Floats
from lifetest_server.tables.dates import holds_dates
from lifetest_server.tables.headers import mentions
from lifetest_server.tables.numbers import Numbers, is_mostly_numeric, is_numeric, numbers_the_rows
from lifetest_server.tables.roles import Roles
from lifetest_server.tables.table import Column, Table
from lifetest_server.tables.times import Times
from lifetest_server.tables.words import CUMULATIVE, PROFILES


def counts_by_interval(table: Table) -> bool:
    """Whether a column counts failures, beside times and with no column of units."""
    named, meanings = table.options.columns, {column.header.meaning for column in table.columns}
    set_aside = [table.column(name, "other_columns") for name in table.options.other_columns if "," not in name]
    counted = [
        it for it in table.columns if it.header.meaning == "failures" and is_mostly_numeric(it) and it not in set_aside
    ]
    timed = "time" in named or bool(meanings & {"time", "upper", "interval"})
    return "failures" in named or (bool(counted) and timed and "unit" not in {*meanings, *named})


def read_interval_counts(table: Table) -> tuple[dict[str, list[float] | list[int]], Roles, str]:
    roles, times = Roles(table, ("time", "lower", "failures"), "counts by interval"), Times(table)
    roles.find("failures", "failures")
    roles.find("time", "upper")
    # Beside its hours, an interval may be named by its week or month.
    named = [it for it in roles.free if numbers_the_rows(it) or holds_dates(it) or not is_mostly_numeric(it)]
    roles.find("time", "time", "interval", fits=lambda column: column not in named)
    roles.find("time", "interval")
    roles.find("time", "time")
    roles.find("lower", "lower")
    roles.require("time")
    ends = _ends(table, roles, times, any(column in roles.free for column in named))
    counts = Numbers(table).read_counts(roles["failures"])
    roles["failures"].refuse(np.isnan(counts), "holds no count; write 0 for none")
    if mentions(roles["failures"].name, CUMULATIVE) if table.options.cumulative is None else table.options.cumulative:
        table.note(f"The counts in {roles['failures']} were taken as running totals.")
        counts = np.diff(counts, prepend=0.0)
        roles["failures"].refuse(counts < 0, "is below the running total before it")
    elif table.options.cumulative is None and len(counts) > 3 and (np.diff(counts) > 0).all():
        meanings = [
            ("each counts one interval", {"cumulative": False}),
            ("they are running totals", {"cumulative": True}),
        ]
        table.doubt(f"The counts in {roles['failures']} only rise.", meanings, roles["failures"])
    for column in roles.free:
        if is_numeric(column) and column.header.topic not in ("note", "week") and not numbers_the_rows(column):
            table.doubt(
                f"{column.title} was set aside.",
                [
                    ("it has no bearing", {"other_columns": [table.reference(column)]}),
                    ("it is the time", {"time_column": table.reference(column)}),
                ],
                column,
            )
    return {"ends": ends.tolist(), "failures": [int(count) for count in counts]}, roles, times.unit


def _ends(table: Table, roles: Roles, times: Times, named: bool) -> Floats:
    """The total time at each interval's end. Intervals that are `named` often give only their own hours."""
    column, stated = roles["time"], table.options.times_between
    if column.header.meaning == "interval" and not is_numeric(column):
        starts, ends = times.read_spans(column)
        column.refuse(~np.isfinite(starts + ends), "is not an interval; write it as 500-1000")
        _refuse_gaps(column, starts, ends)
    else:
        ends = times.read_ages(column)
    totals = column.header.meaning != "time" or "lower" in roles or mentions(column.name, CUMULATIVE)
    if stated is None and not totals and (named or mentions(column.name, PROFILES["duration"])):
        stated = bool((np.diff(ends) <= 0).any())
        meanings = [
            ("each is the total time so far", {"times_between": False}),
            ("each is its interval's own time", {"times_between": True}),
        ]
        problem = f"The times in {column} were taken as {'those of single intervals' if stated else 'running totals'}."
        table.doubt(problem, meanings[:: -1 if stated else 1], column)
    if stated:
        column.refuse(ends == 0, "gives its interval no time; leave the row out with `skip_rows`")
        ends = np.cumsum(ends)
    problem = "is not above the end before it; if each time is its interval's own, set `times_between`"
    column.refuse(np.diff(ends, prepend=0.0) <= 0, problem)
    if "lower" in roles:
        _refuse_gaps(roles["lower"], times.read_ages(roles["lower"]), ends)
    return ends


def _refuse_gaps(column: Column, starts: Floats, ends: Floats) -> None:
    before = np.append(0.0, ends[:-1])
    # Whole hours are often written as 0-500, 501-1000.
    if len(ends) > 1 and (starts[1:] == before[1:] + 1).all() and starts[0] in (0, 1):
        return
    column.refuse(~np.isclose(starts, before), "is not the end of the interval before, or 0 for the first")
