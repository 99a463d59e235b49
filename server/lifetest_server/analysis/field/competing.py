"""A unit's life under several independent failure modes, as the calibrator repeats it.

theta holds (a, b) of each mode in turn. The modes share no parameter, so their log-likelihoods add.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lifetest_server.basics.arrays import Floats, Integers, Numeric
from lifetest_server.basics.roots import least_positive
from lifetest_server.distributions.model import LifeModel
from lifetest_server.fitting.fitter import Solution
from lifetest_server.fitting.likelihood import Derivatives
from lifetest_server.fitting.newton import Maximum, SampleLikelihood, pin
from lifetest_server.inference.linear_model import LinearModel
from lifetest_server.inference.quantities import POSITIVE, REAL, UNIT, Quantity, constant
from lifetest_server.inference.roots import RefittedReplicates
from lifetest_server.inference.simulation import Refits


@dataclass(frozen=True)
class _SumOfModes:
    parts: Sequence[SampleLikelihood]
    shape_known: bool

    @property
    def rows(self) -> int:
        return sum(part.rows for part in self.parts)

    @property
    def truncated(self) -> bool:
        return self.parts[0].truncated

    def take(self, samples: Integers) -> "_SumOfModes":
        return replace(self, parts=[part.take(samples) for part in self.parts])

    def __call__(self, theta: Floats) -> Derivatives:
        each = [part(theta[2 * number : 2 * number + 2]) for number, part in enumerate(self.parts)]
        values, gradients, hessians = zip(*(pin(own, -1) if self.shape_known else own for own in each), strict=True)
        return np.sum(values, axis=0), np.vstack(gradients), _block_diagonal(hessians)


@dataclass(frozen=True)
class CompetingModel:
    """Each mode is repeated with the others' failures among its exits."""

    modes: Sequence[LinearModel]
    default_replicates, judged_at_ends = 800, True

    @cached_property
    def truth(self) -> Solution:
        fits = [mode.truth for mode in self.modes]
        likelihood = _SumOfModes([fit.likelihood for fit in fits], fits[0].shape_known)
        return Solution(fits[0].frame, likelihood, _joined([fit.maximum for fit in fits]), 0.0, False)

    @property
    def rows(self) -> int:
        return sum(mode.rows for mode in self.modes)

    def repeat(self, count: int, generator: np.random.Generator) -> RefittedReplicates:
        each = [mode.repeat(count, generator) for mode in self.modes]
        likelihood = _SumOfModes([one.refits.likelihood for one in each], self.modes[0].truth.shape_known)
        refits = Refits(likelihood, _joined([one.refits.maximum for one in each]), np.arange(count))
        return RefittedReplicates(self.truth, refits, max(one.without_estimate for one in each))

    def reliability(self, time: float) -> Quantity:
        if time == 0 and self.truth.frame.family.log_time:
            return constant(1.0, UNIT)
        return Quantity(
            lambda theta: self._log_hazard_by(theta, time), lambda psi: np.exp(-np.exp(psi)), UNIT, False, pivotal=False
        )

    def life(self, probability: float) -> Quantity:
        frame, target = self.truth.frame, np.log1p(-probability)

        def gap(theta: Floats, y: Floats) -> Numeric:
            return np.log(-target) - self._log_hazard_by(theta, frame.to_time(y))

        def working(theta: Floats) -> Numeric:
            models = self._models(theta)
            low, high = (
                np.min([frame.standardise(model.life_at(target / shared)) for model in models], axis=0)
                for shared in (len(models), 1)
            )
            found = least_positive(lambda way: gap(theta, low + (way - 1) * (high - low)) <= 0, 1 + 0 * low, 2.0)
            return low + (found - 1) * (high - low)

        return Quantity(working, frame.to_time, POSITIVE if frame.family.log_time else REAL, pivotal=False, gap=gap)

    def _models(self, theta: Floats) -> list[LifeModel]:
        """A known shape is the fit's, whatever theta holds in its place."""
        return [
            fit.frame.model(np.array((a, np.full_like(b, fit.theta[1, 0]) if fit.shape_known else b)))
            for fit, a, b in zip((mode.truth for mode in self.modes), theta[::2], theta[1::2], strict=True)
        ]

    def _log_hazard_by(self, theta: Floats, time: Numeric) -> Numeric:
        return np.log(-sum(model.log_reliability(time) for model in self._models(theta)))


def _joined(maxima: Sequence[Maximum]) -> Maximum:
    return Maximum(
        np.vstack([one.theta for one in maxima]),
        np.sum([one.value for one in maxima], axis=0),
        _block_diagonal([one.hessian for one in maxima]),
        np.all([one.converged for one in maxima], axis=0),
    )


def _block_diagonal(hessians: Sequence[Floats]) -> Floats:
    whole = np.zeros((2 * len(hessians), 2 * len(hessians), hessians[0].shape[-1]))
    for number, hessian in enumerate(hessians):
        whole[2 * number : 2 * number + 2, 2 * number : 2 * number + 2] = hessian
    return whole
