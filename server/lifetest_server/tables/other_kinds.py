"""Refuses a table that is plainly not life data, and names what reads it."""

from collections import defaultdict
from itertools import pairwise

from lifetest_server.tables import words
from lifetest_server.tables.dates import holds_dates, is_time_of_day
from lifetest_server.tables.grid import listed, quoted
from lifetest_server.tables.headers import mentions
from lifetest_server.tables.numbers import any_reading, is_numeric
from lifetest_server.tables.roles import Roles
from lifetest_server.tables.status import holds_flags, holds_status_words, read_status, status_key
from lifetest_server.tables.table import Column, Table

_LOG = "Record it with `lifetest run import RUN_ID FILE`, and analyse that with `lifetest fit --run-id RUN_ID`"
_ONLY_IN_LOGS = {"clock", "restart", "pause", "resume", "void", "reading", "trial", "reclassify"}
_ACCEPT, _REJECT = ([word for word, its in words.TOPICS.items() if its == topic] for topic in ("accept", "reject"))
_MOST_ROWS = 50_000


def refuse_other_kinds(table: Table, kind: str) -> None:
    """By the table alone. Whoever names its column of times has said what it is."""
    if table.options.columns.keys() & {"time", "lower", "start", "failures"}:
        return
    columns = table.columns
    names, topics = {column.name.casefold() for column in columns}, {column.header.topic for column in columns}
    if {"event_id", "kind"} <= names:
        problem = "this is a run's export, which does not say how many units ran"
        raise table.refusal(
            f"{problem}. Analyse the run itself with `--run-id`, or start one and `lifetest run import` it"
        )
    if column := next(filter(_tells_events, columns), None):
        raise table.refusal(f"this is an event log, as {column} shows, and no {kind}. {_LOG}")
    if {"kind", "unit", "time"} <= names:
        raise table.refusal(f"this is an event log, as its headers show, and no {kind}. {_LOG}")
    if column := _time_of_day_alone(table):
        problem = f"this is an event log: {column} is a time of day beside a date, not an age"
        raise table.refusal(f"{problem}. Start a run on the calendar. {_LOG}")
    if kind != "measurements" and _is_warranty_chart(table, topics):
        raise table.refusal("this is a warranty chart of shipments against returns, which `lifetest warranty` reads")
    if kind == "life data" and (series := _series_of_units(table)):
        headers = listed([quoted(column.name) for column in series], 3)
        raise table.refusal(
            f"columns {headers} look like readings of several units. `lifetest run import` reads hour meters, and "
            "`lifetest degradation FILE` measurements. If each row is a life, set `time_column`"
        )
    if any(mentions(name, _ACCEPT) for name in names) and any(mentions(name, _REJECT) for name in names):
        raise table.refusal("this is a plan's boundary table; `lifetest plan evaluate --boundaries FILE` reads it")
    if "rate" in topics and not any(column.header.meaning in ("time", "lower", "failure_times") for column in columns):
        raise table.refusal("this is a parts list; `lifetest system FILE` reads it")


