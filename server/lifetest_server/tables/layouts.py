"""Turns the columns of each layout into rows of life data."""

from dataclasses import dataclass, replace

import numpy as np

from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Flags, Floats, Integers
from lifetest_server.tables import readouts
from lifetest_server.tables.dates import elapsed
from lifetest_server.tables.life_roles import counts_running_total, is_timed
from lifetest_server.tables.modes import read_modes
from lifetest_server.tables.numbers import bare_count, is_numeric
from lifetest_server.tables.readout_roles import counts_passes, holds_shares
from lifetest_server.tables.roles import Roles
from lifetest_server.tables.status import read_status
from lifetest_server.tables.table import Column, Table
from lifetest_server.tables.times import Times

_NO_TIME = "holds no time; fill it in, or leave the row out with `skip_rows`"


@dataclass(frozen=True)
class Rows:
    lower: Floats
    upper: Floats
    count: Floats
    source: Integers  # the table's row that each came from
    legend: str = ""  # how the status was read
    last_time: float = 0.0  # the latest in the file, also in a row that holds no units


def life_rows(table: Table, roles: Roles, times: Times) -> Rows:
    options = table.options
    if not (is_timed(roles) and "failures" in roles):
        counts = {"cumulative": options.cumulative, "separate_samples": options.separate_samples}
        checks.unused("without a column that counts failures; name one with `failures_column`", **counts)
    if "status" not in roles:
        values = {"failure_values": options.failure_values, "suspension_values": options.suspension_values}
        values = ({} if "mode" in roles else values) | {"left_values": options.left_values}
        checks.unused("without a status column; name one with `status_column`", **values)
    if "start" not in roles:
        dates = {"date_order": options.date_order, "date_unit": options.date_unit, "end_date": options.end_date}
        checks.unused("without columns of start and end dates", **dates)
    size = len(table.rows)
    count = _counts(times, roles["count"], required=True) if "count" in roles else np.ones(size)
    if not is_timed(roles):
        return _separate_columns(table, roles, times, count)
    rows = Rows(*_spans(table, roles, times), count, np.arange(size))
    if "failures" in roles:
        return _grouped(table, roles, times, rows)
    if roles.keys() & {"status", "mode"}:
        return _with_status(table, roles, rows)
    if "upper" not in roles and np.isfinite(rows.upper).all():
        table.note("The file marks no suspensions, so every unit was taken to have failed.")
    return rows


def _spans(table: Table, roles: Roles, times: Times) -> tuple[Floats, Floats]:
    if "start" in roles:
        checks.unused("to dates; set `date_unit`", time_unit=table.options.time_unit)
        ages, running, unit = elapsed(table, roles["start"], roles["end"], roles)
        times.agree(unit, roles["end"])
        return ages, np.where(running, np.inf, ages)
    if "time" in roles:
        lower, upper = times.read_spans(roles["time"])
        _require_times(roles, roles["time"], np.isnan(lower))
        if "lower" in roles:
            inspected = times.read(roles["lower"])
            lower = np.where(np.isnan(inspected) | (lower != upper), lower, inspected)
        return lower, upper
    lower, upper = times.read(roles["lower"]), times.read(roles["upper"])
    roles["lower"].refuse(np.isnan(lower) & np.isnan(upper), _NO_TIME)
    return np.where(np.isnan(lower), -np.inf, lower), np.where(np.isnan(upper), np.inf, upper)


def _require_times(roles: Roles, column: Column, missing: Flags) -> None:
    """The row's time may stand in a second list, and leaving the row out would lose that unit."""
    if not missing.any():
        return
    index = int(missing.argmax())
    lists = [other for other in roles.headed("") if other.cells[index] and is_numeric(other)]
    if not lists or "status" in roles:
        raise column.refusal(index, _NO_TIME)
    remedy = "if these are two lists of times, name them as `failures_column` and `suspensions_column`"
    raise column.refusal(index, f"holds no time, but {lists[0]} has one; {remedy}, and otherwise fill it in")


