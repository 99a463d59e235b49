"""Reads stress profiles: a row for each step, with its time and a column for each stress."""

import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from lifetest_server.basics.arrays import Floats, Integers
from lifetest_server.basics.prose import counted, figure
from lifetest_server.basics.temperature import unit_stated_in
from lifetest_server.tables import words
from lifetest_server.tables.doubts import Meanings
from lifetest_server.tables.framing import frame
from lifetest_server.tables.grid import Grid, quoted
from lifetest_server.tables.headers import mentions
from lifetest_server.tables.options import ReadOptions
from lifetest_server.tables.reading import Reading, describe, with_doubts
from lifetest_server.tables.roles import Roles
from lifetest_server.tables.status import holds_status_words
from lifetest_server.tables.table import Column, Table
from lifetest_server.tables.times import Times
from lifetest_server.tables.workbook import is_workbook, sheets_with_data

_RAMP = re.compile(r"(.*\d) ?(?:to|bis|à|до|→|->|\.\.\.?|…|–|-) ?([-−+]?\d.*)")
_SYMBOL = re.compile(r"(?<=\d) ?(°[CF]?|%|[kM]?[^\W\d_]{1,2})$")


@dataclass(frozen=True)
class ProfileReading(Reading):
    profile: list[dict[str, Any]]
    time_unit: str


def read_profile(content: bytes, options: ReadOptions) -> ProfileReading:
    options.only("a stress profile", "times_between", "ramps")
    if options.sheet is None and is_workbook(content):
        named = [name for name in sheets_with_data(content) if mentions(name, words.PROFILES["profile"])]
        options = replace(options, sheet=named[0]) if len(named) == 1 else options
    return with_doubts(_read, content, options)


def _read(grid: Grid, options: ReadOptions) -> tuple[Table, ProfileReading]:
    table = frame(grid, options)
    roles, times = _roles(table), Times(table)
    stresses = [column for column in roles.free if _holds_stress(column)]
    if not stresses:
        raise table.refusal("no column holds a stress; give one beside the times, such as Voltage (V)")
    for column in filter(holds_status_words, roles.headed("status", "state", "failed", "censored")):
        problem = f"{column.title} tells failures from survivors, so these rows may be lives and no steps."
        table.doubt(
            problem, [("they are the steps of a profile", {"other_columns": [table.reference(column)]})], column
        )
    rows_of: dict[str, list[int]] = {}
    name = ""
    for index in range(len(table.rows)):
        # A profile's name is often written on its first row only.
        name = (roles["name"].cells[index] or name) if "name" in roles else ""
        rows_of.setdefault(name, []).append(index)
    spellings: dict[str, str] = {}
    for name in rows_of:
        # A step under a mistyped name would be missing from its profile.
        if (usual := spellings.setdefault(name.casefold().rstrip("."), name)) != name:
            raise roles["name"].refusal_of(name, f"is nearly {quoted(usual)}; spell them alike or apart")
    profiles = {name: np.array(rows) for name, rows in rows_of.items()}
    ends, ramps = _ends(table, roles, times, list(profiles.values()))
    steps = []
    for stress, (first, last) in _levels(table, times, stresses).items():
        for name, rows in profiles.items():
            starts, values = first[rows], np.append(last[rows[1:]], last[rows[-1]]) if ramps else last[rows]
            kept = np.diff(ends[rows], prepend=0.0) > 0
            steps += [
                {"end": end, "value": value, "start_value": None if start == value else start}
                | {"profile": name, "stress": stress}
                for end, start, value in zip(*(it[kept].tolist() for it in (ends[rows], starts, values)), strict=True)
            ]
    slopes = sum(step["start_value"] is not None for step in steps)
    contents = f"{counted(len(profiles), 'profile')}: {counted(len(steps) - slopes, 'step')}, {counted(slopes, 'ramp')}"
    contents += f", up to {figure(ends.max(), 10)}" * bool(ends.max() < np.inf)
    by_column = {column: role for role, column in roles.items()} | dict.fromkeys(stresses, "value")
    return table, ProfileReading(
        **vars(describe(table, by_column, contents, times.unit)), profile=steps, time_unit=times.unit
    )


def _roles(table: Table) -> Roles:
    roles = Roles(table, ("time", "lower", "name"), "a stress profile")
    roles.choose("name", [column for column in roles.free if words.plain(column.name) in words.PROFILES["profile"]])
    roles.find("lower", "lower", "start")
    roles.find("time", "upper", "end")
    roles.choose("time", [it for it in roles.free if words.plain(it.name).partition(" ")[0] in words.PROFILES["until"]])
    roles.find("time", "time")
    roles.choose("time", [column for column in roles.free if mentions(column.name, words.PROFILES["duration"])])
    if "lower" not in roles:
        roles.require("time")
    numbering = [
        it for it in roles.free if it.header.meaning == "unit" or words.plain(it.name) in words.PROFILES["step"]
    ]
    roles.set_aside(numbering + roles.headed("time", "count", "failures", "failed", "suspensions", "survivors"))
    return roles


def _holds_stress(column: Column) -> bool:
    numbers = sum(cell.lstrip("-−+")[:1].isdigit() for cell in column.sample)
    return 2 * numbers > len(column.sample) and column.header.topic != "note"


