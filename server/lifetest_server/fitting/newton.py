"""Damped Newton ascent for a batch of small problems, each stopping when it has converged."""

from dataclasses import dataclass
from typing import Protocol, Self

import numpy as np

from lifetest_server.basics.arrays import Flags, Floats, Integers
from lifetest_server.fitting.likelihood import Derivatives

# On the Newton decrement: the squared distance to the maximum, in standard errors, before the last step.
PRECISE, COARSE = 1e-13, 1e-4
_MOST_STEPS = 400
# Closer than this, a rise in the likelihood may be lost in rounding, so the step is trusted.
_QUADRATIC = 1e-5


class Objective(Protocol):
    def __call__(self, theta: Floats) -> Derivatives: ...

    def take(self, samples: Integers) -> Self: ...


class SampleLikelihood(Objective, Protocol):
    """A model's log-likelihood for a batch of samples."""

    @property
    def rows(self) -> int: ...

    @property
    def truncated(self) -> bool:
        """Whether some rows are truncated, so that it may have several peaks."""


@dataclass(frozen=True)
class Maximum:
    theta: Floats
    value: Floats
    hessian: Floats
    converged: Flags

    def take(self, samples: Integers) -> "Maximum":
        return Maximum(self.theta[:, samples], self.value[samples], self.hessian[..., samples], self.converged[samples])


def maximise(
    objective: Objective,
    start: Floats,
    tolerance: float = PRECISE,
    steps: int = _MOST_STEPS,
    at_start: Derivatives | None = None,
) -> Maximum:
    """Climb from each column of `start`. The last parameter stays positive.

    A climb that ends against that boundary, or does not end, keeps its best point but is not `converged`.
    """
    theta = start
    value, gradient, hessian = at_start or objective(theta)
    found: Maximum | None = None
    active = np.arange(len(value))
    damping: Floats | float = 1.0
    for remaining in range(steps, -1, -1):
        step, decrement = newton_step(gradient, hessian)
        length = damping / np.maximum(1.0, step[-1] / theta[-1] * -1.25)
        going = length * decrement > tolerance
        if not (going.all() and remaining):
            converged = decrement <= tolerance
            if found is None and converged.all():
                return Maximum(theta + length * step, value + decrement / 2, hessian, converged)
            if found is None:
                found = Maximum(np.empty_like(theta), np.empty_like(value), np.empty_like(hessian), converged.copy())
            found.theta[:, active] = np.where(converged, theta + length * step, theta)
            found.value[active] = np.where(converged, value + decrement / 2, value)
            found.hessian[:, :, active], found.converged[active] = hessian, converged
            keep = going.nonzero()[0]
            if not (len(keep) and remaining):
                break
            objective, active = objective.take(keep), active[keep]
            theta, value, gradient, hessian, step, length, decrement = (
                array[..., keep] for array in (theta, value, gradient, hessian, step, length, decrement)
            )
        trial = theta + length * step
        new_value, new_gradient, new_hessian = objective(trial)
        better = (new_value > value) & np.isfinite(new_hessian[-1, -1])
        if not better.all():
            better |= (decrement < _QUADRATIC) & (new_value > value - _QUADRATIC) & (remaining > steps - 50)
        if better.all():
            theta, value, gradient, hessian, damping = trial, new_value, new_gradient, new_hessian, 1.0
        else:
            theta, value = np.where(better, trial, theta), np.where(better, new_value, value)
            gradient, hessian = (
                np.where(better, new_gradient, gradient),
                np.where(better, new_hessian, hessian),
            )
            damping = np.where(better, 1.0, length / 3)
    assert found is not None
    return found


def pin(derivatives: Derivatives, index: int) -> Derivatives:
    """The derivatives with one parameter held, so that a step leaves it alone."""
    value, gradient, hessian = derivatives
    gradient[index] = hessian[index] = hessian[:, index] = 0.0
    hessian[index, index] = -1.0
    return value, gradient, hessian


@dataclass(frozen=True)
class KnownShape:
    """An objective whose last parameter stays where it starts."""

    objective: Objective

    def __call__(self, theta: Floats) -> Derivatives:
        return pin(self.objective(theta), -1)

    def take(self, samples: Integers) -> "KnownShape":
        return KnownShape(self.objective.take(samples))


def newton_step(gradient: Floats, hessian: Floats) -> tuple[Floats, Floats]:
    if len(gradient) == 2:
        (aa, ab), (_, bb) = hessian
        determinant = aa * bb - ab * ab
        step = np.array((ab * gradient[1] - bb * gradient[0], ab * gradient[0] - aa * gradient[1])) / determinant
        concave = (determinant > 1e-14 * aa * bb) & (aa < 0)
        if not concave.all():
            step[:, ~concave] = _safeguarded_step(gradient[:, ~concave], hessian[:, :, ~concave])
    else:
        step = _safeguarded_step(gradient, hessian)
    return step, np.vecdot(step.T, gradient.T)


def _safeguarded_step(gradient: Floats, hessian: Floats) -> Floats:
    """Newton's step with each curvature taken as negative, so that it climbs where the surface is not concave."""
    usable = np.isfinite(hessian).all(axis=(0, 1)) & np.isfinite(gradient).all(axis=0)
    matrices = np.where(usable, hessian, np.eye(len(gradient))[:, :, None]).T
    scale = 1 / np.sqrt(np.maximum(np.abs(np.diagonal(matrices, axis1=1, axis2=2)), 1e-12))
    curvatures, axes = np.linalg.eigh(matrices * scale[:, :, None] * scale[:, None, :])
    along = np.einsum("bij,bi->bj", axes, gradient.T * scale) / np.maximum(np.abs(curvatures), 1e-13)
    step: Floats = np.where(usable, (np.einsum("bij,bj->bi", axes, along) * scale).T, np.nan)
    return step
