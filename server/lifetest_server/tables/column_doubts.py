"""Doubts about the columns that were given no role. They are judged by their cells as much as by their headers."""

import re
from statistics import median

import numpy as np

from lifetest_server.basics.arrays import Floats
from lifetest_server.tables import words
from lifetest_server.tables.dates import elapsed_days, holds_dates
from lifetest_server.tables.doubts import Changes, Meanings
from lifetest_server.tables.grid import listed, quoted
from lifetest_server.tables.numbers import any_reading, bare_count, is_numeric
from lifetest_server.tables.roles import Roles
from lifetest_server.tables.status import (
    hints_at_survival,
    holds_status_words,
    known_status,
    mentions_suspensions,
    status_key,
)
from lifetest_server.tables.table import Column, Table

_HARMLESS = ("operator", "part", "week", "trial", "replacement", "time_of_day")
_SAMPLED_ROWS = 5_000
# Beyond this factor either way, a column is not the same kind of time as the one that was read.
_COMPARABLE = 50


def doubt_columns(table: Table, roles: Roles, ages: Floats, has_outcome: bool) -> None:
    """`has_outcome` says whether the file already tells its failures from its suspensions."""
    free = [column for column in roles.free if column.sample and column.header.topic not in _HARMLESS]
    second = _doubt_second_table(table, roles)
    free = [column for column in free if column not in second]
    _doubt_dates(table, roles, [column for column in free if holds_dates(column)], has_outcome)
    for column in free:
        if holds_dates(column):
            continue
        if (
            "time" in roles
            and column.is_twin_of(roles["time"])
            and _holds_times(column)
            and _doubt_twin(table, roles, column)
        ):
            continue
        if column.header.meaning == "covariate":
            if not has_outcome and not is_numeric(column) and mentions_suspensions(column):
                doubt_words(table, column)
        elif is_numeric(column) or _holds_times(column) or _holds_counts(column):
            _doubt_numbers(table, roles, column, ages, has_outcome)
        elif not has_outcome:
            doubt_words(table, column, alike=len(set(ages.tolist())) == 1)
        elif column.header.topic == "relevant":
            _doubt_relevance(table, column)


def _doubt_twin(table: Table, roles: Roles, column: Column) -> bool:
    """Naming one of two such columns as the time does not say that the other is nothing."""
    meanings = _as_time(table, roles, column)
    if meanings:
        problem = f"{column.title} was set aside. If it holds more lives, put them under those of {roles['time']}."
        table.doubt(problem, [_set_aside(table, column, "it is no part of the data"), *meanings], column)
    return bool(meanings)


def _doubt_second_table(table: Table, roles: Roles) -> list[Column]:
    """A table beside the first, beyond an empty column, with times and a status of its own. Returns its columns."""
    blocks: list[list[Column]] = []
    for column in table.columns:
        apart = not blocks or column.number > blocks[-1][-1].number + 1
        blocks += [[]] * apart
        blocks[-1] = [*blocks[-1], column]
    tables = []
    for block in blocks if "time" in roles and len(blocks) > 1 else ():
        statuses = [column for column in block if column is roles.get("status") or holds_status_words(column)]
        times = [column for column in block if column is roles["time"]] or [
            column
            for column in block
            if is_numeric(column) and column.header.meaning != "unit" and column not in statuses
        ]
        tables += [(block, times[0], statuses[0])] if times and statuses else []
    if len(tables) < 2:
        return []
    tables.sort(key=lambda found: found[1] is not roles["time"])
    if tables[0][2] is not roles.get("status"):
        problem = f"{roles['time']} and {roles.require('status')} belong to two tables that stand side by side"
        raise table.refusal(f"{problem}; name {tables[0][2]} as `status_column`")
    # Under the same headers a table is named just to get past a refusal, which says nothing of the other.
    alike, meanings = tables[0][1].name == tables[1][1].name, Meanings()
    for _, time, status in tables:
        changes: dict[str, object] = {"time_column": table.reference(time), "status_column": table.reference(status)}
        others = [table.reference(column) for _, *pair in tables for column in pair if column not in (time, status)]
        meanings.append((f"the one with {time} is meant", changes | ({"other_columns": others} if alike else {})))
    if tables[1][1] in roles.free if alike else not {"time", "status"} <= table.options.columns.keys():
        problem = (
            f"{tables[1][1].title} begins a second table, which was set aside. To read both, put one under the other."
        )
        table.doubt(problem, meanings, tables[1][1])
    return [column for block, _, _ in tables[1:] for column in block]


