"""The profile likelihood of a threshold.

With exact times it grows without limit as the threshold nears the first failure. The estimate is the highest local
maximum before that, if there is one.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lifetest_server.analysis.field.result import FieldOptions
from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.errors import NoFiniteEstimateError
from lifetest_server.basics.prose import figure
from lifetest_server.fitting.fitter import fit_or_none
from lifetest_server.samples.life_data import LifeData

# The search runs over the depth d, where the threshold is (1 - exp(-d)) times the first failure.
_DEPTHS = np.concatenate((np.linspace(0, 2, 17), np.linspace(2.25, 14, 40)))


@dataclass(frozen=True)
class Profile:
    data: LifeData
    options: FieldOptions
    origin: float  # the true age from which the data's ages count

    @cached_property
    def first_failure(self) -> float:
        return float(self.data.upper.min())

    @cached_property
    def span(self) -> float:
        return float(np.ptp(self.data.upper[self.data.upper < np.inf]))

    @cached_property
    def depths(self) -> Floats:
        return self.deepened(_DEPTHS, 14)

    def deepened(self, depths: Floats, points: int) -> Floats:
        """Ages that count from far below need these depths only from one range before the first failure."""
        if not self.options.negative_threshold:
            return depths
        near = math.log(self.first_failure / self.span)
        return np.append(np.linspace(0, near, points, endpoint=False), near + depths) if near > 0 else depths

    def threshold(self, depth: float) -> float:
        return -self.first_failure * math.expm1(-depth)

    def shifted(self, depth: float) -> LifeData:
        data, threshold = self.data, self.threshold(depth)
        entry = None if data.entry is None else np.maximum(data.entry - threshold, 0.0)
        return LifeData(np.maximum(data.lower - threshold, 0.0), data.upper - threshold, data.count, entry)

    def __call__(self, depth: float) -> float:
        solution = fit_or_none(self.shifted(depth), self.options.family)
        return solution.log_likelihood if solution else -math.inf

    @cached_property
    def values(self) -> Floats:
        return np.array([self(depth) for depth in self.depths])

    @cached_property
    def peak(self) -> tuple[float, float]:
        """Its depth and its height."""
        from scipy.optimize import minimize_scalar

        values = self.values
        exact_first = bool((self.data.lower == self.first_failure)[self.data.upper == self.first_failure].any())
        padded = np.concatenate(([-np.inf], values, [np.inf if exact_first else -np.inf]))
        peaks = np.flatnonzero((values >= padded[:-2]) & (values > padded[2:] + 1e-10))
        if not len(peaks):
            raise NoFiniteEstimateError(
                f"the likelihood is unbounded: it keeps rising as the threshold nears the first failure, "
                f"{figure(self.first_failure + self.origin)}, as it does when the shape is below 1. Fit the "
                "plain family, or give the failures as intervals."
            )
        best = int(peaks[values[peaks].argmax()])
        around = (self.depths[max(best - 1, 0)], self.depths[min(best + 1, len(self.depths) - 1)])
        found = minimize_scalar(lambda depth: -self(depth), bounds=around, method="bounded", options={"xatol": 1e-8})
        return (
            (float(found.x), -float(found.fun))
            if -found.fun > values[best]
            else (float(self.depths[best]), float(values[best]))
        )

    @property
    def valley(self) -> float:
        """The depth past which the rise of the likelihood towards the first failure says nothing."""
        return float(self.depths[np.where(self.depths >= self.peak[0], self.values, np.inf).argmin()])

    def end(self, root: float) -> float:
        """The nearest depth at which the signed root of the likelihood ratio is this, or else the end of the range."""
        from scipy.optimize import brentq

        (depth, height), early = self.peak, root < 0
        floor = height - root**2 / 2
        below = self.depths[(self.values < floor) & (root * (self.depths - depth) > 0)]
        if not len(below):
            return float(self.depths[0 if early else -1])
        return float(brentq(lambda at: max(self(at), floor - 100) - floor, depth, below[-1 if early else 0], xtol=1e-7))
