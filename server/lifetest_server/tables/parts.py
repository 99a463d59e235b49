"""Reads a parts list: each kind of part, how many there are, and its failure rate."""

import math
import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.prose import counted, figure
from lifetest_server.tables import words
from lifetest_server.tables.doubts import Meanings
from lifetest_server.tables.framing import frame
from lifetest_server.tables.grid import Grid, is_value, quoted
from lifetest_server.tables.headers import is_unit, mentions, standard_unit, understand
from lifetest_server.tables.numbers import Numbers, is_numeric
from lifetest_server.tables.options import ReadOptions
from lifetest_server.tables.part_products import factors_to_apply
from lifetest_server.tables.reading import Reading, describe, with_doubts
from lifetest_server.tables.roles import Roles
from lifetest_server.tables.scales import scale_in
from lifetest_server.tables.table import Column, Table

_FIELDS = ("load_factor", "load_exponent", "mttr", "cycle_rate")
_RATES = [word for word, topic in words.TOPICS.items() if topic == "rate"]
_FACTOR = re.compile(r"(pi|π) ?\w{0,2}|factors?( \d+)?|.+ factor")
# How a header says that its rates are per so many hours.
_SCALES = (
    (1e-9, re.compile(r"\bfits?\b|10\^?9|10⁹|1e-?0?9|10\^?-9|10⁻⁹|billion")),
    (1e-6, re.compile(r"\bfpmh\b|10\^?6|10⁶|1e-?0?6|10\^?-6|10⁻⁶|million|\bppm ?(/|per) ?h(r|our)?\b")),
)
# No part fails this often in an hour, so the rate is per more than one.
_IMPLAUSIBLE_RATE = 0.005


@dataclass(frozen=True)
class PartsReading(Reading):
    parts: list[dict[str, Any]]


def read_parts(content: bytes, options: ReadOptions) -> PartsReading:
    options.only("a parts list", "factor_columns", "multiplier")
    return with_doubts(_read, content, options)


def _read(grid: Grid, options: ReadOptions) -> tuple[Table, PartsReading]:
    table = frame(
        grid, replace(options, header_row=_header_row(grid) if options.header_row is None else options.header_row)
    )
    roles, factors = _roles(table)
    numbers = Numbers(table)
    columns = {name: _read_positive(numbers, roles[name]) for name in (*_FIELDS, "count") if name in roles}
    columns |= _rates(table, roles, numbers)
    if "count" in roles:
        counts = columns["count"]
        roles["count"].refuse(np.isnan(counts) | (counts % 1 > 0) | (counts > 1e9), "is not a whole number of parts")
    multipliers = [_read_positive(numbers, column) for column in factors]
    parts: list[dict[str, Any]] = []
    absent = columns.get("count", np.ones(len(table.rows))) == 0
    table.leave_out(table.rows[absent], "as holding no parts")
    for index in np.flatnonzero(~absent).tolist():
        part: dict[str, Any] = {
            name: values[index] for name, values in columns.items() if not math.isnan(values[index])
        }
        part["name"] = roles["name"].cells[index] if "name" in roles else f"row {table.rows[index]}"
        part["count"] = int(part.get("count", 1))
        parts.append(part | {"factors": [values[index] for values in multipliers if not math.isnan(values[index])]})
    _doubt_numbers(table, roles)
    total = math.fsum(part["count"] * part["base_rate"] * math.prod(part["factors"]) for part in parts)
    contents = f"{counted(sum(part['count'] for part in parts), 'part')}, whose rates add up to {figure(total)}"
    named = {column: role if role in ("count", "name", "rate") else "field" for role, column in roles.items()}
    reading = describe(table, named | dict.fromkeys(factors, "factor"), contents, "")
    return table, PartsReading(**vars(reading), parts=parts)


def _header_row(grid: Grid) -> int | None:
    for number, row in zip(grid.rows[:100].tolist(), grid.cells[:100], strict=True):
        cells = [cell for cell in row[:50] if cell]
        if len(cells) > 1 and not any(map(is_value, cells)) and any(map(_heads_rates, cells)):
            return int(number)
    return None


def _heads_rates(header: str) -> bool:
    return mentions(header, [*_RATES, "fit", "fits", "fpmh", "mtbf", "mttf"])


def _roles(table: Table) -> tuple[Roles, list[Column]]:
    roles = Roles(table, ("name", "count", "rate"), "a parts list")
    factors = [table.column(name, "factor_columns") for name in table.options.factor_columns]
    roles.set_aside(factors)
    for name in _FIELDS:
        roles.choose(name, [c for c in roles.free if words.plain(c.name.partition("(")[0]) == name.replace("_", " ")])
    found = [column for column in roles.free if _FACTOR.fullmatch(words.plain(column.name))]
    roles.set_aside(found)
    # A sheet often works out the product, which would count the quantity twice.
    sums = [*words.TOTALS, "extended", "share", "standby"]
    roles.set_aside([column for column in roles.free if mentions(column.name, sums)])
    roles.choose("mtbf", [column for column in roles.free if mentions(column.name, ("mtbf", "mttf"))])
    _choose_rates(roles)
    if "mtbf" not in roles:
        roles.require("rate")
    roles.find("count", "count", "number", fits=is_numeric)
    worded = [column for column in roles.free if column.distinct and not is_numeric(column)]
    headed = [column for column in worded if column.header.topic == "part" or column.header.meaning == "unit"]
    roles.choose("name", (headed or worded)[:1])
    return roles, factors + factors_to_apply(table, roles, found)


