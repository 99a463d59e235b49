"""Time redundancy: work that failures interrupt is still done in time if its repairs are short enough."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Floats, Numeric
from lifetest_server.basics.roots import least_positive
from lifetest_server.distributions.composed import Life, constant_rate, from_zero
from lifetest_server.distributions.model import LifeModel
from lifetest_server.distributions.sums import renewal_counts, typical_life
from lifetest_server.systems import limits

_MOST_DOUBLINGS = 40


@dataclass(frozen=True)
class TimeReserve:
    without_reserve: float
    done_in_time: float | None
    least_reserve: float | None
    all_repairs_in_time: float | None
    first_repair_in_time: float | None
    assumptions: list[str]


def analyze_time_reserve(
    rate: float | None = None,
    mtbf: float | None = None,
    work: float | None = None,
    mttr: float | None = None,
    repair: Life | None = None,
    reserve: float | None = None,
    target: float | None = None,
    allowed_repair: float | None = None,
) -> TimeReserve:
    by_rate = checks.exactly_one(rate=rate, mtbf=mtbf) == "rate"
    expected = checks.positive(work, "work") * (
        checks.positive(rate, "rate") if by_rate else 1 / checks.positive(mtbf, "mtbf")
    )
    checks.exactly_one(mttr=mttr, repair=repair)
    law = from_zero(repair or LifeModel.exponential(1 / checks.positive(mttr, "mttr")))
    done = least = every = first = None
    if allowed_repair is not None:
        late = float(law.reliability(checks.positive(allowed_repair, "allowed_repair")))
        every, first = math.exp(-expected * late), 1 + late * math.expm1(-expected)
    if (reserve, target) != (None, None) or allowed_repair is None:
        chance = _fitting_in(expected, law)
        if reserve is not None or target is None:
            done = chance(checks.non_negative(reserve, "reserve"))
        if target is not None:
            least = _least(chance, checks.fraction(target, "target"), typical_life([law]))
    rules = "Failures come at a constant rate, and only during work, which resumes where it stopped."
    return TimeReserve(
        math.exp(-expected),
        done,
        least,
        every,
        first,
        [rules, "The rate and the repair time's law are taken as known."],
    )


def _fitting_in(expected: float, law: Life) -> Callable[[Numeric], float]:
    """The chance that a Poisson number of repairs takes no longer than a reserve."""
    limits.RENEWALS.check(expected, "work")
    counts = np.arange(1, math.ceil(expected + 8 * math.sqrt(expected) + 12))
    weights = np.exp(special.xlogy(counts, expected) - expected - special.gammaln(counts + 1))
    speed, curves = constant_rate(law), renewal_counts(law, len(counts))

    def chance(reserve: Numeric) -> float:
        if not reserve:
            return math.exp(-expected)
        within: Floats = curves(reserve)[2:] if speed is None else special.gammainc(counts, speed * reserve)
        return min(math.exp(-expected) + float(weights @ np.minimum(within, 1.0)), 1.0)

    return chance


def _least(chance: Callable[[Numeric], float], target: float, typical: float) -> float:
    if chance(0.0) >= target:
        return 0.0
    high = next((typical * 2**n for n in range(_MOST_DOUBLINGS) if chance(typical * 2**n) >= target), None)
    if high is None:
        return math.inf
    low = next(
        (high / 2**n for n in range(1, _MOST_DOUBLINGS) if chance(high / 2**n) < target), high / 2**_MOST_DOUBLINGS
    )
    return float(least_positive(lambda reserve: np.bool_(chance(reserve) >= target), low, 2 * low, 1e-12))
