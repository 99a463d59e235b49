"""Reads counts of failures: a row for each unit or period, perhaps with its time in use."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from lifetest_server.basics.prose import counted
from lifetest_server.tables import words
from lifetest_server.tables.doubts import Meanings
from lifetest_server.tables.framing import frame
from lifetest_server.tables.grid import Grid
from lifetest_server.tables.headers import mentions, standard_unit
from lifetest_server.tables.numbers import Numbers, is_numeric
from lifetest_server.tables.options import ReadOptions
from lifetest_server.tables.reading import Reading, describe, with_doubts
from lifetest_server.tables.roles import Roles
from lifetest_server.tables.table import Column, Table
from lifetest_server.tables.times import Times

_KIND = "counts of failures"


@dataclass(frozen=True)
class CountsReading(Reading):
    units: list[dict[str, Any]]


def read_counts(content: bytes, options: ReadOptions) -> CountsReading:
    options.only(_KIND)
    return with_doubts(_read, content, options)


def _read(grid: Grid, options: ReadOptions) -> tuple[Table, CountsReading]:
    table = frame(grid, options)
    roles, times = _roles(table), Times(table)
    failures = Numbers(table).read_counts(roles["failures"])
    roles["failures"].refuse(np.isnan(failures), "holds no count; write 0, or leave the row out with `skip_rows`")
    names = roles["name"].cells if "name" in roles else [""] * len(failures)
    units: list[dict[str, Any]] = [
        {"name": name or f"row {row}", "failures": int(count)}
        for name, row, count in zip(names, table.rows.tolist(), failures, strict=True)
    ]
    if "time" in roles:
        exposures = times.read_ages(roles["time"])
        roles["time"].refuse(exposures == 0, "is no time in use; leave the row out with `skip_rows`")
        units = [unit | {"exposure": exposure} for unit, exposure in zip(units, exposures.tolist(), strict=True)]
    _raise_doubts(table, roles)
    contents = f"{counted(len(units), 'unit')} with {counted(int(failures.sum()), 'failure')}"
    contents += ", each with its own time in use" if "time" in roles else ", all in use for the same time"
    reading = describe(table, {column: role for role, column in roles.items()}, contents, times.unit)
    return table, CountsReading(**vars(reading), units=units)


def _roles(table: Table) -> Roles:
    roles = Roles(table, ("failures", "time", "name"), _KIND)
    roles.find("failures", "failures", "failed", fits=is_numeric)
    roles.choose("name", roles.headed("unit")[:1])
    if "time" not in roles:
        roles.choose("time", [it for it in roles.free if it.sample and _is_exposure(it)])
    roles.choose("name", [it for it in roles.free if it.sample and not it.sample[0][0].isdigit()][:1])
    if len(numeric := [column for column in roles.free if is_numeric(column)]) == 1 and "failures" not in roles:
        (column,) = numeric
        roles["failures"] = column
        if table.header_row and not mentions(column.name, words.FAILURE_WORDS | words.LOTS["defectives"]):
            meanings: Meanings = [("it counts the failures", {"failures_column": table.reference(column)})]
            table.doubt(f"{column.title} is the only one that could hold the failures.", meanings, column)
    roles.require("failures")
    return roles


def _is_exposure(column: Column) -> bool:
    """A column headed Month or Year may name periods as well as give their lengths, so it is asked about."""
    timed = column.header.meaning == "time" and standard_unit(column.name) not in ("days", "weeks", "months", "years")
    return timed or column.header.topic == "meter"


def _raise_doubts(table: Table, roles: Roles) -> None:
    failures = roles["failures"]
    if mentions(failures.name, words.CUMULATIVE) and "failures" not in table.options.columns:
        meanings: Meanings = [("each is one unit's own count", {"failures_column": table.reference(failures)})]
        table.doubt(f"{failures.title} may hold running totals, which this test can't take.", meanings, failures)
    for column in roles.free:
        holds_numbers = is_numeric(column) or any(cell[0].isdigit() for cell in column.sample)
        if holds_numbers and column.header.topic not in ("note", "week", "date"):
            name = table.reference(column)
            meanings = [("it has no bearing", {"other_columns": [name]})]
            meanings += [("it is the time in use", {"time_column": name})] * ("time" not in roles)
            table.doubt(f"{column.title} was set aside.", meanings, column)
