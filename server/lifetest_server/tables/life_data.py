"""Reads a file of life data."""

from dataclasses import dataclass

import numpy as np

from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Floats, Integers
from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.basics.prose import counted, figure
from lifetest_server.samples.life_data import LifeData
from lifetest_server.tables import limits
from lifetest_server.tables.column_doubts import doubt_columns
from lifetest_server.tables.dates import holds_dates, span_of_a_day, until_closing
from lifetest_server.tables.framing import frame
from lifetest_server.tables.grid import Grid, refusal
from lifetest_server.tables.layouts import Rows, life_rows
from lifetest_server.tables.life_roles import life_roles
from lifetest_server.tables.margins import doubt_unlisted_units
from lifetest_server.tables.modes import doubt_modes
from lifetest_server.tables.numbers import Numbers, is_numeric
from lifetest_server.tables.options import ReadOptions
from lifetest_server.tables.reading import Reading, describe, with_doubts
from lifetest_server.tables.roles import Roles
from lifetest_server.tables.side_by_side import stacked
from lifetest_server.tables.table import Column, Table, rows_named
from lifetest_server.tables.times import Times

_OPTIONS = (
    *("failure_values", "suspension_values", "left_values", "suspension_mark", "cumulative", "separate_samples"),
    *("date_order", "date_unit", "end_date", "total_units", "failed_only", "sample_columns"),
)
_KEPT = ("mode", "group")


@dataclass(frozen=True)
class ExtraColumn:
    name: str
    numbers: list[float]
    texts: list[str]


@dataclass(frozen=True)
class Group:
    name: str
    data: LifeData
    rows: list[int]


@dataclass(frozen=True)
class LifeDataReading(Reading):
    data: LifeData
    rows: list[int]  # the file's row that each row of the data came from; 0 for units that the file doesn't list
    extra_columns: list[ExtraColumn]
    groups: list[Group]


def read_life_data(content: bytes, options: ReadOptions) -> LifeDataReading:
    options.only("life data", *_OPTIONS)
    return with_doubts(_read, content, options)


def _read(grid: Grid, options: ReadOptions) -> tuple[Table, LifeDataReading]:
    table = stacked(frame(grid, options)) if options.sample_columns else frame(grid, options)
    roles = life_roles(table)
    times = Times(table)
    rows = _occupied(table, life_rows(table, roles, times))
    if options.suspension_mark is not None and not times.marked:
        raise InvalidInputError("no time in the file has this mark", "suspension_mark")
    marked = (rows.upper == np.inf).any() and "start" not in roles
    told = marked or bool(roles.keys() & {"status", "mode", "upper", "failures", "suspensions"})
    ages = np.where(np.isfinite(rows.upper), rows.upper, rows.lower)
    doubt_columns(table, roles, ages, bool(told))
    for column in [roles["mode"]] if "mode" in roles else [] if told else roles.headed(""):
        if column.header.topic == "mode" and not is_numeric(column):
            doubt_modes(table, column, ages, rows.source)
    doubt_unlisted_units(table, int(rows.count.sum()), int(rows.count[rows.upper == np.inf].sum()), rows.last_time)
    if options.total_units is not None:
        rows = _with_survivors(table, roles, rows, options.total_units)
    entry = _entries(times, roles["entry"])[rows.source] if "entry" in roles else None
    times.agree_with_rows(roles.others)
    count = rows.count if (rows.count != 1).any() else None
    until = _seen_until(table, roles, times, rows)
    data = LifeData(rows.lower, rows.upper, count, entry, time_unit=times.unit, seen_until=until)
    data = _checked(data, table, roles, rows.source)
    # A mode or a group is still wanted row for row, whatever else it told.
    kept = [column for column in table.columns if column not in roles.values() or column in map(roles.get, _KEPT)]
    extras = [_extra(table, times.numbers, column, rows.source) for column in kept]
    named = {column: "time_of_day" if role.endswith("_clock") else role for role, column in roles.items()}
    reading = describe(table, named, _contents(data), times.unit, rows.legend)
    numbers = np.append(table.rows, 0)[rows.source]
    groups = _groups(roles["group"], data, rows.source, numbers) if "group" in roles else []
    return table, LifeDataReading(
        **vars(reading), data=data, rows=numbers.tolist(), extra_columns=extras, groups=groups
    )


def _groups(column: Column, data: LifeData, source: Integers, numbers: Integers) -> list[Group]:
    if source.max() == len(column.cells):
        raise InvalidInputError("does not say which group the other units belong to; give them rows", "total_units")
    names = np.array(column.cells, dtype=object)[source]
    limits.FILE_GROUPS.check(len(set(names)), "group_column")
    groups = []
    for name in dict.fromkeys(names.tolist()):
        own = names == name
        groups.append(Group(name, data.select(own), numbers[own].tolist()))
    return groups


