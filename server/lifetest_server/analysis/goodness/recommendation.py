"""Which family to use, which others the data can't rule out, and B-lives across them.

A small sample often ranks a wrong family first, and bounds from that family alone then miss far too often.
"""

from collections.abc import Sequence
from dataclasses import replace

from lifetest_server.basics.assumptions import BELOW_ZERO, RULED_OUT
from lifetest_server.basics.estimate import Estimate, Exactness
from lifetest_server.distributions.families import FAMILIES, Distribution
from lifetest_server.distributions.model import LifeModel


def plausible_families(fits: Sequence[tuple[LifeModel, float]]) -> list[Distribution]:
    """From each family's fit and log-likelihood. A fit with many lives below zero counts only if no other does."""
    best = max(value for _, value in fits)
    close = [model for model, value in fits if value >= best - RULED_OUT]
    return [model.family.name for model in [m for m in close if m.unreliability(0.0) <= BELOW_ZERO] or close]


def recommended_family(plausible: Sequence[Distribution]) -> Distribution:
    """The Weibull if it will do, since a lead that chance can explain is no reason to leave it. Otherwise the
    first in rank, preferring a free shape, and then lives that can't be negative."""

    def drawbacks(name: Distribution) -> tuple[bool, ...]:
        return name != Distribution.WEIBULL, FAMILIES[name].fixed_shape is not None, not FAMILIES[name].log_time

    return min(plausible, key=drawbacks)


def spanning(own: Estimate, all_families: Sequence[Estimate]) -> Estimate:
    """The recommended family's estimate, with bounds that hold whichever of the families is the true one."""
    lower = min(estimate.lower for estimate in all_families if estimate.lower is not None)
    upper = max(estimate.upper for estimate in all_families if estimate.upper is not None)
    exactness = Exactness.CONSERVATIVE if len(all_families) > 1 else Exactness.APPROXIMATE
    return replace(own, lower=min(max(lower, 0.0), own.value), upper=upper, standard_error=None, exactness=exactness)
