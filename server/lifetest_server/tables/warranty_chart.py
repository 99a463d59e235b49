"""Reads a warranty chart: a row for each shipment, and a column for each period or each age."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise

import numpy as np

from lifetest_server.analysis.warranty.chart import Shipment
from lifetest_server.basics.arrays import Floats, Integers
from lifetest_server.tables import words
from lifetest_server.tables.dates import any_month
from lifetest_server.tables.doubts import Meanings
from lifetest_server.tables.grid import quoted
from lifetest_server.tables.headers import mentions
from lifetest_server.tables.numbers import Numbers, is_mostly_numeric, is_numeric
from lifetest_server.tables.periods import Periods, periods_of
from lifetest_server.tables.roles import Roles
from lifetest_server.tables.table import Column, Table

SHIPPED = [word for word, topic in words.TOPICS.items() if topic == "shipped"]
# A chart of counts that never fall, in so many steps, is likelier to hold running totals.
_STEPS_OF_TOTALS = 10
_WITH_A_YEAR = 1_200
_AGE = re.compile(r"(\d{1,3})(?: ?[^\W\d]+)?")
_FIRST_DAY = re.compile(r"\d{4}-\d\d-01")
_LONGER = {3: "quarters", 12: "years"}
_IN_TURN = "if the rows follow one another from the oldest, a period apart. Otherwise name each shipment by its month"


@dataclass(frozen=True)
class Shipments:
    shipments: list[Shipment]
    roles: dict[Column, str]
    starts_next: bool = False
    time_unit: str = ""


def read_chart(table: Table) -> Shipments:
    roles, numbers = Roles(table, ("count", "name"), "a warranty chart"), Numbers(table)
    counted = [column for column in roles.free if is_mostly_numeric(column)]
    roles.choose("count", [it for it in counted if mentions(it.name, SHIPPED) or it.header.meaning == "count"][-1:])
    if "count" not in roles and len(table.columns) > 2 and all(it.name.isdigit() for it in table.columns[1:]):
        raise table.refusal("the sizes run along a row; turn the table, so that each shipment has a row of its own")
    sizes = roles.require("count")
    periods = _periods(table, roles, numbers)
    left = [column for column in roles.free if column.number < sizes.number and column not in periods]
    roles.choose("name", left[-1:])
    units, cells = numbers.read_sizes(sizes), np.array([numbers.read_counts(column) for column in periods]).T
    sizes.refuse(np.isnan(units), "holds no number of units; fill it in, or leave the row out with `skip_rows`")
    names = roles["name"].cells if "name" in roles else [f"row {row}" for row in table.rows]
    chart = (
        _by_labels(names, periods, cells)
        or _by_another_column(table, [it for it in left if it in roles.free], periods, cells)
        or _by_outline(table, names, periods, cells)
    )
    shipments = []
    for row, (name, (first, end)) in enumerate(zip(names, chart.spans, strict=True)):
        for place in (*range(first), *range(end, len(periods))):
            if cells[row, place] > 0:
                when = "before this shipment was sold" if place < first else "later than this shipment can have reached"
                raise periods[place].refusal(row, f"is a return {when}{f', {_IN_TURN}' * chart.guessed}")
        returns = np.nan_to_num(cells[row, first:end]).astype(int).tolist()
        # A workbook keeps Jan-26 as that month's first day.
        month = name.removesuffix("-01") if chart.time_unit == "months" and _FIRST_DAY.fullmatch(name) else name
        shipments.append(Shipment(month, int(units[row]), returns))
    shipments = _as_counts(table, shipments, periods, chart)
    for row, (shipment, (first, _)) in enumerate(zip(shipments, chart.spans, strict=True)):
        if len(over := np.flatnonzero(np.cumsum(shipment.returns) > shipment.units)):
            raise periods[first + over[0]].refusal(row, f"takes the returns above the {shipment.units:,} shipped")
    named = {column: role for role, column in roles.items()} | dict.fromkeys(periods, "failures")
    return Shipments(shipments, named, chart.starts_next, chart.time_unit)


def _periods(table: Table, roles: Roles, numbers: Numbers) -> list[Column]:
    """The columns of returns, from the earliest."""
    right = [it for it in roles.free if it.number > roles["count"].number and it.header.topic != "note"]
    right = [it for it in right if not (mentions(it.name, [*words.TOTALS, *words.SHARES]) or "%" in it.name)]
    # The sizes may also stand after the returns.
    periods = [it for it in right if _is_period(it)] or right or [it for it in roles.free[1:] if _is_period(it)]
    if not periods:
        raise table.refusal(f"there are no columns of returns beside {roles['count']}; give one for each period")
    totals = np.nansum([numbers.read(column) for column in periods], axis=0)
    for column in right:
        if column not in periods and is_numeric(column) and not np.array_equal(numbers.read(column), totals):
            problem = f"{column.title} was set aside. If it holds returns, head it as the other periods are."
            table.doubt(problem, [("it holds no returns", {"other_columns": [table.reference(column)]})], column)
    # Months without a year always rise, but by less in their true order.
    forwards, backwards = _steps(periods), _steps(periods[::-1])
    if backwards and min(backwards) > 0 and not 0 < min(forwards) <= max(backwards):
        periods = periods[::-1]
    while len(periods) > 1 and not periods[-1].distinct:
        table.note(f"{periods.pop().title} is empty, and was taken as still to come. Write 0 if nothing came back.")
    steps = _steps(periods)
    if steps and 0 < min(steps) < max(steps):
        before, after = periods[steps.index(max(steps)) :][:2]
        problem = f"{after} does not follow {quoted(before.name)} as the other periods follow each other"
        raise table.refusal(f"{problem}; give every period a column, with 0 where nothing came back")
    return periods


def _is_period(column: Column) -> bool:
    return bool(any_month(column.name)) or any(map(str.isdigit, column.name))


def _steps(periods: Sequence[Column]) -> list[int]:
    """From each column to the next, as far as their labels tell."""
    labels = [column.name for column in periods]
    ages = [int(age[1]) for label in labels if (age := _AGE.fullmatch(label))]
    found = periods_of(labels)
    numbers = found.numbers if found else _months(labels, numbered=False) or ages * (len(ages) == len(labels))
    return [after - before for before, after in pairwise(numbers)]


@dataclass(frozen=True)
class _Outline:
    spans: list[tuple[int, int]]  # each shipment's first column of returns, and the one after its last
    starts_next: bool = False
    time_unit: str = ""
    guessed: bool = False  # the names don't say when the shipments were sold


def _by_another_column(
    table: Table, columns: list[Column], periods: Sequence[Column], cells: Floats
) -> _Outline | None:
    """Shipments named by their lots may have their periods beside them, and then several may share one."""
    for column in columns:
        if not is_numeric(column) and (chart := _by_labels(column.cells, periods, cells, shared=True)):
            table.note(f"{column.title} gives the period in which each shipment was sold.")
            return chart
    return None


def _by_labels(names: Sequence[str], periods: Sequence[Column], cells: Floats, shared: bool = False) -> _Outline | None:
    """Where the columns are periods in a row, and each shipment is named by its own."""
    labels = [column.name for column in periods]
    headers, shipped, unit = _months(labels, numbered=False), _months(names, numbered=True), "months"
    if found := periods_of([*labels, *names]):
        # Columns of ages are often numbered in the same words, but leave the other corner empty.
        if len(names) > 1 and np.isnan(cells[-1, -1]) and not np.isnan(cells[-1, 0]):
            return None
        # They are put beyond the months that have no year.
        numbers = [_WITH_A_YEAR + number for number in found.numbers]
        headers, shipped, unit = numbers[: len(labels)], numbers[len(labels) :], found.unit
    step = headers[1] - headers[0] if headers and headers[1:] and not found else 1
    if not headers or not shipped or step not in (1, *_LONGER) or any(b - a != step for a, b in pairwise(headers)):
        return None
    if len(set(shipped)) < len(shipped) and not shared:
        return None
    # A label without a year is placed just before the first column.
    years = min(shipped) >= _WITH_A_YEAR and headers[0] >= _WITH_A_YEAR
    shift = 0 if years else headers[0] - min(shipped) - (headers[0] - min(shipped)) % 12
    own, unit = [(month + shift - headers[0]) // step for month in shipped], _LONGER.get(step, unit)
    if any((month + shift - headers[0]) % step for month in shipped):
        raise periods[0].refusal(0, f"begins columns of {unit}, which the shipments are not; count both alike")
    if min(own) < -1:
        raise periods[0].refusal(own.index(min(own)), "is not this shipment's first month of returns; add those before")
    blank = [np.isnan(cells[row, place]) for row, place in enumerate(own) if 0 <= place < len(headers)]
    starts_next = min(own) == -1 and not any(
        cells[row, place] > 0 for row, place in enumerate(own) if 0 <= place < len(headers)
    )
    # Whether those blanks mean none or not counted, the first count then holds all returns up to its end.
    starts_next |= len(blank) > 1 and all(blank)
    if min(own) == -1 and not starts_next:
        raise periods[0].refusal(
            own.index(-1), "follows this shipment's own month, which the others have; add that column"
        )
    return _Outline([(min(place + starts_next, len(headers)), len(headers)) for place in own], starts_next, unit)


def _months(labels: Sequence[str], numbered: bool) -> list[int] | None:
    """Counted from the year 0, or where labels have no year, on from the first."""
    found = [
        any_month(label) or (int(label) if numbered and re.fullmatch(r"0?[1-9]|1[012]", label) else 0)
        for label in labels
    ]
    if not all(found):
        return None
    if max(found) <= 12:
        return list(accumulate([found[0], *((b - a) % 12 for a, b in pairwise(found))]))
    return found if min(found) > 12 else None


def _by_outline(table: Table, names: Sequence[str], periods: Sequence[Column], cells: Floats) -> _Outline:
    """Later shipments have had fewer periods, so the cells that can hold a return form a triangle."""
    columns, dated = cells.shape[1], _places(names, cells.shape[1])
    if (months := _months([it.name for it in periods], numbered=False)) and np.ptp(months) == columns - 1:
        # Under columns of months, 2011 and 2012 are lots and no years.
        dated = [it for it in dated if it[1] == "months"]

    def corner(places: Integers, as_ages: bool) -> Floats:
        row, column = places[:, None], np.arange(columns)
        return cells[column >= max(columns, places.max() + 1) - row if as_ages else column < row]

    # Empty cells tell more than zeros do, and any return in a corner rules it out.
    places, unit, as_ages = max(
        ((*it, as_ages) for it in dated or [(np.arange(len(cells)), "")] for as_ages in (False, True)),
        key=lambda it: (-np.count_nonzero(corner(it[0], it[2]) > 0), np.isnan(corner(it[0], it[2])).sum()),
    )
    headed = periods_of([column.name for column in periods])
    if dated and headed and columns > 1 and headed.unit not in ("", unit) and places.any():
        raise table.refusal(f"the columns count {headed.unit}, but the shipments {unit}; count both alike")
    if not as_ages:
        table.note("The columns were taken as periods, and each shipment's first as the one in which it was sold.")
        spans = [(min(place, columns), columns) for place in places.tolist()]
    elif (rows := int(places.max()) + 1) > columns:
        problem = f"the first shipment has been out for {rows:,} periods, but there are columns for only {columns:,}"
        raise table.refusal(f"{problem}; add the others, with 0 beyond the warranty")
    else:
        table.note("The columns were taken as ages: a shipment's own period, the next, and so on.")
        spans = [(0, columns - place) for place in places.tolist()]
    if not dated and not (corner(places, as_ages) > 0).any():
        _refuse_ragged(periods, cells, spans, as_ages)
    # Shipments of one period don't show how long a period is.
    return _Outline(spans, time_unit=unit * (len(set(places.tolist())) > 1), guessed=not dated)


def _places(names: Sequence[str], columns: int) -> list[tuple[Integers, str]]:
    """Each way to count the shipments' periods from the first, by their names, which fits into so many columns."""
    ways = [it] if (it := periods_of(names)) and it.unit else []
    if months := _months(names, numbered=False):
        ways.append(Periods(months, "months"))
        for step, unit in _LONGER.items():
            if len({month % step for month in months}) == 1:
                ways.append(Periods([month // step for month in months], unit))
    return [(np.array(it.numbers) - min(it.numbers), it.unit) for it in ways if np.ptp(it.numbers) < columns]


def _refuse_ragged(periods: Sequence[Column], cells: Floats, spans: list[tuple[int, int]], as_ages: bool) -> None:
    """Empty cells that stand only at the triangle's edge are likelier to mark skipped periods than no returns."""
    empty = {row: np.isnan(cells[row, slice(*span)])[:: -1 if as_ages else 1] for row, span in enumerate(spans)}
    ragged = [row for row, own in empty.items() if own[:1].any()]
    inside = any((np.diff(own.astype(int)) > 0).any() for own in empty.values())
    if 0 < len(ragged) < len(spans) and not inside:
        first, end = spans[ragged[0]]
        problem = f"is one of this shipment's periods, {_IN_TURN}; or if nothing came back then, write 0"
        raise periods[end - 1 if as_ages else first].refusal(ragged[0], problem)


def _as_counts(table: Table, shipments: list[Shipment], periods: Sequence[Column], chart: _Outline) -> list[Shipment]:
    steps = [after - before for shipment in shipments for before, after in pairwise(shipment.returns)]
    said = [cell for _, cells in table.margins for cell in cells] + [column.name for column in periods]
    told = any(mentions(text, words.CUMULATIVE) for text in said)
    cumulative = told if table.options.cumulative is None else table.options.cumulative
    if (
        table.options.cumulative is None
        and not told
        and len(steps) >= _STEPS_OF_TOTALS
        and min(steps) >= 0 < max(steps)
    ):
        meanings: Meanings = [
            ("each counts one period", {"cumulative": False}),
            ("they are running totals", {"cumulative": True}),
        ]
        table.doubt("No shipment's returns ever fall from one period to the next.", meanings)
    if not cumulative:
        return shipments
    table.note("The returns were taken as running totals.")
    counted = [replace(it, returns=np.diff(it.returns, prepend=0).tolist()) for it in shipments]
    for row, shipment in enumerate(counted):
        if falls := [place for place, count in enumerate(shipment.returns) if count < 0]:
            raise periods[chart.spans[row][0] + falls[0]].refusal(row, "is below the running total before it")
    return counted
