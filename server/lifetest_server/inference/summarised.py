"""A fit's error in a few numbers, which travel with its life law where the sample can't.

The plausible models that they give are exact for complete normal samples, with or without covariates, and for a known
Weibull shape. For other samples they keep the skew and the bias that few failures bring.
"""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import special

from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.distributions.laws import SmallestExtremeValue
from lifetest_server.distributions.model import LifeModel
from lifetest_server.fitting.fitter import Solution

_PLAIN = np.ones(1)


@dataclass(frozen=True)
class FitError:
    failures: int = 0
    location: float = 0.0
    log_shape: float = 0.0
    correlation: float = 0.0
    coefficients: int = 1
    unfinished: float = 0.0
    source: str = ""

    def checked(self) -> Self:
        for name in ("failures", "coefficients"):
            checks.at_least(getattr(self, name), 1, name)
        checks.positive(self.location, "location")
        checks.non_negative(self.log_shape, "log_shape")
        checks.probability(self.unfinished, "unfinished")
        if not abs(self.correlation) <= 1:
            raise InvalidInputError(f"must be from -1 to 1, got {self.correlation:g}", "correlation")
        return self

    @classmethod
    def of(cls, solution: Solution, failures: int, unfinished: float, weights: Floats = _PLAIN) -> Self:
        """`weights` are those of the coefficients at the condition whose life is meant."""
        *coefficients, b = solution.theta[:, 0].tolist()
        location = np.append(weights, -(weights @ coefficients) / b) * solution.frame.spread / b
        slopes = np.array([location, np.append(0 * weights, 1 / b)])
        covariance = slopes @ solution.covariance[..., 0] @ slopes.T
        errors = np.sqrt(np.diag(covariance)).tolist()
        correlation = float(np.clip(covariance[0, 1] / math.prod(errors), -1, 1)) if errors[1] else 0.0
        source = f"{failures} failures, {b:.5g}, {coefficients[-1]:.5g}" if coefficients[1:] else ""
        return cls(failures, errors[0], errors[1], correlation, len(coefficients), unfinished, source)


@dataclass(frozen=True)
class NamedModel:
    distribution: str
    parameters: dict[str, float]
    fit_error: FitError | None = None

    @classmethod
    def of(cls, model: LifeModel, fit_error: FitError) -> Self:
        return cls(model.family.name, model.parameters, fit_error)


@dataclass(frozen=True)
class Summarised:
    best: LifeModel
    error: FitError
    repeated = None

    @property
    def failures(self) -> int:
        return self.error.failures

    @property
    def unfinished(self) -> float:
        return self.error.unfinished

    def models(self, shares: Floats, extra: float) -> LifeModel:
        """The shape is drawn first, and then how far the standardised life moves, given that shape."""
        best, error, law = self.best, self.error, self.best.family.law
        ratio, whole = self._shape_ratios(shares[1]), best.shape * error.location
        along = error.correlation * whole / error.log_shape * (ratio - 1) if error.log_shape else 0.0
        variance = whole**2 * (1 - error.correlation**2 * bool(error.log_shape))
        # As much of the rest as the count of failures explains follows a gamma law, as a rate's does.
        skewed = 1.0 if isinstance(law, SmallestExtremeValue) else error.unfinished**2
        counted = skewed * min(variance, 1 / error.failures)
        expected = special.gammaincinv(error.failures + extra * error.unfinished, shares[0]) / error.failures
        across = np.sqrt(variance - counted) * special.ndtri(shares[2])
        across -= np.sqrt(counted * error.failures) * np.log(expected)
        moved, shape = along + across * (np.sqrt(ratio) if law.depends_on_shape else 1.0), best.shape * ratio
        return LifeModel(best.family, best.mu + moved / shape, shape, best.threshold)

    def _shape_ratios(self, shares: Floats) -> Floats:
        """A power of the shape follows a gamma law: its square in a complete normal sample, itself if few failed."""
        error = self.error
        if not error.log_shape:
            return np.ones(len(shares))
        least = 0.5 if self.best.family.law.depends_on_shape else 1.0
        power = min(max(1 / (error.log_shape**2 * error.failures), least), 2 * least)
        size = 1 / (power * error.log_shape) ** 2
        freedom = max(size - (error.coefficients - error.unfinished) / power, 0.5)
        ratios: Floats = (special.gammaincinv(freedom, shares) / size) ** (1 / power)
        return np.maximum(ratios, 1e-5)
