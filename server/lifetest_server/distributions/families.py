"""Each family as a small record of the one model g(T) = mu + sigma Z."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, StrEnum, auto

import numpy as np

from lifetest_server.basics.arrays import Numeric
from lifetest_server.distributions.gamma_law import LogGamma
from lifetest_server.distributions.laws import Law, Logistic, Normal, SmallestExtremeValue


class Distribution(StrEnum):
    EXPONENTIAL = auto()
    WEIBULL = auto()
    LOGNORMAL = auto()
    NORMAL = auto()
    LOGLOGISTIC = auto()
    LOGISTIC = auto()
    SMALLEST_EXTREME_VALUE = auto()
    RAYLEIGH = auto()
    GAMMA = auto()


class Form(Enum):
    """How a named parameter follows from the model's own. Here "shape" is always 1/sigma."""

    SHAPE = auto()
    SIGMA = auto()
    MU = auto()
    LIFE = auto()  # exp(mu + offset)
    RATE = auto()  # exp(-mu)


@dataclass(frozen=True)
class Parameter:
    name: str
    form: Form
    offset: Callable[[Numeric], Numeric] = lambda shape: 0.0
    # An alternative is reported too, but follows from the others.
    alternative: bool = False

    @property
    def of_spread(self) -> bool:
        return self.form in (Form.SHAPE, Form.SIGMA)

    def value(self, mu: Numeric, shape: Numeric) -> Numeric:
        if self.of_spread:
            return shape if self.form is Form.SHAPE else 1 / shape
        if self.form is Form.MU:
            return mu
        return np.exp(mu + self.offset(shape)) if self.form is Form.LIFE else np.exp(-mu)

    def to_shape(self, value: float) -> float:
        return value if self.form is Form.SHAPE else 1 / value

    def to_mu(self, value: float, shape: float) -> float:
        if self.form is Form.MU:
            return value
        return float(math.log(value) - self.offset(shape)) if self.form is Form.LIFE else -math.log(value)


@dataclass(frozen=True)
class Family:
    name: Distribution
    law: Law
    log_time: bool
    parameters: tuple[Parameter, ...]
    fixed_shape: float | None = None

    @property
    def label(self) -> str:
        word = self.name.replace("_", " ")
        return word.capitalize() if self.name in (Distribution.WEIBULL, Distribution.RAYLEIGH) else word

    @property
    def spread_parameter(self) -> Parameter | None:
        return next((parameter for parameter in self.parameters if parameter.of_spread), None)

    def transform(self, time: Numeric) -> Numeric:
        """g(t)."""
        return np.log(np.maximum(time, 0.0)) if self.log_time else time

    def to_time(self, transformed: Numeric) -> Numeric:
        return np.exp(transformed) if self.log_time else transformed


_EXTREME, _NORMAL, _LOGISTIC = SmallestExtremeValue(), Normal(), Logistic()
_SHAPE = Parameter("shape", Form.SHAPE)
_SHAPE_AND_SCALE = (_SHAPE, Parameter("scale", Form.LIFE))
_LOCATION_AND_SCALE = (Parameter("location", Form.MU), Parameter("scale", Form.SIGMA))

FAMILIES = {
    family.name: family
    for family in (
        Family(
            Distribution.EXPONENTIAL,
            _EXTREME,
            True,
            (Parameter("mean", Form.LIFE), Parameter("rate", Form.RATE, alternative=True)),
            fixed_shape=1.0,
        ),
        Family(Distribution.WEIBULL, _EXTREME, True, _SHAPE_AND_SCALE),
        Family(
            Distribution.LOGNORMAL,
            _NORMAL,
            True,
            (
                Parameter("log_mean", Form.MU),
                Parameter("log_sd", Form.SIGMA),
                Parameter("median", Form.LIFE, alternative=True),
            ),
        ),
        Family(Distribution.NORMAL, _NORMAL, False, (Parameter("mean", Form.MU), Parameter("sd", Form.SIGMA))),
        Family(Distribution.LOGLOGISTIC, _LOGISTIC, True, _SHAPE_AND_SCALE),
        Family(Distribution.LOGISTIC, _LOGISTIC, False, _LOCATION_AND_SCALE),
        Family(Distribution.SMALLEST_EXTREME_VALUE, _EXTREME, False, _LOCATION_AND_SCALE),
        Family(
            Distribution.RAYLEIGH,
            _EXTREME,
            True,
            (Parameter("scale", Form.LIFE, lambda shape: -0.5 * math.log(2)),),
            fixed_shape=2.0,
        ),
        Family(
            Distribution.GAMMA,
            LogGamma(),
            True,
            (_SHAPE, Parameter("scale", Form.LIFE, lambda shape: -np.log(shape))),
        ),
    )
}
