"""The signed root of the likelihood ratio in a batch of replicates, at the model that they were drawn from."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lifetest_server.basics.arrays import Floats, Integers
from lifetest_server.fitting.fitter import Solution
from lifetest_server.fitting.newton import COARSE, Maximum, SampleLikelihood, maximise, newton_step
from lifetest_server.inference.holding import Held, holding
from lifetest_server.inference.pivotal import tail_points
from lifetest_server.inference.quantities import Quantity
from lifetest_server.inference.simulation import Refits

_STIFFNESS = 15.0
# The solver adds the gain that it expects of its last step, so a root is good long before the parameters are.
_ROUGH = 0.05
_FEWEST_DECIDING = 12


@dataclass(frozen=True)
class RefittedReplicates:
    truth: Solution
    refits: Refits
    without_estimate: int
    left_out: SampleLikelihood | None = None  # those replicates, if a real sample like them would have had no bounds

    @property
    def kept(self) -> int:
        return len(self.refits.kept)

    def tail_roots(self, quantity: Quantity, gradient: Floats, tail: float, ends: Floats) -> Floats:
        roots = np.array([self._root_at(quantity, end, side, tail) for end, side in zip(ends, (-1, 1), strict=True)])
        return (
            np.where(np.isnan(roots), self._at_the_estimate(quantity, gradient, tail), roots)
            if np.isnan(roots).any()
            else roots
        )

    @cached_property
    def _as_drawn(self) -> Floats:
        return self.refits.likelihood(np.repeat(self.truth.theta, self.kept, axis=1))[0]

    def _root_at(self, quantity: Quantity, end: Floats, side: int, tail: float) -> float:
        """The tail point if the truth were the best fit at one `end` of the interval, where a bound must be true.

        The replicates are weighted by how much likelier that model makes them (importance sampling). They
        centre on the real sample, which lies at that model's tail point, so a few of them locate it well.
        """
        if np.isnan(end).any():
            return np.nan
        best, psi = self.refits.maximum, quantity.working(end[:, None])
        beyond = np.flatnonzero(side * quantity.gap_at(best.theta, psi) < 0)
        if not len(beyond):
            return np.nan
        held = holding(self.truth, [quantity], np.zeros(len(beyond), np.intp), np.repeat(psi, len(beyond)), _STIFFNESS)
        held = replace(held, likelihood=self.refits.likelihood.take(beyond))
        start = np.repeat(end[:, None], len(beyond), axis=1)
        at_start = held(start)
        weights = np.nan_to_num(np.exp(at_start[0] - self._as_drawn[beyond])) / self._kept_at(end)
        # No one replicate may decide the tail, as with three failures one could.
        weights = np.minimum(weights, tail / _FEWEST_DECIDING)
        found = maximise(held, start, _ROUGH, steps=15, at_start=at_start)
        sizes = signed_roots(best.value[beyond], held.height(found), np.ones(1))
        order = np.argsort(-sizes)
        mass = np.cumsum(weights[order]) - weights[order] / 2
        return side * float(np.interp(tail, mass, sizes[order], right=np.nan))

    def _kept_at(self, end: Floats) -> float:
        """How many of the replicates would have had an estimate, had they been drawn from the model `end`."""
        if self.left_out is None or not self.without_estimate:
            return self.kept
        there, here = (
            self.left_out(np.repeat(theta[:, None], self.without_estimate, axis=1))[0]
            for theta in (end, self.truth.theta[:, 0])
        )
        count = self.kept + self.without_estimate
        return max(count - float(np.nansum(np.exp(there - here))), count / 3)

    def _at_the_estimate(self, quantity: Quantity, gradient: Floats, tail: float) -> Floats:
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
