"""Reads files with several rows per unit: repair histories and measurements of degradation."""

from dataclasses import dataclass, replace

import numpy as np

from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Flags, Floats, Integers
from lifetest_server.basics.prose import counted, figure
from lifetest_server.tables import limits
from lifetest_server.tables.column_doubts import doubt_words
from lifetest_server.tables.dated_histories import (
    OF_DATES,
    dated_roles,
    has_dated_events,
    read_dated_events,
    set_aside_numbering,
)
from lifetest_server.tables.dates import holds_dates, moments_of, refuse_serial_days
from lifetest_server.tables.doubts import Meanings
from lifetest_server.tables.framing import frame
from lifetest_server.tables.grid import Grid, listed, quoted
from lifetest_server.tables.headers import mentions
from lifetest_server.tables.interval_counts import counts_by_interval, read_interval_counts
from lifetest_server.tables.numbers import any_reading, is_numeric
from lifetest_server.tables.options import ReadOptions
from lifetest_server.tables.other_kinds import refuse_other_kinds
from lifetest_server.tables.reading import Reading, describe, with_doubts
from lifetest_server.tables.roles import Roles
from lifetest_server.tables.status import holds_flags, holds_status_words, read_status
from lifetest_server.tables.table import Column, Table
from lifetest_server.tables.times import Times
from lifetest_server.tables.words import GAPS


@dataclass(frozen=True)
class History:
    unit: str
    failure_times: list[float]
    end: float | None


@dataclass(frozen=True)
class DegradationPath:
    unit: str
    times: list[float]
    values: list[float]


@dataclass(frozen=True)
class HistoriesReading(Reading):
    histories: list[History]
    time_unit: str
    grouped: dict[str, list[float] | list[int]] | None = None


@dataclass(frozen=True)
class MeasurementsReading(Reading):
    paths: list[DegradationPath]
    time_unit: str


def read_histories(content: bytes, options: ReadOptions) -> HistoriesReading:
    options.only("histories", "failure_values", "suspension_values", "times_between", "cumulative", *OF_DATES)
    return with_doubts(_read_histories, content, options)


def _read_histories(grid: Grid, options: ReadOptions) -> tuple[Table, HistoriesReading]:
    table = frame(grid, options)
    if not options.columns.keys() & {"time", "failures"}:
        refuse_serial_days(table)
    if has_dated_events(table):
        return table, _dated(table)
    checks.unused("without a column of dates; name one with `date_column`", **{n: vars(options)[n] for n in OF_DATES})
    refuse_other_kinds(table, "repair histories")
    if counts_by_interval(table):
        return table, _counted(table)
    checks.unused("to histories with a row for each failure", cumulative=options.cumulative)
    roles = _history_roles(table)
    times = Times(table)
    ends = times.read_ages(roles["end"], required=False) if "end" in roles else np.full(len(table.rows), np.nan)
    # A unit that never failed has a row with only its end.
    # 500+ ends the observation, as it marks a suspension among lives.
    open_ended = np.array([cell.endswith("+") for cell in roles["time"].cells]) & (
        roles.keys().isdisjoint(("status", "end"))
    )
    bare = [cell[:-1].strip() if ended else cell for cell, ended in zip(roles["time"].cells, open_ended, strict=True)]
    ages = times.read_ages(replace(roles["time"], cells=bare) if open_ended.any() else roles["time"], np.isnan(ends))
    times.agree_with_rows(roles.others)
    units = _units(table, roles)
    ages = _as_ages(table, roles, ages, units)
    failed, legend, ends = ~np.isnan(ages) & ~open_ended, "", np.where(open_ended, ages, ends)
    if "status" in roles:
        status = read_status(table, roles["status"])
        failed, legend = status.failed, status.legend
        roles["status"].refuse(status.before | status.within, "gives no exact time, which a history needs")
        roles["time"].refuse(failed & np.isnan(ages), "holds no time for this failure")
        roles["time"].refuse(~failed & (np.abs(ages - ends) > 0), "differs from the row's end of observation")
        ends = np.where(failed | np.isnan(ages), ends, ages)
        # A first row at age 0 that is no failure marks the start.
        ends[[rows[0] for rows in units.values() if len(rows) > 1 and ages[rows[0]] == 0 and not failed[rows[0]]]] = (
            np.nan
        )
    else:
        values = {"failure_values": options.failure_values, "suspension_values": options.suspension_values}
        checks.unused("without a status column; name one with `status_column`", **values)
    histories = [_history(roles, unit, rows, ages, failed, ends) for unit, rows in units.items()]
    for column in roles.free:
        _doubt_in_history(table, roles, column)
    return table, _described(table, roles, histories, times.unit, legend)