def doubt_words(table: Table, column: Column, alike: bool = False) -> None:
    """For a file with no status. `alike` says that all its times are the same, as when no unit has failed."""
    distinct, topic, blank = column.distinct, column.header.topic, _is_partly_blank(column)
    if column.header.meaning == "unit" or topic == "mode":
        return
    numbered = sum(bool(re.search(r"\d", cell)) for cell in distinct[:100]) > len(distinct[:100]) / 2
    unique = len(distinct) == sum(cell.casefold() not in words.MISSING for cell in column.cells)
    if topic == "note":
        suspect = mentions_suspensions(column, anywhere=True) or any(map(hints_at_survival, distinct[:200]))
    elif topic in ("reason", "section", "kind") or blank:
        suspect = True
    elif len(distinct) == 1:
        suspect = alike and len(column.cells) > 1
    else:
        suspect = not (numbered and unique) and (len(distinct) <= 3 or not numbered)
    if suspect:
        held = listed([quoted(cell) for cell in distinct], 4) + " and blanks" * blank
        problem = f"{column.title}, which holds {held}, was set aside, so every row was taken as a failure."
        table.doubt(problem, [_set_aside(table, column, "all of them failed"), *_as_status(table, column)], column)


def _as_status(table: Table, column: Column) -> Meanings:
    name, distinct = table.reference(column), column.distinct
    status: dict[str, object] = {"status_column": name}
    found: Meanings = [("only the rows with an entry failed", {"mode_column": name})] * _is_partly_blank(column)
    if len(distinct) > 3:
        return [*found, ("it tells failures from survivors", status)]
    failing = len(distinct) == 2
    option, opposite = ("failure_values", "suspension_values")[:: 1 if failing else -1]
    for cell in distinct:
        # A word that is known to mean the same would otherwise keep its meaning.
        alike = [other for other in distinct if other != cell and known_status(other) is failing]
        settled = status | {option: [cell]} | ({opposite: alike} if alike else {})
        found.append((f"only {quoted(cell)} means {'a failure' if failing else 'a survivor'}", settled))
    return found


def _doubt_numbers(table: Table, roles: Roles, column: Column, ages: Floats, has_outcome: bool) -> None:
    cells, name, topic = column.cells[:_SAMPLED_ROWS], table.reference(column), column.header.topic
    values = [value for cell in cells if (value := any_reading(bare_count(cell).strip("+<>≥≤*"))) is not None]
    named = column.header.meaning == "unit" and words.plain(column.name) not in ("no", "nummer", "номер", "")
    chosen_instead = (
        column.header.meaning in (*table.options.columns, "failure_times") and "time" in table.options.columns
    )
    tallied = "failures" in roles and bool(roles.keys() & {"time", "lower"})
    unsized = tallied and not roles.keys() & {"suspensions", "survivors", "sample_size"}
    # Rows that count failures have no serial numbers, and a falling number on test looks like them.
    numbering = (named or _numbers_rows(column, values)) and not (unsized and values and values[-1] <= values[0])
    if not values or topic == "note" or chosen_instead or numbering:
        return
    whole, blank = all(value >= 0 and value % 1 == 0 for value in values), _is_partly_blank(column)
    countable = whole and not tallied and "count" not in roles
    meanings: Meanings = []
    if not has_outcome and (blank or (len(set(values)) <= 3 and len(values) > len(set(values))) or topic == "mode"):
        meanings += _as_status(table, column) if topic != "mode" or 0 in values else []
    if whole and topic not in ("mode", "reason"):
        if unsized:
            meanings.append(("it counts the units withdrawn", {"suspensions_column": name}))
            meanings.append(("it counts the units on test", {"sample_size_column": name}))
            meanings.append(("it counts the units that are left after each row", {"survivors_column": name}))
        elif countable and min(values) <= 50:
            meanings.append(("it counts units", {"count_column": name}))
    typical, own = float(np.median(ages[:_SAMPLED_ROWS])), median(values)
    if (
        typical / _COMPARABLE <= own <= typical * _COMPARABLE
        and len(set(values)) > 1
        and topic not in ("mode", "reason")
    ):
        rivals = _as_time(table, roles, column)
        meanings += [("it counts units", {"count_column": name})] * bool(
            rivals and countable and min(values) > 50
        ) + rivals
    measured = not has_outcome and _follows_time(column, values, ages)
    if meanings or measured:
        problem = f"{column.title}, which holds {listed(column.distinct, 4)}{' and blanks' * blank}, was set aside."
        problem += (
            " If the rows are points of a curve, they are no lives; `lifetest degradation` reads measurements."
            * measured
        )
        table.doubt(problem, [_set_aside(table, column, "it is a stress, a group or a remark"), *meanings], column)


def _follows_time(column: Column, values: list[float], ages: Floats) -> bool:
    """Whether it only rises or only falls as the times rise, and is not those times in another unit."""
    ages = ages[:_SAMPLED_ROWS]
    if len(values) != len(ages) or len(ages) < 3 or (np.diff(ages) <= 0).any():
        return False
    steps, ratios = np.diff(values), np.array(values[1:]) / np.where(ages[1:] == 0, 1, ages[1:])
    steady = ((steps > 0).all() or (steps < 0).all()) and any(value % 1 for value in values)
    return bool((steady or column.header.meaning == "value") and ratios.max() > 1.02 * ratios.min())


