"""Likelihood-ratio bounds as a quantity's extremes on the edge of the likelihood region.

This equals the profile likelihood, and serves the quantities that can't be solved for a parameter:
hazard, what remains after an age, and a mean that may be infinite. Two parameters at most.
"""

from collections.abc import Sequence

import numpy as np

from lifetest_server.basics.arrays import Floats
from lifetest_server.fitting.fitter import Solution
from lifetest_server.inference.quantities import Quantity

_ANGLES = 24
_ZOOMS = 4
_FAN = np.linspace(-1, 1, 7)
_FARTHEST = 1e6


def region_ends(solution: Solution, quantities: Sequence[Quantity], roots: Floats) -> Floats:
    """Each quantity's least (root < 0) or greatest (root > 0) working value: (quantities, 2)."""
    sense, target = np.where(roots.ravel() < 0, -1.0, 1.0)[:, None], np.abs(roots.ravel())[:, None]

    def heights(angles: Floats) -> Floats:
        # Equal pairs of angle and level, as in the first round, share one search.
        pairs, back = np.unique((angles + 1j * target).ravel(), return_inverse=True)
        points = _edge(solution, pairs.real, pairs.imag)[:, back].reshape(2, len(quantities), -1)
        values = np.array([quantity.working(points[:, row]) for row, quantity in enumerate(quantities)])
        signed: Floats = sense * values.reshape(angles.shape)
        return np.where(np.isnan(signed), -np.inf, signed)

    count = 2 if solution.shape_known else _ANGLES
    width = 2 * np.pi / count
    angles = np.tile(width * np.arange(count), (len(target), 1))
    values = heights(angles)
    for _ in range(0 if solution.shape_known else _ZOOMS):
        angles = np.take_along_axis(angles, values.argmax(axis=1)[:, None], axis=1) + width * _FAN
        values, width = heights(angles), width / 3
    best = values.max(axis=1)
    if not solution.shape_known:
        best += _parabolic_gain(values)
    ends: Floats = (sense[:, 0] * best).reshape(-1, 2)
    return ends


def _parabolic_gain(values: Floats) -> Floats:
    middle = np.clip(values.argmax(axis=1), 1, values.shape[1] - 2)[:, None]
    left, centre, right = np.take_along_axis(values, middle + np.array([-1, 0, 1]), axis=1).T
    gain = (right - left) ** 2 / (8 * (2 * centre - left - right))
    return np.where(np.isfinite(gain) & (centre >= left) & (centre >= right), gain, 0.0)


def _edge(solution: Solution, angles: Floats, target: Floats) -> Floats:
    """The points, along rays from the estimate, where the root of the likelihood ratio is `target`."""
    (aa, ab), (_, bb) = solution.covariance[:, :, 0]
    along, across = np.cos(angles), np.sin(angles)
    rays = np.array([np.sqrt(aa) * along, ab / np.sqrt(aa) * along + np.sqrt(max(bb - ab * ab / aa, 0.0)) * across])
    peak = float(solution.maximum.value[0])
    # A ray stops just short of b = 0, where the spread is infinite.
    longest = np.where(rays[1] < 0, -solution.theta[1] / rays[1] * (1 - 1e-12), _FARTHEST)
    inside, outside = np.zeros(len(angles)), np.minimum(longest, _FARTHEST)
    radius = np.minimum(target, outside / 2)
    active = np.flatnonzero(target > 1e-4)
    for _ in range(100):
        if not len(active):
            break
        at, goal = radius[active], target[active]
        value, gradient, _ = solution.likelihood(solution.theta + rays[:, active] * at)
        root = np.sqrt(2 * np.maximum(peak - value, 0.0))
        within = root < goal
        inside[active] = low = np.where(within, at, inside[active])
        outside[active] = high = np.where(within, outside[active], at)
        newton = at + (root - goal) * root / np.vecdot(gradient.T, rays.T[active])
        trusted = (newton >= low) & (newton < high) & (root < 3 * goal + 3)
        radius[active] = np.where(trusted, newton, np.minimum((low + high) / 2, 4 * at))
        active = active[~((trusted & (np.abs(root - goal) < 1e-4)) | (high - low < 1e-13 * high))]
    points: Floats = solution.theta + rays * radius
    return points