def _dated(table: Table) -> HistoriesReading:
    table.options.only("histories with dates", "failure_values", "suspension_values", *OF_DATES)
    checks.unused("to dates; set `date_unit`", time_unit=table.options.time_unit)
    roles = dated_roles(table)
    events = read_dated_events(table, roles, units := _units(table, roles))
    for column in roles.free:
        _doubt_in_history(table, roles, column)
    histories = [History(unit, *events.of(rows)) for unit, rows in units.items()]
    return _described(table, roles, histories, table.options.date_unit or "days", events.legend)


def _described(table: Table, roles: Roles, histories: list[History], unit: str, legend: str) -> HistoriesReading:
    if unended := [quoted(history.unit) for history in histories if history.end is None]:
        table.note(f"Observation was taken to end at the last failure of unit {listed(unended)}.")
    failures = sum(len(history.failure_times) for history in histories)
    latest = max(max([history.end or 0.0, *history.failure_times]) for history in histories)
    contents = f"{counted(len(histories), 'unit')}: {counted(failures, 'failure')}"
    reading = describe(table, {column: role for role, column in roles.items()}, contents, unit, legend)
    # The counts alone would not tell one way of reading the times from another.
    reading = replace(reading, contents=f"{contents}, up to an age of {figure(latest, 10)}")
    return HistoriesReading(**vars(reading), histories=histories, time_unit=unit)


def _counted(table: Table) -> HistoriesReading:
    table.options.only("counts by interval", "cumulative", "times_between")
    grouped, roles, unit = read_interval_counts(table)
    contents = f"{counted(len(grouped['ends']), 'interval')}: {counted(int(sum(grouped['failures'])), 'failure')}"
    reading = describe(table, {column: role for role, column in roles.items()}, contents, unit)
    return HistoriesReading(**vars(reading), histories=[], time_unit=unit, grouped=grouped)


def _as_ages(table: Table, roles: Roles, times: Floats, units: dict[str, Integers]) -> Floats:
    """Times between failures are added up. Sorted as if they were ages, they would show a trend that isn't there."""
    column, stated = roles["time"], table.options.times_between
    if stated or (stated is None and mentions(column.name, GAPS)):
        table.note(f"The times in {column} were taken as those between failures, and added up.")
        ages = times.copy()
        for rows in _by_date(table, roles, list(units.values())):
            ages[rows] = np.where(np.isnan(times[rows]), np.nan, np.nancumsum(times[rows]))
        return ages
    steps = {unit: np.diff(times[rows][~np.isnan(times[rows])]) for unit, rows in units.items()}
    # Newest first is an order too.
    unsorted = [quoted(unit) for unit, step in steps.items() if (step < 0).any() and (step > 0).any()]
    if unsorted and stated is None:
        meanings = [
            ("they are ages", {"times_between": False}),
            ("they are times between failures", {"times_between": True}),
        ]
        table.doubt(
            f"The times of unit {listed(unsorted)} in {column} are out of order, and were sorted.", meanings, column
        )
    return times


