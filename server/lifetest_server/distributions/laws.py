"""The standard laws of Z in g(T) = mu + sigma Z, computed in log space.

Every function takes `shape`, which is 1/sigma. Only the gamma's law depends on it.
"""

import math
from abc import ABC, abstractmethod

import numpy as np
from scipy import special

from lifetest_server.basics.arrays import Numeric, log1mexp

# A log-probability with its first and second derivative in z.
Expansion = tuple[Numeric, Numeric, Numeric]

_LOG_ROOT_TWO_PI = 0.5 * math.log(2 * math.pi)


class Law(ABC):
    depends_on_shape = False

    @abstractmethod
    def log_pdf(self, z: Numeric, shape: Numeric) -> Numeric: ...

    @abstractmethod
    def log_sf(self, z: Numeric, shape: Numeric) -> Numeric: ...

    @abstractmethod
    def log_cdf(self, z: Numeric, shape: Numeric) -> Numeric: ...

    @abstractmethod
    def z_at(self, log_sf: Numeric, shape: Numeric) -> Numeric:
        """The inverse of `log_sf`, which keeps its accuracy in both tails."""

    @abstractmethod
    def failure(self, z: Numeric, shape: Numeric) -> Expansion:
        """The log-density and its derivatives."""

    @abstractmethod
    def moments(self, shape: Numeric) -> tuple[Numeric, Numeric]:
        """The mean and variance of Z."""

    @abstractmethod
    def log_mgf(self, s: Numeric, shape: Numeric) -> Numeric:
        """ln E exp(s Z) for s >= 0; infinite where it diverges."""

    def log_hazard(self, z: Numeric, shape: Numeric) -> Numeric:
        return self.log_pdf(z, shape) - self.log_sf(z, shape)

    def survival(self, z: Numeric, shape: Numeric) -> Expansion:
        """The log-survival and its derivatives."""
        density, score, _ = self.failure(z, shape)
        value = self.log_sf(z, shape)
        hazard = np.exp(density - value)
        return value, -hazard, -hazard * (hazard + score)

    def failure_before(self, z: Numeric, shape: Numeric) -> Expansion:
        """The log-distribution function and its derivatives."""
        density, score, _ = self.failure(z, shape)
        value = self.log_cdf(z, shape)
        ratio = np.exp(density - value)
        return value, ratio, np.where(ratio > 0, ratio * (score - ratio), 0.0)

    def log_between(self, lower: Numeric, upper: Numeric, shape: Numeric) -> Numeric:
        """ln P(lower < Z <= upper), as a difference of whichever tails are the smaller."""
        above, below = self.log_sf(lower, shape), self.log_cdf(upper, shape)
        from_above = above + log1mexp(self.log_sf(upper, shape) - above)
        from_below = below + log1mexp(self.log_cdf(lower, shape) - below)
        return np.where(above < below, from_above, from_below)

    # The link puts a reliability on an unbounded scale that rises with z.
    def link(self, z: Numeric, shape: Numeric) -> Numeric:
        return z

    def z_at_link(self, link: Numeric, shape: Numeric) -> Numeric:
        return link

    def reliability_at_link(self, link: Numeric) -> Numeric:
        return np.exp(self.log_sf(link, 1.0))


class SmallestExtremeValue(Law):
    def log_pdf(self, z: Numeric, shape: Numeric) -> Numeric:
        return z - np.exp(z)

    def log_sf(self, z: Numeric, shape: Numeric) -> Numeric:
        return -np.exp(z)

    def log_cdf(self, z: Numeric, shape: Numeric) -> Numeric:
        return np.where(z < -40, z, log1mexp(-np.exp(z)))

    def log_between(self, lower: Numeric, upper: Numeric, shape: Numeric) -> Numeric:
        """Survival to the lower end, and then failure under the hazard that the interval adds."""
        log_added = upper + np.log(-np.expm1(lower - upper))
        return np.where(log_added < -40, log_added, np.log(-np.expm1(-np.exp(log_added)))) - np.exp(lower)

    def log_hazard(self, z: Numeric, shape: Numeric) -> Numeric:
        return z

    def z_at(self, log_sf: Numeric, shape: Numeric) -> Numeric:
        return np.log(-log_sf)

    def failure(self, z: Numeric, shape: Numeric) -> Expansion:
        log_sf = -np.exp(z)
        return z + log_sf, 1 + log_sf, log_sf

    def survival(self, z: Numeric, shape: Numeric) -> Expansion:
        log_sf = -np.exp(z)
        return log_sf, log_sf, log_sf

    def moments(self, shape: Numeric) -> tuple[Numeric, Numeric]:
        return -np.euler_gamma, math.pi**2 / 6

    def log_mgf(self, s: Numeric, shape: Numeric) -> Numeric:
        return special.gammaln(1 + s)


class Normal(Law):
    def log_pdf(self, z: Numeric, shape: Numeric) -> Numeric:
        return -0.5 * z * z - _LOG_ROOT_TWO_PI

    def log_sf(self, z: Numeric, shape: Numeric) -> Numeric:
        return special.log_ndtr(-z)

    def log_cdf(self, z: Numeric, shape: Numeric) -> Numeric:
        return special.log_ndtr(z)

    def log_hazard(self, z: Numeric, shape: Numeric) -> Numeric:
        far_tail = -np.log(math.sqrt(math.pi / 2) * special.erfcx(z / math.sqrt(2)))
        return np.where(z > 0, far_tail, super().log_hazard(z, shape))

    def z_at(self, log_sf: Numeric, shape: Numeric) -> Numeric:
        return -special.ndtri_exp(log_sf)

    def failure(self, z: Numeric, shape: Numeric) -> Expansion:
        return self.log_pdf(z, shape), -z, -1.0

    def survival(self, z: Numeric, shape: Numeric) -> Expansion:
        value = special.log_ndtr(-z)
        slope = -np.exp(self.log_pdf(z, shape) - value)
        return value, slope, -slope * (slope + z)

    def moments(self, shape: Numeric) -> tuple[Numeric, Numeric]:
        return 0.0, 1.0

    def log_mgf(self, s: Numeric, shape: Numeric) -> Numeric:
        return 0.5 * s * s


class Logistic(Law):
    def log_pdf(self, z: Numeric, shape: Numeric) -> Numeric:
        size = np.abs(z)
        return -size - 2 * np.log1p(np.exp(-size))

    def log_sf(self, z: Numeric, shape: Numeric) -> Numeric:
        return -np.maximum(z, 0) - np.log1p(np.exp(-np.abs(z)))

    def log_cdf(self, z: Numeric, shape: Numeric) -> Numeric:
        return self.log_sf(-z, shape)

    def log_hazard(self, z: Numeric, shape: Numeric) -> Numeric:
        return self.log_cdf(z, shape)

    def z_at(self, log_sf: Numeric, shape: Numeric) -> Numeric:
        return log1mexp(log_sf) - log_sf

    def failure(self, z: Numeric, shape: Numeric) -> Expansion:
        value = self.log_pdf(z, shape)
        return value, -np.tanh(0.5 * z), -2 * np.exp(value)

    def survival(self, z: Numeric, shape: Numeric) -> Expansion:
        value = self.log_sf(z, shape)
        return value, np.expm1(value), -np.exp(2 * value + z)

    def moments(self, shape: Numeric) -> tuple[Numeric, Numeric]:
        return 0.0, math.pi**2 / 3

    def log_mgf(self, s: Numeric, shape: Numeric) -> Numeric:
        return np.where(s < 1, -np.log(np.sinc(s)), np.inf)