def _with_status(table: Table, roles: Roles, rows: Rows) -> Rows:
    status = roles.get("status") or roles["mode"]
    said = (read_status if "status" in roles else read_modes)(table, status)
    failed, open_ended = said.failed, rows.upper == np.inf
    if "status" not in roles:
        table.note(f"Rows with no failure mode in {status} were taken as suspensions; `other_columns` undoes that.")
    # Beside two columns of times, a failure before its time may have that time in either.
    rows = replace(rows, upper=np.where(said.before & open_ended & ("upper" in roles), rows.lower, rows.upper))
    open_ended = rows.upper == np.inf
    remedy = "give the interval's start in a column of its own, named by `lower_column`"
    status.refuse(
        said.within & (rows.lower == rows.upper), f"means a failure in an interval, but has one time; {remedy}"
    )
    status.refuse(failed & open_ended, "means a failure, but the row's time is that of a unit still running")
    if "upper" in roles or "lower" not in roles:
        remedy = "for times under observation, set `entry_column` and `time_column`"
        status.refuse(
            ~failed & ~open_ended & (rows.lower != rows.upper), f"means a suspension in an interval; {remedy}"
        )
    lower = np.where(said.before & (rows.lower == rows.upper), -np.inf, rows.lower)
    lower = np.where(failed, lower, _last_seen(rows))
    return replace(rows, lower=lower, upper=np.where(failed, rows.upper, np.inf), legend=said.legend)


def _last_seen(rows: Rows) -> Floats:
    return np.where(rows.upper == np.inf, rows.lower, rows.upper)


def _grouped(table: Table, roles: Roles, times: Times, rows: Rows) -> Rows:
    failures = _counts(times, roles["failures"])
    withdrawn, ends = np.zeros(len(failures)), _last_seen(rows)
    cumulative = _is_cumulative(table, roles, failures)
    passes = "survivors" in roles and counts_passes(roles["survivors"]) and "time" in roles and not cumulative
    if "sample_size" in roles or passes:
        return _read_outs(table, roles, times, failures, rows, cumulative)
    at_read_outs = (rows.lower == rows.upper).all() and cumulative
    if cumulative:
        series = readouts.series_of(table, roles, ends)
        failures = readouts.differences(roles["failures"], failures, series)
    checks.unused("without a `sample_size_column`", separate_samples=table.options.separate_samples)
    # A total that rises by one a row lists each failure at its own time.
    if at_read_outs and (failures != 1).any():
        table.note("Failures were taken to occur between their row's time and the one before.")
        rows = replace(rows, lower=series.previous(ends))
    if "suspensions" in roles:
        withdrawn = _counts(times, roles["suspensions"])
    elif "survivors" in roles:
        withdrawn = _last_survivors(times, roles["survivors"], failures, _last_seen(rows))
    beyond = (rows.upper == np.inf) & (failures > 0)
    if beyond.any():
        table.note("Units counted in an interval with no end were taken as suspended at its start.")
    elif not withdrawn.any() and table.options.total_units is None:
        table.note("The file counts no survivors. If some units did not fail, give the number tested as `total_units`.")
    if (rows.lower == rows.upper).all():
        table.note("Failures were taken to occur at their row's time. If found at inspections, give `from` and `to`.")
    elif "suspensions" in roles and withdrawn[:-1].any():
        table.note("Suspensions were taken to occur at the end of their interval.")
    suspended = Rows(_last_seen(rows), np.full(len(failures), np.inf), withdrawn, rows.source)
    return _interleaved([replace(rows, count=failures), suspended])


def _is_cumulative(table: Table, roles: Roles, failures: Floats) -> bool:
    column, stated = roles["failures"], table.options.cumulative
    if stated is not None or counts_running_total(column):
        return stated is not False
    rises = np.diff(failures)
    if len(rises) > 2 and (rises >= 0).all() and (rises > 0).sum() > 2 and "survivors" not in roles:
        meanings = [("each row has its own", {"cumulative": False}), ("they are running totals", {"cumulative": True})]
        table.doubt(f"The failures in {column} never fall from row to row.", meanings, column)
    return False


