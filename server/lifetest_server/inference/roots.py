"""The signed root of the likelihood ratio in a batch of replicates, at the model that they were drawn from."""

from dataclasses import dataclass, replace

import numpy as np

from lifetest_server.basics.arrays import Floats, Integers
from lifetest_server.fitting.fitter import Solution
from lifetest_server.fitting.newton import COARSE, Maximum, maximise, newton_step
from lifetest_server.inference.holding import Held, holding
from lifetest_server.inference.pivotal import tail_points
from lifetest_server.inference.quantities import Quantity
from lifetest_server.inference.simulation import Refits

_STIFFNESS = 15.0


@dataclass(frozen=True)
class RefittedReplicates:
    truth: Solution
    refits: Refits
    without_estimate: int

    @property
    def kept(self) -> int:
        return len(self.refits.kept)

    def tail_roots(self, quantity: Quantity, gradient: Floats, tail: float) -> Floats:
        best, truth = self.refits.maximum, self.truth
        psi = quantity.working(truth.theta)
        held = holding(truth, [quantity], np.zeros(self.kept, np.intp), np.repeat(psi, self.kept), _STIFFNESS)
        held = replace(held, likelihood=self.refits.likelihood)
        sign = np.where(quantity.gap_at(best.theta, psi) < 0, 1.0, -1.0)

        def roots_at(values: Floats, replicates: Integers | slice) -> Floats:
            return signed_roots(best.value[replicates], values, sign[replicates])

        # Any point on the constraint overstates a root's size. So one good guess each shows which replicates
        # can lie in the tails, and only those are solved for.
        start = _nearest_on_tangent(truth, gradient, best)
        if isinstance(held, Held):
            roots = roots_at(held(start)[0], slice(None))
        else:
            at_truth = np.repeat(truth.theta, self.kept, axis=1)
            start = np.where(held(start)[0] >= held(at_truth)[0], start, at_truth)
            guess = maximise(held, start, 10 * COARSE, steps=2)
            start, roots = guess.theta, roots_at(held.height(guess), slice(None))
        # The true parameters lie on the constraint, so they are a safe start where the guess was poor.
        start = np.where(np.abs(roots) < 6, start, truth.theta)
        unsolved = np.full(self.kept, truth.parameter_count > 1 or not isinstance(held, Held))
        low, high = tail_points(roots, min(1.6 * tail, 0.5))
        while len(due := np.flatnonzero(unsolved & ((roots <= low) | (roots >= high)))):
            part = held.take(due)
            roots[due] = roots_at(part.height(maximise(part, start[:, due], 10 * COARSE, steps=20)), due)
            unsolved[due] = False
            low, high = tail_points(roots, min(tail, 0.5))
            if (unsolved & ((roots <= low) | (roots >= high))).any():
                low, high = tail_points(roots, min(1.3 * tail, 0.5))
        return tail_points(roots, tail)


def signed_roots(highest: Floats, held: Floats, sign: Floats) -> Floats:
    """`sign` is 1 where the true value is above the replicate's estimate."""
    roots: Floats = sign * np.sqrt(2 * np.maximum(np.nan_to_num(highest - held, nan=np.inf), 0.0))
    return roots


def _nearest_on_tangent(truth: Solution, gradient: Floats, best: Maximum) -> Floats:
    """Each replicate's best point on the constraint's tangent, were its log-likelihood quadratic."""
    normals = np.repeat(gradient[:, None], len(best.value), axis=1)
    direction, variance = newton_step(normals, best.hessian)
    start: Floats = best.theta - direction * (gradient @ (best.theta - truth.theta)) / variance
    start[-1] = np.clip(start[-1], truth.theta[-1] / 5, truth.theta[-1] * 5)
    return start
