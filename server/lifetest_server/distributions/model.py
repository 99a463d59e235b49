"""A life distribution with known parameters."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np

from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Numeric
from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.distributions.families import FAMILIES, Distribution, Family, Form


@dataclass(frozen=True)
class LifeModel:
    """g(T - threshold) = mu + Z/shape. The numbers may be arrays, for many models at once."""

    family: Family
    mu: Numeric
    shape: Numeric
    threshold: Numeric = 0.0

    @classmethod
    def named(cls, distribution: str | None, parameters: Mapping[str, float], field: str = "model") -> Self:
        """The model with these parameters, under the names that engineers use."""
        family = FAMILIES[Distribution(checks.given(distribution, f"{field}.distribution".lstrip(".")))]
        field = f"{field}.parameters".lstrip(".")
        left = _usual_form(family, dict(parameters), field)
        threshold = checks.finite(left.pop("threshold", 0.0), f"{field}.threshold")
        spread = family.spread_parameter
        location = [parameter for parameter in family.parameters if parameter.name in left and not parameter.of_spread]
        if len(location) != 1 or left.keys() != {p.name for p in (*location, spread) if p}:
            wanted = " and ".join(p.name for p in family.parameters if not p.alternative)
            got = ", ".join(sorted(parameters)) or "none"
            raise InvalidInputError(f"the {family.label} distribution takes {wanted}; got {got}", field)
        shape = family.fixed_shape or 1.0
        if spread:
            shape = spread.to_shape(checks.positive(left[spread.name], f"{field}.{spread.name}"))
        name, check = location[0].name, checks.finite if location[0].form is Form.MU else checks.positive
        return cls(family, location[0].to_mu(check(left[name], f"{field}.{name}"), shape), shape, threshold)

    @classmethod
    def exponential(cls, rate: float) -> Self:
        return cls(FAMILIES[Distribution.EXPONENTIAL], -math.log(rate), 1.0)

    @property
    def parameters(self) -> dict[str, float]:
        named = {p.name: float(p.value(self.mu, self.shape)) for p in self.family.parameters if not p.alternative}
        return named | {"threshold": float(self.threshold)} if self.threshold else named

    def z(self, time: Numeric) -> Numeric:
        return self.shape * (self.family.transform(time - self.threshold) - self.mu)

    def log_reliability(self, time: Numeric) -> Numeric:
        return self.family.law.log_sf(self.z(time), self.shape)

    def reliability(self, time: Numeric) -> Numeric:
        return np.exp(self.log_reliability(time))

    def unreliability(self, time: Numeric) -> Numeric:
        return -np.expm1(self.log_reliability(time))

    def log_hazard(self, time: Numeric) -> Numeric:
        value = self.family.law.log_hazard(self.z(time), self.shape) + np.log(self.shape)
        if not self.family.log_time:
            return value
        age = np.asarray(time - self.threshold)
        return np.where(age > 0, value - np.log(age), np.where(age < 0, -np.inf, self._log_hazard_when_new()))

    def hazard(self, time: Numeric) -> Numeric:
        return np.exp(self.log_hazard(time))

    def density(self, time: Numeric) -> Numeric:
        log_reliability = self.log_reliability(time)
        return np.where(log_reliability > -np.inf, np.exp(self.log_hazard(time) + log_reliability), 0.0)

    def life_at(self, log_reliability: Numeric) -> Numeric:
        z = self.family.law.z_at(np.asarray(log_reliability), self.shape)
        return self.threshold + self.family.to_time(self.mu + z / self.shape)

    def quantile(self, probability: Numeric) -> Numeric:
        return self.life_at(np.log1p(-probability))

    @property
    def mean(self) -> Numeric:
        law = self.family.law
        if self.family.log_time:
            return self.threshold + np.exp(self.mu + law.log_mgf(1 / self.shape, self.shape))
        return self.threshold + self.mu + law.moments(self.shape)[0] / self.shape

    @property
    def variance(self) -> Numeric:
        law, sigma = self.family.law, np.float64(1) / self.shape
        if not self.family.log_time:
            return law.moments(self.shape)[1] * sigma**2
        first, second = law.log_mgf(sigma, self.shape), law.log_mgf(2 * sigma, self.shape)
        # The difference of the two cancels when the spread is tiny, where the first-order term is exact enough.
        excess = np.where(sigma > 1e-6, np.expm1(second - 2 * first), law.moments(self.shape)[1] * sigma**2)
        return np.where(np.isinf(second), np.inf, np.exp(2 * (self.mu + first) + np.log(excess)))

    def _log_hazard_when_new(self) -> Numeric:
        if self.family.name == Distribution.LOGNORMAL:
            return -np.inf
        return np.where(self.shape == 1, -self.mu, np.where(self.shape > 1, -np.inf, np.inf))


def _usual_form(family: Family, parameters: dict[str, float], field: str) -> dict[str, float]:
    """Rewrite the textbook forms that have no parameter of their own in the family."""
    names = parameters.keys() - {"threshold"}
    if family.name == Distribution.WEIBULL and names == {"shape", "rate_coefficient"}:
        coefficient = checks.positive(parameters.pop("rate_coefficient"), f"{field}.rate_coefficient")
        parameters["scale"] = coefficient ** (-1 / checks.positive(parameters["shape"], f"{field}.shape"))
    if family.name == Distribution.NORMAL and names == {"mean", "cv"}:
        parameters["sd"] = checks.positive(parameters.pop("cv"), f"{field}.cv") * parameters["mean"]
    return parameters
