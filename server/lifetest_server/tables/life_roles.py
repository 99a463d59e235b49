"""Decides which layout of life data a table has, and refuses one that could be another."""

from itertools import pairwise

from lifetest_server.tables import words
from lifetest_server.tables.dates import holds_dates, is_time_of_day
from lifetest_server.tables.doubts import Meanings
from lifetest_server.tables.headers import is_unit, mentions, understand
from lifetest_server.tables.numbers import is_numeric
from lifetest_server.tables.other_kinds import refuse_other_kinds, refuse_repairs
from lifetest_server.tables.readout_roles import doubt_read_outs, find_sizes, goes_with_sizes, holds_shares
from lifetest_server.tables.roles import Roles
from lifetest_server.tables.status import (
    FRACTIONS,
    holds_flags,
    holds_fractions,
    holds_status_words,
    mentions_suspensions,
    names_no_mode,
)
from lifetest_server.tables.table import Column, Table, names

_TIMES = ("time", "lower", "upper", "start", "end")
_TALLIES = ("failures", "suspensions", "survivors")
_ROLES = (*_TIMES, *_TALLIES, "status", "count", "entry", "seen_until", "mode", "sample_size", "group")
_TALLY_WORDS = ["failed", *(word for word, meaning in words.HEADERS.items() if meaning in _TALLIES)]
_NOT_A_ROLE = "or list it in `other_columns`"


def life_roles(table: Table) -> Roles:
    roles = Roles(table, _ROLES, "life data")
    refuse_other_kinds(table, "life data")
    shares = [column for column in roles.free if holds_shares(column)]
    roles.set_aside(shares)
    if not table.header_row:
        _without_headers(table, roles)
    if not {"failures", "suspensions"} <= roles.keys() or roles.headed("time", "interval", "lower", "upper"):
        _find_times(table, roles)
    if is_timed(roles):
        _find_outcomes(table, roles)
    else:
        _find_separate_times(table, roles)
    _find_times_of_day(roles)
    roles.find("entry", "entry")
    roles.find("seen_until", "seen_until")
    roles.find("count", "count")
    roles.find("count", "number", fits=lambda column: _is_count(table, column))
    _check_combination(table, roles)
    if shares and not roles.keys() & {"status", "mode", "failures"}:
        problem = f"{shares[0]} holds shares, which don't say how many units there were"
        raise table.refusal(
            f"{problem}; give the numbers of failures, or if each row is one failure list it in `other_columns`"
        )
    refuse_repairs(table, roles)
    doubt_read_outs(table, roles)
    for column in roles.free:
        _check_unused(table, roles, column)
    return roles


def is_timed(roles: Roles) -> bool:
    """Whether each row has one time or interval. If not, failures and suspensions are columns of times."""
    return any(role in roles for role in _TIMES)


def _without_headers(table: Table, roles: Roles) -> None:
    in_a_line = len(table.rows) == 1 and len(table.columns) > 2 and all(map(_holds_times, table.columns))
    if in_a_line and roles.keys() <= {"time"} and roles.free:
        raise table.refusal("all the numbers stand in one row; if each is a life, put one on each line")
    if roles.keys() - {"group"} or sum(not holds_status_words(column) for column in roles.free) <= 1:
        return
    comma = ", or if these are single numbers set `decimal_mark`" if table.grid.delimiter == "comma" else ""
    raise table.refusal(
        f"the columns have no headers; number them with `time_column`, `status_column` and so on{comma}"
    )


