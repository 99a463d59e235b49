"""Finds the units on test beside a count of failures. Their header may be anything, so their numbers are asked."""

import re
from itertools import pairwise

from lifetest_server.tables import words
from lifetest_server.tables.doubts import Meanings
from lifetest_server.tables.headers import mentions, understand
from lifetest_server.tables.numbers import any_reading, is_numeric
from lifetest_server.tables.roles import Roles
from lifetest_server.tables.status import holds_flags
from lifetest_server.tables.table import Column, Table

_OUTCOMES = ("failed", "failures", "survivors", "censored", "suspensions")
_MOST_READ_OUTS = 5_000


def counts_passes(column: Column) -> bool:
    return words.plain(column.name) in words.PASSED and is_numeric(column)


def holds_shares(column: Column) -> bool:
    """As under "% failed" or "Cumulative failures (ppm)"."""
    if not (re.search("[%‰％]", column.name + column.header.remark) or mentions(column.name, words.SHARES)):
        return False
    rest = [word for word in words.plain(column.name).split() if word not in words.SHARES | words.CUMULATIVE]
    return not rest or understand(" ".join(rest)).meaning in _OUTCOMES


def goes_with_sizes(roles: Roles, failed: Column) -> bool:
    """Whether a column headed Failed, which could hold codes, counts the failures among another column's units."""
    if "time" not in roles or holds_flags(failed):
        return any(map(counts_passes, roles.free)) and "time" in roles
    others = [column for column in roles.free if column is not failed and column.header.meaning != "covariate"]
    return any(counts_passes(column) or _falls_by(roles["time"], column, failed, 0) for column in others)


def find_sizes(table: Table, roles: Roles) -> None:
    """For a table of times and failures that does not yet tell how many units there were."""
    time, failures = roles["time"], roles["failures"]
    roles.choose("survivors", [column for column in roles.free if counts_passes(column)])
    for column in roles.free if "survivors" not in roles else ():
        if column.header.meaning == "covariate" or _falls_by(time, column, failures, 1):
            continue
        pairs = zip(_whole(column), _whole(failures), strict=False)
        counted = column.header.meaning in ("count", "number") and _whole(column) and all(n >= f for n, f in pairs)
        if counted or _falls_by(time, column, failures, 0):
            table.note(f"{column.title} was taken as the number of units on test at each read-out.")
            roles["sample_size"] = column
            return


def doubt_read_outs(table: Table, roles: Roles) -> None:
    """Read-outs that never find more than one failure look like rows with a status and a count."""
    time, status, count = (roles.get(role) for role in ("time", "status", "count"))
    if not (time and status and count) or "status" in table.options.columns or status.header.meaning != "failed":
        return
    sizes = _whole(count)
    if len(sizes) > 1 and min(sizes) >= 5 and _whole(status) and all(0 <= a - b <= 1 for a, b in pairwise(sizes)):
        flags, units = table.reference(status), table.reference(count)
        meanings: Meanings = [
            ("each row has units of its own, which all failed or all survived", {"status_column": flags}),
            ("the rows are read-outs of one sample", {"failures_column": flags, "sample_size_column": units}),
        ]
        table.doubt(f"{count.title} looks like the number of units on test.", meanings, count)


def _falls_by(time: Column, column: Column, failures: Column, lag: int) -> bool:
    """Whether it falls by the failures of the read-out before (`lag` 0) or by its own (1), as survivors do."""
    sizes, found = _whole(column), _whole(failures)
    if len(sizes) < 3 or not found or len(set(sizes)) < 2 or any(n < f for n, f in zip(sizes, found, strict=True)):
        return False
    order = sorted(range(len(sizes)), key=lambda index: any_reading(time.cells[index]) or 0.0)
    return all(sizes[pair[0]] - sizes[pair[1]] == found[pair[lag]] for pair in pairwise(order))


def _whole(column: Column) -> list[int]:
    """Nothing, unless every cell is a whole number."""
    fits = len(column.cells) <= _MOST_READ_OUTS and all(cell.isdecimal() and len(cell) < 12 for cell in column.cells)
    return [*map(int, column.cells)] if fits else []
