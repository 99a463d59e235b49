"""The law of K = (mu - ln t) / sigma, as estimated from a test of n units that stops at the r-th failure.

Write the estimates from standard lives as mu = m and sigma = s, and the true value of K as d. Then the estimate of K is
(m + d) / s, whatever the true shape. Given a sample's standardised residuals, (m, s) has the density s^(r - 2) times
the sample's likelihood (the conditional method of Fisher and Lawless). That is integrated
here, and only the residuals are simulated. The result hardly depends on them, so its error is a small fraction of that
of a plain simulation.
"""

import math
from abc import ABC, abstractmethod
from functools import lru_cache

import numpy as np
from scipy import special

from lifetest_server.basics.arrays import Floats
from lifetest_server.distributions.families import FAMILIES, Distribution
from lifetest_server.inference.drawing import AS_DRAWN, draw
from lifetest_server.inference.replicates import WatchedSamples
from lifetest_server.inference.simulation import Simulation, refit
from lifetest_server.samples.designs import Progressive

_SCALE_NODES = 56
_LOCATION_NODES = 65
# The log-density at which the range of locations ends, below its peak.
_DEPTH = 16.0


class StatisticLaw(ABC):
    def __init__(self, residuals: Floats, survivors: int, sharpness: int) -> None:
        """`residuals` are (samples, failures), in rising order. `sharpness` multiplies the nodes."""
        self._residuals, self._survivors, self._failures = residuals, survivors, residuals.shape[1]
        # ln s spreads as 1/sqrt(r), with a long tail to the left when failures are few.
        width = 1 / math.sqrt(self._failures)
        left = math.asinh(max(6.0, 18 / (self._failures - 1) / width))
        steps = np.linspace(-left, math.asinh(5.5), _SCALE_NODES * sharpness)
        self._scales = np.exp(width * np.sinh(steps))
        log_weights = self._log_marginal() + (self._failures - 1) * np.log(self._scales) + np.log(np.cosh(steps))
        self._weights = special.softmax(log_weights, axis=1)

    def acceptance(self, k: float, truth: float) -> tuple[float, float]:
        """The chance that the estimate is at least k when the true value is `truth`, and that chance's error."""
        chances = (self._weights * self._beyond(k * self._scales - truth)).sum(axis=1)
        return float(np.clip(chances.mean(), 0.0, 1.0)), float(chances.std() / math.sqrt(len(chances)))

    @abstractmethod
    def _log_marginal(self) -> Floats:
        """The log of the likelihood's integral over m, for each sample and scale."""

    @abstractmethod
    def _beyond(self, locations: Floats) -> Floats:
        """The chance that m is at least each scale's location, for each sample and scale."""


class _WeibullLaw(StatisticLaw):
    """Given s, the total of the units' exposures has a gamma law."""

    def _log_marginal(self) -> Floats:
        last, scales = self._residuals[:, -1:], self._scales
        exposures = np.exp((self._residuals - last)[:, None, :] * scales[:, None]).sum(axis=2) + self._survivors
        self._log_totals = last * scales + np.log(exposures)
        marginal: Floats = self._residuals.sum(axis=1, keepdims=True) * scales - self._failures * self._log_totals
        return marginal

    def _beyond(self, locations: Floats) -> Floats:
        chances: Floats = special.gammaincc(self._failures, np.exp(np.minimum(locations + self._log_totals, 700)))
        return chances


class _LognormalLaw(StatisticLaw):
    """Given s, m is summed on a grid, which a first pass lays where its density is."""

    def _log_marginal(self) -> Floats:
        spread = (math.sqrt(2 * _DEPTH) + 1) / math.sqrt(self._failures)
        low = -self._residuals.mean(axis=1, keepdims=True) * self._scales
        reach = math.sqrt(2 * math.log(1 + self._survivors / self._failures)) + 2 * bool(self._survivors)
        last = self._residuals[:, -1:] * self._scales
        start, end = np.minimum(low, -last - reach if self._survivors else low) - spread, low + spread
        coarse = start[..., None] + (end - start)[..., None] * np.linspace(0, 1, _LOCATION_NODES)
        heights = self._log_density(coarse)
        inside, step = heights > heights.max(axis=2, keepdims=True) - _DEPTH, (end - start) / (_LOCATION_NODES - 1)
        first, final = inside.argmax(axis=2), _LOCATION_NODES - inside[..., ::-1].argmax(axis=2)
        self._start, self._step = start + (first - 1) * step, (final - first + 1) * step / (_LOCATION_NODES - 1)
        heights = self._log_density(self._start[..., None] + self._step[..., None] * np.arange(_LOCATION_NODES))
        peak = heights.max(axis=2)
        density = np.exp(heights - peak[..., None])
        # The trapezoidal rule, with Euler and Maclaurin's correction at each node.
        below = np.cumsum(density, axis=2) - density / 2 - np.gradient(density, axis=2) / 12
        total = density.sum(axis=2)
        self._below, self._density = below / total[..., None], density / total[..., None]
        marginal: Floats = peak + np.log(total * self._step)
        return marginal

    def _log_density(self, m: Floats) -> Floats:
        s, residuals = self._scales[:, None], self._residuals[:, None, None, :]
        squares = self._failures * m**2 + 2 * m * s * residuals.sum(axis=3) + s**2 * (residuals**2).sum(axis=3)
        heights: Floats = -squares / 2
        return heights + self._survivors * special.log_ndtr(-m - s * residuals[..., -1]) if self._survivors else heights

    def _beyond(self, locations: Floats) -> Floats:
        """By Hermite's cubic between the nodes."""
        place = np.clip((locations - self._start) / self._step, 0, _LOCATION_NODES - 1.000001)
        node, t = place.astype(np.intp)[..., None], place % 1
        (left, right), (rise, next_rise) = (
            [np.take_along_axis(values, node + side, axis=2)[..., 0] for side in (0, 1)]
            for values in (self._below, self._density)
        )
        below = left + (right - left) * t**2 * (3 - 2 * t) + t * (1 - t) * (rise * (1 - t) - next_rise * t)
        chances: Floats = np.clip(1 - below, 0.0, 1.0)
        return chances


@lru_cache(maxsize=16)
def statistic_law(distribution: Distribution, units: int, failures: int, sharpness: int = 1) -> StatisticLaw:
    law, weibull = FAMILIES[distribution].law, distribution == Distribution.WEIBULL
    # A lognormal's residuals matter only through the last one, and not at all without survivors.
    count = min(max(4_000 // failures, 48), 400) if weibull else 1_200 if units > failures else 2
    scheme = Progressive(units, (0,) * (failures - 1) + (units - failures,))
    samples = draw(scheme, law, AS_DRAWN, count, Simulation().generator())
    assert isinstance(samples, WatchedSamples)
    refits = refit(samples, law, AS_DRAWN, shape_known=False)
    a, b = refits.maximum.theta
    residuals = b[:, None] * samples.times[refits.kept] - a[:, None]
    if not weibull and units > failures:
        residuals = residuals[np.argsort(residuals[:, -1])][25::50]
    return (_WeibullLaw if weibull else _LognormalLaw)(residuals, units - failures, sharpness)
