"""A small likelihood that stands in for a huge one near its maximum, where bounds are sought."""

from dataclasses import dataclass, replace

import numpy as np

from lifetest_server.basics.arrays import Floats, Integers
from lifetest_server.fitting.fitter import Solution
from lifetest_server.fitting.likelihood import Derivatives, Kind, Likelihood, Term, design

_MANY_ROWS, _MANY_FAILURES = 50_000, 10_000
_BINS_PER_Z, _MOST_BINS = 200, 40_000


@dataclass(frozen=True)
class Anchored:
    """The rows counted in narrow bins, plus the quadratic that restores their value, slope and curvature at `anchor`.

    Only the third derivatives are then off, by about 1e-5 of themselves, and they move a bound by less than 1%.
    """

    binned: Likelihood
    anchor: Floats
    shortfall: Derivatives
    rows: int
    truncated: bool = False

    def take(self, samples: Integers) -> "Anchored":
        return self

    def __call__(self, theta: Floats) -> Derivatives:
        (value, gradient, hessian), (level, slope, curvature) = self.binned(theta), self.shortfall
        step = theta - self.anchor
        bend = curvature[..., 0] @ step
        return value + level + ((slope + bend / 2) * step).sum(axis=0), gradient + slope + bend, hessian + curvature


def condensed(solution: Solution) -> Solution:
    """The same solution, with a stand-in for its likelihood if that is of very many plain rows."""
    whole, theta = solution.likelihood, solution.theta
    if not isinstance(whole, Likelihood) or whole.rows < _MANY_ROWS or theta.shape != (2, 1) or whole.truncated:
        return solution
    if whole.exact_failures[0] < _MANY_FAILURES or any(term.ends is not None for term in whole.terms):
        return solution
    width = 1 / (_BINS_PER_Z * float(theta[1, 0]))
    terms = [_binned(kind, same, width) for kind in Kind if (same := [it for it in whole.terms if it.kind is kind])]
    if None in terms:
        return solution
    binned = replace(whole, terms=tuple(term for term in terms if term))
    value, gradient, hessian = (exact - near for exact, near in zip(whole(theta), binned(theta), strict=True))
    return replace(solution, likelihood=Anchored(binned, theta, (value, gradient, hessian), whole.rows))


def _binned(kind: Kind, blocks: list[Term], width: float) -> Term | None:
    low = min(float(block.design[-1].min()) for block in blocks)
    bins = (max(float(block.design[-1].max()) for block in blocks) - low) / width + 2
    if not bins < _MOST_BINS:
        return None
    weights = np.zeros(int(bins))
    for block in blocks:
        places = ((block.design[-1, 0] - low) / width + 0.5).astype(np.intp)
        weights += np.bincount(places, block.weights[0], len(weights))
    filled = np.flatnonzero(weights)
    return Term(kind, design(low + width * filled), weights[None, filled])