def _choose_rates(roles: Roles) -> None:
    """A "maximum rate" is the end of a range only beside another rate."""
    rates = [c for c in roles.free if _heads_rates(c.name) and c.distinct and not mentions(c.name, ("mtbf", "mttf"))]
    ends = {end: [c for c in rates if mentions(c.name, said)] for end, said in sorted(words.RANGES.items())}
    roles.choose("rate", [c for c in rates if not any(c in found for found in ends.values())] or rates)
    for end, found in ends.items():
        if len(found := [column for column in found if column in roles.free]) == 1:
            roles.choose(end, found)


def _rates(table: Table, roles: Roles, numbers: Numbers) -> dict[str, Floats]:
    rates, ends = np.full(len(table.rows), np.nan), {}
    if column := roles.get("rate"):
        rates = _read_positive(numbers, column)
        scale = rate_scale(table, column, rates)
        rates = rates * scale
        ends = {end: _range_end(table, roles[end], numbers, scale) for end in sorted(words.RANGES) if end in roles}
    if lives := roles.get("mtbf"):
        mtbfs = _read_positive(numbers, lives)
        lives.refuse(mtbfs == 0, "is not an MTBF, which is above 0")
        rates = np.where(np.isnan(rates), 1 / (mtbfs * _mtbf_scale(table, lives, column)), rates)
    (column or roles["mtbf"]).refuse(
        np.isnan(rates), "holds no rate; fill it in, or leave the row out with `skip_rows`"
    )
    for end, side, sign in (("low_rate", "above", 1), ("high_rate", "below", -1)):
        if end in ends:
            roles[end].refuse(sign * (ends[end] - rates) > 1e-9 * rates, f"is {side} the part's own rate")
            ends[end] = np.where(sign * (ends[end] - rates) > 0, rates, ends[end])
    return {"base_rate": rates, **ends}


def _range_end(table: Table, column: Column, numbers: Numbers, scale: float) -> Floats:
    """It has the `scale` of the rates, unless its header has a unit of its own."""
    values, header = _read_positive(numbers, column), column.name.casefold()
    remark = understand(column.name).remark
    has_unit = remark and not any(mentions(remark, said) for said in words.RANGES.values())
    if has_unit or scale_in(header) != 1 or any(said.search(header) for _, said in _SCALES):
        return values * rate_scale(table, column, values)
    if scale != 1:
        table.note(f"The rates in {column} were taken to be in the unit of the parts' own rates.")
    return values * scale


def rate_scale(table: Table, column: Column, rates: Floats) -> float:
    if table.options.multiplier is not None:
        return checks.positive(table.options.multiplier, "multiplier")
    header, remark = f"{column.name} {column.header.remark}".casefold(), understand(column.name).remark
    for scale, said in _SCALES:
        if said.search(header):
            table.note(f"The rates in {column} were taken as per {figure(1 / scale)} hours, and turned into per hour.")
            return scale
    if re.search(r"%|\bppm\b", header) or scale_in(header) != 1:
        remark = remark or column.name
    if (
        re.search(r"[02-9%]|ppm", remark)
        or scale_in(remark) != 1
        or (remark and not is_unit(remark.split()[-1].rpartition("/")[2]))
    ):
        problem = f"the unit {quoted(remark)} of {column} is not known"
        raise table.refusal(f"{problem}; give as `multiplier` what turns it into a rate per unit of time")
    if not remark and np.nanmax(rates, initial=0.0) >= _IMPLAUSIBLE_RATE:
        meanings: Meanings = [
            ("they are per unit of time", {"multiplier": 1}),
            ("they are per million hours", {"multiplier": 1e-6}),
            ("they are in FIT", {"multiplier": 1e-9}),
        ]
        table.doubt(f"The rates in {column} are very high for parts.", meanings, column)
    return 1.0


def _mtbf_scale(table: Table, column: Column, rates: Column | None) -> float:
    if rates is None and table.options.multiplier is not None:
        return 1 / checks.positive(table.options.multiplier, "multiplier")
    remark = column.header.remark
    scale = scale_in(f"{column.name} {remark}")
    if rates and is_unit(remark) and not standard_unit(remark).endswith("h"):
        raise table.refusal(f"{column} is in {quoted(remark)} beside the rates of {rates}; give every part a rate")
    if is_unit(remark) and not standard_unit(remark).endswith("h"):
        table.note(f"The rates are per unit of {quoted(remark)}, as in {column}, and not per hour.")
    if scale != 1:
        table.note(f"The times in {column} were multiplied by {figure(scale, 10)}, as its header says.")
    elif remark and not is_unit(remark) and (re.search(r"\d", remark) or len(remark) < 5):
        problem = f"the unit {quoted(remark)} of {column} is not known"
        raise table.refusal(f"{problem}; give as `multiplier` what turns 1 / MTBF into a rate per unit of time")
    return scale


def _read_positive(numbers: Numbers, column: Column) -> Floats:
    values = numbers.read(column)
    column.refuse((values < 0) | np.isinf(values), "must be finite and not negative")
    return values


def _doubt_numbers(table: Table, roles: Roles) -> None:
    for column in roles.free:
        if is_numeric(column) and column.header.meaning != "unit" and column.header.topic not in ("part", "note"):
            name = table.reference(column)
            meanings: Meanings = [("it has no bearing on the rate", {"other_columns": [name]})]
            meanings += [("it counts the parts", {"count_column": name})] * ("count" not in roles)
            meanings += [("it is a factor on the rate", {"factor_columns": [name]})]
            table.doubt(f"{column.title} was set aside.", meanings, column)
