"""Samples set against their models: the observed and the expected side of every fit statistic.

The real sample is a batch of one, so that it and its replicates are measured by the same code.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from lifetest_server.basics.arrays import Floats, Integers, Numeric
from lifetest_server.distributions.laws import Law
from lifetest_server.inference.replicates import InspectedSamples, WatchedSamples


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
    """The share of units seen to fail by each time, against the chance of that under the model.

    For a sample that is complete or stopped at one time, these are the usual two distribution functions.
    Where units leave at random, each step of the Kaplan–Meier estimate is in effect weighted by the chance
    of still being watched. Its noisy far tail would otherwise decide the test, and spoil its level.
    """

    samples: WatchedSamples
    deaths: Floats  # at each failure time; 0 for padding
    models: Models
    units: int

    def kolmogorov(self) -> Floats:
        return _largest_gap(self._heights, self._knots[0])

    def cramer_von_mises(self) -> Floats:
        heights, knots = self._heights, self._knots[0]
        after, before = knots[:, 1:] - heights, knots[:, :-1] - heights
        integral: Floats = (after * after * after - before * before * before).sum(axis=1) / 3
        return self.units * integral

    def anderson_darling(self) -> Floats:
        heights, (seen, unseen) = self._heights, self._knots
        low = np.where(heights > 0, heights**2 * np.diff(np.log(seen)), 0.0)
        high = np.where(heights < 1, (1 - heights) ** 2 * np.diff(np.log(unseen)), 0.0)
        integral: Floats = np.nansum(low - high, axis=1) - seen[:, -1]
        return self.units * integral

    def textbook_kolmogorov(self) -> float:
        """The largest distance between the Kaplan–Meier estimate and the model, for a batch of one."""
        times, survivors = self.samples.times, self.samples.survivors
        left = np.append(0.0, np.cumsum(survivors))[self._exits_before(times)]
        at_risk = self.units - np.cumsum(self.deaths) + self.deaths - left
        heights = np.append(0.0, 1 - np.cumprod(1 - self.deaths / at_risk))
        end = np.inf if heights[-1] == 1 else self.samples.exits[0, -1]
        return float(_largest_gap(heights[None], self.models.cdf(np.concatenate(([-np.inf], times[0], [end]))))[0])

    def seen_by(self, y: Floats) -> Floats:
        return self._seen_and_not(y)[0]

    def _seen_and_not(self, y: Floats) -> tuple[Floats, Floats]:
        """The chance that a unit is seen to fail by each `y` under the sample's own pattern of exits, and
        its complement, each accurate when tiny."""
        tables, here = self._by_exit, self.models.log_sf(y)
        places = self._exits_before(y) + tables[0].shape[1] * np.arange(len(tables[0]))[:, None]
        watched, failed_first, left_first = (table.take(places) for table in tables)
        return failed_first - watched * np.expm1(here), left_first + watched * np.exp(here)

    @cached_property
    def _by_exit(self) -> tuple[Floats, Floats, Floats]:
        """Past each number of exits: the chance to be watched still, to have failed first, and to have left first."""
        shares, at_exits = self._exit_shares, self.models.log_sf(self.samples.exits)
        left, failed_first, left_first = (
            np.hstack((np.zeros((len(shares), 1)), np.cumsum(shares * chance, axis=1)))
            for chance in (1.0, -np.expm1(at_exits), np.exp(at_exits))
        )
        return np.maximum(1 - left, 0.0), failed_first, left_first

    @cached_property
    def seen_by_failures(self) -> Floats:
        return self._knots[0][:, 1:-1]

    @cached_property
    def _knots(self) -> tuple[Floats, Floats]:
        """Those two at the start, at each failure and at the end."""
        far = np.full((len(self.deaths), 1), np.inf)
        return self._seen_and_not(np.hstack((-far, np.where(self.deaths > 0, self.samples.times, np.inf), far)))

    @cached_property
    def _heights(self) -> Floats:
        """The share seen to fail, between neighbouring knots."""
        return np.hstack((np.zeros((len(self.deaths), 1)), np.cumsum(self.deaths, axis=1) / self.units))

    @cached_property
    def _exit_shares(self) -> Floats:
        survivors = self.samples.survivors
        failed = tally_cells(self._exits_before(self.samples.times), self.deaths, survivors.shape[1] + 1)
        return exit_shares(np.cumsum(failed[:, :-1], axis=1), survivors, self.units)

    def _exits_before(self, y: Floats) -> Integers:
        exits = self.samples.exits
        if len(exits) > 1 and exits.shape[1] > 1:
            return _count_below(exits, y)
        passed: Integers = (y > exits).astype(np.intp) if exits.shape[1] == 1 else np.searchsorted(exits[0], y)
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

    def textbook_kolmogorov(self) -> float:
        return float(self.kolmogorov()[0])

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


def _largest_gap(heights: Floats, knots: Floats) -> Floats:
    distance: Floats = np.maximum(heights - knots[:, :-1], knots[:, 1:] - heights).max(axis=1)
    return distance


def _count_below(rising: Floats, y: Floats) -> Integers:
    """For each sample, how many of its own `rising` values lie below each `y`."""
    merged = np.hstack((np.broadcast_to(y, (len(rising), y.shape[-1])), rising))
    order = np.argsort(merged, axis=1, kind="stable")
    counts = np.empty(merged.shape, np.intp)
    np.put_along_axis(counts, order, np.cumsum(order >= y.shape[-1], axis=1), axis=1)
    return counts[:, : y.shape[-1]]
