"""A likelihood with one quantity held at a given value, as an objective for the solver."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from lifetest_server.basics.arrays import Floats, Integers
from lifetest_server.basics.differences import expanded
from lifetest_server.fitting.fitter import Solution
from lifetest_server.fitting.likelihood import Derivatives
from lifetest_server.fitting.newton import Maximum, SampleLikelihood, pin
from lifetest_server.inference.quantities import Quantity

_STENCIL = np.array([[1.0], [1 + 1e-4], [1 - 1e-4]])
_LASTING_TENSION = 5.0


@dataclass(frozen=True)
class Held:
    """The likelihood with a quantity held at `psi`: one entry of theta then follows from the others."""

    likelihood: SampleLikelihood
    quantities: Sequence[Quantity]
    which: Integers  # the quantity of each column, in rising order
    psi: Floats
    shape_known: bool

    def take(self, samples: Integers) -> "Held":
        likelihood = self.likelihood.take(samples)
        return Held(likelihood, self.quantities, self.which[samples], self.psi[samples], self.shape_known)

    def height(self, found: Maximum) -> Floats:
        return found.value

    def completed(self, theta: Floats) -> Floats:
        """The same points with the entry that follows from the others filled in."""
        whole = theta.copy()
        for quantity, own in _columns(self.quantities, self.which):
            assert quantity.solve is not None
            rest = 0.0 if quantity.others is None else quantity.others @ theta[:, own]
            whole[quantity.index, own] = quantity.solve(self.psi[own], theta[-1, own]) - rest
        return whole

    def __call__(self, theta: Floats) -> Derivatives:
        b = theta[-1]
        curve, bound, follows = np.empty((3, len(b))), np.zeros(theta.shape, dtype=bool), np.zeros_like(theta)
        for quantity, own in _columns(self.quantities, self.which):
            assert quantity.solve is not None
            curve[:, own] = quantity.solve(self.psi[own], b[own] * _STENCIL)
            bound[quantity.index, own] = True
            if quantity.others is not None:
                follows[:, own] = -quantity.others[:, None]
        value, gradient, hessian = self.likelihood(np.where(bound, curve[0] + (follows * theta).sum(0), theta))
        # `follows` is the gradient of the bound entry in the free ones, and the rest is the chain rule.
        step = b * (_STENCIL[1] - 1)
        follows[-1] = (curve[1] - curve[2]) / (2 * step)
        pull, coupling = (gradient * bound).sum(0), (hessian * bound).sum(1)
        mixed = follows[:, None] * (coupling + follows * (coupling * bound).sum(0) / 2)
        hessian += mixed + mixed.transpose(1, 0, 2)
        hessian[-1, -1] += pull * (curve[1] - 2 * curve[0] + curve[2]) / step**2
        gradient += follows * pull
        free = ~bound
        hessian = hessian * free * free[:, None] - np.eye(len(theta))[:, :, None] * bound
        derivatives = (value, gradient * free, hessian)
        return pin(derivatives, -1) if self.shape_known else derivatives


@dataclass(frozen=True)
class Penalised:
    """The same for a quantity that can't be solved for a parameter: a stiff spring pulls it to `psi`.

    The spring yields a little. What the rest of the way would cost is known from its tension, and `height`
    allows for that. The relative error that remains is the inverse square of the stiffness.
    """

    likelihood: SampleLikelihood
    quantities: Sequence[Quantity]
    which: Integers
    psi: Floats
    shape_known: bool
    stiffness: Floats
    errors: Floats  # of each gap, at the estimate

    def take(self, samples: Integers) -> "Penalised":
        which, psi, stiffness, errors = (own[samples] for own in (self.which, self.psi, self.stiffness, self.errors))
        return Penalised(
            self.likelihood.take(samples), self.quantities, which, psi, self.shape_known, stiffness, errors
        )

    def height(self, found: Maximum) -> Floats:
        value: Floats = found.value - self.stiffness * self.gaps(found.theta[:, None])[0] ** 2 / 2
        return value

    def completed(self, theta: Floats) -> Floats:
        return theta

    def gaps(self, points: Floats) -> Floats:
        gaps = np.empty(points.shape[1:])
        for quantity, own in _columns(self.quantities, self.which):
            gaps[:, own] = quantity.gap_at(points[..., own], self.psi[own])
        return gaps

    def __call__(self, theta: Floats) -> Derivatives:
        value, gradient, hessian = self.likelihood(theta)
        gap, slope, bend = expanded(self.gaps, theta)
        tension = self.stiffness * gap
        # Far from the constraint the tension will be gone after one step, so its curvature would only mislead.
        lasting = np.where(np.abs(tension * self.errors) < _LASTING_TENSION, tension, 0.0)
        hessian = hessian - self.stiffness * slope * slope[:, None] - lasting * bend
        derivatives = (value - tension * gap / 2, gradient - tension * slope, hessian)
        return pin(derivatives, -1) if self.shape_known else derivatives


Holding = Held | Penalised


def holding(
    solution: Solution, quantities: Sequence[Quantity], which: Integers, psi: Floats, stiffness: float
) -> Holding:
    """The solution's likelihood with each column's quantity held. `stiffness` is relative to its information."""
    if all(quantity.solve for quantity in quantities):
        return Held(solution.likelihood, quantities, which, psi, solution.shape_known)
    each, theta = np.arange(len(quantities)), np.repeat(solution.theta, len(quantities), axis=1)
    estimates = np.concatenate([quantity.working(solution.theta) for quantity in quantities])
    at_the_estimate = Penalised(
        solution.likelihood, quantities, each, estimates, solution.shape_known, estimates, estimates
    )
    slope = expanded(at_the_estimate.gaps, theta)[1]
    variances = np.einsum("iq,ij,jq->q", slope, solution.covariance[:, :, 0], slope)
    return replace(
        at_the_estimate, which=which, psi=psi, stiffness=stiffness / variances[which], errors=np.sqrt(variances[which])
    )


def _columns(quantities: Sequence[Quantity], which: Integers) -> Iterator[tuple[Quantity, slice]]:
    edges = np.searchsorted(which, np.arange(len(quantities) + 1)).tolist()
    for quantity, start, end in zip(quantities, edges, edges[1:], strict=False):
        if start < end:
            yield quantity, slice(start, end)