def refuse_repairs(table: Table, roles: Roles) -> None:
    """Repairs of one unit are not lives of several. Where it is not plain, that is a doubt."""
    time = roles.get("time")
    if time is None or "time" in table.options.columns:
        return
    if mentions(time.name, words.GAPS):
        raise table.refusal(
            f"{time} holds times between failures, which `lifetest repairs FILE` reads. If each repair made the unit "
            "as good as new, they are lives too: name the column as `time_column`"
        )
    # Under an unknown header, names that repeat are groups unless the status speaks of repairs.
    keys = {status_key(cell) for cell in roles["status"].sample[:20]} if "status" in roles else set()
    repaired = any(key.startswith(("repa", "end")) or words.EVENTS.get(key) == "restart" for key in keys)
    naming = [
        column for column in roles.headed("unit", *[""] * repaired) if column.header.meaning or not column.header.topic
    ]
    for column in naming if len(table.rows) <= _MOST_ROWS and "count" not in roles else ():
        units = _rows_by_unit(column)
        ages = [[any_reading(time.cells[row]) or 0.0 for row in rows] for rows in units]
        steps = sum(len(own) - 1 for own in ages)
        if steps < 2 or any(own != sorted(own) for own in ages):
            continue
        problem = f"{column} repeats its units, with rising times"
        if "status" in roles:
            failed = read_status(table, roles["status"]).failed
            if any(not failed[rows[:-1]].all() for rows in units):
                continue
            if len(units) > 1 and not any(failed[rows[-1]] for rows in units):
                raise table.refusal(
                    f"these are repair histories: {problem} up to an end. `lifetest repairs FILE` reads them. If each "
                    "row is a life of its own, list that column in `other_columns`"
                )
        problem = f"{problem[0].upper()}{problem[1:]}. If they are repairs of those units, use `lifetest repairs FILE`."
        table.doubt(problem, [("each row is a life of its own", {"other_columns": [table.reference(column)]})], column)


def _series_of_units(table: Table) -> list[Column]:
    """Like-named columns of numbers beside rising times, in a table that has no status."""
    times = [column for column in table.columns if column.header.meaning == "time"]
    others = [column for column in table.columns[:200] if column not in times]
    if len(times) != 1 or any(column.header.meaning not in ("", "unit", "value", "covariate") for column in others):
        return []
    numeric = [c for c in others if c.header.meaning != "covariate" and is_numeric(c) and not holds_flags(c)]
    twins = [column for column in numeric if any(map(column.is_twin_of, numeric[:10]))]
    ages = [any_reading(cell) or 0.0 for cell in times[0].cells[:1000]] if twins else []
    return twins if len(ages) > 1 and ages == sorted(set(ages)) and not any(map(holds_status_words, others)) else []


def _rows_by_unit(column: Column) -> list[list[int]]:
    rows = defaultdict(list)
    for index, cell in enumerate(column.cells):
        rows[cell or index].append(index)
    return list(rows.values())


def _tells_events(column: Column) -> bool:
    """By the words that only a log has, which leaves out a unit that was "stopped" or "repaired"."""
    if len(column.sample) > 12 or column.header.topic in ("note", "mode", "reason"):
        return False
    keys = {status_key(cell) for cell in column.distinct}
    kinds = {words.EVENTS.get(key, key) for key in keys}
    headed = column.header.meaning in ("status", "state") or column.header.topic == "kind"
    return headed and (bool(keys & _ONLY_IN_LOGS) or {"pause", "resume"} <= kinds)


def _time_of_day_alone(table: Table) -> Column | None:
    dates = [column for column in table.columns if holds_dates(column)]
    timed = [
        column for column in table.columns if column.header.meaning == "time" or column.header.topic == "time_of_day"
    ]
    if len(dates) != 1 or len(timed) != 1 or not is_time_of_day(timed[0]):
        return None
    bare = len(words.plain(timed[0].name).split()) == 1 or timed[0].header.topic == "time_of_day"
    return timed[0] if bare and abs(timed[0].number - dates[0].number) == 1 else None


def _is_warranty_chart(table: Table, topics: set[str]) -> bool:
    """Its returns form a triangle, since a later shipment has had fewer periods to come back in."""
    numeric = [column for column in table.columns if is_numeric(column) and not column.header.meaning]
    if "shipped" in topics and len(numeric) > 2:
        return True
    filled = [[cell.casefold() not in words.MISSING for cell in column.cells[:1000]] for column in numeric]
    depths = [sum(cells) for cells in filled if cells == sorted(cells, reverse=True)]
    steps = [abs(after - before) == 1 for before, after in pairwise(depths)]
    whole = all(cell.isdigit() for column in numeric for cell in column.sample[:50])
    return whole and any(all(steps[start : start + 3]) for start in range(len(steps) - 2)) and min(depths) <= 2
