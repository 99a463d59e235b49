"""Normal tolerance limits: mean ± k sd, between which a stated share of all units lies."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from lifetest_server.analysis.empirical.moments import estimate_moments
from lifetest_server.basics import checks
from lifetest_server.basics.assumptions import INDEPENDENT
from lifetest_server.basics.errors import InvalidInputError, NotApplicableError
from lifetest_server.basics.estimate import DEFAULT_CONFIDENCE, Exactness, Sides
from lifetest_server.basics.roots import least_positive
from lifetest_server.distributions.families import Distribution
from lifetest_server.samples.life_data import LifeData, refuse_rows
from lifetest_server.samples.rounding import unheeded

_NODES = 200


@dataclass(frozen=True)
class Tolerance:
    k: float
    lower: float | None
    upper: float | None
    units: int
    mean: float | None
    sd: float | None
    exactness: Exactness
    notes: list[str]
    assumptions: list[str]


def estimate_tolerance(
    data: LifeData | None = None,
    units: int | None = None,
    mean: float | None = None,
    sd: float | None = None,
    content: float | None = None,
    confidence: float = DEFAULT_CONFIDENCE,
    sides: Sides = Sides.TWO_SIDED,
    distribution: Distribution = Distribution.NORMAL,
) -> Tolerance:
    content, confidence = checks.fraction(content, "content"), checks.fraction(confidence, "confidence")
    if distribution not in (Distribution.NORMAL, Distribution.LOGNORMAL):
        problem = "must be normal or lognormal; for another family, the bound of a B-life is a one-sided limit"
        raise InvalidInputError(problem, "distribution")
    logged, notes = distribution == Distribution.LOGNORMAL, list[str]()
    assumptions = [INDEPENDENT, f"The values follow the {distribution} distribution."]
    if checks.exactly_one(data=data, units=units) == "data" and data:
        checks.unused("beside data", mean=mean, sd=sd)
        units, mean, sd, notes, verdict = _summarised(data, logged)
        assumptions[1] += verdict
    elif mean is not None or sd is not None:
        mean, sd = checks.finite(mean, "mean"), checks.positive(sd, "sd")
    units = checks.at_least(units, 2, "units")
    k = (_two_sided if sides == Sides.TWO_SIDED else _one_sided)(units, content, confidence)
    lower = upper = None
    if mean is not None and sd is not None:
        ends = np.array(
            [-np.inf if sides == Sides.UPPER else mean - k * sd, np.inf if sides == Sides.LOWER else mean + k * sd]
        )
        lower, upper = (np.exp(ends) if logged else ends).tolist()
    return Tolerance(
        k, lower, upper, units, mean, sd, Exactness.APPROXIMATE if notes else Exactness.EXACT, notes, assumptions
    )


def _summarised(data: LifeData, logged: bool) -> tuple[int, float, float, list[str], str]:
    problem = "is no exact value, and these limits need a complete sample; fit a distribution, and bound a B-life"
    refuse_rows(data.lower != data.upper, "data", problem)
    if logged:
        refuse_rows(data.lower == 0, "data", "is 0, which has no logarithm")
    values = np.log(data.lower) if logged else data.lower
    # The moments are of lives, which can't be negative.
    floor = min(float(values.min()), 0.0)
    found = estimate_moments(replace(data, lower=values - floor, upper=values - floor, resolution=0.0, rounding=None))
    if not found.sd.value > 0:
        raise NotApplicableError("the values are all the same, so they show no spread", "data")
    notes = [f"The values don't look {'log' * logged}normal, so the limits may be far off."] * (len(found.notes) > 1)
    notes += ["The values are taken as they stand, with no allowance for their rounding."] * bool(
        unheeded(data) or data.rounding
    )
    return (
        found.units,
        found.mean.value + floor,
        found.sd.value,
        notes,
        found.assumptions[-1].partition("distributed.")[2],
    )


def _one_sided(units: int, content: float, confidence: float) -> float:
    from scipy.stats import nct

    return float(nct.ppf(confidence, units - 1, special.ndtri(content) * math.sqrt(units))) / math.sqrt(units)


def _two_sided(units: int, content: float, confidence: float) -> float:
    """Exact (Odeh, 1978). With the mean off by x the limits must reach r(x), and k sd does so by chi-square."""
    nodes, weights = np.polynomial.legendre.leggauss(_NODES)
    scores = 4.5 * (nodes + 1)
    weights, errors = weights * np.exp(-(scores**2) / 2), scores / math.sqrt(units)
    reach = least_positive(
        lambda r: special.ndtr(-errors - r) + special.ndtr(errors - r) <= 1 - content, np.full(_NODES, 1e-120), 60.0
    )

    def suffices(k: float) -> bool:
        return bool(
            weights @ special.chdtr(units - 1, (units - 1) * (reach / k) ** 2) <= (1 - confidence) * weights.sum()
        )

    return float(least_positive(suffices, 1e-120, 1e20))
