"""Samples set against their models: the observed and the expected side of every fit statistic.

The real sample is a batch of one, so that it and its replicates are measured by the same code.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from lifetest_server.analysis.replicates import InspectedSamples, WatchedSamples
from lifetest_server.arrays import Floats, Integers, Numeric
from lifetest_server.distributions.laws import Law


@dataclass(frozen=True)
class Models:
    """One model per sample, on the standardised scale."""

    law: Law
    theta: Floats

    def log_sf(self, y: Numeric) -> Numeric:
        a, b = self.theta[:, :, None]
        return self.law.log_sf(b * y - a, b)

    def cdf(self, y: Numeric) -> Numeric:
        return -np.expm1(self.log_sf(y))


@dataclass(frozen=True)
class WatchedComparison:
    """The product-limit estimate against the model, up to the last time observed or `horizon`."""

    samples: WatchedSamples
    deaths: Floats  # at each failure time; 0 for padding
    models: Models
    units: int
    horizon: float = np.inf

    def kolmogorov(self) -> Floats:
        heights, knots = self._heights, -np.expm1(self._knots)
        distance: Floats = np.maximum(heights - knots[:, :-1], knots[:, 1:] - heights).max(axis=1)
        return distance

    def cramer_von_mises(self) -> Floats:
        heights, knots = self._heights, -np.expm1(self._knots)
        after, before = knots[:, 1:] - heights, knots[:, :-1] - heights
        integral: Floats = (after * after * after - before * before * before).sum(axis=1) / 3
        return self.units * integral

    def anderson_darling(self) -> Floats:
        heights, log_sf = self._heights, self._knots
        cdf = -np.expm1(log_sf)
        low = np.where(heights > 0, heights**2 * np.diff(np.log(cdf)), 0.0)
        high = np.where(heights < 1, (1 - heights) ** 2 * np.diff(log_sf), 0.0)
        integral: Floats = np.nansum(low - high, axis=1) - cdf[:, -1]
        return self.units * integral

    def seen_by(self, y: Floats) -> Floats:
        """The chance that a unit is seen to fail by each `y`, under the sample's own pattern of exits."""
        shares, passed = self._exit_shares, self._exits_before(y)
        start = np.zeros((len(shares), 1))
        left = np.hstack((start, np.cumsum(shares, axis=1)))
        failed_first = np.hstack((start, np.cumsum(shares * self.models.cdf(self.samples.exits), axis=1)))
        chances: Floats = _at(failed_first, passed) + (1 - _at(left, passed)) * self.models.cdf(y)
        return chances

    @cached_property
    def _end(self) -> Floats:
        """The last time observed; infinite when the last unit failed, since the estimate is then complete."""
        last_exit = np.where(self.samples.survivors > 0, self.samples.exits, -np.inf).max(axis=1)
        last_failure = np.where(self.deaths > 0, self.samples.times, -np.inf).max(axis=1)
        end: Floats = np.minimum(np.where(last_exit >= last_failure, last_exit, np.inf), self.horizon)[:, None]
        return end

    @cached_property
    def _knots(self) -> Floats:
        """The model's log-survival at the start, at each failure and at the end."""
        times = np.minimum(np.where(self.deaths > 0, self.samples.times, np.inf), self._end)
        return np.hstack((np.zeros((len(times), 1)), self.models.log_sf(np.hstack((times, self._end)))))

    @cached_property
    def _heights(self) -> Floats:
        """The estimated distribution function between neighbouring knots."""
        deaths = self.deaths * (self.samples.times <= self.horizon)
        start = np.zeros((len(deaths), 1))
        left = _at(
            np.hstack((start, np.cumsum(self.samples.survivors, axis=1))), self._exits_before(self.samples.times)
        )
        at_risk = self.units - (np.cumsum(deaths, axis=1) - deaths) - left
        return np.hstack((start, 1 - np.cumprod(1 - deaths / np.maximum(at_risk, 1), axis=1)))

    @cached_property
    def _exit_shares(self) -> Floats:
        survivors = self.samples.survivors
        failed = tally_cells(self._exits_before(self.samples.times), self.deaths, survivors.shape[1] + 1)
        return exit_shares(np.cumsum(failed[:, :-1], axis=1), survivors, self.units)

    def _exits_before(self, y: Floats) -> Integers:
        exits = self.samples.exits
        passed: Integers = np.searchsorted(exits[0], y) if len(exits) == 1 else (y > exits).astype(np.intp)
        return passed


@dataclass(frozen=True)
class InspectedComparison:
    """The estimate at each inspection against the model, with the integrals as sums."""

    samples: InspectedSamples
    models: Models
    units: int

    def kolmogorov(self) -> Floats:
        distance: Floats = np.abs(self._gaps).max(axis=1)
        return distance

    def cramer_von_mises(self) -> Floats:
        total: Floats = (self._gaps**2 * self._widths).sum(axis=1)
        return self.units * total

    def anderson_darling(self) -> Floats:
        variance = self._cdf * np.exp(self.models.log_sf(self.samples.times))
        total: Floats = np.nansum(self._gaps**2 * self._widths / variance, axis=1)
        return self.units * total

    def expected_found(self) -> Floats:
        found, survivors = self.samples.found, self.samples.survivors
        if not self.samples.scheduled:
            return (found + survivors) * self._cdf
        shares = exit_shares(np.cumsum(found, axis=1), survivors, self.units)
        watched = 1 - np.cumsum(shares, axis=1) + shares
        expected: Floats = self.units * watched * np.diff(self._cdf, prepend=0.0)
        return expected

    @cached_property
    def _cdf(self) -> Floats:
        chances: Floats = self.models.cdf(self.samples.times)
        return chances

    @cached_property
    def _widths(self) -> Floats:
        cells = np.diff(self._cdf, prepend=0.0, append=1.0)
        return (cells[:, 1:] + cells[:, :-1]) / 2

    @cached_property
    def _gaps(self) -> Floats:
        found, survivors = self.samples.found, self.samples.survivors
        if self.samples.scheduled:
            at_risk = self.units - np.cumsum(found + survivors, axis=1) + found + survivors
            return 1 - np.cumprod(1 - found / np.maximum(at_risk, 1), axis=1) - self._cdf
        from scipy.optimize import isotonic_regression

        inspected = found[0] + survivors[0]
        estimates: Floats = np.array([isotonic_regression(row / inspected, weights=inspected).x for row in found])
        return estimates - self._cdf


Comparison = WatchedComparison | InspectedComparison


def exit_shares(failed_by_exit: Floats, survivors: Floats, units: int) -> Floats:
    """Each sample's product-limit estimate of the chance to leave at each exit."""
    present = units - failed_by_exit - np.cumsum(survivors, axis=1) + survivors
    return -np.diff(np.cumprod(1 - survivors / np.maximum(present, 1), axis=1), prepend=1.0)


def tally_cells(cells: Integers, weights: Floats, count: int) -> Floats:
    """For each sample, the weight in each of `count` cells."""
    flat = (cells + count * np.arange(len(weights))[:, None]).ravel()
    return np.bincount(flat, weights.ravel(), count * len(weights)).reshape(-1, count).astype(float)


def kolmogorov_table(scaled: float, significance: float) -> tuple[float, float]:
    """The printed table's p-value of D sqrt(n), and its critical value."""
    return float(special.kolmogorov(scaled)), float(special.kolmogi(significance))


def _at(table: Floats, columns: Integers) -> Floats:
    return np.take_along_axis(table, np.broadcast_to(columns, (len(table), columns.shape[-1])), axis=1)
