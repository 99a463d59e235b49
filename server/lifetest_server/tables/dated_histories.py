"""Reads a log of repairs that gives each one's date. A unit's ages count from the day on which it began to run."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta

import numpy as np

from lifetest_server.basics.arrays import Flags, Floats, Integers
from lifetest_server.tables import words
from lifetest_server.tables.dates import (
    closing_date,
    holds_dates,
    is_time_of_day,
    moments_of,
    span_of_a_day,
    with_clocks,
)
from lifetest_server.tables.doubts import Meanings
from lifetest_server.tables.grid import listed, quoted
from lifetest_server.tables.headers import mentions
from lifetest_server.tables.numbers import is_numeric, numbers_the_rows
from lifetest_server.tables.roles import Roles
from lifetest_server.tables.status import holds_flags, holds_status_words, read_status, status_key
from lifetest_server.tables.table import Column, Table

OF_DATES = ("start_date", "end_date", "date_order", "date_unit")
_EPOCH = datetime(2000, 1, 1)
_NO_START = "give it a row that says start, a `start_column`, or for all units the `start_date`"
_NO_END = "set `end_date` to the day up to which the log goes"


@dataclass(frozen=True)
class DatedEvents:
    """Each row's age, and its unit's age at the end of observation, or NaN."""

    ages: Floats
    failed: Flags
    ends: Floats
    legend: str

    def of(self, rows: Integers) -> tuple[list[float], float | None]:
        end = float(self.ends[rows[0]])
        return np.sort(self.ages[rows[self.failed[rows]]]).tolist(), None if np.isnan(end) else end


def has_dated_events(table: Table) -> bool:
    """Ages say more than dates, so a table that has both is read by its ages."""
    named = table.options.columns
    if named.keys() & {"date", "time", "failures"}:
        return "date" in named
    plain = [column for column in table.columns if not (holds_dates(column) or is_time_of_day(column))]
    # Beside a date, a duration is that of the stoppage.
    plain = [it for it in plain if not mentions(it.name, words.PROFILES["duration"]) or mentions(it.name, words.GAPS)]
    aged = any(it.header.meaning in ("time", "failure_times", "upper") or mentions(it.name, words.GAPS) for it in plain)
    return not aged and any(map(holds_dates, table.columns))


def set_aside_numbering(table: Table, roles: Roles) -> None:
    """Taken for units, the numbers of one unit's failures would give a fleet that failed once each."""
    for column in roles.free if len(table.columns) > 1 else ():
        if numbers_the_rows(column) and column.header.meaning in ("", "unit", "number", "failed"):
            roles.set_aside([column])
            name = table.reference(column)
            meanings: Meanings = [
                ("it numbers the failures", {"other_columns": [name]}),
                ("each row is another unit", {"unit_column": name}),
            ]
            if "unit" not in roles and not roles.headed("unit"):
                table.doubt(f"{column.title} counts 1, 2, 3, and all rows were taken as one unit's.", meanings, column)


def dated_roles(table: Table) -> Roles:
    roles = Roles(table, ("unit", "date", "status", "start", "end"), "histories with dates")
    set_aside_numbering(table, roles)
    roles.find("unit", "unit")
    roles.find("start", "start", fits=holds_dates)
    dates = [column for column in roles.free if holds_dates(column)]
    # "Failure date" ends a life, but in a history it is one event of many.
    closing = [it for it in dates if it.header.meaning == "end" and not mentions(it.name, words.FAILURE_WORDS)]
    roles.choose("date", [column for column in dates if column not in closing] or dates)
    date = roles.require("date")
    roles.find("end", "end", fits=lambda column: holds_dates(column) and _one_for_each_unit(roles, column))
    roles.choose("time_of_day", [it for it in roles.free if it.number == date.number + 1 and is_time_of_day(it)])
    roles.find("status", "status", "state", "failed", "censored")
    roles.find("status", "", fits=lambda column: column.header.topic == "kind" or holds_status_words(column))
    for column in roles.free:
        counts = column.header.meaning in ("count", "failures") and is_numeric(column)
        if counts or ("status" not in roles and holds_flags(column)):
            remedy = "give each failure a row of its own, and list this column in `other_columns`"
            raise table.refusal(f"{column} may change what the rows mean; {remedy}")
    return roles


def _one_for_each_unit(roles: Roles, column: Column) -> bool:
    """The end of each repair is no end of observation."""
    units = roles["unit"].cells if "unit" in roles else [""] * len(column.cells)
    stated = {(unit, cell) for unit, cell in zip(units, column.cells, strict=True) if cell}
    return len(stated) == len({unit for unit, _ in stated})


