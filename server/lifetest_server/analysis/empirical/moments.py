"""The mean and standard deviation of a complete sample."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from lifetest_server.basics.errors import NotApplicableError
from lifetest_server.basics.estimate import DEFAULT_CONFIDENCE, Estimate, Level, Sides
from lifetest_server.samples.life_data import LifeData, merge, refuse_rows


@dataclass(frozen=True)
class Moments:
    units: int
    mean: Estimate
    sd: Estimate
    population_sd: float
    cv: float | None
    confidence: float
    notes: list[str]


def mean_and_sd(data: LifeData) -> tuple[float, float]:
    """With divisor n. An interval counts as its midpoint."""
    refuse_rows(data.upper == np.inf, "data", "is a suspension, and moments need a complete sample; fit a distribution")
    if data.entry is not None:
        raise NotApplicableError("moments are biased under delayed entry; fit a distribution", "data.entry")
    (times,), counts = merge([(np.maximum(data.lower, 0.0) + data.upper) / 2], data.count)
    mean = float(np.average(times, weights=counts))
    return mean, math.sqrt(np.average((times - mean) ** 2, weights=counts))


def estimate_moments(data: LifeData, confidence: float = DEFAULT_CONFIDENCE, sides: Sides = Sides.TWO_SIDED) -> Moments:
    level, units, (mean, population_sd) = Level(confidence, sides), data.units, mean_and_sd(data)
    if units < 2:
        raise NotApplicableError("a standard deviation needs two units", "data")
    sd = population_sd * math.sqrt(units / (units - 1))
    error = sd / math.sqrt(units)
    margin = -special.stdtrit(units - 1, level.tail) * error
    squares = 2 * np.array(
        [special.gammainccinv((units - 1) / 2, level.tail), special.gammaincinv((units - 1) / 2, level.tail)]
    )
    lower, upper = sd * np.sqrt((units - 1) / squares)
    notes = ["The bounds are exact for a normal population. For skewed lives, fit a distribution instead."]
    if (data.lower != data.upper).any():
        notes.append("Each interval was counted as its midpoint.")
    return Moments(
        units,
        level.estimate(mean, (mean - margin, mean + margin), (-math.inf, math.inf), error),
        level.estimate(sd, (lower, upper)),
        population_sd,
        population_sd / mean if mean else None,
        confidence,
        notes,
    )