def _by_date(table: Table, roles: Roles, units: list[Integers]) -> list[Integers]:
    """A log with its newest row first would otherwise turn growth into decline."""
    dates = [column for column in roles.free if holds_dates(column)]
    if not dates:
        return units
    moments = moments_of(table, dates[0])
    days = np.array([moments[cell].toordinal() if cell in moments else np.inf for cell in dates[0].cells])
    if all((days[rows][1:] >= days[rows][:-1]).all() for rows in units):
        return units
    dates[0].refuse(np.isinf(days), "holds no date, which is needed to put the failures in order")
    table.note(f"The failures were put in the order of {dates[0]}.")
    oldest_first = [rows[:: -1 if days[rows[0]] > days[rows[-1]] else 1] for rows in units]
    return [rows[np.argsort(days[rows], kind="stable")] for rows in oldest_first]


def _doubt_in_history(table: Table, roles: Roles, column: Column) -> None:
    if not column.distinct or column.header.meaning == "covariate" or holds_dates(column):
        return
    if not is_numeric(column):
        if "status" not in roles and "end" not in roles:
            doubt_words(table, column)
    elif "end" not in roles and "status" not in roles and column.header.meaning != "unit" and not column.header.topic:
        name = table.reference(column)
        meanings: Meanings = [
            ("it has no bearing", {"other_columns": [name]}),
            ("observation ended then", {"end_column": name}),
        ]
        table.doubt(f"{column.title} was set aside.", meanings[: 1 if "date" in roles else 2], column)


def _history_roles(table: Table) -> Roles:
    roles = Roles(table, ("unit", "time", "status", "end"), "histories")
    set_aside_numbering(table, roles)
    roles.find("unit", "unit")
    _prefer_ages(roles)
    roles.find("time", "time", "failure_times")
    roles.find("status", "status", "state", "failed", "censored")
    roles.find("status", "", fits=holds_status_words)
    roles.find("end", "end", "suspension_times")
    if len(table.columns) == 1:
        roles.find("time", "")
    roles.choose("time", [column for column in roles.free if mentions(column.name, GAPS)])
    numbered = [
        column for column in roles.free if is_numeric(column) and any(map(column.is_twin_of, table.columns[:50]))
    ]
    if twins := [column for column in numbered if "time" not in roles or column.is_twin_of(roles["time"])]:
        remedy = "give each failure a row of its own, or list the columns that hold none in `other_columns`"
        raise table.refusal(f"{twins[-1]} may hold further failures of each unit; {remedy}")
    roles.require("time")
    for column in roles.free:
        counts = column.header.meaning in ("count", "failures", "entry", "start")
        if counts or ("status" not in roles and holds_flags(column)):
            remedy = "give it a role by a column option, or list it in `other_columns`"
            raise table.refusal(f"{column} may change what the rows mean; {remedy}")
    return roles


def _prefer_ages(roles: Roles) -> None:
    """A sheet often has both the times between failures and their running total."""
    times = [it for it in roles.free if it.header.meaning in ("time", "failure_times") or mentions(it.name, GAPS)]
    if "time" in roles or sorted(mentions(it.name, GAPS) for it in times) != [False, True]:
        return
    totals, between = sorted(times, key=lambda it: mentions(it.name, GAPS))
    ages, gaps = (np.array([any_reading(cell) or 0.0 for cell in it.cells]) for it in (totals, between))
    if (np.isclose(np.diff(ages, prepend=0.0), gaps) | np.isclose(ages, gaps) | (gaps == 0)).all():
        roles["time"] = totals
        roles.set_aside([between])


def _history(roles: Roles, unit: str, rows: Integers, ages: Floats, failed: Flags, ends: Floats) -> History:
    failures, ended = rows[failed[rows]], rows[~np.isnan(ends[rows])]
    end = float(ends[ended[0]]) if len(ended) else None
    if end is not None:
        if len(other := ended[ends[ended] != end]):
            column = roles.get("end", roles["time"])
            raise column.refusal(other[0], f"ends the observation of unit {quoted(unit)}, which ended at {end:.15g}")
        if len(late := failures[ages[failures] > end]):
            raise roles["time"].refusal(late[0], f"comes after observation of unit {quoted(unit)} ended at {end:.15g}")
    return History(unit, np.sort(ages[failures]).tolist(), end)


def read_measurements(content: bytes, options: ReadOptions) -> MeasurementsReading:
    options.only("measurements")
    return with_doubts(_read_measurements, content, options)


