"""Bisections on arrays. SciPy's solvers take one problem at a time, and are slow to import."""

from collections.abc import Callable

import numpy as np

from lifetest_server.basics.arrays import Numeric

Condition = Callable[[Numeric], Numeric]


def least_whole(holds: Condition, low: Numeric, high: Numeric) -> Numeric:
    """The least whole number in [low, high] from which `holds` is true, or high + 1 if there is none."""
    low, high = np.broadcast_arrays(np.asarray(low, dtype=float), np.asarray(high, dtype=float))
    failing, holding = low - 1, high + 1
    while (open_ := holding - failing > 1).any():
        middle = np.clip(np.floor((failing + holding) / 2), low, np.maximum(low, high))
        found = np.asarray(holds(middle))
        failing, holding = np.where(open_ & ~found, middle, failing), np.where(open_ & found, middle, holding)
    return holding


def least_positive(holds: Condition, low: Numeric, high: Numeric, precision: float = 1e-14) -> Numeric:
    """The least number in (low, high] from which `holds` is true, by halving the logarithm."""
    failing, holding = np.broadcast_arrays(np.asarray(low, dtype=float), np.asarray(high, dtype=float))
    for _ in range(200):
        if not (holding > failing * (1 + precision)).any():
            break
        middle = np.sqrt(failing) * np.sqrt(holding)
        found = np.asarray(holds(middle))
        failing, holding = np.where(found, failing, middle), np.where(found, middle, holding)
    return holding
