"""The log-likelihood of one or two subpopulations for a batch of samples, as the one solver takes it.

theta is the logit of the first share, and then (a, b) of each subpopulation that fails.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from lifetest_server.basics.arrays import Floats, Integers, Numeric
from lifetest_server.basics.differences import expanded
from lifetest_server.distributions.laws import Law
from lifetest_server.fitting.likelihood import Derivatives, Kind, Term

LONGEST_LOGIT = 22.0
_FARTHEST_Z = 300.0
_WALL = 200.0


@dataclass(frozen=True)
class MixtureLikelihood:
    law: Law
    terms: tuple[Term, ...]
    sharpest: float  # the largest b: beyond it a subpopulation could shrink onto a few failures

    @property
    def rows(self) -> int:
        return sum(term.weights.shape[1] for term in self.terms)

    @property
    def truncated(self) -> bool:
        return any(term.weights.flat[0] < 0 for term in self.terms)

    def take(self, samples: Integers) -> "MixtureLikelihood":
        return replace(self, terms=tuple(term.take(samples) for term in self.terms))

    def __call__(self, theta: Floats) -> Derivatives:
        parts = [self._walls(theta), *(self._term(term, theta) for term in self.terms)]
        value, gradient, hessian = (np.sum(column, axis=0) for column in zip(*parts, strict=True))
        return np.where((theta[2::2] > 0).all(axis=0), value, -np.inf), gradient, hessian

    def _walls(self, theta: Floats) -> Derivatives:
        """A steep penalty beyond the limits of the share and of each b."""
        excess, curvature = np.zeros_like(theta), np.zeros_like(theta)
        excess[0] = theta[0] - np.clip(theta[0], -LONGEST_LOGIT, LONGEST_LOGIT)
        excess[2::2] = np.maximum(theta[2::2] - self.sharpest, 0.0)
        curvature[0], curvature[2::2] = _WALL, _WALL / self.sharpest**2
        curvature *= excess != 0
        return (
            -(curvature * excess**2).sum(axis=0) / 2,
            -curvature * excess,
            -np.eye(len(theta))[:, :, None] * curvature,
        )

    def _term(self, term: Term, theta: Floats) -> Derivatives:
        """With r the chance that a row belongs to the first subpopulation, its Hessian is the mean of the two
        subpopulations' own, plus r (1 - r) times the square of the difference of their gradients."""
        share, weights = special.expit(theta[0]), term.weights
        parts = [self._rows(term, theta[start : start + 2]) for start in range(1, len(theta), 2)]
        never = 0.0 if term.kind is Kind.SURVIVAL else -np.inf
        first = parts[0][0] + special.log_expit(theta[0])[:, None]
        second = (parts[1][0] if len(parts) > 1 else never) + special.log_expit(-theta[0])[:, None]
        odds = np.exp(-np.abs(first - second))
        value = np.maximum(first, second) + np.log1p(odds)
        belongs = np.where(first > second, 1.0, odds) / (1 + odds)
        difference = np.empty((len(theta), *belongs.shape))
        gradient, hessian = np.empty_like(theta), np.zeros((len(theta), *theta.shape))
        difference[0], gradient[0] = 1.0, np.vecdot(belongs - share[:, None], weights)
        hessian[0, 0] = -share * (1 - share) * weights.sum(axis=1)
        for number, (_, slopes, curvatures) in enumerate(parts):
            own, held = slice(1 + 2 * number, 3 + 2 * number), weights * (1 - belongs if number else belongs)
            gradient[own], hessian[own, own] = np.vecdot(slopes, held), np.vecdot(curvatures, held)
            difference[own] = -slopes if number else slopes
        hessian += np.vecdot((difference * (weights * belongs * (1 - belongs)))[:, None], difference)
        return np.vecdot(value, weights), gradient, hessian

    def _rows(self, term: Term, own: Floats) -> tuple[Numeric, Numeric, Numeric]:
        """Each row's log-likelihood in one subpopulation, with its gradient and Hessian in (a, b)."""
        law, y = self.law, term.design[-1]
        if law.depends_on_shape or term.ends is not None:
            value, slopes, curvatures = expanded(lambda points: self._values(term, *points[..., None]), own)
            return value, np.nan_to_num(slopes, posinf=0, neginf=0), np.nan_to_num(curvatures, posinf=0, neginf=0)
        a, b = own[:, :, None]
        expansion = {Kind.FAILURE: law.failure, Kind.SURVIVAL: law.survival}.get(term.kind, law.failure_before)
        value, slope, curvature = expansion(np.clip(b * y - a, -_FARTHEST_Z, _FARTHEST_Z), b)
        curvature, density = np.broadcast_to(curvature, value.shape), term.kind is Kind.FAILURE
        mixed = -curvature * y
        slopes = np.array((-slope, slope * y + density / b))
        return value + density * np.log(b), slopes, np.array(((curvature, mixed), (mixed, -mixed * y - density / b**2)))

    def _values(self, term: Term, a: Floats, b: Floats) -> Floats:
        law, z = self.law, b * term.design[-1] - a
        if term.ends is not None:
            value = law.log_between(z, b * term.ends[-1] - a, b)
        elif term.kind is Kind.FAILURE:
            value = law.log_pdf(z, b) + np.log(b)
        else:
            value = (law.log_sf if term.kind is Kind.SURVIVAL else law.log_cdf)(z, b)
        floored: Floats = np.fmax(value, -1e100)
        return floored
