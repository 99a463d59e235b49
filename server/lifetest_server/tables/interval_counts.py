"""Reads a repairable unit's failures that were counted by interval."""

import numpy as np

from lifetest_server.tables.headers import mentions
from lifetest_server.tables.numbers import Numbers, is_numeric
from lifetest_server.tables.roles import Roles
from lifetest_server.tables.table import Table
from lifetest_server.tables.times import Times
from lifetest_server.tables.words import CUMULATIVE


def counts_by_interval(table: Table) -> bool:
    """Whether a column counts failures, beside times and with no column of units."""
    named, meanings = table.options.columns, {column.header.meaning for column in table.columns}
    set_aside = [table.column(name, "other_columns") for name in table.options.other_columns if "," not in name]
    counted = [it for it in table.columns if it.header.meaning == "failures" and is_numeric(it) and it not in set_aside]
    timed = "time" in named or bool(meanings & {"time", "upper"})
    return "failures" in named or (bool(counted) and timed and "unit" not in {*meanings, *named})


def read_interval_counts(table: Table) -> tuple[dict[str, list[float] | list[int]], Roles, str]:
    roles, times = Roles(table, ("time", "lower", "failures"), "counts by interval"), Times(table)
    roles.find("failures", "failures")
    roles.find("time", "upper")
    roles.find("time", "time")
    roles.find("lower", "lower")
    ends, counts = times.read_ages(roles.require("time")), Numbers(table).read_counts(roles["failures"])
    roles["failures"].refuse(np.isnan(counts), "holds no count; write 0 for none")
    starts = np.append(0.0, ends[:-1])
    roles["time"].refuse(ends <= starts, "is not above the end before it; give the total time at each interval's end")
    if "lower" in roles:
        gaps = ~np.isclose(times.read_ages(roles["lower"]), starts)
        roles["lower"].refuse(gaps, "is not the end of the interval before, or 0 for the first")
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
        if is_numeric(column) and column.header.topic not in ("note", "week"):
            table.doubt(
                f"{column.title} was set aside.",
                [("it has no bearing", {"other_columns": [table.reference(column)]})],
                column,
            )
    return {"ends": ends.tolist(), "failures": [int(count) for count in counts]}, roles, times.unit