def _occupied(table: Table, rows: Rows) -> Rows:
    kept = rows.count > 0
    if not kept.any():
        raise table.refusal("every count is 0, so the file holds no units")
    used = np.zeros(len(table.rows), dtype=bool)
    used[rows.source[kept]] = True
    table.leave_out(table.rows[~used], "as holding no units")
    # The last time observed still matters when no unit failed in the last interval.
    last = max(ends[np.isfinite(ends)].max(initial=0.0) for ends in (rows.lower, rows.upper))
    return Rows(rows.lower[kept], rows.upper[kept], rows.count[kept], rows.source[kept], rows.legend, float(last))


def _with_survivors(table: Table, roles: Roles, rows: Rows, total: int) -> Rows:
    rest = total - rows.count.sum()
    if rest < 0:
        raise InvalidInputError(f"is {total:,}, but the file holds {counted(rows.count.sum(), 'unit')}", "total_units")
    if not rest:
        return rows
    if "entry" in roles:
        raise InvalidInputError("does not apply to units that enter at different ages", "total_units")
    table.note(f"{counted(rest, 'unit')} not in the file were taken as suspended at {figure(rows.last_time, 10)}.")
    lower, upper = np.append(rows.lower, rows.last_time), np.append(rows.upper, np.inf)
    return Rows(lower, upper, np.append(rows.count, rest), np.append(rows.source, len(table.rows)), rows.legend)


def _entries(times: Times, column: Column) -> Floats:
    entry = times.read(column)
    return np.where(np.isnan(entry), 0.0, entry)


def _seen_until(table: Table, roles: Roles, times: Times, rows: Rows) -> Floats | None:
    options = table.options
    if "seen_until" not in roles and not options.failed_only:
        if "start" in roles and np.isfinite(rows.upper).all():
            table.note("If other units are still running and are not listed, set `failed_only` and `end_date`.")
        return None
    checks.unused("to a list of only the failed units, whose others are unknown", total_units=options.total_units)
    if "seen_until" in roles:
        if holds_dates(column := roles["seen_until"]):
            remedy = "give each unit's age then, or take the column out and set `failed_only` and `end_date`"
            raise column.refusal_of(column.sample[0], f"is a date and no age; {remedy}")
        ages = times.read_ages(column, required=options.failed_only)
        if unlimited := table.rows[np.isnan(ages)].tolist():
            table.note(f"{column.title} is empty in {rows_named(unlimited)}: a failure there was seen at any age.")
        return np.where(np.isnan(ages), np.inf, ages)[rows.source]
    if "start" not in roles or options.end_date is None:
        problem = "needs each unit's limit: a `seen_until_column`, or start dates and the `end_date` of the list"
        raise InvalidInputError(problem, "failed_only")
    running = np.isin(np.arange(len(table.rows)), rows.source[rows.upper == np.inf])
    roles.get("status", roles["end"]).refuse(running, "is no failure, but `failed_only` says that all are")
    # A failure on the list's last day may be timed later than that day's start.
    ages = until_closing(table, roles["start"], roles)[rows.source]
    late = rows.upper > ages + span_of_a_day(options)
    roles["end"].refuse(np.isin(np.arange(len(table.rows)), rows.source[late]), "comes after the `end_date`")
    return np.maximum(ages, rows.upper)


def _checked(data: LifeData, table: Table, roles: Roles, source: Integers) -> LifeData:
    """The usual checks, with their rows and fields turned into the file's rows and columns."""
    try:
        return data.check()
    except InvalidInputError as error:
        index = source[(error.row or 1) - 1]
        timed = "suspensions" if data.upper[(error.row or 1) - 1] == np.inf else "failures"
        candidates = (error.field.removeprefix("data."), "time", "end", timed, *roles)
        column = next(roles[role] for role in candidates if role in roles)
        backwards = error.field == "data.entry" and data.entry is not None and bool((data.entry >= data.upper).all())
        advice = "; if failures were reported up to that age, name it as `seen_until_column`" * backwards
        raise refusal(f"in {column}, {error.problem}{advice}", table.rows[min(index, len(table.rows) - 1)]) from None


def _extra(table: Table, numbers: Numbers, column: Column, source: Integers) -> ExtraColumn:
    """Units added by `total_units` come from the row past the last, whose cells are empty."""
    texts = np.array([*column.cells, ""], dtype=object)[source].tolist()
    values = np.full(len(source), np.nan)
    if is_numeric(column):
        try:
            values = np.append(numbers.read(column), np.nan)[source]
        except InvalidInputError as error:
            table.note(f"Kept as text only, because of row {error.row}: {error.problem}.")
    return ExtraColumn(column.name, values.tolist() if np.isfinite(values).all() else [], texts)


def _contents(data: LifeData) -> str:
    suspended = data.upper == np.inf
    suspensions, inexact = (data.counts[rows].sum() for rows in (suspended, ~suspended & (data.lower != data.upper)))
    failures = counted(data.units - suspensions, "failure") + (f" ({inexact:,.0f} within intervals)" if inexact else "")
    return f"{counted(data.units, 'unit')}: {failures}, {counted(suspensions, 'suspension')}" + (
        ", listed only because they failed" * (data.seen_until is not None)
    )
