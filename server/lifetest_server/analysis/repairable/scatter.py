"""Bounds on a fleet's mean rate that allow for units whose rates differ."""

import math

import numpy as np
from scipy import special

from lifetest_server.analysis.repairable.histories import Fleet
from lifetest_server.basics.arrays import Floats, Numeric
from lifetest_server.inference.counts import expected_count_ends


def relative_variance(poisson: Numeric, squares: Numeric, by_chance: Numeric, leverage: Numeric) -> Numeric:
    """The variance of an estimate over its square, from the units' squared departures from their mean.

    `poisson` is what that would be at equal rates, and `by_chance` what `squares` would then be. Each further unit of
    `squares` adds `leverage`. For units watched equally long this is the usual variance between units. For others it
    could come out negative, which the second term prevents.
    """
    return np.maximum(poisson + (squares - by_chance) * leverage, np.minimum(squares * leverage, poisson))


def widened(
    ends: tuple[Numeric, Numeric], poisson: Numeric, variance: Numeric, freedom: Numeric, tail: float
) -> tuple[Numeric, Numeric]:
    """Poisson bounds, as multiples of the estimate, moved out to Student's on the log scale where those are wider.

    The margins add in squares. So the exact bounds remain when failures are few or the units agree, and Student's take
    over as the scatter between units outweighs chance.
    """
    if tail >= 0.5:
        return ends
    more = np.maximum(special.stdtrit(freedom, tail) ** 2 * variance - special.ndtri(tail) ** 2 * poisson, 0.0)
    below, above = (np.sqrt(np.log(end) ** 2 + more) for end in ends)
    return np.where(more > 0, np.exp(-below), ends[0]), np.where(more > 0, np.exp(above), ends[1])


def skew_factor(poisson: Numeric, variance: Numeric, tail: float) -> Numeric:
    """How much further the bound on the long side must reach, since a small fleet often lacks the rare extreme unit.

    It is the Cornish–Fisher term of the studentised log of a mean, for a skewness of four coefficients of variation:
    that of lognormal rates whose standard deviation equals their mean.
    """
    return np.exp((5 * special.ndtri(tail) ** 2 + 4) / 6 * np.clip(variance - poisson, 0.0, 1.0) * (tail < 0.5))


def fleet_count_ends(fleet: Fleet, tail: float) -> tuple[float, float]:
    """Bounds on the failures that the fleet's time in operation would bring at the mean rate of such units."""
    failures, by_failure = fleet.failures, all(fleet.by_failure)
    least, most = expected_count_ends(failures, by_failure, tail)
    if not failures or len(fleet.ends) == 1:
        return least, most
    of_failures, of_time = fleet.counts / failures, fleet.ends / fleet.ends.sum()
    # The design fixes one kind of share, and chance the other.
    shares = of_failures if by_failure else of_time
    concentration, others = float(shares @ shares), _sums_of_others(shares)
    spread = float(shares**2 @ (others**2 + _sums_of_others(shares**2)))
    squares = float(((of_failures - of_time) ** 2).sum())
    variance = relative_variance(1 / failures, squares, shares @ others / failures, concentration / max(spread, 1e-200))
    freedom = max(1 / concentration - 1, 1.0)
    below, above = widened((least / failures, most / failures), 1 / failures, variance, freedom, tail)
    # Counts in a set time have their long tail at high rates. Times to a set count have it at low ones, and are twice
    # as skewed by chance alone, so only half of that variance is taken as allowed for.
    skew = float(skew_factor((0.5 if by_failure else 1.0) / failures, variance, tail))
    below, above = below / (skew if any(fleet.by_failure) else 1.0), above * (1.0 if by_failure else skew)
    return failures * float(below), failures * float(above)


def _sums_of_others(values: Floats) -> Floats:
    return np.maximum(math.fsum(values) - values, 0.0)
