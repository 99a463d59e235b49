"""Reads one unit's readings: a column for each parameter, or rows of a parameter, an age and a value."""

import numpy as np

from lifetest_server.basics.prose import counted
from lifetest_server.tables import words
from lifetest_server.tables.dates import holds_dates
from lifetest_server.tables.doubts import Meanings
from lifetest_server.tables.framing import frame
from lifetest_server.tables.grid import Grid, is_value, listed, quoted
from lifetest_server.tables.headers import mentions
from lifetest_server.tables.options import ReadOptions
from lifetest_server.tables.reading import describe, with_doubts
from lifetest_server.tables.records import without_limits
from lifetest_server.tables.roles import Roles, meters
from lifetest_server.tables.table import Column, Table
from lifetest_server.tables.times import Times
from lifetest_server.tables.unit_data import DegradationPath, MeasurementsReading, rows_of_units

_KIND = "the readings of one unit"


def read_unit_readings(content: bytes, options: ReadOptions) -> MeasurementsReading:
    options.only(_KIND)
    return with_doubts(_read, content, options)


def _read(grid: Grid, options: ReadOptions) -> tuple[Table, MeasurementsReading]:
    table = without_limits(frame(grid, options))
    roles = _roles(table)
    times = Times(table)
    ages = times.read_ages(roles["time"])
    columns = [roles["value"]] if "value" in roles else [it for it in roles.free if _holds_readings(it)]
    if not columns:
        raise table.refusal("has no column of readings beside the ages; name one with `value_column`")
    if len({column.name for column in columns}) < len(columns):
        raise table.refusal("two columns have the same header; give each parameter its own name")
    paths = []
    for column in columns:
        values = times.numbers.read(column)
        column.refuse(np.isinf(values), "is not a finite number")
        if (lacking := np.isnan(values)).any():
            table.note(f"{counted(lacking.sum(), 'empty cell')} in {column} taken as not measured.")
        named = rows_of_units(table, roles) if "unit" in roles else {column.name: np.arange(len(ages))}
        for name, rows in named.items():
            kept = rows[~lacking[rows]]
            kept = kept[np.argsort(ages[kept], kind="stable")]
            paths += [DegradationPath(name, ages[kept].tolist(), values[kept].tolist())] if len(kept) else []
    if not paths:
        raise table.refusal("the file holds no readings")
    contents = f"{counted(len(paths), 'parameter')}: {counted(sum(len(path.times) for path in paths), 'reading')}"
    by_column = {column: "name" if role == "unit" else role for role, column in roles.items()}
    reading = describe(table, by_column | dict.fromkeys(columns, "value"), contents, times.unit)
    return table, MeasurementsReading(**vars(reading), paths=paths, time_unit=times.unit)


def _roles(table: Table) -> Roles:
    """The role `unit` goes to a column that names the parameters."""
    roles = Roles(table, ("unit", "time", "value"), _KIND)
    if "time" not in roles:
        _choose_ages(table, roles)
    worded = [it for it in roles.free if mentions(it.name, words.FAULTS["parameter"]) and not _holds_readings(it)]
    roles.choose("unit", worded[:1])
    repeats = len(roles["time"].distinct) < len(table.rows)
    for column in (it for it in roles.headed("unit") if len(it.distinct) > 1 and "unit" not in roles):
        if len(column.distinct) < len(table.rows):
            roles["unit"] = column
            problem = (
                f"{column.title} holds {listed([*map(quoted, column.distinct)], 3)}, and a forecast is for one unit."
            )
            table.doubt(problem, [("they are its parameters", {"unit_column": table.reference(column)})], column)
    if "unit" in roles:
        measured = [it for it in roles.free if _holds_readings(it)]
        roles.choose("value", [it for it in measured if it.header.meaning == "value"] or measured)
        roles.require("value")
    elif repeats and "time" not in table.options.columns:
        meanings: Meanings = [("all rows are of one unit", {"time_column": table.reference(roles["time"])})]
        table.doubt(f"{roles['time'].title} repeats its ages, as if of several units.", meanings, roles["time"])
    return roles


def _choose_ages(table: Table, roles: Roles) -> None:
    """A parameter may be called Rise time, so of several such headers the first is offered."""
    headed = [it for it in roles.headed("time") if not holds_dates(it)] or meters(roles.free)
    if not headed and (dated := next(filter(holds_dates, roles.free), None)):
        remedy = "add a column of its age in hours or days, or name that with `time_column`"
        raise table.refusal(f"{dated} holds dates, which don't say how long the unit had run; {remedy}")
    found = headed or [it for it in roles.free if _holds_readings(it)]
    roles.choose("time", found[:1])
    column = roles.require("time")
    if len(headed) != 1:
        meanings: Meanings = [(f"they are in {it}", {"time_column": table.reference(it)}) for it in found[:3]]
        table.doubt("The headers do not say which column holds the ages.", meanings, column)


def _holds_readings(column: Column) -> bool:
    """Mostly numbers. Its other cells are then refused, so that a slip does not hide a parameter."""
    numeric = 2 * sum(map(is_value, column.sample)) >= len(column.sample) > 0
    return numeric and column.header.meaning != "unit" and not holds_dates(column)
