"""The things that a fit reports, each as a function of theta on an unbounded working scale.

Bounds are found on that scale and mapped back, so they always respect the quantity's range.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from lifetest_server.basics.arrays import Floats, Numeric
from lifetest_server.distributions.families import Distribution, Form, Parameter
from lifetest_server.fitting.standardised import Frame

POSITIVE, REAL, UNIT = (0.0, math.inf), (-math.inf, math.inf), (0.0, 1.0)


@dataclass(frozen=True)
class Quantity:
    working: Callable[[Floats], Numeric]  # theta -> psi
    natural: Callable[[Numeric], Numeric]  # psi -> what is reported
    extent: tuple[float, float]
    rising: bool = True  # whether what is reported rises with psi
    # (psi, b) -> the entry `index` of theta at which the quantity is psi; None if there is no closed form.
    solve: Callable[[Numeric, Numeric], Numeric] | None = None
    index: int = 0
    # With covariates, `solve` gives that entry plus these multiples of the others.
    others: Floats | None = None
    # Whether its estimation error is a pivot, so that simulated bounds are exact.
    pivotal: bool = True
    # Whether it bends so much with the shape that pivots would mislead.
    curved: bool = False
    # (theta, psi) -> a measure that is 0 where the quantity is psi, if `working` is too slow to serve as that.
    gap: Callable[[Floats, Floats], Numeric] | None = None

    def gap_at(self, theta: Floats, psi: Floats) -> Numeric:
        return self.gap(theta, psi) if self.gap else self.working(theta) - psi


def parameter(frame: Frame, named: Parameter) -> Quantity:
    if named.of_spread:
        return Quantity(
            lambda theta: np.log(theta[-1]),
            lambda psi: named.value(0.0, np.exp(psi) / frame.spread),
            POSITIVE,
            rising=named.form is Form.SHAPE,
            solve=lambda psi, b: np.exp(psi),
            index=-1,
        )
    if named.form is Form.MU:
        return _location(lambda b: 0.0, lambda psi: frame.centre + frame.spread * psi, REAL)
    if named.form is Form.RATE:
        return _location(lambda b: 0.0, lambda psi: 1 / frame.to_time(psi), POSITIVE, rising=False)
    return _life(frame, lambda b: named.offset(b / frame.spread) / frame.spread)


def mean_life(frame: Frame) -> Quantity:
    law = frame.family.law
    if not frame.family.log_time:
        return _life(frame, lambda b: law.moments(b)[0] / b)
    if frame.family.name == Distribution.GAMMA:
        return _life(frame, lambda b: 0.0)
    mean = _life(frame, lambda b: law.log_mgf(frame.spread / b, b) / frame.spread)
    # The loglogistic mean is infinite for part of the parameters, so it can't be solved for everywhere.
    solve = None if frame.family.name == Distribution.LOGLOGISTIC else mean.solve
    return Quantity(mean.working, mean.natural, POSITIVE, solve=solve, pivotal=False)


def quantile(frame: Frame, probability: float) -> Quantity:
    law, log_sf = frame.family.law, np.float64(math.log1p(-probability))
    if law.depends_on_shape:
        return _life(frame, lambda b: law.z_at(log_sf, b) / b)
    z = law.z_at(log_sf, 1.0)
    return _life(frame, lambda b: z / b)


def reliability(frame: Frame, time: float) -> Quantity:
    if time == 0 and frame.family.log_time:
        return constant(1.0, UNIT)
    law, y = frame.family.law, frame.standardise(time)
    return Quantity(
        lambda theta: law.link(theta[-1] * y - theta[0], theta[-1]),
        law.reliability_at_link,
        UNIT,
        rising=False,
        solve=lambda psi, b: b * y - law.z_at_link(psi, b),
    )


def hazard(frame: Frame, time: float) -> Quantity:
    if time == 0 and frame.family.name in (Distribution.LOGNORMAL, Distribution.RAYLEIGH):
        return constant(0.0, POSITIVE)
    return Quantity(lambda theta: frame.model(theta).log_hazard(time), np.exp, POSITIVE, pivotal=False, curved=True)


def conditional_reliability(frame: Frame, age: float, time: float) -> Quantity:
    if time == 0:
        return constant(1.0, UNIT)

    def log_cumulative_hazard(theta: Floats) -> Numeric:
        model = frame.model(theta)
        added = model.log_reliability(age) - model.log_reliability(age + time)
        return np.log(np.where(np.isnan(added), np.inf, added))

    return Quantity(
        log_cumulative_hazard, lambda psi: np.exp(-np.exp(psi)), UNIT, rising=False, pivotal=False, curved=True
    )


def remaining_life(frame: Frame, age: float, probability: float) -> Quantity:
    def log_remaining(theta: Floats) -> Numeric:
        model = frame.model(theta)
        lost = -math.log1p(-probability)
        log_survived = model.log_reliability(age)
        # Far in the tail the difference of the two ages is lost in rounding, and the hazard is all but constant.
        direct = np.log(np.maximum(model.life_at(np.maximum(log_survived, -1e300) - lost) - age, 0.0))
        usable = (lost > -1e-8 * log_survived) & (direct < np.inf)
        return np.where(usable | (log_survived > -600), direct, math.log(lost) - model.log_hazard(age))

    return Quantity(log_remaining, np.exp, POSITIVE, pivotal=False, curved=True)


def linear(natural: Callable[[Numeric], Numeric], extent: tuple[float, float], rising: bool = True) -> Quantity:
    """A function of mu itself, on the standardised scale."""
    return _location(lambda b: 0.0, natural, extent, rising)


def along(quantity: Quantity, weights: Floats) -> Quantity:
    """The quantity with `weights` . a in the place of a, for a model with covariates."""
    solve, index = quantity.solve, int(np.abs(weights).argmax())

    def working(theta: Floats) -> Numeric:
        return quantity.working(np.array((np.tensordot(weights, theta[:-1], 1), theta[-1])))

    if solve is None:
        return replace(quantity, working=working)
    others = np.append(weights / weights[index], 0.0)
    others[index] = 0.0
    return replace(
        quantity, working=working, solve=lambda psi, b: solve(psi, b) / weights[index], index=index, others=others
    )


def of_part(quantity: Quantity, part: slice) -> Quantity:
    """The quantity of one distribution within a composed model, whose (a, b) are that `part` of theta."""
    return replace(quantity, working=lambda theta: quantity.working(theta[part]), solve=None, pivotal=False)


def constant(value: float, extent: tuple[float, float]) -> Quantity:
    return Quantity(lambda theta: np.zeros_like(theta[-1]), lambda psi: np.full_like(psi, value), extent)


def _life(frame: Frame, offset: Callable[[Numeric], Numeric]) -> Quantity:
    return _location(offset, frame.to_time, POSITIVE if frame.family.log_time else REAL)


def _location(
    offset: Callable[[Numeric], Numeric],
    natural: Callable[[Numeric], Numeric],
    extent: tuple[float, float],
    rising: bool = True,
) -> Quantity:
    """psi = mu + offset(b), on the standardised scale."""
    return Quantity(
        lambda theta: theta[0] / theta[-1] + offset(theta[-1]),
        natural,
        extent,
        rising,
        lambda psi, b: b * (psi - offset(b)),
    )
