"""How many times one group's B-lives are another's, when each group has a shape of its own."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from lifetest_server.analysis.life.fit import fit
from lifetest_server.analysis.life.options import FitOptions
from lifetest_server.analysis.life.result import Fit
from lifetest_server.basics.estimate import Estimate, Level, Sides
from lifetest_server.samples.life_data import LifeData

# The middle of so narrow an interval is as often above the truth as below it, which a small sample's estimate is not.
_NARROW = 0.2


@dataclass(frozen=True)
class LifeRatio:
    group: str
    reference: str
    ratio: Estimate


@dataclass(frozen=True)
class LogLife:
    """A B-life's estimate, and on the log scale the centre of its bounds and how far each lies from that."""

    estimate: Estimate
    centre: float
    below: float
    above: float


def log_lives(data: LifeData, options: FitOptions, own: Fit) -> list[LogLife]:
    """`own` is the fit with these options."""
    both = replace(options, confidence=1 - 2 * options.level.tail, sides=Sides.TWO_SIDED)
    wide = own if options.sides == Sides.TWO_SIDED else fit(data, both)
    found = []
    for outer, inner in zip(wide.quantiles, fit(data, replace(both, confidence=_NARROW)).quantiles, strict=True):
        centre = (_log(inner.lower) + _log(inner.upper)) / 2
        found.append(LogLife(outer, centre, centre - _log(outer.lower), _log(outer.upper) - centre))
    return found


def ratios_of(lives: Sequence[LogLife], references: Sequence[LogLife], level: Level) -> list[Estimate]:
    """The margins of two calibrated intervals add in squares: Zou's recovery of variance estimates (MOVER).

    A life at or below zero, which a normal fit can give, has no ratio.
    """
    found = []
    for one, other in zip(lives, references, strict=True):
        centre = one.centre - other.centre
        if math.isfinite(centre) and one.estimate.value > 0 and other.estimate.value > 0:
            ends = (centre - math.hypot(one.below, other.above), centre + math.hypot(one.above, other.below))
            lower, upper = (math.exp(end) if end < 700 else math.inf for end in ends)
            value = one.estimate.value / other.estimate.value
            found.append(level.estimate(value, (lower, upper), probability=one.estimate.probability))
    return found


def _log(life: float | None) -> float:
    return math.log(life) if life and life > 0 else -math.inf
