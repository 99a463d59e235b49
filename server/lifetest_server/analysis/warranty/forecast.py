"""Returns to come, with prediction intervals.

Hundreds of counts may be forecast at once, so they share one set of plausible fits: draws that are weighted by the
likelihood and Jeffreys' prior for a count, under which such intervals cover as they say. Returns are drawn under each.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lifetest_server.analysis.warranty.chart import Chances, Chart
from lifetest_server.analysis.warranty.fit import ReturnsLikelihood
from lifetest_server.basics.arrays import Floats, Integers
from lifetest_server.basics.estimate import Level, Sides
from lifetest_server.fitting.fitter import Solution
from lifetest_server.inference.pivotal import tail_points

_FITS, _FREEDOM = 1_500, 5
_FEWEST_IN_TAIL = 200
# The draws can't place the end of a smaller tail.
LEAST_TAIL = 1 / _FITS


@dataclass(frozen=True)
class Prediction:
    expected: float
    lower: float
    upper: float


@dataclass(frozen=True)
class Forecaster:
    chart: Chart
    solution: Solution
    periods: int
    future: Sequence[int]
    level: Level
    generator: np.random.Generator

    def predictions(self) -> tuple[Prediction, list[Prediction], list[Prediction]]:
        """Of all periods together, of each period, and of each shipment."""
        (back, out), (units, seen) = self._plausible, self._cohorts
        # A shipment that is yet to go has been seen for fewer than no periods.
        back = np.hstack((np.zeros((len(back), self.periods + 1)), back))
        given = 1 / np.maximum(out[:, np.maximum(seen, 0)], 1e-300)
        by_period, overall = [], np.zeros_like(given)
        for period in range(self.periods):
            chances = np.minimum(back[:, seen + self.periods + 1 + period] * given, 1.0)
            by_period.append(self._predicted(chances, units))
            overall += chances
        overall = np.minimum(overall, 1.0)
        by_shipment = [self._predicted(overall[:, [row]], units[[row]]) for row in range(len(units))]
        return self._predicted(overall, units), by_period, by_shipment

    @cached_property
    def _cohorts(self) -> tuple[Floats, Integers]:
        waits = np.arange(len(self.future)) + self.chart.dating.starts_next
        return np.append(self.chart.still_out, self.future), np.append(self.chart.seen, -waits)

    @cached_property
    def _plausible(self) -> tuple[Floats, Floats]:
        """The chances of `Chances.of` under the best fit, and then under equally plausible ones."""
        solution, chart = self.solution, self.chart
        (a,), (b,) = solution.theta
        # In a and ln b the likelihood is close to normal, and Student's tails cover the rest.
        scales = np.array([1.0, 1 / b])
        free = solution.parameter_count
        root = np.linalg.cholesky((solution.covariance[..., 0] * scales * scales[:, None])[:free, :free])
        scores = self.generator.standard_normal((free, _FITS))
        scores /= np.sqrt(self.generator.chisquare(_FREEDOM, _FITS) / _FREEDOM)
        steps = np.vstack((root @ scores, np.zeros((2 - free, _FITS))))
        theta = np.hstack((solution.theta, [a + steps[0], b * np.exp(np.clip(steps[1], -20, 20))]))
        back, out = Chances(chart.dating, chart.periods + self.periods).of(solution.frame.model(theta[..., None]))
        likelihood = solution.likelihood
        heights = likelihood.value(theta) if isinstance(likelihood, ReturnsLikelihood) else likelihood(theta)[0]
        returns = (1 - out[:, chart.seen]) @ chart.units
        as_drawn = -(_FREEDOM + free) / 2 * np.log1p((scores**2).sum(axis=0) / _FREEDOM)
        log_weights = np.nan_to_num((heights + np.log(returns) / 2)[1:] - as_drawn, nan=-np.inf, posinf=-np.inf)
        weights = np.cumsum(np.exp(log_weights - log_weights.max()))
        chosen = np.append(0, 1 + np.searchsorted(weights, weights[-1] * (np.arange(_FITS) + 0.5) / _FITS))
        return back[chosen], out[chosen]

    def _predicted(self, chances: Floats, units: Floats) -> Prediction:
        """A sum of binomial counts is drawn as the one binomial count that has its mean and variance."""
        mean, squares = chances @ units, chances**2 @ units
        trials = np.clip(np.ceil(mean**2 / np.maximum(squares, 1e-300) - 1e-6), 1, max(units.sum(), 1))
        repeats = min(int(_FEWEST_IN_TAIL / (min(self.level.tail, 0.5) * _FITS)) + 1, 20)
        shares = np.minimum(mean / trials, 1.0)
        counts = self.generator.binomial(trials[1:].astype(np.int64), shares[1:], (repeats, _FITS)).ravel()
        lower, upper = tail_points(counts.astype(float), self.level.tail)
        sides = self.level.sides
        return Prediction(
            float(mean[0]),
            0.0 if sides == Sides.UPPER else float(lower),
            float(units.sum() if sides == Sides.LOWER else upper),
        )
