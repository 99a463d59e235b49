"""A requirement's level when the Weibull shape changes under it.

A product keeps the figure by which it was specified: its mean life, or its reliability at a stated time. A B-life is
the second kind. An exposure is a cumulative hazard, -ln R.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from lifetest_server.basics.arrays import Numeric
from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.basics.prose import figure
from lifetest_server.basics.roots import least_positive
from lifetest_server.planning.plan import Plan, Terms

LEAST_SHAPE, GREATEST_SHAPE = 0.1, 20.0
ShapeRange = tuple[float, float]


def checked_shape(shape: float, field: str) -> float:
    if not LEAST_SHAPE <= shape <= GREATEST_SHAPE:
        raise InvalidInputError(f"must be from {LEAST_SHAPE:g} to {GREATEST_SHAPE:g}, got {shape:g}", field)
    return shape


def checked_range(shapes: Sequence[float]) -> ShapeRange:
    if len(shapes) != 2:
        raise InvalidInputError("give two shapes, the least and the greatest, such as 0.8 and 2.5", "shape_range")
    low, high = (checked_shape(shape, "shape_range") for shape in shapes)
    if low > high:
        raise InvalidInputError(f"must begin with the least shape; swap {low:g} and {high:g}", "shape_range")
    return low, high


def range_text(shapes: Sequence[float]) -> str:
    return f"from {figure(shapes[0], 10)} to {figure(shapes[1], 10)}"


@dataclass(frozen=True)
class Held:
    """The `exposure` at this `time` on the test's clock. With no exposure, `time` is the mean life."""

    time: float
    exposure: float | None = None

    @classmethod
    def of(cls, plan: Plan, mtbf: float) -> "Held":
        ageing = plan.ageing
        if plan.stated_as == Terms.RELIABILITY and plan.mission_time:
            time = plan.mission_time / ageing.acceleration_factor
            return cls(time, ageing.clock(time) / ageing.scale(mtbf))
        if plan.stated_as == Terms.LIFE and plan.life_fraction:
            exposure = -math.log1p(-plan.life_fraction)
            return cls(ageing.time(exposure * ageing.scale(mtbf)), exposure)
        return cls(mtbf / ageing.acceleration_factor)

    def log_scale(self, shape: Numeric) -> Numeric:
        if self.exposure is None:
            return math.log(self.time) - special.gammaln(1 + 1 / shape)
        return math.log(self.time) - np.log(self.exposure) / shape

    def mean(self, shape: float) -> float:
        return float(np.exp(self.log_scale(shape) + special.gammaln(1 + 1 / shape)))

    def exposure_at(self, time: Numeric, shape: Numeric) -> Numeric:
        return np.exp(shape * (np.log(time) - self.log_scale(shape)))

    def time_at(self, exposure: Numeric, shape: Numeric) -> Numeric:
        return np.exp(self.log_scale(shape) + np.log(exposure) / shape)

    def kindest_shape(self, time: float, shapes: ShapeRange) -> float:
        """The shape at which fewest fail by this time. The log exposure is convex in the shape."""
        if self.exposure is not None:
            return shapes[time < self.time]

        def rising(shape: Numeric) -> Numeric:
            spread = 1 / shape
            return math.log(time / self.time) + special.gammaln(1 + spread) >= spread * special.digamma(1 + spread)

        return float(_least_shape(rising, shapes))

    def harshest_shape(self, time: float, shapes: ShapeRange) -> float:
        return max(shapes, key=lambda shape: self.exposure_at(time, shape))

    def slowest_shape(self, exposure: Numeric, shapes: ShapeRange) -> Numeric:
        """The shape that takes longest to reach each exposure. The log time is concave in 1/shape."""
        if self.exposure is not None:
            return np.where(exposure < self.exposure, shapes[1], shapes[0])
        return _least_shape(lambda shape: special.digamma(1 + 1 / shape) <= np.log(exposure), shapes, exposure)

    def latest(self, exposure: Numeric, shapes: ShapeRange) -> Numeric:
        return self.time_at(exposure, self.slowest_shape(exposure, shapes))

    def soonest(self, exposure: Numeric, shapes: ShapeRange) -> Numeric:
        return np.minimum(*(self.time_at(exposure, shape) for shape in shapes))


def _least_shape(holds: Callable[[Numeric], Numeric], shapes: ShapeRange, like: Numeric = 0.0) -> Numeric:
    low, high = (np.full(np.shape(like), shape, dtype=float) for shape in shapes)
    return np.where(holds(low), low, least_positive(holds, low, high, 1e-8))
