"""The single sampling tables of MIL-STD-105E, from their regular construction.

Sample sizes and AQLs both rise by steps of about 10^(1/5). So their product, and with it the acceptance number, is the
same along each diagonal of a table. A cell with no plan has an arrow to the nearest one in its column.
"""

import re
from bisect import bisect_left
from dataclasses import dataclass
from enum import StrEnum, auto

from lifetest_server.basics import checks
from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.basics.prose import figure


class Inspection(StrEnum):
    NORMAL = auto()
    TIGHTENED = auto()
    REDUCED = auto()
    DISCONTINUED = auto()


AQLS = [float(f"{step * 10.0**power:.2g}") for power in range(-2, 4) for step in (1, 1.5, 2.5, 4, 6.5)][:26]
_LETTERS = "ABCDEFGHJKLMNPQR"
_SIZES = (2, 3, 5, 8, 13, 20, 32, 50, 80, 125, 200, 315, 500, 800, 1250, 2000, 3150)
_LOTS = (8, 15, 25, 50, 90, 150, 280, 500, 1_200, 3_200, 10_000, 35_000, 150_000, 500_000)
# For each level, the largest lot of each code letter but its last.
_LARGEST_LOTS = {
    "S-1": (50, 500, 35_000),
    "S-2": (25, 150, 1_200, 35_000),
    "S-3": (15, 50, 150, 500, 3_200, 35_000, 500_000),
    "S-4": (15, 25, 90, 150, 500, 1_200, 10_000, 35_000, 500_000),
    "I": (15, 25, *_LOTS[4:]),
    "II": _LOTS,
    "III": (0, *_LOTS),
}
# By the diagonal, counted from that of the normal table's plans with no defective.
_NORMAL = {0: 0, **dict(enumerate((1, 2, 3, 5, 7, 10, 14, 21, 30, 44), start=3))}
_TIGHTENED = {1: 0, **dict(enumerate((1, 2, 3, 5, 8, 12, 18, 27, 41), start=4))}
_REDUCED = {0: 0, **dict(enumerate((0, 1, 1, 2, 3, 5, 7, 10, 14, 21), start=3))}
_FIRST_DIAGONAL = AQLS.index(6.5)
# The two highest acceptance numbers are printed only down to the letter E.
_LAST_LONG_DIAGONAL, _LAST_SHORT_ROW = 10, _LETTERS.index("E")


@dataclass(frozen=True)
class Entry:
    letter: str  # of the lot; the arrows may lead to another row's sample
    level: str
    units: int
    accept: int
    reject: int


def entry_for(lot_size: int, aql: float | None, level: str, inspection: Inspection) -> Entry:
    name = re.sub(r"^S[ _-]?", "S-", level.strip().upper()) or "II"
    name = {"1": "I", "2": "II", "3": "III"}.get(name, name)
    if name not in _LARGEST_LOTS:
        raise InvalidInputError(f"{level!r} is no inspection level; choose from {', '.join(_LARGEST_LOTS)}", "level")
    if inspection == Inspection.DISCONTINUED:
        raise InvalidInputError("has no plan; choose normal, tightened or reduced", "inspection")
    start = bisect_left(_LARGEST_LOTS[name], lot_size)
    return Entry(_LETTERS[start], name, *plan_at(start, _column(aql), inspection))


def plan_at(start: int, column: int, inspection: Inspection) -> tuple[int, int, int]:
    """The sample, the acceptance number and the rejection number, after following any arrow."""
    rows = range(len(_LETTERS) + (inspection == Inspection.TIGHTENED and column == AQLS.index(0.025)))
    plans = {row: plan for row in rows if (plan := _printed(row, column, inspection))}
    diagonal = start + column - _FIRST_DIAGONAL
    upwards = diagonal > _LAST_LONG_DIAGONAL or (diagonal == 1 and inspection != Inspection.TIGHTENED)
    above, below = [row for row in plans if row <= start][-1:], [row for row in plans if row >= start][:1]
    return plans[(above + below if upwards else below + above)[0]]


def _printed(row: int, column: int, inspection: Inspection) -> tuple[int, int, int] | None:
    diagonal = row + column - _FIRST_DIAGONAL
    table = {Inspection.NORMAL: _NORMAL, Inspection.TIGHTENED: _TIGHTENED}.get(inspection, _REDUCED)
    if diagonal not in table or (diagonal > _LAST_LONG_DIAGONAL and row > _LAST_SHORT_ROW):
        return None
    accept = table[diagonal]
    if inspection != Inspection.REDUCED:
        return (
            None
            if row == 0 and inspection == Inspection.TIGHTENED and not accept
            else (_SIZES[row], accept, accept + 1)
        )
    # A reduced sample is that of two letters before. A and B have none, so they take the normal plans for 2 units.
    if row == 0 or (row == 1 and diagonal > 6):
        return _printed(0, column, Inspection.NORMAL)
    if row == 1 and diagonal > 4:
        return _SIZES[0], _NORMAL[diagonal - 1], _NORMAL[diagonal - 1] + 2
    return _SIZES[max(row - 2, 0)], accept, accept + {0: 1, 3: 2, 4: 2}.get(diagonal, 3)


def _column(aql: float | None) -> int:
    value = checks.positive(aql, "aql")
    for column, printed in enumerate(AQLS):
        if abs(value / printed - 1) < 1e-9:
            return column
    place = bisect_left(AQLS, value)
    nearest = " or ".join(figure(near) for near in AQLS[max(place - 1, 0) : place + 1])
    raise InvalidInputError(
        f"{figure(value)} is not an AQL of the standard, which gives them in percent; use {nearest}", "aql"
    )
