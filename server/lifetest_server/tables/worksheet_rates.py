"""The numbers of a worksheet from which criticality comes: rates, shares, quantities and operating times."""

import re
from dataclasses import replace

import numpy as np

from lifetest_server.basics.arrays import Floats
from lifetest_server.tables import words
from lifetest_server.tables.grid import StoredNumber, quoted
from lifetest_server.tables.headers import is_unit, standard_unit, understand
from lifetest_server.tables.numbers import Numbers, bare_count
from lifetest_server.tables.parts import rate_scale
from lifetest_server.tables.roles import Roles
from lifetest_server.tables.table import Column, Table
from lifetest_server.tables.times import Times

_HOURS = {"s": 1 / 3600, "min": 1 / 60, "h": 1.0, "days": 24.0, "weeks": 168.0, "years": 8760.0}
# The symbol in "Failure rate (λp)" or "Operating time (t)" is no unit.
_SYMBOL = re.compile(r" ?\((?:λ\w?|t)\)")


def read_factor(table: Table, numbers: Numbers, roles: Roles, role: str) -> Floats:
    """NaN stands for an empty cell."""
    column = _without_symbol(roles[role])
    if role in ("share", "effect_probability"):
        return _shares(numbers, column)
    if role == "time":
        return _operating_times(table, column, roles.get("rate"))
    values = numbers.read(column) if role == "rate" else numbers.read_parts(column, [*map(bare_count, column.cells)])
    column.refuse((values < 0) | np.isinf(values), "must be finite and not negative")
    return values * rate_scale(table, column, values) if role == "rate" else values


def _without_symbol(column: Column) -> Column:
    name = _SYMBOL.sub("", column.name)
    return column if name == column.name else replace(column, name=name, header=understand(name))


def _shares(numbers: Numbers, column: Column) -> Floats:
    """A workbook stores a cell that shows 55% as 0.55, whatever its header says."""
    marked = np.array([cell.endswith("%") for cell in column.cells])
    values = numbers.read_parts(column, [cell[:-1].strip() if cell.endswith("%") else cell for cell in column.cells])
    stored = all(isinstance(cell, StoredNumber) for cell in column.distinct) and not (values > 1).any()
    shares: Floats = np.where(marked | ("%" in column.name and not stored), values / 100, values)
    column.refuse((shares < 0) | (shares > 1), "is no share from 0 to 1; for percentages, put % in the header")
    return shares


def _operating_times(table: Table, column: Column, rates: Column | None) -> Floats:
    """In the unit of time that the rates are per, which is the hour unless their header names another."""
    times = Times(table)
    values = times.read_ages(column, required=False)
    label = times.unit or _last_unit(column.name)
    if rates is None:
        if label:
            table.note(f"The times in {column} are in {quoted(label)}, so the rates or lives must be in that unit too.")
        return values
    own, per = standard_unit(label), _last_unit(rates.name.removesuffix("(s)")) or "h"
    if not label or own == per:
        return values
    if own not in _HOURS or per not in _HOURS:
        remedy = "put the rates' unit in both headers" if is_unit(label) else "give plain times, in the rates' unit"
        raise table.refusal(f"{column} is in {quoted(label)}, but the rates are per {per.removesuffix('s')}; {remedy}")
    table.note(f"The times in {column} were turned from {own} into {per}, as the rates are per that unit.")
    return values * _HOURS[own] / _HOURS[per]


def _last_unit(header: str) -> str:
    """As in Operating hours, or Failures per year."""
    return words.UNITS.get(words.plain(header).rpartition(" ")[2], "")