def _find_times(table: Table, roles: Roles) -> None:
    if not roles.keys() & {"upper", "start", "end"}:
        clocks = [after for date, after in pairwise(table.columns) if holds_dates(date) and is_time_of_day(after)]
        spanned = clocks if len(clocks) > 1 else []
        roles.find("time", "time", "interval", fits=lambda column: not holds_dates(column) and column not in spanned)
        read_outs = [c for c in roles.headed("") if c.header.topic == "week" and is_unit(c.header.remark)]
        roles.choose("time", read_outs if not roles.headed("lower", "upper", "failure_times") else [])
    if not roles.keys() & {"time", "lower", "upper"}:
        roles.find("start", "start", "lower", fits=holds_dates)
    if "start" in roles or "end" in roles:
        roles.find("end", "end", "upper", fits=lambda column: holds_dates(column) or not column.sample)
        roles.find("end", "failed", "failure_times", fits=holds_dates)
        return
    roles.find("lower", "lower", fits=lambda column: not holds_dates(column))
    if "time" not in roles:
        roles.find("upper", "upper")
    if not is_timed(roles) and roles.headed("start") and roles.headed("end"):
        for column in roles.headed("start", "end"):
            if {"date", "дата"}.intersection(words.plain(column.name).split()) and not holds_dates(column):
                raise column.refusal(0, "is not a date; format the column as dates, such as 2024-12-31")
        if not roles.headed("failures", "count") or roles.headed("status", "state", "censored"):
            raise table.refusal(
                f"columns {names(roles.headed('start', 'end'))} could bound a failure (`lower_column`, `upper_column`) "
                "or the time under observation (`entry_column`, `time_column`); set one pair"
            )
        roles.find("lower", "start")
        roles.find("upper", "end")
    if is_timed(roles) or roles.keys() & _TALLIES or roles.headed("suspension_times"):
        return
    if not any(map(_holds_times, roles.headed("suspensions", "censored"))):
        roles.find("time", "failure_times")
    if "time" not in roles and not any(map(_holds_times, roles.headed("failures", "failed", "suspensions"))):
        unknown = [c for c in roles.headed("", "value") if _holds_times(c) and c.header.topic in ("", "meter", "week")]
        only = unknown if len(roles.free) > 1 else roles.headed("", "value", "covariate")
        if len(only) == 1 and not words.TELLING_STEMS.search(words.plain(only[0].name)):
            roles["time"] = only[0]


def _holds_times(column: Column) -> bool:
    starts_as_number = any(cell[0].isdigit() for cell in column.sample[:5])
    return starts_as_number and not holds_flags(column) and not holds_dates(column)


def _find_outcomes(table: Table, roles: Roles) -> None:
    """A status for each row, or numbers of failures and suspensions."""
    if "mode" in roles:
        return
    if not roles.keys() & _TALLIES:
        roles.find("status", "status")
        roles.find("status", "state", fits=lambda column: "time" in roles or holds_status_words(column))
    if "status" in roles:
        return
    failed = roles.headed("failed")
    paired = bool(roles.headed("suspensions", "censored", "survivors") or roles.keys() & _TALLIES)
    sizes = [column for column in roles.free if column.header.topic == "sample_size" and is_numeric(column)]
    paired = paired or bool(sizes) or "sample_size" in roles
    paired = paired or any(goes_with_sizes(roles, column) for column in failed + roles.headed("failures"))
    counted = len(failed) == 1 and is_numeric(failed[0]) and (paired or "upper" in roles or "lower" in roles)
    counted = counted or (len(failed) == 1 and _holds_counts(failed[0]))
    totals = [column for column in roles.free if counts_running_total(column)]
    roles.set_aside(totals)
    roles.find("failures", "failures", *(["failed"] if counted else []))
    roles.choose("failures", totals)
    if "failures" not in roles:
        _find_status(table, roles)
        return
    if "time" in roles and "lower" not in roles and not roles.headed("suspensions", "censored", "survivors"):
        roles.choose("sample_size", sizes)
    roles.find("suspensions", "suspensions", "censored")
    roles.find("suspensions", "end", fits=lambda column: words.plain(column.name) == "removed" and is_numeric(column))
    roles.find("survivors", "survivors")
    failures = roles["failures"]
    if "time" in roles and not roles.keys() & {"lower", "count", "sample_size", "suspensions", "survivors"}:
        find_sizes(table, roles)
    stated = paired or "failures" in table.options.columns or failures in totals
    if not stated and holds_flags(failures) and failures.distinct != ["1"]:
        raise table.refusal(f"{failures} could be a status or a count; name it as `status_column` or `failures_column`")


def counts_running_total(column: Column) -> bool:
    """Whether the header says so, as "Cumulative failures" and "Failed (to date)" do."""
    name = f" {words.plain(column.name)} "
    for phrase in words.CUMULATIVE:
        sought = phrase if words.is_unspaced(phrase) else f" {phrase} "
        if sought in name:
            return understand(name.replace(sought, " ").strip()).meaning in ("failures", "failed") and is_numeric(
                column
            )
    return False


def _holds_counts(column: Column) -> bool:
    """Codes of a status go no higher than 3."""
    return all(map(str.isdigit, column.distinct)) and any(len(cell) > 1 or cell > "3" for cell in column.distinct)


def _find_status(table: Table, roles: Roles) -> None:
    roles.find("status", "failed", "censored")
    if "status" not in roles:
        roles.find("status", "", fits=lambda column: column.header.topic != "mode" and holds_status_words(column))
        guessed = roles.get("status")
        if guessed and len(guessed.distinct) == 1 and names_no_mode(guessed.distinct[0]) and not guessed.header.topic:
            name = table.reference(guessed)
            meanings: Meanings = [
                ("no unit failed", {"status_column": name}),
                ("it is no status", {"other_columns": [name]}),
            ]
            table.doubt(f"{guessed.title} was taken as the status.", meanings, guessed)
    if "status" not in roles and "upper" not in roles:
        modes = [column for column in roles.free if column.header.topic == "mode" and not is_numeric(column)]
        roles.choose("mode", [column for column in modes if any(map(names_no_mode, set(column.cells)))][:1])
        if "mode" in roles and not roles["mode"].distinct:
            del roles["mode"]


