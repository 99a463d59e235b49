"""Counts lists of sales and returns, with dates, into a chart by calendar month."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, timedelta

from lifetest_server.analysis import limits
from lifetest_server.analysis.warranty.chart import Shipment
from lifetest_server.basics.prose import counted
from lifetest_server.tables import words
from lifetest_server.tables.dates import closing_date, holds_dates, moment_texts
from lifetest_server.tables.doubts import Meanings
from lifetest_server.tables.headers import mentions
from lifetest_server.tables.numbers import Numbers, is_numeric
from lifetest_server.tables.roles import Roles
from lifetest_server.tables.table import Column, Table
from lifetest_server.tables.warranty_chart import SHIPPED, Shipments

# A list whose last date is this near its month's end is taken to cover that month.
_LAST_DAYS = 4


@dataclass(frozen=True)
class _List:
    table: Table
    roles: Roles

    @classmethod
    def of(cls, table: Table, of_returns: bool) -> "_List":
        roles = Roles(table, ("start", "end", "count", "unit"), "a list of sales or returns")
        dates = [column for column in roles.free if holds_dates(column)]
        roles.choose("end", [column for column in dates if mentions(column.name, words.RETURNS)])
        others = [column for column in dates if column in roles.free]
        if of_returns and "end" not in roles:
            roles.choose("end", others[-1:] if len(others) == 1 else [])
            roles.require("end")
        others = [column for column in others if column in roles.free]
        roles.choose("start", [it for it in others if mentions(it.name, [*SHIPPED, "sale"])] or others)
        sizes = [it for it in roles.free if is_numeric(it)]
        roles.choose(
            "count",
            [
                it
                for it in sizes
                if it.header.meaning in ("count", "number", "failures") or mentions(it.name, [*SHIPPED, *words.RETURNS])
            ],
        )
        roles.find("unit", "unit")
        for column in sizes if not roles.keys() & {"count", "unit"} else ():
            name = table.reference(column)
            meanings: Meanings = [
                ("each row is one unit", {"other_columns": [name]}),
                ("it counts units", {"count_column": name}),
            ]
            if column in roles.free and not of_returns:
                table.doubt(f"{column.title} was set aside.", meanings, column)
            elif column in roles.free:
                raise table.refusal(f"{column} of the returns may count units; head it Quantity, or take it out")
        return cls(table, roles)

    def days(self, role: str) -> list[date | None]:
        texts = moment_texts(self.table, self.roles[role], None, midnight=False)
        return [date.fromisoformat(text[:10]) if text else None for text in texts]

    def counts(self) -> list[int]:
        if "count" not in self.roles:
            return [1] * len(self.table.rows)
        counts = Numbers(self.table).read_counts(self.roles["count"])
        self.roles["count"].refuse(counts != counts, "holds no number of units")
        return [int(count) for count in counts]


def read_lists(table: Table, returns_table: Callable[[], Table]) -> Shipments:
    """A list of sales that has no column of returns gets those from the second table."""
    sales = _List.of(table, of_returns=False)
    sold = _all_dated(sales.roles.require("start"), sales.days("start"))
    returns = sales if "end" in sales.roles else _List.of(returns_table(), of_returns=True)
    origins = sold if returns is sales else _origins(sales, sold, returns)
    backs = returns.days("end") if returns is sales else _all_dated(returns.roles["end"], returns.days("end"))
    shipped, returned = Counter[int](), Counter[tuple[int, int]]()
    for day, count in zip(sold, sales.counts(), strict=True):
        shipped[_month(day)] += count
    left = shipped.copy()
    for row, (origin, back, count) in enumerate(zip(origins, backs, returns.counts(), strict=True)):
        if back is None:
            continue
        if back < origin:
            raise returns.roles["end"].refusal(row, f"is a return before its sale, on {origin}")
        left[_month(origin)] -= count
        if left[_month(origin)] < 0:
            problem = f"takes the returns of {_name(_month(origin))} above the {shipped[_month(origin)]:,} sold then"
            raise returns.roles["end"].refusal(row, problem)
        returned[_month(origin), _month(back)] += count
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
    return [by_serial[cell] for cell in serials.cells]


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
