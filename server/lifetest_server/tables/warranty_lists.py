"""Counts lists of sales and returns, with dates, into a chart by calendar month."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date, timedelta

from lifetest_server.analysis import limits
from lifetest_server.analysis.warranty.chart import Shipment
from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.basics.prose import counted
from lifetest_server.tables import words
from lifetest_server.tables.dates import any_month, closing_date, holds_dates, moment_texts
from lifetest_server.tables.doubts import Meanings
from lifetest_server.tables.grid import quoted
from lifetest_server.tables.headers import mentions
from lifetest_server.tables.numbers import (
    Numbers,
    any_reading,
    is_mostly_numeric,
    is_numeric,
    numbers_the_rows,
)
from lifetest_server.tables.roles import Roles
from lifetest_server.tables.table import Column, Table
from lifetest_server.tables.warranty_chart import SHIPPED, Shipments

# A list whose last date is this near its month's end is taken to cover that month.
_LAST_DAYS = 4
_SKIPPING = re.compile(r", or leave the row out with `skip_rows`.*")
_NAMING = re.compile(r"; (?:name it|choose) with `\w+_column`")


@dataclass(frozen=True)
class _List:
    table: Table
    roles: Roles

    @classmethod
    def of(cls, table: Table, sold: int | None = None) -> "_List":
        """A list of returns is given the number of units `sold`."""
        of_returns = sold is not None
        roles = Roles(table, ("start", "end", "count", "unit"), "a list of sales or returns")
        dates = [column for column in roles.free if holds_dates(column) or holds_months(column)]
        roles.choose("end", [column for column in dates if mentions(column.name, words.RETURNS)])
        others = [column for column in dates if column in roles.free]
        if of_returns and "end" not in roles:
            roles.choose("end", others[-1:] if len(others) == 1 else [])
            roles.require("end")
        others = [column for column in others if column in roles.free]
        counting = [it for it in roles.free if is_mostly_numeric(it) and _heads_counts(it)]
        if not of_returns and "end" in roles and len(counting) + ("count" in roles) > 1:
            raise table.refusal(
                "this counts both sales and returns. Move the returns, with their dates of sale, to a sheet named "
                "Returns; or if each row's units came back together, list the other count in `other_columns`"
            )
        roles.choose("start", [it for it in others if mentions(it.name, [*SHIPPED, "sale"])] or others)
        sizes = [it for it in roles.free if is_mostly_numeric(it)]
        roles.find("count", "count", fits=lambda column: bool(column.distinct))
        roles.choose("count", [it for it in sizes if _heads_counts(it)])
        roles.find("unit", "unit")
        for column in sizes if not roles.keys() & {"count", "unit"} else ():
            name = table.reference(column)
            meanings: Meanings = [
                ("each row is one unit", {"other_columns": [name]}),
                ("it counts units", {"count_column": name}),
            ]
            if column in roles.free and not of_returns:
                table.doubt(f"{column.title} was set aside.", meanings, column)
            elif column in roles.free and _may_count_returns(column, sold or 0):
                raise table.refusal(f"{column} of the returns may count units; head it Quantity, or take it out")
        return cls(table, roles)

    def days(self, role: str) -> list[date | None]:
        if holds_months(column := self.roles[role]):
            return [_first_day(column, row) for row in range(len(column.cells))]
        texts = moment_texts(self.table, column, None, midnight=False)
        return [date.fromisoformat(text[:10]) if text else None for text in texts]

    def counts(self) -> list[int]:
        if "count" not in self.roles:
            return [1] * len(self.table.rows)
        column = self.roles["count"]
        counts = Numbers(self.table).read_sizes(column)
        column.refuse(counts != counts, "holds no number of units")
        return [int(count) for count in counts]


def holds_months(column: Column) -> bool:
    """With their years, and with no days."""
    return not (holds_dates(column) or is_numeric(column)) and any(any_month(it) > 12 for it in column.sample[:1])


def _first_day(months: Column, row: int) -> date | None:
    if (cell := months.cells[row]).casefold() in words.MISSING:
        return None
    if (month := any_month(cell) - 1) < 12:
        raise months.refusal(row, "is not a month; write it as 2024-12")
    return date(month // 12, month % 12 + 1, 1)


def _heads_counts(column: Column) -> bool:
    if column.header.meaning in ("count", "number", "failures"):
        return True
    return mentions(column.name, [*SHIPPED, *words.RETURNS]) and not _heads_no_count(column)


def _heads_no_count(column: Column) -> bool:
    """Claim no. and Return cost speak of returns too, and count none."""
    last = words.plain(column.name).rpartition(" ")[2]
    numbered = last in words.WORKSHEETS["identifier"] or column.name.endswith("#")
    return numbered or mentions(column.name, words.FAULTS["cost"])


def _may_count_returns(column: Column, sold: int) -> bool:
    values = [any_reading(cell) or 0.0 for cell in column.cells]
    other = numbers_the_rows(column) or _heads_no_count(column)
    return not other and sum(values) <= sold and not any(value % 1 for value in values)


def read_lists(table: Table, returns_table: Callable[[], Table]) -> Shipments:
    """A list of sales that has no column of returns gets those from the second table."""
    sales, shipped = _List.of(table), Counter[int]()
    sold = _all_dated(sales.roles.require("start"), sales.days("start"))
    for day, count in zip(sold, sales.counts(), strict=True):
        shipped[_month(day)] += count
    if "end" in sales.roles:
        backs = sales.days("end")
        _doubt_repeats(sales, backs)
        returned = _returned(sales, sold, backs, shipped)
    else:
        second = returns_table()
        with in_the_returns():
            returns = _List.of(second, shipped.total())
            backs = [*_all_dated(returns.roles["end"], returns.days("end"))]
            returned = _returned(returns, _origins(sales, sold, returns), backs, shipped)
    last = _last_whole_month(table, max([*sold, *filter(None, backs)]))
    limits.WARRANTY_PERIODS.check(last - min(shipped) + 1, "content")
    if late := sum(count for (_, month), count in returned.items() if month > last):
        table.note(f"Left out as later than {_name(last)}, the last whole month: {counted(late, 'return')}.")
    if late := sum(count for month, count in shipped.items() if month > last):
        table.note(f"Sold after {_name(last)}, and so to be given as future shipments: {counted(late, 'unit')}.")
    shipments = [
        Shipment(_name(month), units, [returned[month, later] for later in range(month, last + 1)])
        for month, units in sorted(shipped.items())
        if month <= last
    ]
    return Shipments(shipments, {column: role for role, column in sales.roles.items()}, time_unit="months")


@contextmanager
def in_the_returns() -> Iterator[None]:
    """The reading options are those of the sales, so advice to skip a row of the returns would leave out a sale."""
    try:
        yield
    except InvalidInputError as error:
        problem = _SKIPPING.sub(", or delete the row", error.problem)
        problem = _NAMING.sub("; head the columns Date sold, Return date and Quantity", problem)
        raise InvalidInputError(f"in the list of returns, {problem}", "content", error.row) from None


def _returned(
    returns: _List, origins: list[date], backs: list[date | None], shipped: Counter[int]
) -> Counter[tuple[int, int]]:
    """By the months of sale and of return."""
    column, returned, left = returns.roles["end"], Counter[tuple[int, int]](), shipped.copy()
    by_month = holds_months(column)
    for row, (origin, back, count) in enumerate(zip(origins, backs, returns.counts(), strict=True)):
        if back is None:
            continue
        month = _month(origin)
        if back < (origin.replace(day=1) if by_month else origin):
            raise column.refusal(row, f"is a return before its sale, on {origin}")
        left[month] -= count
        if left[month] < 0:
            raise column.refusal(row, f"takes the returns of {_name(month)} above the {shipped[month]:,} sold then")
        returned[month, _month(back)] += count
    return returned


def _all_dated(column: Column, days: list[date | None]) -> list[date]:
    if None in days:
        raise column.refusal(days.index(None), "holds no date; fill it in, or leave the row out")
    return [day for day in days if day]


def _origins(sales: _List, sold: list[date], returns: _List) -> list[date]:
    """Each return's day of sale: from its own row, or by its serial number."""
    if "start" in returns.roles:
        return _all_dated(returns.roles["start"], returns.days("start"))
    if "unit" not in returns.roles or "unit" not in sales.roles:
        raise returns.table.refusal("a return needs its date of sale, or a serial number that the sales have too")
    serials, by_serial = returns.roles["unit"], dict(zip(sales.roles["unit"].cells, sold, strict=True))
    for cell, count in Counter(serials.cells).items():
        if cell not in by_serial or count > 1:
            problem = "came back twice; keep only its first return" if cell in by_serial else "is not among the sales"
            raise serials.refusal_of(cell, problem)
    for cell, day in zip(sales.roles["unit"].cells, sold, strict=True):
        if day != by_serial[cell] and cell in serials.cells:
            problem = f"was sold on {day} and on {by_serial[cell]}; keep one sale, or give each return its date of sale"
            raise serials.refusal_of(cell, problem)
    return [by_serial[cell] for cell in serials.cells]


