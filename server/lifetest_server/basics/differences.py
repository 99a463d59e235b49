"""Derivatives by central differences, for a whole batch in one call of the function."""

from collections.abc import Callable
from functools import cache
from itertools import combinations

import numpy as np

from lifetest_server.basics.arrays import Floats

_STEP = 1e-4


def expanded(function: Callable[[Floats], Floats], x: Floats) -> tuple[Floats, Floats, Floats]:
    """The value, gradient and Hessian at each column of `x`, whose last entry is positive.

    `function` takes (parameters, points, columns), and its result starts with (points, columns).
    """
    size = len(x)
    steps = np.full(x.shape, _STEP)
    steps[-1] *= x[-1]
    values = function(x[:, None] + _stencil(size) * steps[:, None])
    steps = steps.reshape(steps.shape + (1,) * (values.ndim - 2))
    centre, up, down = values[0], values[1 : size + 1], values[size + 1 : 2 * size + 1]
    hessian = np.empty((size, *up.shape))
    hessian[range(size), range(size)] = (up - 2 * centre + down) / steps**2
    for both, (i, j) in zip(values[2 * size + 1 :], combinations(range(size), 2), strict=True):
        hessian[i, j] = hessian[j, i] = (both - up[i] - up[j] + centre) / (steps[i] * steps[j])
    return centre, (up - down) / (2 * steps), hessian


def precise_hessian(function: Callable[[Floats], Floats], x: Floats) -> Floats:
    """The mixed derivatives of `expanded` lean to one side. Those of the mirrored function lean to the other."""
    mirrored = expanded(lambda points: function(2 * x[:, None] - points), x)[2]
    return (expanded(function, x)[2] + mirrored) / 2


@cache
def _stencil(size: int) -> Floats:
    axes = np.eye(size)
    pairs = [axes[i] + axes[j] for i, j in combinations(range(size), 2)]
    return np.array([np.zeros(size), *axes, *-axes, *pairs]).T[:, :, None]
