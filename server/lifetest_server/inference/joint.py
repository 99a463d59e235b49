"""Independent fits side by side, as the calibrator repeats them.

theta holds (a, b) of each fit in turn. They share no parameter, so their log-likelihoods add.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lifetest_server.basics.arrays import Floats, Integers
from lifetest_server.distributions.model import LifeModel
from lifetest_server.fitting.fitter import Solution
from lifetest_server.fitting.likelihood import Derivatives
from lifetest_server.fitting.newton import Maximum, SampleLikelihood, pin
from lifetest_server.inference.linear_model import LinearModel
from lifetest_server.inference.roots import RefittedReplicates
from lifetest_server.inference.simulation import Refits


@dataclass(frozen=True)
class _Summed:
    parts: Sequence[SampleLikelihood]
    shapes_known: Sequence[bool]

    @property
    def rows(self) -> int:
        return sum(part.rows for part in self.parts)

    @property
    def truncated(self) -> bool:
        return any(part.truncated for part in self.parts)

    def take(self, samples: Integers) -> "_Summed":
        return replace(self, parts=[part.take(samples) for part in self.parts])

    def __call__(self, theta: Floats) -> Derivatives:
        each = [part(theta[2 * number : 2 * number + 2]) for number, part in enumerate(self.parts)]
        held = (pin(own, -1) if known else own for own, known in zip(each, self.shapes_known, strict=True))
        values, gradients, hessians = zip(*held, strict=True)
        return np.sum(values, axis=0), np.vstack(gradients), _block_diagonal(hessians)


@dataclass(frozen=True)
class JointModel:
    parts: Sequence[LinearModel]
    default_replicates, judged_at_ends = 800, True

    @cached_property
    def truth(self) -> Solution:
        fits = [part.truth for part in self.parts]
        likelihood = _Summed([fit.likelihood for fit in fits], [fit.shape_known for fit in fits])
        return Solution(fits[0].frame, likelihood, _joined([fit.maximum for fit in fits]), 0.0, False)

    @property
    def rows(self) -> int:
        return sum(part.rows for part in self.parts)

    def repeat(self, count: int, generator: np.random.Generator) -> RefittedReplicates:
        each = [part.repeat(count, generator) for part in self.parts]
        likelihood = _Summed([one.refits.likelihood for one in each], [one.truth.shape_known for one in each])
        refits = Refits(likelihood, _joined([one.refits.maximum for one in each]), np.arange(count))
        return RefittedReplicates(self.truth, refits, max(one.without_estimate for one in each))

    def models(self, theta: Floats) -> list[LifeModel]:
        """A known shape is the fit's, whatever theta holds in its place."""
        return [
            fit.frame.model(np.array((a, np.full_like(b, fit.theta[1, 0]) if fit.shape_known else b)))
            for fit, a, b in zip((part.truth for part in self.parts), theta[::2], theta[1::2], strict=True)
        ]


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
