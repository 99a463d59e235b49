"""Meter readings as a grid: a column per unit and a row per read-out, or the other way round."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from lifetest_server.tables import words
from lifetest_server.tables.dates import is_date, moment_texts
from lifetest_server.tables.event_rows import dates_of, find_dates
from lifetest_server.tables.grid import Grid
from lifetest_server.tables.headers import is_unit, understand
from lifetest_server.tables.logged import Lab, SheetEvent
from lifetest_server.tables.options import ReadOptions
from lifetest_server.tables.roles import Roles
from lifetest_server.tables.table import Column, Table
from lifetest_server.tables.times import Times

_SEARCHED_ROWS = 100
# A reading with a word before or after it: 310 F, F 310, 310 (failed).
_MARKED = re.compile(
    r"(?P<before>[^\W\d][^\d]*?)?[ :(]*(?P<number>\d(?:[\d.,:' ]*\d)?)?[ ,(]*(?P<after>[^\W\d][^\d]*?)?\)?"
)
_NUMBERED = re.compile(r"(\D+?) ?\d+")

# Which read-out a reading belongs to, by its place in the sheet.
Numbered = tuple[int, SheetEvent]


def header_of_grid(grid: Grid, options: ReadOptions, lab: Lab) -> int | None:
    """The row that names the units or the read-outs. Serial numbers and dates would not pass for headers."""
    if not lab.clock or options.columns.keys() & {"time"}:
        return None
    for number, row in zip(grid.rows[:_SEARCHED_ROWS].tolist(), grid.cells[:_SEARCHED_ROWS], strict=True):
        if options.header_row not in (None, number):
            continue
        cells = [cell for cell in row if cell]
        serials = [serial for cell in cells if (serial := lab.serial(cell))]
        others = [cell for cell in cells if not lab.serial(cell)]
        of_data = any(cell[0].isdigit() for cell in others) and not all(map(str.isdigit, others[1:] or ["x"]))
        if len(set(serials)) >= min(2, len(lab.serials)) and not of_data and not lab.kind(cells[0], options):
            return int(number)
        meanings = [understand(cell).meaning for cell in cells[:50]]
        if "unit" in meanings and len(cells) > 1 and any(map(_names_read_out, cells)):
            return int(number)
        if sum(map(bool, meanings)) > 1 or any(cell.casefold() in ("kind", "event") for cell in cells):
            return None
    return None


def grid_events(table: Table, roles: Roles, times: Times, lab: Lab) -> tuple[list[SheetEvent], dict[Column, str]]:
    """The events, and the role of each column that was used."""
    by_read_out = [column for column in roles.free if _names_read_out(column.name) and not lab.serial(column.name)]
    by_unit = [column for column in roles.free if lab.serial(column.name)]
    if by_unit:
        roles.set_aside(by_unit)
    numbered = list(_unit_columns(table, roles, times, lab, by_unit) if by_unit else [])
    numbered += _read_out_columns(table, roles, times, lab, by_read_out) if not by_unit else []
    # A failure that is marked at a read-out came before it, whichever column it stands in.
    numbered.sort(key=lambda item: (item[0], math.inf if item[1].kind == "reading" else item[1].time or math.inf))
    used = {column: role for role, column in roles.items()} | dict.fromkeys(by_unit or by_read_out, "time")
    return [event for _, event in numbered], used


def _names_read_out(header: str) -> bool:
    numbered = _NUMBERED.fullmatch(header[:50])
    return is_date(header) or bool(numbered and understand(numbered[1]).topic in ("week", "date"))


def _unit_columns(table: Table, roles: Roles, times: Times, lab: Lab, columns: list[Column]) -> Iterator[Numbered]:
    find_dates(roles, replace(lab, clock="calendar"))
    roles.choose("note", [column for column in roles.free if column.header.topic == "note"][:1])
    roles.choose("status", [c for c in roles.free if c.header.meaning == "status" or c.header.topic == "kind"])
    moments, seen = dates_of(table, roles, lab), set[str]()
    for column in columns:
        unit = lab.serial(column.name) or ""
        if unit in seen:
            raise table.refusal(f"{column} is the second for unit {unit}; list one of them in `other_columns`")
        seen.add(unit)
        yield from _readings(table, times, lab, column, [(unit, at) for at in moments])
    for index, cell in enumerate(roles["status"].cells if "status" in roles else ()):
        kind = lab.kind(cell, table.options) if cell.casefold() not in words.MISSING else "reading"
        if kind not in ("pause", "resume", "reading"):
            remedy = "mark a failure in its unit's own cell, as 310 F"
            raise roles["status"].refusal(index, f"is not a pause or resume of the stand; {remedy}")
        if kind != "reading":
            yield index, SheetEvent(int(table.rows[index]), kind, at=moments[index])


def _read_out_columns(table: Table, roles: Roles, times: Times, lab: Lab, columns: list[Column]) -> Iterator[Numbered]:
    headed = roles.headed("unit")
    roles.choose("unit", [column for column in headed if all(map(lab.serial, column.distinct[:20]))][:1] or headed)
    units = [lab.serial(cell) or cell for cell in roles.require("unit").cells]
    headers = [column.name if is_date(column.name) else "" for column in columns]
    heading = Column("the headers", 0, understand(""), headers, np.full(len(headers), table.header_row))
    moments = moment_texts(table, heading, None, midnight=False)
    stopped: set[str] = set()
    for number, (column, at) in enumerate(zip(columns, moments, strict=True)):
        found = _readings(table, times, lab, column, [(unit, at) for unit in units], stopped)
        yield from ((number, event) for _, event in found)


def _readings(
    table: Table, times: Times, lab: Lab, column: Column, places: list[tuple[str, str]], stopped: set[str] | None = None
) -> Iterator[Numbered]:
    """`places` are the unit and the date of each cell. `stopped` gathers the units that have failed or left."""
    stopped = set() if stopped is None else stopped
    numbers, kinds = zip(*(_split(table, lab, column, index) for index in range(len(column.cells))), strict=True)
    remark = column.header.remark if is_unit(column.header.remark) else ""
    bare = replace(column, cells=list(numbers), header=replace(column.header, remark=remark))
    values = times.read_ages(bare, required=False).tolist()
    for index, (value, kind, (unit, at)) in enumerate(zip(values, kinds, places, strict=True)):
        if math.isnan(value):
            if kind != "reading" and unit not in stopped:
                raise column.refusal(index, "needs the reading at which the unit stopped; write it as 310 F")
            continue
        stopped.update([unit] * (kind != "reading"))
        event = SheetEvent(int(table.rows[index]), kind, unit, value, at)
        yield index, replace(event, kind="failure", relevant=False) if kind == "non_relevant" else event


def _split(table: Table, lab: Lab, column: Column, index: int) -> tuple[str, str]:
    """A cell's number, and the kind of event that its mark makes it."""
    cell = column.cells[index]
    parts = _MARKED.fullmatch(cell) if len(cell) < 100 and cell.casefold() not in words.MISSING else None
    mark = " ".join(filter(None, parts.group("before", "after"))) if parts else ""
    if parts is None or not mark or (is_unit(mark) and not lab.kind(mark, table.options)):
        return cell, "reading"
    unit, _, rest = mark.partition(" ")
    kind = lab.kind(mark, table.options) or (lab.kind(rest, table.options) if is_unit(unit) else None)
    if kind not in ("reading", "failure", "non_relevant", "withdrawal", "start", "restart"):
        remedy = "write a failure as 310 F, or list the mark in `failure_values` or `suspension_values`"
        raise column.refusal(index, f"has a mark that is not known; {remedy}")
    return parts["number"] or "", kind
