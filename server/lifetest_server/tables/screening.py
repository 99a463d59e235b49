"""Reads units' early measurements, with the fates of those that are known."""

import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.prose import counted
from lifetest_server.tables import words
from lifetest_server.tables.doubts import Meanings
from lifetest_server.tables.framing import frame
from lifetest_server.tables.grid import Grid, listed, quoted
from lifetest_server.tables.headers import mentions
from lifetest_server.tables.numbers import Numbers, is_mostly_numeric, is_numeric
from lifetest_server.tables.options import ReadOptions
from lifetest_server.tables.reading import Reading, describe, with_doubts
from lifetest_server.tables.records import without_limits
from lifetest_server.tables.roles import Roles
from lifetest_server.tables.table import Column, Table

_BAD = words.FAILURE_WORDS | words.LOTS["defectives"] | words.LOTS["rejected"] | words.FAULTS["fails"] | {*"✗✘×"}
_GOOD = words.PASSED | words.LOTS["accepted"] | words.FAULTS["good"] | {"p", *"✓✔√○"}
_UNKNOWN = words.FAULTS["new"] | words.MISSING | {"?", "n a"}
_BEYOND_RANGE = re.compile(r"[<>≤≥]=? ?[-+]?[\d.,]+\S*")
_WITH_UNIT = re.compile(r"([-+]?\d+(?:[.,]\d+| (?=\D)|(?=%))) ?([^\W\d_]{1,4}|%|°\w)")
_FEWEST = 3


@dataclass(frozen=True)
class ScreeningReading(Reading):
    features: list[str]
    units: list[dict[str, Any]]


def read_screening(content: bytes, options: ReadOptions) -> ScreeningReading:
    options.only("measurements for screening", "feature_columns", "failure_values")
    return with_doubts(_read, content, options)


def _read(grid: Grid, options: ReadOptions) -> tuple[Table, ScreeningReading]:
    # New units have no fate and often come last, where they would look like a footer.
    worded = grid.rows[
        [not any(words.plain(cell) in words.TOTALS | words.SUMMARIES for cell in row[:2]) for row in grid.cells]
    ]
    wide = grid.rows[(grid.cells != "").sum(axis=1) > 1]
    table = frame(
        grid, options.changed({"keep_rows": np.intersect1d(worded, wide).tolist()}) if not grid.hidden_rows else options
    )
    table = without_limits(replace(table, options=options))
    roles = Roles(table, ("status", "unit"), "measurements for screening")
    features = [table.column(name, "feature_columns") for name in options.feature_columns]
    roles.set_aside(features)
    stated = {_key(it) for it in options.failure_values or ()}
    fated = [it for it in roles.free if _holds_fates(it, stated)]
    # A check that every unit passed at the start is not their fate.
    fated = [it for it in fated if len({*map(_key, it.sample)} - _UNKNOWN) > 1] or fated
    roles.choose("status", [it for it in fated if not is_numeric(it) or _asks(it) is not None] or fated)
    fates = _fates(table, roles.require("status"))
    roles.choose("unit", (roles.headed("unit") or [it for it in roles.free if it.distinct and not _measures(it)])[:1])
    features = features or [it for it in roles.free if _is_feature(table, it, fates)]
    if not features:
        raise table.refusal("has no column of measurements; name them in `feature_columns`")
    numbers, known = Numbers(table), np.array([fate is not None for fate in fates])
    values = np.array([_readings(numbers, column) for column in features])
    for column, own in zip(features, values, strict=True):
        column.refuse(~np.isfinite(own), "holds no measurement; fill it in, or leave out the row with `skip_rows`")
        if not np.ptp(own[known]):
            raise column.refusal(
                int(known.argmax()), "is the same for every training unit; list that column in `other_columns`"
            )
    names = roles["unit"].cells if "unit" in roles else [""] * len(fates)
    units = [
        {"name": name or f"row {row}", "values": own, "bad": fate}
        for name, row, own, fate in zip(names, table.rows.tolist(), values.T.tolist(), fates, strict=True)
    ]
    contents = f"{fates.count(False):,} good, {fates.count(True):,} bad and {counted(fates.count(None), 'new unit')}"
    reading = describe(
        table,
        {it: role for role, it in roles.items()} | dict.fromkeys(features, "feature"),
        f"{contents}, with {counted(len(features), 'measurement')}",
        "",
    )
    return table, ScreeningReading(**vars(reading), features=[column.name for column in features], units=units)


def _key(cell: str) -> str:
    return words.plain(cell) or cell


