"""Sampling by variables: a normal measurement against one specification limit."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from lifetest_server.basics.arrays import Numeric
from lifetest_server.basics.prose import figure, rounded_down
from lifetest_server.basics.roots import least_whole
from lifetest_server.planning import limits
from lifetest_server.planning.evaluation import spread_levels
from lifetest_server.planning.plan import OperatingPoint
from lifetest_server.planning.requirement import FractionRequirement


@dataclass(frozen=True)
class VariablesPlan:
    rule: str
    units: int
    acceptance_constant: float
    producer_risk: float
    consumer_risk: float
    curve: list[OperatingPoint]
    assumptions: list[str]


def plan_variables(requirement: FractionRequirement, known_sd: bool = False) -> VariablesPlan:
    """The smallest sample, with the constant that meets the producer's risk.

    sqrt(n) (limit - mean)/sd is normal with a known sd, and otherwise noncentral t.
    """
    (good, bad), risks = requirement.fractions, requirement.risks

    def constant(units: Numeric) -> Numeric:
        shift = -special.ndtri(good) * np.sqrt(units)
        point = (
            shift + special.ndtri(risks.producer) if known_sd else special.nctdtrit(units - 1, shift, risks.producer)
        )
        return point / np.sqrt(units)

    def rejects(units: Numeric, k: Numeric, fraction: float) -> Numeric:
        root, shift = np.sqrt(units), -special.ndtri(fraction) * np.sqrt(units)
        if known_sd:
            return special.ndtr(k * root - shift)
        chance = special.nctdtr(units - 1, shift, k * root)
        # SciPy gives NaN deep in a tail.
        return np.where(np.isnan(chance), k * root > shift, chance)

    most = limits.FAILURES.most
    units = int(least_whole(lambda n: 1 - rejects(n, constant(n), bad) <= risks.consumer, 2 - known_sd, most))
    if units > most:
        raise limits.FAILURES.exceeded("these fractions take too many units", "requirement", "Move them further apart.")
    k = rounded_down(float(constant(units)), 9)
    # Rounding down keeps the producer's risk. The rule has the fewest digits that keep the consumer's too.
    rounded = (rounded_down(k, digits) for digits in range(6, 9))
    ruled = next((near for near in rounded if 1 - rejects(units, near, bad) <= risks.consumer), k)
    curve = [
        OperatingPoint(1 - float(rejects(units, k, level)), units * level, fraction=level, expected_trials=units)
        for level in spread_levels(good, bad, fractions=True)
    ]
    rule = (
        f"Measure {units:,} units: accept if their mean lies at least {figure(ruled, 9)} "
        f"{'known' if known_sd else 'sample'} standard deviations inside the specification limit, and otherwise reject."
    )
    assumptions = [
        "Measurements are independent and normal, far into the tail, with one specification limit. Their standard "
        f"deviation {'is known' if known_sd else 'is estimated from the sample'}.",
        "The sample is drawn at random from a much larger lot, and is measured without error.",
    ]
    producer_risk, consumer_risk = float(rejects(units, k, good)), 1 - float(rejects(units, k, bad))
    return VariablesPlan(rule, units, k, producer_risk, consumer_risk, curve, assumptions)
