"""The likelihood of lives under changing stress, by cumulative exposure (Nelson, 1980).

A unit uses up its life at the rate 1/scale of the condition that it is in, and the sum w(t) takes the place of time:
z = b (ln w(t) - centre) - a. At a constant stress this is the usual model, with the same theta = (a, c..., b), where
c/b are the coefficients of the covariates. Steps are summed exactly, and ramps by Gauss and Legendre's rule.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lifetest_server.analysis.accelerated.design import Design
from lifetest_server.analysis.accelerated.profiles import Paths
from lifetest_server.basics.arrays import Floats, Integers, Numeric
from lifetest_server.basics.differences import expanded
from lifetest_server.fitting.likelihood import Derivatives, Kind, Term, design
from lifetest_server.fitting.standardised import Frame

_RAMP_NODES = 16
_BLOCK = 200_000
_LEAST = 1e-300


@dataclass(frozen=True)
class _Rates:
    """Conditions, each with a weight in time. The last axis holds the nodes of one stretch."""

    covariates: Floats  # (covariates, samples or 1, stretches, nodes)
    logs: Floats  # of the weight, less the laws' fixed parts

    def take(self, samples: Integers | slice) -> "_Rates":
        return self if len(self.logs) == 1 else _Rates(self.covariates[:, samples], self.logs[samples])

    def log_rates(self, coefficients: Floats) -> Floats:
        """For coefficients of shape (covariates, points, samples): (points, samples, stretches, nodes)."""
        logs: Floats = self.logs - sum(
            c[..., None, None] * x for c, x in zip(coefficients, self.covariates, strict=True)
        )
        return logs

    def totals(self, coefficients: Floats) -> Floats:
        totals: Floats = np.exp(self.log_rates(coefficients)).sum(axis=-1)
        return totals


@dataclass(frozen=True)
class Ages:
    """Ages on the paths: (samples or 1, rows)."""

    places: Integers  # of their segments, among those of all cells
    within: _Rates  # from the segment's start
    now: _Rates

    def take(self, samples: Integers | slice) -> "Ages":
        places = self.places if len(self.places) == 1 else self.places[samples]
        return Ages(places, self.within.take(samples), self.now.take(samples))


@dataclass(frozen=True)
class Exposure:
    design: Design
    paths: Paths

    @cached_property
    def _rule(self) -> tuple[Floats, Floats]:
        nodes, weights = np.polynomial.legendre.leggauss(_RAMP_NODES if self.paths.slopes.any() else 1)
        return (nodes + 1) / 2, weights / 2

    @property
    def nodes(self) -> int:
        return len(self._rule[0])

    @cached_property
    def _segments(self) -> _Rates:
        edges = self.paths.edges
        cells, segments = (np.ravel(index)[None] for index in np.indices(edges.shape))
        return self._stretches(cells, segments, np.column_stack((edges[:, 1:], edges[:, -1])).ravel()[None])

    def ages(self, cells: Integers, times: Floats) -> Ages:
        """`cells` is that of each column of `times`."""
        segments = np.empty(times.shape, np.intp)
        for cell in np.unique(cells).tolist():
            segments[:, cells == cell] = self.paths.segment(cell, times[:, cells == cell])
        now = self._rates(self.paths.condition(cells, segments, times)[..., None], np.zeros((*times.shape, 1)))
        return Ages(cells * self.paths.edges.shape[1] + segments, self._stretches(cells, segments, times), now)

    def before(self, coefficients: Floats) -> Floats:
        """The exposure at the start of each segment: (points, samples, segments of all cells)."""
        totals = self._segments.totals(coefficients)
        by_cell = totals.reshape(*totals.shape[:2], *self.paths.edges.shape)
        sums = np.zeros_like(by_cell)
        np.cumsum(by_cell[..., :-1], axis=-1, out=sums[..., 1:])
        return sums.reshape(totals.shape)

    def logs(self, ages: Ages, coefficients: Floats, before: Floats) -> Floats:
        total = np.take_along_axis(before, ages.places[None], axis=2) + ages.within.totals(coefficients)
        logs: Floats = np.log(np.maximum(total, _LEAST))
        return logs

    def logs_at(self, cells: Integers, times: Floats, theta: Floats) -> Floats:
        """Under one model."""
        coefficients = (theta[1:-1] / theta[-1]).reshape(-1, 1, 1)
        logs: Floats = self.logs(self.ages(cells, times[None]), coefficients, self.before(coefficients))[0, 0]
        return logs

    def _stretches(self, cells: Integers, segments: Integers, ends: Floats) -> _Rates:
        (nodes, weights), starts = self._rule, self.paths.edges[cells, segments][..., None]
        lengths = np.maximum(ends[..., None] - starts, 0.0)
        conditions = self.paths.condition(cells[..., None], segments[..., None], starts + lengths * nodes)
        return self._rates(conditions, np.log(lengths * weights))

    def _rates(self, conditions: Floats, log_weights: Floats) -> _Rates:
        covariates = self.design.standardised(conditions)
        # A power law's stress of 0 uses up no life.
        idle = ~np.isfinite(covariates).all(axis=0)
        logs = np.where(idle, -np.inf, log_weights - self.design.offsets(conditions))
        return _Rates(np.where(idle, 0.0, covariates), logs)


@dataclass(frozen=True)
class _Rows:
    kind: Kind
    ages: Ages
    ends: Ages | None
    weights: Floats

    def take(self, samples: Integers | slice) -> "_Rows":
        weights = self.weights if len(self.weights) == 1 else self.weights[samples]
        return _Rows(self.kind, self.ages.take(samples), self.ends and self.ends.take(samples), weights)


@dataclass(frozen=True)
class ExposureLikelihood:
    exposure: Exposure
    frame: Frame
    parts: tuple[_Rows, ...]

    @classmethod
    def of(cls, exposure: Exposure, frame: Frame, terms: Sequence[tuple[int, Term]]) -> "ExposureLikelihood":
        """From each cell's terms in plain time. Those of one kind are joined."""
        parts = []
        for kind in Kind:
            if same := [(cell, term) for cell, term in terms if term.kind is kind]:
                cells = np.concatenate([np.full(term.weights.shape[1], cell) for cell, term in same])
                ages = exposure.ages(cells, _joined([term.design[-1] for _, term in same]))
                ends = [term.ends[-1] for _, term in same if term.ends is not None]
                weights = _joined([term.weights for _, term in same])
                parts.append(_Rows(kind, ages, exposure.ages(cells, _joined(ends)) if ends else None, weights))
        return cls(exposure, frame, tuple(parts))

    @property
    def rows(self) -> int:
        stretches = sum(part.weights.shape[1] for part in self.parts) + self.exposure.paths.edges.size
        return stretches * self.exposure.nodes

    @property
    def truncated(self) -> bool:
        return any(part.weights.min() < 0 for part in self.parts)

    def take(self, samples: Integers | slice) -> "ExposureLikelihood":
        return replace(self, parts=tuple(part.take(samples) for part in self.parts))

    def __call__(self, theta: Floats) -> Derivatives:
        return expanded(self.value, theta)

    def value(self, theta: Floats) -> Floats:
        """For theta of shape (parameters, points, samples)."""
        size = max(1, _BLOCK // (self.rows * theta.shape[1]))
        blocks = (slice(start, start + size) for start in range(0, theta.shape[2], size))
        return np.concatenate([self.take(block)._value(theta[..., block]) for block in blocks], axis=1)

    def residuals(self, theta: Floats) -> list[Term]:
        """The rows with z in the place of time, for theta of shape (parameters, samples)."""
        coefficients = theta[1:-1, None] / theta[-1]
        before = self.exposure.before(coefficients)

        def residual(ages: Ages) -> Floats:
            return design(self._z(self.exposure.logs(ages, coefficients, before), theta[:, None])[0])

        return [
            Term(it.kind, residual(it.ages), it.weights, residual(it.ends) if it.ends else None) for it in self.parts
        ]

    def _z(self, logs: Floats, theta: Floats) -> Numeric:
        return theta[-1, ..., None] * (logs - self.frame.centre) - theta[0, ..., None]

    def _value(self, theta: Floats) -> Floats:
        law, b, coefficients = self.frame.family.law, theta[-1, ..., None], theta[1:-1] / theta[-1]
        before, total = self.exposure.before(coefficients), np.zeros(theta.shape[1:])
        for part in self.parts:
            logs = self.exposure.logs(part.ages, coefficients, before)
            z = self._z(logs, theta)
            if part.kind is Kind.FAILURE:
                terms = law.log_pdf(z, b) + np.log(b) + part.ages.now.log_rates(coefficients)[..., 0] - logs
            elif part.ends:
                terms = law.log_between(z, self._z(self.exposure.logs(part.ends, coefficients, before), theta), b)
            else:
                terms = law.log_sf(z, b) if part.kind is Kind.SURVIVAL else law.log_cdf(z, b)
            total += np.where(part.weights == 0, 0.0, terms * part.weights).sum(axis=-1)
        return total


def _joined(tables: Sequence[Floats]) -> Floats:
    samples = max(map(len, tables))
    return np.hstack([np.broadcast_to(table, (samples, table.shape[1])) for table in tables])
