"""The exact law of the r-th failure, against exposure: time in mean lives.

In total time on test, failures are a Poisson process under every scheme. In calendar time without
replacement, each of N units has failed or not, so the count is binomial.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from lifetest_server.basics.arrays import Numeric
from lifetest_server.basics.limits import Limit
from lifetest_server.basics.prose import figure, rounded_up
from lifetest_server.basics.roots import least_whole
from lifetest_server.planning import limits
from lifetest_server.planning.requirement import Risks

# Lengths are moved this far to the safe side, so that rounding can't put a risk above its target.
SAFE = 1e-12


@dataclass(frozen=True)
class Counting:
    """`units` is None for the Poisson law."""

    units: Numeric = None

    def reached(self, failures: Numeric, exposure: Numeric) -> Numeric:
        """The chance of at least `failures` by then."""
        if self.units is None:
            return special.gammainc(failures, exposure)
        return special.betainc(failures, self.units - failures + 1, -np.expm1(-exposure))

    def not_reached(self, failures: Numeric, exposure: Numeric) -> Numeric:
        if self.units is None:
            return special.gammaincc(failures, exposure)
        others = self.units - failures + 1
        early = special.betaincc(failures, others, -np.expm1(-exposure))
        return np.where(exposure < 1, early, special.betainc(others, failures, np.exp(-exposure)))

    def exposure_reached(self, failures: Numeric, chance: Numeric) -> Numeric:
        if self.units is None:
            return special.gammaincinv(failures, chance)
        return -np.log1p(-special.betaincinv(failures, self.units - failures + 1, chance))

    def exposure_not_reached(self, failures: Numeric, chance: Numeric) -> Numeric:
        if self.units is None:
            return special.gammainccinv(failures, chance)
        others = self.units - failures + 1
        failed = special.betainccinv(failures, others, chance)
        return np.where(failed < 0.99, -np.log1p(-failed), -np.log(special.betaincinv(others, failures, chance)))

    def ratio_told_apart(self, failures: Numeric, risks: Risks) -> Numeric:
        """The least ratio of mean lives at which rejecting at `failures` can hold both risks."""
        least = self.exposure_not_reached(failures, risks.consumer) / self.exposure_reached(failures, risks.producer)
        return least * (1 + 2 * SAFE)


POISSON = Counting()


def fewest_failures(ratio: float, risks: Risks, limit: Limit = limits.FAILURES) -> int:
    """The least rejection number that can hold both risks in total time. No scheme does with fewer."""
    failures = int(least_whole(lambda r: POISSON.ratio_told_apart(r, risks) <= ratio, 1, limit.most))
    if failures > limit.most:
        least = 1 + rounded_up(float(POISSON.ratio_told_apart(limit.most, risks)) - 1, 2)
        raise limit.exceeded(
            f"telling apart levels whose ratio is {figure(ratio, 8)} takes too many failures",
            "requirement",
            f"A ratio of at least {figure(least, 8)}, or larger risks, would work.",
        )
    return failures
