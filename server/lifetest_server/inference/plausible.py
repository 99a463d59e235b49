"""Equally plausible models of one sample, so that its uncertainty can be carried into any calculation.

The likelihood is weighted evenly in mu and ln sigma. For a test that failures ended, the models then follow the law of
the pivots given the sample (Lawless, 1978), and any one life or reliability of theirs has exact bounds. A test that the
clock ended was stopped part of the way to its next failure, and `extra` says what share of that failure to count.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np
from scipy import special

from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.errors import NoFiniteEstimateError
from lifetest_server.distributions.composed import Life
from lifetest_server.distributions.families import Family
from lifetest_server.distributions.model import LifeModel
from lifetest_server.fitting.existence import HOLD_THE_SHAPE
from lifetest_server.fitting.fitter import Solution, solve
from lifetest_server.fitting.newton import COARSE, KnownShape, maximise
from lifetest_server.fitting.standardised import Frame, sorted_for
from lifetest_server.inference.closed_form import has_chi_square_bounds, total_exposure
from lifetest_server.inference.linear_model import Cell, LinearModel
from lifetest_server.inference.summarised import FitError, Summarised
from lifetest_server.samples.censoring import Sample, censoring_of, describe, ended_at_a_failure
from lifetest_server.samples.life_data import LifeData

# The grid is even in u, at sinh(u) standard errors: dense in the middle, and far enough out for two failures.
_REACH, _POINTS, _POINTS_ALONE = 3.4, 44, 400
_MOST_AGES = 40
# A larger sample is summarised by its standard errors.
_MANY_FAILURES, MANY_ROWS = 1_000, 20_000


class Plausible(Protocol):
    @property
    def failures(self) -> int: ...

    @property
    def best(self) -> Life: ...

    @property
    def unfinished(self) -> float:
        """From 0 for a test that a failure ended, to 1 for one that the clock ended with hardly any failed."""

    @property
    def repeated(self) -> LinearModel | None:
        """The test as the calibrator repeats it, where its draws alone are not exact."""

    def models(self, shares: Floats, extra: float) -> Life:
        """A model for each column of `shares`, which are three rows of uniform numbers."""


def even_shares(count: int, generator: np.random.Generator) -> Floats:
    """A Latin hypercube, which makes the tails of a few thousand draws steady."""
    return generator.permuted(np.tile((np.arange(count) + 0.5) / count, (3, 1)), axis=1)


def plausible(data: LifeData, family: Family, shape: float | None = None) -> Plausible:
    shape, kinds = shape or family.fixed_shape, sorted_for(data, family)
    sample = describe(data, kinds)
    if shape is not None and has_chi_square_bounds(family, True, kinds):
        return _ByTotal(
            sample.failures, *total_exposure(kinds, family, shape), float(not ended_at_a_failure(sample, data.stopping))
        )
    solution = solve(data, family, shape)
    if sample.failures < solution.parameter_count:
        raise NoFiniteEstimateError(f"one failure sets no limit on the spread of life. {HOLD_THE_SHAPE}")
    unfinished = unfinished_share(data, sample)
    if sample.failures >= _MANY_FAILURES or solution.likelihood.rows > MANY_ROWS:
        return Summarised(solution.model, FitError.of(solution, sample.failures, unfinished))
    return _Weighed(sample, solution, data, unfinished)


def unfinished_share(data: LifeData, sample: Sample) -> float:
    return 0.0 if ended_at_a_failure(sample, data.stopping) else sample.suspensions / sample.units


@dataclass(frozen=True)
class _ByTotal:
    """With the shape known, the failures expected in the total exposure follow a gamma law."""

    failures: int
    frame: Frame
    exposure: float
    unfinished: float
    repeated = None

    @property
    def best(self) -> LifeModel:
        return self._expecting(np.float64(self.failures))

    def models(self, shares: Floats, extra: float) -> LifeModel:
        failures = self.failures + extra * self.unfinished
        return self._expecting(special.gammaincinv(failures, shares[0]) if failures else np.zeros(shares.shape[1]))

    def _expecting(self, failures: Floats | np.float64) -> LifeModel:
        mu = self.frame.centre + self.frame.spread * np.log(self.exposure / failures)
        return LifeModel(self.frame.family, mu, 1 / self.frame.spread)


@dataclass(frozen=True)
class _Weighed:
    sample: Sample
    solution: Solution
    data: LifeData
    unfinished: float

    @property
    def best(self) -> LifeModel:
        return self.solution.model

    @property
    def failures(self) -> int:
        return self.sample.failures

    @property
    def repeated(self) -> LinearModel:
        kinds = sorted_for(self.data, self.solution.frame.family)
        return LinearModel(self.solution, [Cell(censoring_of(self.data, kinds, self.sample))])

    def models(self, shares: Floats, extra: float) -> LifeModel:
        heights, log_expected = self._heights
        logs = np.nan_to_num(heights + extra * self.unfinished * log_expected, nan=-np.inf, posinf=-np.inf)
        weights = np.cumsum(np.exp(logs - logs.max()))
        rows, columns = np.divmod(np.searchsorted(weights, shares[0] * weights[-1]), len(self._steps))
        return self.solution.frame.model(self._theta(rows + shares[1] - 0.5, columns + shares[2] - 0.5))

    @cached_property
    def _steps(self) -> Floats:
        return np.linspace(-_REACH, _REACH, _POINTS_ALONE if self.solution.shape_known else _POINTS)

    def _scores(self, places: Floats) -> Floats:
        scores: Floats = np.sinh(self._steps[0] + places * (self._steps[1] - self._steps[0]))
        return scores

    def _shapes(self, rows: Floats) -> Floats:
        b, variance = self.solution.theta[1, 0], self.solution.covariance[1, 1, 0]
        shapes: Floats = b * np.exp(np.clip(math.sqrt(variance) / b * self._scores(rows), -12, 6))
        return shapes

    @cached_property
    def _ridge(self) -> tuple[Floats, Floats]:
        """At each b of the grid, the best a and its standard error."""
        solution = self.solution
        b = self._shapes(np.arange(1.0 if solution.shape_known else _POINTS))
        ratio = b / solution.theta[1, 0]
        start = np.array([solution.theta[0, 0] * np.maximum(ratio, 1.0), b])
        found = maximise(KnownShape(solution.likelihood), start, COARSE, steps=80)
        # The gamma's standardised life spreads as the root of its shape.
        most = 3.0 * np.sqrt(np.maximum(b, 1.0)) if solution.frame.family.law.depends_on_shape else 3.0
        return found.theta[0], np.fmin((-found.hessian[0, 0]) ** -0.5, most)

    def _theta(self, rows: Floats, columns: Floats) -> Floats:
        centres, errors = (np.interp(rows, np.arange(len(line)), line) for line in self._ridge)
        return np.array([centres + errors * self._scores(columns), self._shapes(rows)])

    @property
    def _levels_off(self) -> bool:
        """Truncation lets a life go on for ever. So does a flat law, if the failures are only known to be past."""
        data, start = self.data, 0.0 if self.solution.frame.family.log_time else -np.inf
        placed = data.counts[(data.lower > start) & (data.upper < np.inf)].sum()
        truncated = data.seen_until is not None or (data.entry is not None and data.entry.any())
        return bool(truncated or (placed < 2 and not self.solution.shape_known))

    @cached_property
    def _heights(self) -> tuple[Floats, Floats]:
        """For each cell of the grid, the logs of its weight and of the failures that its model expects."""
        errors = self._ridge[1]
        rows, columns = (index.ravel() for index in np.indices((len(errors), len(self._steps))))
        theta = self._theta(rows.astype(float), columns.astype(float))
        logs = self.solution.likelihood(theta)[0]
        # Far out, rounding can make a cell seem likelier than the maximum.
        logs = np.where(logs < self.solution.maximum.value[0] + 1, logs, -np.inf)
        if self._levels_off:
            return _by_signed_root(logs.reshape(len(errors), -1)), np.zeros(len(rows))
        sizes = np.log(errors[rows] * np.cosh(self._steps[columns]) * np.cosh(self._steps[rows]))
        # A stop by the clock leaves the spread one degree of freedom more than a stop at a failure.
        heights = logs + sizes - (1 - self.unfinished) * np.log(theta[1])
        ages = np.where(self.data.upper < np.inf, self.data.upper, self.data.lower)
        typical = np.quantile(
            ages, (np.arange(_MOST_AGES) + 0.5) / _MOST_AGES, weights=self.data.counts, method="inverted_cdf"
        )
        hazards = -self.solution.frame.model(theta[..., None]).log_reliability(typical)
        return heights, np.log(np.clip(hazards.mean(axis=1), 1e-300, 1e300))


def _by_signed_root(heights: Floats) -> Floats:
    """Log-weights under which the signed root of the likelihood ratio is normal, between rows and within each.

    The likelihood need not fall to 0 far out, where even weights would give it all the mass.
    """

    def shares(line: Floats) -> Floats:
        top = int(line.argmax())
        roots = np.sqrt(2 * (line[top] - line))
        roots = np.concatenate((-np.maximum.accumulate(roots[:top][::-1])[::-1], np.maximum.accumulate(roots[top:])))
        edges: Floats = special.ndtr((roots[1:] + roots[:-1]) / 2)
        return np.diff(edges, prepend=0.0, append=1.0)

    heights = np.nan_to_num(heights, nan=-1e300, posinf=-1e300, neginf=-1e300)
    logs: Floats = np.log(shares(heights.max(axis=1))[:, None] * [shares(row) for row in heights]).ravel()
    return logs