def _doubt_repeats(sales: _List, backs: list[date | None]) -> None:
    """A unit that has a row for each of its returns would count as sold that often."""
    if (column := sales.roles.get("unit")) is None or "count" in sales.roles:
        return
    rows = Counter(column.cells)
    if twice := [cell for cell, back in zip(column.cells, backs, strict=True) if back and cell and rows[cell] > 1]:
        problem = f"{column.title} has {quoted(twice[0])} in several rows. If that is one unit, keep only its first."
        meanings = [("each row is a unit of its own", {"other_columns": [sales.table.reference(column)]})]
        sales.table.doubt(problem, meanings, column)


def _last_whole_month(table: Table, latest: date) -> int:
    if closing := closing_date(table.options.end_date):
        return _month(closing.date() + timedelta(1)) - 1
    last = _month(latest + timedelta(_LAST_DAYS)) - 1
    ends = [date((month + 1) // 12, (month + 1) % 12 + 1, 1) - timedelta(1) for month in (last, last + 1)]
    meanings: Meanings = [(f"the lists are complete up to {end}", {"end_date": str(end)}) for end in ends]
    table.doubt(f"The last date is {latest}, and nothing says how far the lists go.", meanings)
    return last


def _month(day: date) -> int:
    return 12 * day.year + day.month - 1


def _name(month: int) -> str:
    return f"{month // 12}-{month % 12 + 1:02}"
