"""The log-likelihood of g(T) = mu + sigma Z for a batch of samples, with analytic derivatives.

The parameters are theta = (a, b) = (mu/sigma, 1/sigma), one column per sample; with covariates `a` is
a vector. Then z = theta . u is linear, for u = (-1, -covariates, g(t)), and so the log-likelihood is
concave whenever the density of Z is log-concave and no row is truncated.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import Enum, auto

import numpy as np

from lifetest_server.basics.arrays import Floats, Integers, Numeric
from lifetest_server.distributions.laws import Law

# Value (samples), gradient (parameters, samples) and Hessian (parameters, parameters, samples).
Derivatives = tuple[Floats, Floats, Floats]

# Work is cut into blocks of this many numbers, so that the temporaries stay in the processor's cache and
# BLAS starts no threads.
BLOCK = 10_000
_SHAPE_STEP = 2e-4


class Kind(Enum):
    FAILURE = auto()
    SURVIVAL = auto()
    FAILURE_BEFORE = auto()
    INTERVAL = auto()


@dataclass(frozen=True, slots=True)
class Term:
    """Rows of one kind. An axis of samples has length 1 where all samples share it.

    A row of weight 0 is padding, and truncation is a row with a negative weight: survival, for delayed entry.
    """

    kind: Kind
    design: Floats  # u: (parameters, samples, rows)
    weights: Floats  # (samples, rows)
    ends: Floats | None = None  # u at the upper ends of intervals

    def take(self, samples: Integers | slice) -> "Term":
        design = self.design if self.design.shape[1] == 1 else self.design[:, samples]
        weights = self.weights if len(self.weights) == 1 else self.weights[samples]
        ends = self.ends if self.ends is None or self.ends.shape[1] == 1 else self.ends[:, samples]
        return Term(self.kind, design, weights, ends)

    def in_blocks(self) -> Iterator["Term"]:
        if self.weights.shape[1] <= BLOCK:
            yield self
            return
        for start in range(0, self.weights.shape[1], BLOCK):
            rows = slice(start, start + BLOCK)
            ends = None if self.ends is None else self.ends[..., rows]
            yield Term(self.kind, self.design[..., rows], self.weights[:, rows], ends)


def design(times: Floats, covariates: Floats | None = None) -> Floats:
    """u for standardised times of shape (rows) or (samples, rows)."""
    extra = 0 if covariates is None else len(covariates)
    u = np.empty((2 + extra, *times.shape) if times.ndim == 2 else (2 + extra, 1, len(times)))
    u[0] = -1.0
    if covariates is not None:
        u[1:-1, 0] = -covariates
    u[-1] = times
    return u


@dataclass(frozen=True)
class Likelihood:
    law: Law
    terms: tuple[Term, ...]
    exact_failures: Floats  # (samples) or (1); each contributes a factor b

    @property
    def rows(self) -> int:
        return sum(term.weights.shape[1] for term in self.terms)

    @property
    def truncated(self) -> bool:
        return any(term.weights.flat[0] < 0 for term in self.terms)

    def take(self, samples: Integers | slice) -> "Likelihood":
        failures = self.exact_failures if len(self.exact_failures) == 1 else self.exact_failures[samples]
        return Likelihood(self.law, tuple(term.take(samples) for term in self.terms), failures)

    def without_truncation(self) -> "Likelihood":
        return replace(self, terms=tuple(term for term in self.terms if term.weights.min() >= 0))

    def __call__(self, theta: Floats) -> Derivatives:
        samples = theta.shape[1]
        if samples == 1 or samples * self.rows <= 3 * BLOCK:
            return self._derivatives(theta)
        size = max(1, 3 * BLOCK // self.rows)
        blocks = (slice(start, start + size) for start in range(0, samples, size))
        parts = [self.take(block)._derivatives(theta[:, block]) for block in blocks]
        value, gradient, hessian = (np.concatenate(part, axis=-1) for part in zip(*parts, strict=True))
        return value, gradient, hessian

    def _derivatives(self, theta: Floats) -> Derivatives:
        b = theta[-1]
        columns = theta[:, :, None]
        value, gradient, hessian = self._sums(columns, columns[-1])
        if self.law.depends_on_shape:
            # The gamma's law has no closed-form derivative in its shape.
            step = _SHAPE_STEP * b
            up, down = (self._sums(columns, (b + change)[:, None]) for change in (step, -step))
            cross = (up[1] - down[1]) / (2 * step)
            gradient[-1] += (up[0] - down[0]) / (2 * step)
            hessian[-1] += cross
            hessian[:, -1] += cross
            hessian[-1, -1] += (up[0] - 2 * value + down[0]) / step**2
        pull = self.exact_failures / b
        gradient[-1] += pull
        hessian[-1, -1] -= pull / b
        return value + self.exact_failures * np.log(b), gradient, hessian

    def _sums(self, theta: Floats, shape: Floats) -> Derivatives:
        value, gradient, hessian = self._term(self.terms[0], theta, shape)
        for term in self.terms[1:]:
            more = self._term(term, theta, shape)
            value, gradient, hessian = value + more[0], gradient + more[1], hessian + more[2]
        return value, gradient, hessian

    def _term(self, term: Term, theta: Floats, shape: Floats) -> Derivatives:
        u, weights = term.design, term.weights
        z = _linear(theta, u)
        if term.kind is Kind.FAILURE:
            value, slope, curvature = self.law.failure(z, shape)
        elif term.kind is Kind.SURVIVAL:
            value, slope, curvature = self.law.survival(z, shape)
        elif term.kind is Kind.FAILURE_BEFORE:
            value, slope, curvature = self.law.failure_before(z, shape)
        else:
            return self._intervals(term, z, theta, shape)
        weighted = weights * u
        hessian = np.vecdot((curvature * weighted)[:, None], u)
        if hessian.shape[-1] != len(z):
            hessian = np.repeat(hessian, len(z), axis=-1)
        return np.vecdot(value, weights), np.vecdot(slope, weighted), hessian

    def _intervals(self, term: Term, lower: Floats, theta: Floats, shape: Floats) -> Derivatives:
        assert term.ends is not None
        upper = _linear(theta, term.ends)
        value = self.law.log_between(lower, upper, shape)
        slope: Numeric = 0.0
        hessian: Numeric = 0.0
        for sign, z, u in ((-1, lower, term.design), (1, upper, term.ends)):
            density, score, _ = self.law.failure(z, shape)
            ratio = sign * np.exp(density - value)
            slope = slope + ratio * u
            hessian = hessian + np.vecdot((term.weights * np.where(ratio == 0, 0.0, ratio * score) * u)[:, None], u)
        weighted = term.weights * slope
        return np.vecdot(value, term.weights), weighted.sum(-1), hessian - np.vecdot(weighted[:, None], slope)


def _linear(theta: Floats, u: Floats) -> Floats:
    z: Floats = theta[-1] * u[-1] - theta[0]
    for index in range(1, len(u) - 1):
        z += theta[index] * u[index]
    return z