def _read_measurements(grid: Grid, options: ReadOptions) -> tuple[Table, MeasurementsReading]:
    table = frame(grid, options)
    refuse_other_kinds(table, "measurements")
    roles = Roles(table, ("unit", "time", "value"), "measurements")
    # In a wide table, headers such as "Sample" and "Wear" may be names of units; there is then more than one.
    if len(roles.headed("unit")) == 1:
        roles.find("unit", "unit")
    roles.find("time", "time")
    if not roles and roles.free:
        roles["time"] = roles.free[0]
    times = Times(table)
    ages = times.read_ages(roles.require("time"))
    columns = _value_columns(table, roles)
    long_form = "value" in roles
    paths = []
    for column in columns:
        values = times.numbers.read(column)
        column.refuse(np.isinf(values), "is not a finite number")
        measured = ~np.isnan(values)
        if long_form:
            table.leave_out(table.rows[~measured], "as holding no measurement")
        elif not measured.all():
            table.note(f"{counted((~measured).sum(), 'empty cell')} in {column} taken as not measured.")
        for unit, rows in (_units(table, roles) if long_form else {column.name: np.arange(len(ages))}).items():
            kept = rows[measured[rows]]
            kept = kept[np.argsort(ages[kept], kind="stable")]
            paths += [DegradationPath(unit, ages[kept].tolist(), values[kept].tolist())] if len(kept) else []
    if not paths:
        raise table.refusal("the file holds no measurements")
    contents = f"{counted(len(paths), 'unit')}: {counted(sum(len(path.times) for path in paths), 'measurement')}"
    by_column = {column: role for role, column in roles.items()} | dict.fromkeys(columns, "value")
    return table, MeasurementsReading(
        **vars(describe(table, by_column, contents, times.unit)), paths=paths, time_unit=times.unit
    )


def _value_columns(table: Table, roles: Roles) -> list[Column]:
    """The one column of a long table, which gets the role, or the column of each unit in a wide one."""
    if "unit" in roles or "value" in roles or len(roles.headed("value")) == 1:
        roles.find("value", "value")
        roles.find("value", "", fits=is_numeric)
        roles.find("value", "covariate", fits=is_numeric)
        return [roles.require("value")]
    columns, ages = roles.free, roles["time"]
    if len(ages.distinct) < len(ages.cells) and "time" not in table.options.columns:
        remedy = "name `unit_column` and `value_column`, or if each column is a unit, `time_column`"
        raise table.refusal(f"{ages} repeats its times, so the rows may belong to several units; {remedy}")
    if len({column.name for column in columns}) < len(columns):
        raise table.refusal("two columns have the same header; give each unit its own name")
    for column in columns:
        if column.header.meaning == "covariate" and len(columns) > 1:
            raise table.refusal(f"{column} does not look like a unit; list it in `other_columns`, or rename it")
    return columns


def _units(table: Table, roles: Roles) -> dict[str, Integers]:
    """Each unit's rows. A file with no column of units is one unit's."""
    if "unit" not in roles:
        for column in (it for it in roles.free if not holds_dates(it) or it.header.meaning == "start"):
            remedy = "name `unit_column`, or if all rows are one unit's, list it in `other_columns`"
            raise table.refusal(f"{column} may name the units; {remedy}")
        return {"1": np.arange(len(table.rows))}
    column = roles["unit"]
    if "" in column.cells:
        raise column.refusal_of("", "names no unit; fill it in, or leave the row out with `skip_rows`")
    limits.FILE_UNITS.check(len(set(column.cells)), "content")
    rows: dict[str, list[int]] = {}
    for index, unit in enumerate(column.cells):
        rows.setdefault(unit, []).append(index)
    spellings: dict[str, str] = {}
    for unit in rows:
        if (first := spellings.setdefault(unit.casefold(), unit)) != unit:
            raise column.refusal_of(unit, f"differs from unit {quoted(first)} only in case; spell them alike or apart")
    return {unit: np.array(indices) for unit, indices in rows.items()}
