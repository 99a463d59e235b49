"""A population of one or two subpopulations that fail, and the likelihood of life data under it."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from lifetest_server.basics.arrays import Floats, Numeric
from lifetest_server.basics.roots import least_positive
from lifetest_server.distributions.model import LifeModel
from lifetest_server.fitting.standardised import Frame
from lifetest_server.samples.life_data import Kinds


@dataclass(frozen=True)
class Mixture:
    """Each column of `x` is the logit of the first share, then mu and ln b of each subpopulation, standardised.

    With one subpopulation, the rest of the units never fail.
    """

    frame: Frame
    x: Floats

    @classmethod
    def of(cls, frame: Frame, theta: Floats) -> "Mixture":
        """From the solver's parameters, in which each subpopulation is (a, b)."""
        x = theta.copy()
        x[1::2], x[2::2] = theta[1::2] / theta[2::2], np.log(theta[2::2])
        return cls(frame, x)

    @property
    def theta(self) -> Floats:
        theta = self.x.copy()
        theta[2::2] = np.exp(self.x[2::2])
        theta[1::2] *= theta[2::2]
        return theta

    @property
    def log_shares(self) -> tuple[Numeric, Numeric]:
        return special.log_expit(self.x[0]), special.log_expit(-self.x[0])

    @property
    def models(self) -> list[LifeModel]:
        pairs = zip(self.x[1::2], np.exp(self.x[2::2]), strict=True)
        return [self.frame.model(np.array((mu * b, b))) for mu, b in pairs]

    def log_reliability(self, time: Numeric) -> Numeric:
        return self._mixed([model.log_reliability(time) for model in self.models], 0.0)

    def log_unreliability(self, time: Numeric) -> Numeric:
        law = self.frame.family.law
        return self._mixed([law.log_cdf(model.z(time), model.shape) for model in self.models], -np.inf)

    def log_odds_of_failure(self, time: Numeric) -> Numeric:
        return self.log_unreliability(time) - self.log_reliability(time)

    def quantile(self, probability: float) -> Numeric:
        first, *second = self.models
        if not second:
            needed = probability / np.exp(self.log_shares[0])
            return np.where(needed < 1, first.quantile(np.minimum(needed, 1.0)), np.inf)
        low, high = np.sort([model.quantile(probability) for model in self.models], axis=0)
        # The search is over one plus the share of the way from one subpopulation's quantile to the other's.
        found = least_positive(
            lambda s: self.log_unreliability(low + (s - 1) * (high - low)) >= np.log(probability), 1 + 0 * low, 2.0
        )
        return low + (found - 1) * (high - low)

    def log_likelihood(self, kinds: Kinds) -> Floats:
        law, models = self.frame.family.law, self.models
        failures, intervals = kinds.failures.times[:, None], kinds.intervals
        total = np.zeros(self.x.shape[1])
        if kinds.failures:
            jacobian = np.log(failures) if self.frame.family.log_time else 0.0
            densities = [law.log_pdf(m.z(failures), m.shape) + np.log(m.shape) - jacobian for m in models]
            total += kinds.failures.counts @ self._mixed(densities, -np.inf)
        if intervals and intervals.ends is not None:
            cells = [
                law.log_between(m.z(intervals.times[:, None]), m.z(intervals.ends[:, None]), m.shape) for m in models
            ]
            total += intervals.counts @ self._mixed([np.nan_to_num(cell, nan=-np.inf) for cell in cells], -np.inf)
        total += kinds.failures_before.counts @ self.log_unreliability(kinds.failures_before.times[:, None])
        total += kinds.suspensions.counts @ self.log_reliability(kinds.suspensions.times[:, None])
        total -= kinds.entries.counts @ self.log_reliability(kinds.entries.times[:, None])
        return total

    def _mixed(self, parts: list[Numeric], for_the_immortal: float) -> Numeric:
        first, second = self.log_shares
        return np.logaddexp(first + parts[0], second + (parts[1] if len(parts) > 1 else for_the_immortal))
