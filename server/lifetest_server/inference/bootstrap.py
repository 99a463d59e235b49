"""Calibrates the signed root of the likelihood ratio by a parametric bootstrap.

The root's law is close to standard normal, and changes slowly with the parameters. Its tail points at
the fitted model, under the test's own censoring, replace the normal's.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lifetest_server.basics.arrays import Floats, Integers
from lifetest_server.fitting.fitter import Solution
from lifetest_server.fitting.newton import COARSE, Maximum, maximise, newton_step
from lifetest_server.inference.pivotal import tail_points
from lifetest_server.inference.profile import Held
from lifetest_server.inference.quantities import REAL, Quantity
from lifetest_server.inference.simulation import Refits
from lifetest_server.inference.wald import Linearised
from lifetest_server.samples.censoring import Censoring, Watched

_MOST_EXITS = 24


def default_replicates(rows: int) -> int:
    return min(max(100_000 // rows, 2_000), 4_000)


def coarsened(censoring: Censoring, most: int = _MOST_EXITS) -> Censoring:
    """Many exit times as a few, at equal steps of their law. The root's law hardly notices."""
    if not isinstance(censoring, Watched) or len(censoring.exits) <= most:
        return censoring
    cumulative = np.cumsum(censoring.shares)
    # The late exits count for more, since those units supply most of the failures.
    edges = 1 - np.linspace(1, 0, most + 1) ** 1.5
    picked = np.minimum(np.searchsorted(cumulative, (edges[:-1] + edges[1:]) / 2), len(cumulative) - 1)
    kept, group = np.unique(picked, return_inverse=True)
    return replace(censoring, exits=censoring.exits[kept], shares=np.bincount(group, np.diff(edges)).astype(float))


def calibrated_roots(
    solution: Solution,
    quantities: Sequence[Quantity],
    linear: Linearised,
    refits: Refits,
    tail: float,
    normal: Floats,
) -> Floats:
    """The root's lower and upper tail point for each quantity: (quantities, 2)."""
    roots = np.tile(normal, (len(quantities), 1))
    known: dict[tuple[float, ...], Floats] = {}
    for row, quantity in enumerate(quantities):
        gradient = linear.gradient[row, :, 0]
        if not (np.isfinite(gradient).all() and gradient.any()):
            continue
        # Quantities that are functions of one another, such as a mean and a rate, share their root.
        key = (*np.round(gradient / np.abs(gradient).max(), 7), quantity.pivotal or solution.shape_known)
        if key not in known:
            held = quantity if quantity.solve else _tangent(gradient)
            known[key] = _tail_roots(solution, held, gradient, refits, tail)
        roots[row] = known[key]
    return roots


def _tail_roots(solution: Solution, quantity: Quantity, gradient: Floats, refits: Refits, tail: float) -> Floats:
    """Any point on the constraint overstates a root's size. So one good guess each shows which replicates
    can lie in the tails, and only those are solved for."""
    best, truth = refits.maximum, quantity.working(solution.theta)
    count = len(best.value)
    held = Held(refits.likelihood, [quantity], np.zeros(count, np.intp), np.repeat(truth, count), solution.shape_known)
    sign = np.where(truth > quantity.working(best.theta), 1.0, -1.0)

    def roots_at(values: Floats, replicates: Integers | slice) -> Floats:
        drop = np.nan_to_num(best.value[replicates] - values, nan=np.inf)
        signed: Floats = sign[replicates] * np.sqrt(2 * np.maximum(drop, 0.0))
        return signed

    start = _nearest_on_tangent(solution, gradient, best)
    roots = roots_at(held(start)[0], slice(None))
    # The true parameters lie on the constraint, so they are a safe start where the guess was poor.
    start = np.where(np.abs(roots) < 6, start, solution.theta)
    unsolved = np.full(count, solution.parameter_count > 1)
    low, high = tail_points(roots, min(1.6 * tail, 0.5))
    while len(due := np.flatnonzero(unsolved & ((roots <= low) | (roots >= high)))):
        roots[due] = roots_at(maximise(held.take(due), start[:, due], 10 * COARSE, steps=20).value, due)
        unsolved[due] = False
        low, high = tail_points(roots, min(tail, 0.5))
    return tail_points(roots, tail)


def _nearest_on_tangent(solution: Solution, gradient: Floats, best: Maximum) -> Floats:
    """Each replicate's best point on the constraint's tangent, were its log-likelihood quadratic."""
    normals = np.repeat(gradient[:, None], len(best.value), axis=1)
    direction, variance = newton_step(normals, best.hessian)
    start: Floats = best.theta - direction * (gradient @ (best.theta - solution.theta)) / variance
    start[-1] = np.clip(start[-1], solution.theta[-1] / 5, solution.theta[-1] * 5)
    return start


def _tangent(gradient: Floats) -> Quantity:
    """The linear quantity that changes as the given one does near the estimate."""
    along, across = gradient
    if abs(along) < 1e-4 * abs(across):
        return Quantity(lambda t: across * t[1], lambda psi: psi, REAL, solve=lambda psi, b: psi / across, index=-1)
    return Quantity(
        lambda t: along * t[0] + across * t[1],
        lambda psi: psi,
        REAL,
        solve=lambda psi, b: (psi - across * b) / along,
    )