def _as_time(table: Table, roles: Roles, column: Column) -> Meanings:
    name, time = table.reference(column), roles.get("time")
    if time is None:
        replaced = [table.reference(roles[role]) for role in roles.keys() & {"lower", "upper", "start", "end"}]
        return [("it holds the lives", {"time_column": name, "other_columns": sorted(replaced)})] * bool(replaced)
    own = table.reference(time)
    pairs = [(any_reading(a), any_reading(b)) for a, b in zip(column.cells[:_SAMPLED_ROWS], time.cells, strict=False)]
    ratios = [other / age for other, age in pairs if other is not None and age]
    # The same times in another unit are no rival.
    if len(ratios) == len(pairs) > 2 and max(ratios) <= 1.02 * min(ratios):
        return []
    meanings: Meanings = [("it holds the lives", {"time_column": name})]
    if ratios and max(ratios) <= 1 and not roles.keys() & {"entry", "lower"}:
        meanings.append(("it is the age at which observation began", {"entry_column": name}))
        meanings.append(("it is the last check before the failure", {"lower_column": name}))
    elif ratios and min(ratios) >= 1 and "lower" not in roles:
        meanings.append(("it is the check at which the failure was found", {"lower_column": own, "upper_column": name}))
        if roles.keys().isdisjoint(("status", "seen_until")):
            meanings.append(("it is the age today, and only failed units are listed", {"seen_until_column": name}))
    if len(roles) == 1:
        meanings.append(("it lists the survivors", {"failures_column": own, "suspensions_column": name}))
    return meanings


def _numbers_rows(column: Column, values: list[float]) -> bool:
    """Serial numbers and row numbers: all different, and in a narrow range or written as no quantity is."""
    if len(set(values)) < len(values) or len(values) < len(column.cells[:_SAMPLED_ROWS]) or any(v % 1 for v in values):
        return False
    padded = any(cell.startswith("0") and len(cell) > 1 for cell in column.cells[:50])
    dense, first = max(values) - min(values) < (3 if min(values) > 50 else 1) * len(values), column.number == 1
    long = min(values) >= 10_000 and max(values) < 1.5 * min(values)
    return padded or (dense and (first or len(values) > 5 or min(values) > 50)) or long


def _doubt_dates(table: Table, roles: Roles, dated: list[Column], has_outcome: bool) -> None:
    time = roles.get("time")
    starts, ends = ([c for c in dated if c.header.meaning in kinds] for kinds in (("start",), ("end", "failed")))
    if time and len(starts) == len(ends) == 1 and "time" not in table.options.columns:
        days = elapsed_days(starts[0], ends[0], _SAMPLED_ROWS)
        ratios = [
            age / span for cell, span in zip(time.cells, days, strict=False) if span and (age := any_reading(cell))
        ]
        if ratios and max(ratios) > 1.2 * min(ratios):
            own, dates = table.reference(time), {"start_column": starts[0], "end_column": ends[0]}
            by_dates = {option: table.reference(column) for option, column in dates.items()} | {"other_columns": [own]}
            meanings: Meanings = [("it holds the lives", {"time_column": own}), ("the dates give them", by_dates)]
            problem = f"{time.title} does not follow the time from {starts[0]} to {ends[0]}."
            table.doubt(problem, meanings, time)
    for column in dated if not has_outcome else ():
        if _is_partly_blank(column):
            meanings = [_set_aside(table, column, "all of them failed")]
            meanings.append(("only the rows with a date failed", {"mode_column": table.reference(column)}))
            table.doubt(f"{column.title}, which is blank for some units, was set aside.", meanings, column)


def _doubt_relevance(table: Table, column: Column) -> None:
    rows = [int(row) for row, cell in zip(column.rows, column.cells, strict=True) if status_key(cell) in words.NO]
    if rows:
        problem = f"{column.title} was set aside. A failure that is not relevant should be marked as a suspension."
        table.doubt(problem, [_set_aside(table, column, "the status already allows for it")], column, rows)


def _holds_times(column: Column) -> bool:
    return all(any_reading(cell.strip("+<>≥≤*")) is not None for cell in column.sample[:50])


def _holds_counts(column: Column) -> bool:
    """Most of its cells, so that one "two" or "?" does not hide a count."""
    cells = column.sample[:50]
    return 2 * sum(bare_count(cell).isdigit() for cell in cells) > len(cells)


def _is_partly_blank(column: Column) -> bool:
    return any(cell.casefold() in words.MISSING for cell in dict.fromkeys(column.cells))


def _set_aside(table: Table, column: Column, meaning: str) -> tuple[str, Changes]:
    return meaning, {"other_columns": [table.reference(column)]}