def _find_times_of_day(roles: Roles) -> None:
    """A date may have its time of day in the next column."""
    for role in roles.keys() & {"start", "end"}:
        beside = [column for column in roles.free if column.number == roles[role].number + 1]
        roles.choose(f"{role}_clock", [column for column in beside if is_time_of_day(column)])


def _find_separate_times(table: Table, roles: Roles) -> None:
    stated = bool(roles.keys() & _TALLIES)
    roles.find("failures", "failures", "failed", "failure_times", fits=lambda column: not holds_flags(column))
    roles.find(
        "suspensions", "suspensions", "censored", "suspension_times", fits=lambda column: not holds_flags(column)
    )
    # Beside a column of times under an unknown header, these would be counts.
    rivals = not stated and any(map(_holds_times, roles.headed("")))
    if rivals or not roles.keys() & {"failures", "suspensions"}:
        roles.require("time")


def _is_count(table: Table, column: Column) -> bool:
    cells = column.cells
    if len(cells) > 1 and all(cell == str(number) for number, cell in enumerate(cells, start=1)):
        raise table.refusal(f"{column} could count units or number the rows; name it as `count_column`, {_NOT_A_ROLE}")
    return is_numeric(column)


def _check_combination(table: Table, roles: Roles) -> None:
    for role, partner in (("start", "end"), ("end", "start"), ("upper", "lower")):
        if role in roles:
            roles.require(partner)
    if "lower" in roles and "time" not in roles:
        roles.require("upper")
    if is_timed(roles) and roles.keys() & {*_TALLIES, "sample_size"}:
        roles.require("failures")
    clashes = [("time", "upper"), ("time", "start"), ("lower", "start"), ("failures", "status")]
    clashes += [("suspensions", "status"), ("suspensions", "count"), ("suspensions", "survivors")]
    clashes += [("sample_size", other) for other in ("suspensions", "survivors", "status", "lower")] + [
        ("mode", "status")
    ]
    clashes += [("failures", "count")] if is_timed(roles) else [("failures", "survivors")]
    for first, second in clashes:
        if first in roles and second in roles:
            problem = f"{roles[first]} as the {first} does not go with {roles[second]} as the {second}"
            raise table.refusal(f"{problem}; list one of them in `other_columns`")


def _check_unused(table: Table, roles: Roles, column: Column) -> None:
    """Ignoring a status or a count would change every result without a sign."""
    meaning = column.header.meaning
    if meaning == "unit" or not column.sample or holds_dates(column):
        return
    has_outcome = is_timed(roles) and bool(roles.keys() & {"status", "upper", "failures", "mode"})
    if meaning == "covariate":
        if not has_outcome and mentions(column.name, _TALLY_WORDS) and is_numeric(column):
            raise table.refusal(f"{column} may count units; give it a role by a column option, {_NOT_A_ROLE}")
        return
    if not has_outcome and not column.header.topic and holds_fractions(column):
        raise column.refusal_of(column.distinct[0], f"{FRACTIONS}, {_NOT_A_ROLE}")
    if (
        not has_outcome
        and column.header.topic != "note"
        and (holds_flags(column) or holds_status_words(column) or mentions_suspensions(column))
    ):
        raise table.refusal(f"{column} looks like a status; name it as `status_column`, {_NOT_A_ROLE}")
    chosen_instead = meaning in table.options.columns or (
        meaning == "failure_times" and "time" in table.options.columns
    )
    if chosen_instead or not is_numeric(column):
        return
    if meaning not in ("", "value") or words.TELLING_STEMS.search(words.plain(column.name)):
        raise table.refusal(f"{column} may change what the rows mean; give it a role by a column option, {_NOT_A_ROLE}")
    cells = column.distinct
    tally = "1" in cells and "0" not in cells and len(cells) < len(column.cells) and all(map(str.isdigit, cells))
    if tally and not roles.keys() & {"count", "failures"} and column.header.topic not in ("mode", "reason", "note"):
        coded = " or, if it holds codes for failed and not, as `status_column`" * (len(cells) <= 3 and not has_outcome)
        raise table.refusal(f"{column} looks like a count; name it as `count_column`{coded}, {_NOT_A_ROLE}")