def read_dated_events(table: Table, roles: Roles, units: dict[str, Integers]) -> DatedEvents:
    options, dates = table.options, roles["date"]
    moments = moments_of(table, *(roles[role] for role in ("date", "start", "end") if role in roles))

    def days_in(role: str) -> Floats:
        if role not in roles:
            return np.full(len(table.rows), np.nan)
        clocks = roles.get("time_of_day") if role == "date" else None
        return np.array([_days(moment) for moment in with_clocks(moments, roles[role], clocks)])

    at, (failed, starting, legend) = days_in("date"), _events(table, roles)
    begun, ended = np.where(starting, at, days_in("start")), np.where(failed | starting, days_in("end"), at)
    # A unit that never failed has a row with only its start or its end.
    bare = np.isnan(at) & ("status" not in roles) & ~(np.isnan(begun) & np.isnan(ended))
    dates.refuse(np.isnan(at) & ~bare, "holds no date; fill it in, or leave the row out with `skip_rows`")
    failed &= ~bare
    usual = _days(closing_date(options.start_date, "start_date")), _days(closing_date(options.end_date))
    origins, ends = np.empty(len(at)), np.empty(len(at))
    for unit, rows in units.items():
        origins[rows] = _only(roles.get("start", dates), begun, rows, usual[0], f"start of unit {quoted(unit)}")
        ends[rows] = _only(roles.get("end", dates), ended, rows, usual[1], f"end of unit {quoted(unit)}")
        if np.isnan(origins[rows[0]]):
            raise dates.refusal(rows[0], f"gives no age, since unit {quoted(unit)} has no start; {_NO_START}")
        if np.isnan(ends[rows[0]]) and not failed[rows].any():
            raise dates.refusal(rows[0], f"leaves unit {quoted(unit)} with no failure and no end; {_NO_END}")
    if np.isnan(ends).any():
        table.note("If the units ran on after their last failures, set `end_date` to the day up to which the log goes.")
    dates.refuse(failed & (at < origins), "comes before its unit's start; check `date_order` and `start_date`")
    dates.refuse(failed & (np.floor(at) > ends), "comes after its unit's end; check `date_order` and `end_date`")
    dates.refuse(ends < origins, "belongs to a unit whose end comes before its start")
    for rows in units.values():
        ends[rows] = np.maximum(ends[rows], at[rows[failed[rows]]].max(initial=-np.inf))
    if (first_day := failed & (at == origins)).any():
        # An age of 0 is impossible under the power law, and the day's middle is the best guess.
        at = np.where(first_day, origins + 0.5, at)
        ends = np.where(ends == origins, origins + 0.5, ends)
        table.note(
            f"A failure on a unit's first day was put at half a day: row {listed(table.rows[first_day].tolist())}."
        )
    table.note("Ages are calendar time, including any time for which a unit stood still.")
    day = span_of_a_day(options)
    return DatedEvents((at - origins) * day, failed, (ends - origins) * day, legend)


def _days(moment: datetime | None) -> float:
    if moment is None:
        return np.nan
    plain = moment.replace(tzinfo=None) - (moment.utcoffset() or timedelta())
    return (plain - _EPOCH).total_seconds() / 86_400


def _events(table: Table, roles: Roles) -> tuple[Flags, Flags, str]:
    """Which rows are failures, and which are starts. The others end the observation."""
    failed, starting = np.ones(len(table.rows), bool), np.zeros(len(table.rows), bool)
    if "status" not in roles:
        return failed, starting, ""
    column = roles["status"]
    keys = {cell: status_key(cell) for cell in column.distinct}
    starts = {cell for cell, key in keys.items() if "start" in (words.EVENTS.get(key), words.HEADERS.get(key))}
    # "In service" may as well be how a unit was last seen.
    starts -= {cell for cell in starts if keys[cell] in words.SUSPENSION_WORDS}
    starting = np.array([cell in starts for cell in column.cells])
    if starting.all():
        return ~failed, starting, ""
    others = replace(column, cells=[it for it in column.cells if it not in starts], rows=column.rows[~starting])
    status = read_status(table, others)
    others.refuse(status.before | status.within, "gives no exact time, which a history needs")
    failed[starting], failed[~starting] = False, status.failed
    return failed, starting, status.legend


def _only(column: Column, days: Floats, rows: Integers, otherwise: float, what: str) -> float:
    stated = rows[~np.isnan(days[rows])]
    if not len(stated):
        return otherwise
    if len(other := stated[days[stated] != days[stated[0]]]):
        raise column.refusal(other[0], f"is a second {what}, after that of row {column.rows[stated[0]]}")
    return float(days[stated[0]])
