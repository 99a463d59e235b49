"""The delta method: each quantity's working value, gradient and standard error."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from lifetest_server.basics.arrays import Floats
from lifetest_server.fitting.fitter import Solution
from lifetest_server.inference.quantities import Quantity

_STEP = 1e-6


@dataclass(frozen=True)
class Linearised:
    value: Floats  # (quantities, samples)
    gradient: Floats  # (quantities, parameters, samples)
    error: Floats  # (quantities, samples); NaN where the value is infinite


def linearise(solution: Solution, quantities: Sequence[Quantity]) -> Linearised:
    theta = solution.theta
    size = len(theta)
    steps = _STEP * (1 + np.abs(theta))
    steps[-1] = _STEP * theta[-1]
    points = theta[:, None] + _stencil(size) * steps[:, None]
    values = np.array([quantity.working(points) for quantity in quantities])
    gradient = (values[:, 1 : size + 1] - values[:, size + 1 :]) / (2 * steps)
    if solution.shape_known:
        gradient[:, -1] = 0.0
    variance = np.einsum("qib,ijb,qjb->qb", gradient, solution.covariance, gradient)
    return Linearised(values[:, 0], gradient, np.sqrt(np.abs(variance)))


@cache
def _stencil(size: int) -> Floats:
    return np.hstack([np.zeros((size, 1)), np.eye(size), -np.eye(size)])[:, :, None]
