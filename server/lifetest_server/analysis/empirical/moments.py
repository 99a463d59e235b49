"""The mean and standard deviation of a complete sample."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from lifetest_server.basics.assumptions import INDEPENDENT, LEVEL, checked
from lifetest_server.basics.errors import NotApplicableError
from lifetest_server.basics.estimate import DEFAULT_CONFIDENCE, Estimate, Exactness, Level, Sides
from lifetest_server.basics.prose import p_clause
from lifetest_server.samples.life_data import LifeData, merge, refuse_rows
from lifetest_server.samples.rounding import as_stated

# With fewer units, the tests often miss even exponential lives.
_FEW_UNITS = 20
_FEWEST_FOR_SKEWNESS = 8
_MOST_FOR_SHAPIRO = 5_000


@dataclass(frozen=True)
class Moments:
    units: int
    mean: Estimate
    sd: Estimate
    population_sd: float
    cv: float | None
    confidence: float
    notes: list[str]
    assumptions: list[str]


def mean_and_sd(data: LifeData) -> tuple[float, float]:
    """With divisor n. An interval counts as its midpoint."""
    refuse_rows(data.upper == np.inf, "data", "is a suspension, and moments need a complete sample; fit a distribution")
    if data.entry is not None:
        raise NotApplicableError("moments are biased under delayed entry; fit a distribution", "data.entry")
    (times,), counts = merge([(np.maximum(data.lower, 0.0) + data.upper) / 2], data.count)
    mean = float(np.average(times, weights=counts))
    return mean, math.sqrt(np.average((times - mean) ** 2, weights=counts))


def estimate_moments(data: LifeData, confidence: float = DEFAULT_CONFIDENCE, sides: Sides = Sides.TWO_SIDED) -> Moments:
    data = as_stated(data)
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
    exactness = Exactness.EXACT
    if (data.lower != data.upper).any():
        notes.append("Each interval was counted as its midpoint.")
        exactness = Exactness.APPROXIMATE
    p_value, test = _normality(data, mean, population_sd)
    normal = checked("The lives are normally distributed.", p_value, test, units < _FEW_UNITS)
    if p_value is not None and p_value <= LEVEL:
        notes.append(f"The lives don't look normal ({test}, {p_clause(p_value)}), so the bounds may be far off.")
    return Moments(
        units,
        level.estimate(mean, (mean - margin, mean + margin), (-math.inf, math.inf), error, exactness=exactness),
        level.estimate(sd, (lower, upper), exactness=exactness),
        population_sd,
        population_sd / mean if mean else None,
        confidence,
        notes,
        [INDEPENDENT, normal],
    )


def _normality(data: LifeData, mean: float, sd: float) -> tuple[float | None, str]:
    """Shapiro and Wilk's test takes the ties of grouped or rounded times for a misfit, and the skewness does not."""
    from scipy import stats

    (times,), counts = merge([(np.maximum(data.lower, 0.0) + data.upper) / 2], data.count)
    units = data.units
    if units < 3 or len(times) < 2 or not sd:
        return None, ""
    scores = (times - mean) / sd
    if units <= _MOST_FOR_SHAPIRO and len(times) > units / 2 and (data.lower == data.upper).all():
        return float(stats.shapiro(np.repeat(scores, counts.astype(np.intp))).pvalue), "Shapiro–Wilk test"
    if units < _FEWEST_FOR_SKEWNESS:
        return None, ""
    error = math.sqrt(6 * (units - 2) / ((units + 1) * (units + 3)))
    return float(2 * special.ndtr(-abs(np.average(scores**3, weights=counts)) / error)), "test of skewness"
