"""Quadrature for integrands that are cheap on an array and dear one point at a time."""

import math
from collections.abc import Callable

import numpy as np
from scipy import special

from lifetest_server.basics.arrays import Floats


def tanh_sinh(density: int) -> tuple[Floats, Floats]:
    """Nodes and weights on (0, 1) for a function that may be singular at the ends. The nodes are symmetric."""
    steps = np.arange(-13 * density // 4, 13 * density // 4 + 1) / density
    nodes = special.expit(math.pi * np.sinh(steps))
    return nodes, math.pi * np.cosh(steps) * nodes * nodes[::-1] / density


def _clenshaw_curtis(order: int) -> Floats:
    nodes = np.cos(np.linspace(math.pi, 0, order + 1))
    moments = [2 / (1 - degree**2) if degree % 2 == 0 else 0.0 for degree in range(order + 1)]
    return np.asarray(np.linalg.solve(np.polynomial.chebyshev.chebvander(nodes, order).T, moments) / 2, dtype=float)


_NODES = (1 + np.cos(np.linspace(math.pi, 0, 25))) / 2
_FINE, _COARSE = _clenshaw_curtis(24), _clenshaw_curtis(12)
_MOST_PANELS = 200


def integral(function: Callable[[Floats], Floats], edges: Floats) -> float:
    """Halve every panel whose two rules disagree. The rules include the ends, so a step can't hide there."""
    starts, widths, total = edges[:-1], np.diff(edges), 0.0
    while True:
        values = function((starts[:, None] + widths[:, None] * _NODES).ravel()).reshape(len(starts), -1)
        areas = widths * (values @ _FINE)
        errors = np.abs(areas - widths * (values[:, ::2] @ _COARSE))
        rough = errors > max(1e-10 * (total + areas.sum()), np.sort(errors)[:-_MOST_PANELS].max(initial=0.0))
        rough &= widths > 1e-11
        total += float(areas[~rough].sum())
        if not rough.any():
            return total
        starts, widths = np.append(starts[rough], starts[rough] + widths[rough] / 2), np.tile(widths[rough] / 2, 2)


def integrals_to(function: Callable[[Floats], Floats], ends: Floats, edges: Floats, order: int = 8) -> Floats:
    """From 0 to each end, of a function that is smooth between the edges. It may give rows, for many at once."""
    cuts = np.unique(np.concatenate(([0.0], edges[edges < ends.max()], ends)))
    nodes, weights = np.polynomial.legendre.leggauss(order)
    halves = np.diff(cuts)[:, None] / 2
    values = function((cuts[:-1, None] + halves * (nodes + 1)).ravel())
    pieces = (values.reshape(*values.shape[:-1], -1, order) * halves) @ weights
    running = np.concatenate((np.zeros((*pieces.shape[:-1], 1)), pieces.cumsum(axis=-1)), axis=-1)
    return running[..., np.searchsorted(cuts, ends)]