def _levels(table: Table, times: Times, columns: list[Column]) -> dict[str, tuple[Floats, Floats]]:
    """By the stress's name. A ramp may have a column for each end, as Start voltage and End voltage."""
    starts, ends = (
        {name: it for it in columns if (name := _without(it.name, meanings))}
        for meanings in (("start", "lower"), ("end", "upper"))
    )
    pairs = {starts[name]: (name, ends[name]) for name in starts if name in ends}
    levels = {}
    for column in (it for it in columns if it not in [end for _, end in pairs.values()]):
        name, end = pairs.get(column, (column.name, column))
        if (name := _with_symbol(name, column, end)) in levels:
            raise table.refusal(f"two columns are headed {quoted(name)}; give each stress its own name")
        levels[name] = _values(times, column)[0], _values(times, end)[1]
    return levels


def _without(name: str, meanings: tuple[str, ...]) -> str:
    """The header less its word of such a meaning, or nothing if it has none."""
    kept = [word for word in name.split() if words.HEADERS.get(words.plain(word)) not in meanings]
    return " ".join(kept) if len(kept) < len(name.split()) else ""


def _with_symbol(name: str, *columns: Column) -> str:
    """The cells lose their unit's symbol, so all must have the same, and a temperature's must stay in the name."""
    stated = columns[0].header.remark
    usual = stated.lstrip("°") if _SYMBOL.fullmatch(f"1{stated}", 1) else ""
    for column in columns:
        for cell in column.distinct:
            symbol = found[1].lstrip("°") if len(cell) <= 100 and (found := _SYMBOL.search(cell)) else ""
            usual = usual or symbol
            # Case tells mV from MV, but not v from V.
            if symbol and (symbol[:-1], symbol[-1].lower()) != (usual[:-1], usual[-1].lower()):
                raise column.refusal_of(cell, f"is not in {quoted(usual)} as the others are; convert them to one unit")
    return f"{name} ({'°' * (usual == 'F')}{usual})" if usual in ("F", "K") and not unit_stated_in(name) else name


def _values(times: Times, column: Column) -> tuple[Floats, Floats]:
    """The stress at the start and at the end of each row."""
    first, last = (
        times.numbers.read_parts(column, list(parts)) for parts in zip(*map(_sides, column.cells), strict=True)
    )
    column.refuse(~np.isfinite(first + last), "holds no stress; give one in every row, or a ramp as 2 to 5")
    return first, last


def _sides(cell: str) -> tuple[str, str]:
    """A workbook's number stays as it is. Text loses a unit's symbol, as in 85 °C."""
    if len(cell) > 100 or not (_SYMBOL.search(cell) or _RAMP.fullmatch(cell)):
        return cell, cell
    bare = _SYMBOL.sub("", cell)
    ramp = _RAMP.fullmatch(bare)
    return (ramp[1], ramp[2]) if ramp else (bare, bare)


def _ends(table: Table, roles: Roles, times: Times, profiles: list[Integers]) -> tuple[Floats, bool]:
    """The time on test at the end of each row, and whether the stress runs evenly to that of the next row."""
    column = roles.get("time") or roles["lower"]
    last = np.isin(np.arange(len(table.rows)), [rows[-1] for rows in profiles])
    given = times.read_ages(column, required=~last if "time" in roles else True)
    given = np.where(np.isnan(given), np.inf, given)
    ends, ramps = given.copy(), False
    if "time" not in roles or ("lower" not in roles and all(given[rows[0]] == 0 for rows in profiles)):
        ramps = _runs_evenly(table, column)
        for rows in profiles:
            column.refuse(np.isin(np.arange(len(given)), rows[:1]) & (given > 0), "is not 0, where a profile begins")
            ends[rows] = np.append(given[rows[1:]], given[rows[-1]] if ramps else np.inf)
    elif _are_durations(table, roles, given, profiles):
        for rows in profiles:
            ends[rows] = np.cumsum(given[rows])
    begins = np.zeros(len(ends))
    for rows in profiles:
        begins[rows[1:]] = ends[rows[:-1]]
    column.refuse(ends < begins, "is out of order; if the times are the steps' durations, set `times_between`")
    if {"lower", "time"} <= roles.keys():
        gaps = ~np.isclose(times.read_ages(roles["lower"]), begins)
        roles["lower"].refuse(gaps, "is not the end of the step before, or 0 for the first")
    return ends, ramps


def _runs_evenly(table: Table, column: Column) -> bool:
    if table.options.ramps is None and column.header.meaning == "time":
        meanings: Meanings = [
            ("each stress holds until the next time", {"ramps": False}),
            ("the stress runs evenly from row to row", {"ramps": True}),
        ]
        table.doubt(f"The times in {column} were taken as the starts of steps.", meanings, column)
    return bool(table.options.ramps)


def _are_durations(table: Table, roles: Roles, times: Floats, profiles: list[Integers]) -> bool:
    column, stated = roles["time"], table.options.times_between
    if stated is not None:
        return stated
    named = mentions(column.name, words.PROFILES["duration"])
    rising = all((np.diff(times[rows]) > 0).all() for rows in profiles)
    durations = named or (column.header.meaning == "time" and not rising)
    if "lower" not in roles and (rising if named else column.header.meaning == "time"):
        meanings = [
            ("they are the steps' ends", {"times_between": False}),
            ("they are durations", {"times_between": True}),
        ]
        taken = "durations" if durations else "ends"
        table.doubt(
            f"The times in {column} were taken as the steps' {taken}.", meanings[:: -1 if durations else 1], column
        )
    return durations