def _read_outs(table: Table, roles: Roles, times: Times, failures: Floats, rows: Rows, cumulative: bool) -> Rows:
    ends, column = rows.upper, roles.get("sample_size") or roles["survivors"]
    sizes = _counts(times, column, required=True) + (0 if "sample_size" in roles else failures)
    roles["time"].refuse(rows.lower != rows.upper, "is not the one time of a read-out")
    if cumulative or not table.options.separate_samples:
        series = readouts.series_of(table, roles, ends, None if cumulative else (sizes, sizes - failures))
    if cumulative:
        failures = readouts.differences(roles["failures"], failures, series)
    if table.options.separate_samples:
        column.refuse(sizes < failures, "is fewer than the row's failures")
        lower, leaving = np.full(len(ends), -np.inf), sizes - failures
    else:
        table.note("Failures were taken to occur between their row's read-out and the one before.")
        lower = series.previous(ends)
        leaving = readouts.withdrawals(table, column, sizes, failures, series, cumulative)
    found = Rows(lower, ends, failures, rows.source)
    return _interleaved([found, Rows(ends, np.full(len(ends), np.inf), leaving, rows.source)])


def _last_survivors(times: Times, column: Column, failures: Floats, ends: Floats) -> Floats:
    """A running number of survivors counts the same units again in each row, so only the last is kept."""
    survivors = _counts(times, column)
    order = np.argsort(ends, kind="stable")
    if survivors[order[:-1]].any():
        unexplained = np.zeros(len(order), dtype=bool)
        unexplained[order[1:]] = survivors[order[:-1]] - failures[order[1:]] != survivors[order[1:]]
        remedy = "if these are units withdrawn, name the column as `suspensions_column`"
        column.refuse(unexplained, f"is not the survivors before it less this row's failures; {remedy}")
    survivors[order[:-1]] = 0
    return survivors


def _separate_columns(table: Table, roles: Roles, times: Times, count: Floats) -> Rows:
    parts = []
    timed: Flags = np.zeros(len(count), dtype=bool)
    columns = {role: roles[role] for role in ("failures", "suspensions") if role in roles}
    for role, column in columns.items():
        lower, upper = times.read_spans(column)
        present = ~np.isnan(lower)
        if role == "suspensions":
            column.refuse(present & (lower != upper) & (upper != np.inf), "is an interval, not a time of suspension")
            upper = np.full(len(lower), np.inf)
        # One unit per row, with both a failure time and a planned end, looks the same as two lists side by side.
        if (timed & present).any() and len(roles.headed("unit")) == 1 and not table.options.columns:
            remedy = "if they are two units, set `failures_column` and `suspensions_column`"
            column.refuse(timed & present, f"stands beside a failure time of the same unit; {remedy}")
        timed |= present
        parts.append(Rows(lower, upper, np.where(present, count, 0.0), np.arange(len(count))))
    _require_times(roles, next(iter(columns.values())), ~timed)
    return _interleaved(parts)


def _interleaved(parts: list[Rows]) -> Rows:
    """The parts' rows in the file's order."""
    lower, upper, count, source = (
        np.column_stack([getattr(part, name) for part in parts]).ravel()
        for name in ("lower", "upper", "count", "source")
    )
    return Rows(lower, upper, count, source)


def _counts(times: Times, column: Column, required: bool = False) -> Floats:
    if holds_shares(column):
        raise column.refusal(0, "is a share, which doesn't say how many units there were; give their numbers")
    counts = times.numbers.read_plain(column)
    if counts is None:
        counts = times.numbers.read_parts(column, [bare_count(cell) for cell in column.cells])
    if column.copies:
        problem = "is merged down several rows, so whose count it is can't be told; give each row its own"
        column.refuse(np.isin(column.rows, list(column.copies)) & (counts > 0), problem)
    column.refuse(np.isnan(counts) & required, "holds no count; fill it in, or leave the row out with `skip_rows`")
    counts = np.where(np.isnan(counts), 0.0, counts)
    whole = np.isfinite(counts) & (counts >= 0) & (counts == np.floor(counts))
    column.refuse(~whole, "is not a whole number of units; if this is no count, list the column in `other_columns`")
    return counts
