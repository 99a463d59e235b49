"""The gamma distribution written as ln T = mu + Z/shape, with mu the log of the mean.

The law of Z then depends on the shape, but the parameters behave like those of the other families,
so the same solver and the same bounds serve.
"""

import math

import numpy as np
from scipy import special

from lifetest_server.basics.arrays import Numeric, log1mexp
from lifetest_server.distributions.laws import Expansion, Law

_TINY = 1e-280


class LogGamma(Law):
    """Z = shape ln(X/shape), where X is gamma with unit scale."""

    depends_on_shape = True

    def log_pdf(self, z: Numeric, shape: Numeric) -> Numeric:
        return z - shape * np.expm1(z / shape) + _log_density_at_zero(shape)

    def log_sf(self, z: Numeric, shape: Numeric) -> Numeric:
        return self._log_tails(z, shape)[1]

    def log_cdf(self, z: Numeric, shape: Numeric) -> Numeric:
        return self._log_tails(z, shape)[0]

    def z_at(self, log_sf: Numeric, shape: Numeric) -> Numeric:
        early = log_sf > -0.693
        tail = np.where(early, -np.expm1(log_sf), np.exp(log_sf))
        x = _by_tail(early, special.gammaincinv, special.gammainccinv, shape, tail)
        # Where x underflows, F = x^shape / shape! holds to rounding.
        underflow = log1mexp(log_sf) + special.gammaln(shape + 1) - shape * np.log(shape)
        return np.where(x > _TINY, shape * np.log(x / shape), underflow)

    def failure(self, z: Numeric, shape: Numeric) -> Expansion:
        growth = np.expm1(z / shape)
        return z - shape * growth + _log_density_at_zero(shape), -growth, -(1 + growth) / shape

    def moments(self, shape: Numeric) -> tuple[Numeric, Numeric]:
        return shape * (special.digamma(shape) - np.log(shape)), shape**2 * special.polygamma(1, shape)

    def log_mgf(self, s: Numeric, shape: Numeric) -> Numeric:
        power = s * shape
        return np.log(special.poch(shape, power)) - power * np.log(shape)

    def link(self, z: Numeric, shape: Numeric) -> Numeric:
        log_cdf, log_sf = self._log_tails(z, shape)
        return np.where(log_cdf < -40, log_cdf, np.log(-log_sf))

    def z_at_link(self, link: Numeric, shape: Numeric) -> Numeric:
        return self.z_at(-np.exp(link), shape)

    def reliability_at_link(self, link: Numeric) -> Numeric:
        return np.exp(-np.exp(link))

    def _log_tails(self, z: Numeric, shape: Numeric) -> tuple[Numeric, Numeric]:
        """ln F and ln S. The smaller is computed, with a leading term where it would underflow."""
        x = shape * np.exp(z / shape)
        early = z < 0
        tail = _by_tail(early, special.gammainc, special.gammaincc, shape, x)
        density = self.log_pdf(z, shape)
        leading = np.where(
            early,
            density - np.log1p(-x / (shape + 1)),
            density + np.log(shape) - np.log(x + 1 - shape + (shape - 1) / (x + 3 - shape)),
        )
        near = np.where((tail > _TINY) & (x > _TINY), np.log(tail), leading)
        near = np.where(np.isinf(z) | np.isinf(x), -np.inf, near)
        far = log1mexp(near)
        return np.where(early, near, far), np.where(early, far, near)


def _by_tail(early: Numeric, lower: np.ufunc, upper: np.ufunc, shape: Numeric, x: Numeric) -> Numeric:
    """Each slow function only where it is needed. SciPy's own `where` argument corrupts memory."""
    early, shape, x = np.broadcast_arrays(early, shape, x)
    result = np.empty(x.shape)
    result[early], result[~early] = lower(shape[early], x[early]), upper(shape[~early], x[~early])
    return result


def _log_density_at_zero(shape: Numeric) -> Numeric:
    """k ln k - k - ln k!, by Stirling's series where the terms would cancel."""
    direct = shape * (np.log(shape) - 1) - special.gammaln(shape + 1)
    square = shape * shape
    series = -0.5 * np.log(2 * math.pi * shape) - (1 / 12 - (1 / 360 - 1 / (1260 * square)) / square) / shape
    return np.where(shape > 50, series, direct)
