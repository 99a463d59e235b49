"""Reads a warranty chart: a row for each shipment, and a column for each period or each age."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise

import numpy as np

from lifetest_server.analysis.warranty.chart import Shipment
from lifetest_server.basics.arrays import Floats
from lifetest_server.tables import words
from lifetest_server.tables.dates import any_month
from lifetest_server.tables.doubts import Meanings
from lifetest_server.tables.headers import mentions
from lifetest_server.tables.numbers import Numbers, is_numeric
from lifetest_server.tables.roles import Roles
from lifetest_server.tables.table import Column, Table

SHIPPED = [word for word, topic in words.TOPICS.items() if topic == "shipped"]
# A chart of counts that never fall, in so many steps, is likelier to hold running totals.
_STEPS_OF_TOTALS = 10
_WITH_A_YEAR = 1_200


@dataclass(frozen=True)
class Shipments:
    shipments: list[Shipment]
    roles: dict[Column, str]
    starts_next: bool = False
    time_unit: str = ""


def read_chart(table: Table) -> Shipments:
    roles, numbers = Roles(table, ("count", "name"), "a warranty chart"), Numbers(table)
    counted = [column for column in roles.free if is_numeric(column) and column.distinct]
    roles.choose("count", [it for it in counted if mentions(it.name, SHIPPED) or it.header.meaning == "count"][-1:])
    sizes = roles.require("count")
    left = [column for column in roles.free if column.number < sizes.number]
    roles.choose("name", left[-1:])
    periods = _periods(table, roles, numbers)
    if not periods:
        raise table.refusal(f"there are no columns of returns to the right of {sizes}")
    units, cells = numbers.read_counts(sizes), np.array([numbers.read_counts(column) for column in periods]).T
    sizes.refuse(np.isnan(units), "holds no number of units; fill it in, or leave the row out with `skip_rows`")
    names = roles["name"].cells if "name" in roles else [f"row {row}" for row in table.rows]
    chart = (
        _by_labels(names, periods, cells)
        or _by_another_column(table, [it for it in left if it in roles.free], periods, cells)
        or _by_outline(table, names, cells)
    )
    shipments = []
    for row, (name, (first, end)) in enumerate(zip(names, chart.spans, strict=True)):
        for place in (*range(first), *range(end, len(periods))):
            if cells[row, place] > 0:
                when = "before this shipment was sold" if place < first else "later than this shipment can have reached"
                raise periods[place].refusal(row, f"is a return {when}")
        returns = np.nan_to_num(cells[row, first:end]).astype(int).tolist()
        shipments.append(Shipment(name, int(units[row]), returns))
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
    labelled = [column for column in right if any_month(column.name) or any(map(str.isdigit, column.name))]
    periods = labelled or right
    totals = np.nansum([numbers.read(column) for column in periods], axis=0)
    for column in right:
        if column not in periods and is_numeric(column) and not np.array_equal(numbers.read(column), totals):
            problem = f"{column.title} was set aside. If it holds returns, head it as the other periods are."
            table.doubt(problem, [("it holds no returns", {"other_columns": [table.reference(column)]})], column)
    backwards = _months([column.name for column in periods[::-1]], numbered=False)
    if backwards and len(backwards) > 1 and all(b - a == 1 for a, b in pairwise(backwards)):
        periods = periods[::-1]
    while len(periods) > 1 and not periods[-1].distinct:
        table.note(f"{periods.pop().title} is empty, and was taken as still to come. Write 0 if nothing came back.")
    return periods


@dataclass(frozen=True)
class _Outline:
    spans: list[tuple[int, int]]  # each shipment's first column of returns, and the one after its last
    starts_next: bool = False
    time_unit: str = ""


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
    if numbers := _numbered([*labels, *names]):
        # Columns of ages are often numbered in the same words, but leave the other corner empty.
        if len(names) > 1 and np.isnan(cells[-1, -1]) and not np.isnan(cells[-1, 0]):
            return None
        headers, shipped, unit = numbers[: len(labels)], numbers[len(labels) :], ""
    if not headers or not shipped or any(b - a != 1 for a, b in pairwise(headers)):
        return None
    if len(set(shipped)) < len(shipped) and not shared:
        return None
    # A label without a year is placed just before the first column.
    years = min(shipped) >= _WITH_A_YEAR and headers[0] >= _WITH_A_YEAR
    shift = 0 if years else headers[0] - min(shipped) - (headers[0] - min(shipped)) % 12
    own = [month + shift - headers[0] for month in shipped]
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


def _numbered(labels: Sequence[str]) -> list[int] | None:
    """Labels such as Week 12, with one word in all of them. They are put beyond the months that have no year."""
    parts = [re.fullmatch(r"([^\W\d]+) ?(\d{1,4})", label) for label in labels]
    found = [part for part in parts if part]
    alike = len(found) == len(labels) and len({part[1].casefold() for part in found}) == 1
    return [_WITH_A_YEAR + int(part[2]) for part in found] if alike and not any_month(labels[0]) else None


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


def _by_outline(table: Table, names: Sequence[str], cells: Floats) -> _Outline:
    """The shipments follow one another, so the cells that can hold a return form a triangle."""
    columns, months = cells.shape[1], _months(names, numbered=False)
    # Months give each shipment's place, unless they have no year and run backwards.
    places = np.array(months) - min(months) if months and max(months) - min(months) < columns else np.arange(len(cells))
    rows, row, column = int(places.max()) + 1, places[:, None], np.arange(columns)
    before_sale, beyond_age = column < row, column >= max(columns, rows) - row
    # Empty cells tell more than zeros do, and any return in a corner rules it out.
    as_periods, as_ages = (
        (-np.count_nonzero(cells[corner] > 0), np.isnan(cells[corner]).sum()) for corner in (before_sale, beyond_age)
    )
    if as_ages > as_periods:
        table.note("The columns were taken as ages: a shipment's own period, the next, and so on.")
        if rows > columns:
            problem = f"the first shipment has been out for {rows:,} periods, but only {columns:,} have a column"
            raise table.refusal(f"{problem}; add the others, with 0 beyond the warranty")
        return _Outline([(0, columns - place) for place in places.tolist()])
    table.note("The columns were taken as periods, and each shipment's first as the one in which it was sold.")
    return _Outline([(min(place, columns), columns) for place in places.tolist()])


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