def _measures(column: Column) -> bool:
    """Readings such as <0.1, 1.2 mA or #DIV/0! are to be refused, and not passed over as words."""
    with_units = 2 * sum(bool(_WITH_UNIT.fullmatch(cell)) for cell in column.sample) > len(column.sample)
    return is_mostly_numeric(column) or with_units or any(map(_BEYOND_RANGE.fullmatch, column.sample))


def _readings(numbers: Numbers, column: Column) -> Floats:
    """A unit that every cell has changes nothing. Among mA and µA it does, and the cell is refused."""
    parts = [_WITH_UNIT.fullmatch(cell) for cell in column.cells]
    if len(units := {it and it[2] for it in parts}) > 1 or None in units:
        return numbers.read(column)
    return numbers.read_parts(column, [it[1].strip() for it in parts if it])


def _holds_fates(column: Column, stated: set[str]) -> bool:
    keys = {*map(_key, column.sample)} - _UNKNOWN
    if keys & stated and not is_numeric(column):
        return True
    return len(keys & (_BAD | _GOOD)) > len(keys) / 2 or (len(keys) == 2 and keys <= words.YES | words.NO)


def _asks(column: Column) -> bool | None:
    """Whether a yes under this header means a bad unit. Under a negation, as in Not failed, the user is asked."""
    bad, good = (mentions(column.name, [it for it in kind if len(it) > 1]) for kind in (_BAD, _GOOD))
    return bad if bad != good and not _is_negated(column) else None


def _is_negated(column: Column) -> bool:
    # The no of "Failed (yes/no)" is an answer.
    return mentions(re.sub(r"(?i)\(.*|yes\W+(or )?no", "", column.name), words.FAULTS["negation"])


def _fates(table: Table, column: Column) -> list[bool | None]:
    stated, keys = table.options.failure_values, {cell: _key(cell) for cell in column.distinct}
    if stated:
        bad = {*map(_key, stated)}
        keys = {cell: key for cell, key in keys.items() if key in bad or key not in _UNKNOWN}
        verdicts = {key: key in bad for key in keys.values()}
        if others := [quoted(cell) for cell, key in keys.items() if key not in bad | _GOOD | words.YES | words.NO]:
            table.note(f"Taken as good in {column}: {listed(others)}.")
    else:
        denies_failure = _is_negated(column) and mentions(column.name, _BAD | words.FAULTS["fault"])
        yes = _asks(column) is not False and not denies_failure
        verdicts = (
            dict.fromkeys(_BAD, True)
            | dict.fromkeys(_GOOD, False)
            | dict.fromkeys(words.YES, yes)
            | dict.fromkeys(words.NO, not yes)
        )
        if _asks(column) is None and (answers := [cell for cell, key in keys.items() if key in words.YES | words.NO]):
            meanings: Meanings = [
                (f"{cell} is a bad unit", {"failure_values": [cell]})
                for cell in sorted(answers, key=lambda it: not verdicts[keys[it]])
            ]
            table.doubt(f"{column.title} does not say which units are bad.", meanings, column)
    for cell in (cell for cell, key in keys.items() if key not in verdicts and key not in _UNKNOWN):
        raise column.refusal_of(
            cell, "is no fate; write good, bad or nothing, or list the bad ones in `failure_values`"
        )
    fates = [verdicts.get(keys.get(cell, "")) for cell in column.cells]
    for fate, name in ((False, "good"), (True, "bad")):
        if fates.count(fate) < _FEWEST:
            raise table.refusal(
                f"{column} has {counted(fates.count(fate), f'{name} unit')}, and a class needs at least three"
            )
    return fates


def _is_feature(table: Table, column: Column, fates: list[bool | None]) -> bool:
    """A number that counts the rows, or one that is known only with the fate, would make the screen look perfect."""
    if not (column.distinct and _measures(column)):
        return False
    if len(column.distinct) == 1 and mentions(column.name, words.FAULTS["grouping"]):
        return False
    # Serial numbers may have gaps.
    whole = all(cell.isdecimal() for cell in column.cells)
    steps = np.diff([float(it) for it in column.cells]) if whole else np.zeros(1)
    counts = bool((steps > 0).all() or (steps == -1).all()) or (
        whole and mentions(column.name, words.FAULTS["grouping"])
    )
    later = None in fates and all(
        cell.casefold() in words.MISSING for cell, fate in zip(column.cells, fates, strict=True) if fate is None
    )
    if (counts and len(column.distinct) > 1) or later or column.header.meaning in ("time", "failure_times", "unit"):
        meanings: Meanings = [("it is no early measurement", {"other_columns": [table.reference(column)]})]
        table.doubt(
            f"{column.title} was set aside. To use it, list all measurements in `feature_columns`.", meanings, column
        )
        return False
    return True
