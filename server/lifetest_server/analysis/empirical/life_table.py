"""Life tables: reliability, density and hazard by interval."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum, auto
from itertools import pairwise

import numpy as np

from lifetest_server.analysis import limits
from lifetest_server.analysis.empirical.bracket import Bracket
from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.assumptions import INDEPENDENT, UNINFORMATIVE
from lifetest_server.basics.errors import InvalidInputError, NotApplicableError
from lifetest_server.basics.estimate import DEFAULT_CONFIDENCE, Exactness, Level, Sides
from lifetest_server.samples.life_data import LifeData, refuse_rows
from lifetest_server.samples.rounding import as_stated


class HazardDivisor(StrEnum):
    START = auto()
    MIDDLE = auto()
    END = auto()


_SHARE_OF_FAILURES = {HazardDivisor.START: 0.0, HazardDivisor.MIDDLE: 0.5, HazardDivisor.END: 1.0}


@dataclass(frozen=True)
class LifeTableRow:
    start: float
    end: float
    at_risk: float
    failures: float
    suspensions: float
    reliability: float
    density: float
    hazard: float | None
    lower: float | None
    upper: float | None
    exactness: Exactness | None


@dataclass(frozen=True)
class TableLife:
    reliability: float
    time: float | None = None
    conservative_time: float | None = None


@dataclass(frozen=True)
class LifeTable:
    rows: list[LifeTableRow]
    lives: list[TableLife]
    mean_hazard: float | None
    hazard_divisor: HazardDivisor
    confidence: float
    assumptions: list[str]


def build_life_table(
    data: LifeData,
    edges: Sequence[float] = (),
    width: float | None = None,
    hazard_divisor: HazardDivisor = HazardDivisor.MIDDLE,
    reliabilities: Sequence[float] = (),
    confidence: float = DEFAULT_CONFIDENCE,
    sides: Sides = Sides.TWO_SIDED,
) -> LifeTable:
    if data.entry is not None:
        raise NotApplicableError("a life table needs every unit seen from new; use Kaplan–Meier", "data.entry")
    cuts = _edges(data, edges, width)
    failures, suspensions, inside = _counts(data, cuts)
    present = data.units - np.cumsum(failures + suspensions) + failures + suspensions
    # Units that left before the table begins were never at risk in it.
    present -= data.counts[(data.upper == np.inf) & (data.lower <= cuts[0])].sum()
    exposed, widths = present - inside / 2, np.diff(cuts)
    curve = np.append(1.0, np.cumprod(1 - failures / np.maximum(exposed, 0.5)))
    divisors = exposed - _SHARE_OF_FAILURES[hazard_divisor] * failures
    hazards = [
        failed / (left * span) if left > 0 else None
        for failed, left, span in zip(failures, divisors, widths, strict=True)
    ]
    columns = (cuts[:-1], cuts[1:], present, failures, suspensions, curve[1:], -np.diff(curve) / widths + 0.0)
    bounds = _bracket(data, cuts).reliability(cuts[1:], curve[1:], Level(confidence, sides))
    of_bounds = ([getattr(bound, name) for bound in bounds] for name in ("lower", "upper", "exactness"))
    cells = zip(*(column.tolist() for column in columns), hazards, *of_bounds, strict=True)
    rows = [LifeTableRow(*row) for row in cells if row[2] > 0]
    known = [(row.hazard, row.end - row.start) for row in rows if row.hazard is not None]
    mean_hazard = sum(h * span for h, span in known) / sum(span for _, span in known) if known else None
    lives = [_life(cuts, curve, level) for level in checks.each(checks.fraction, reliabilities, "reliabilities")]
    assumptions = [INDEPENDENT, *[UNINFORMATIVE] * bool(suspensions.any())]
    if inside.any():
        assumptions.append("Suspensions are spread evenly over their interval. The bounds don't rest on that.")
    if lives:
        assumptions.append("A life between two edges takes the failures to be spread evenly over that interval.")
    return LifeTable(rows, lives, mean_hazard, hazard_divisor, confidence, assumptions)


def _bracket(data: LifeData, cuts: Floats) -> Bracket:
    """Failures whose own intervals overlap are widened to the table's, which don't."""
    bracket = Bracket.of(as_stated(data).kinds())
    if bracket and bracket.overlapping:
        failed, edges = data.upper < np.inf, np.concatenate(([0.0], cuts[1:], [np.inf]))
        cell = np.maximum(np.searchsorted(edges, data.upper) - 1, 0)
        bracket = Bracket.of(LifeData(np.where(failed, edges[cell], data.lower), edges[cell + 1], data.count).kinds())
    assert bracket is not None
    return bracket


def _edges(data: LifeData, edges: Sequence[float], width: float | None) -> Floats:
    if edges:
        checks.unused("beside edges", width=width)
        limits.CELLS.check(len(checks.each(checks.non_negative, edges, "edges")) - 1, "edges")
        if len(edges) < 2 or any(low >= high for low, high in pairwise(edges)):
            raise InvalidInputError("give two or more rising times", "edges")
        return np.array(edges)
    last = float(np.where(np.isfinite(data.upper), data.upper, data.lower).max()) or 1.0
    inspected = (data.lower < data.upper) & (data.upper < np.inf)
    if width is None and inspected.any():
        times = np.unique(np.concatenate((np.maximum(data.lower[inspected], 0.0), data.upper[inspected], [0.0, last])))
        limits.CELLS.check(len(times) - 1, "data", "Give wider edges.")
        return times
    if width is None:
        # Sturges' number of intervals, at a round width.
        rough = last / (1 + math.log2(max(data.kinds().failed, 1)))
        power = 10.0 ** math.floor(math.log10(rough))
        width = min((step * power for step in (1, 2, 2.5, 5, 10)), key=lambda step: abs(math.log(step / rough)))
    limits.CELLS.check(last / checks.positive(width, "width"), "width", "Use a larger width.")
    return np.array([float(f"{step * width:.14g}") for step in range(max(math.ceil(last / width - 1e-9), 1) + 1)])


def _counts(data: LifeData, cuts: Floats) -> tuple[Floats, Floats, Floats]:
    """The failures, the suspensions, and those suspensions that fell strictly inside each interval."""
    failed, counts, size = data.upper < np.inf, data.counts, len(cuts) - 1
    ends = np.where(failed, data.upper, data.lower)
    cell = np.searchsorted(cuts, ends) - 1
    cell[failed & (ends == cuts[0])] = 0
    refuse_rows(failed & (cell < 0), "data", "the failure at {} comes before the first edge", ends)
    straddles = failed & (np.maximum(data.lower, 0.0) < cuts[cell]) & (data.lower < data.upper)
    refuse_rows(
        straddles, "data", "the failure in ({}, {}] can't be placed in one interval", np.maximum(data.lower, 0), ends
    )
    within = (cell >= 0) & (cell < size)
    failures, suspensions, inside = (
        np.bincount(cell[rows & within], counts[rows & within], size).astype(float)
        for rows in (failed, ~failed, ~failed & ~np.isin(ends, cuts))
    )
    return failures, suspensions, inside


def _life(cuts: Floats, curve: Floats, level: float) -> TableLife:
    last = int(np.flatnonzero(curve >= level - 1e-12)[-1])
    if last == len(curve) - 1:
        return TableLife(level, *[float(cuts[last])] * 2) if curve[last] < level + 1e-12 else TableLife(level)
    share = max(curve[last] - level, 0.0) / (curve[last] - curve[last + 1])
    return TableLife(level, float(cuts[last] + share * (cuts[last + 1] - cuts[last])), float(cuts[last]))
