"""Likelihood-ratio tests between nested models, with p-values from repeating the test under the smaller one."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import special

from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.errors import NoFiniteEstimateError, NotApplicableError, RefusalError
from lifetest_server.basics.estimate import Exactness
from lifetest_server.inference.calibrator import MANY_FOR_BOOTSTRAP, simulated_p_value
from lifetest_server.inference.linear_model import LinearModel, joint_likelihood, settle_the_law
from lifetest_server.inference.replicates import Samples
from lifetest_server.inference.simulation import FEWEST_REPLICATES, Simulation, refit_all
from lifetest_server.samples.designs import Progressive, ends_by_count

_REPLICATES, _FEWEST_BY_DEFAULT, _WORK = 1_999, 399, 400_000


@dataclass(frozen=True)
class ChiSquareTest:
    statistic: float | None = None
    degrees_of_freedom: int | None = None
    p_value: float | None = None
    error: RefusalError | None = None
    exactness: Exactness | None = None
    textbook_p_value: float | None = None

    @classmethod
    def of(cls, statistic: float, freedom: int) -> "ChiSquareTest":
        statistic = max(statistic, 0.0)
        p_value = float(special.chdtrc(freedom, statistic))
        return cls(statistic, freedom, p_value, None, Exactness.APPROXIMATE, p_value)

    @classmethod
    def attempt(cls, test: Callable[[], "ChiSquareTest"]) -> "ChiSquareTest":
        """A test that is not defined for the data says why, and leaves the others to answer."""
        try:
            return test()
        except (NotApplicableError, NoFiniteEstimateError) as why:
            return cls(error=why)


def worth_simulating(failures: Sequence[int]) -> bool:
    """Whether some cell has too few failures for the chi-square law."""
    return min(failures) < MANY_FOR_BOOTSTRAP


@dataclass(frozen=True)
class NullReplicates:
    """Replicates of the smallest model, in which every cell has a fit of its own as it had in the real test."""

    model: LinearModel
    shape_known: bool  # in the largest model
    simulation: Simulation
    key: float  # a statistic of the real test, which picks its stream of the seed
    usual_count: int = _REPLICATES
    # For a largest model that only adds covariates: each cell's, with the added ones last.
    larger: Sequence[Floats] = ()

    @cached_property
    def _drawn(self) -> list[Samples]:
        slow = 10 if self.model.law.depends_on_shape else 1
        count = self.simulation.count(
            min(self.usual_count, max(_WORK // (slow * self.model.rows), _FEWEST_BY_DEFAULT)), self.model.rows
        )
        if count < FEWEST_REPLICATES:
            raise NotApplicableError("the samples are too large to simulate")
        drawn = self.model.draw(count, self.simulation.keyed(self.key))
        each = [samples.have_maximum(self.shape_known) for samples in drawn]
        usable = np.flatnonzero(settle_the_law(drawn, self.larger) if self.larger else np.all(each, axis=0))
        if not len(usable):
            raise NotApplicableError("no simulated sample had a finite estimate")
        return [samples.take(usable) for samples in drawn]

    @cached_property
    def smallest(self) -> Floats:
        """Each replicate's highest log-likelihood under the model that it was drawn from."""
        covariates, truth = [cell.covariates for cell in self.model.cells], self.model.truth
        return self._highest(self._drawn, covariates, truth.theta[:, 0], truth.shape_known)

    @cached_property
    def extended(self) -> Floats:
        """The same with the `larger` covariates."""
        theta = self.model.truth.theta[:, 0]
        start = np.insert(theta, -1, np.zeros(len(self.larger[0]) + 2 - len(theta)))
        return self._highest(self._drawn, self.larger, start, self.shape_known)

    @cached_property
    def located(self) -> Floats:
        """The same with a location for each cell."""
        first, *others = (theta for _, theta in self.model.scaled)
        start = np.array([first[0], *(theta[0] - first[0] for theta in others), first[1]])
        return self._highest(self._drawn, list(np.eye(len(self._drawn))[:, 1:]), start, self.shape_known)

    @cached_property
    def separate(self) -> Floats:
        """The same with a fit for each cell."""
        cells = zip(self._drawn, self.model.scaled, strict=True)
        each = [self._highest([samples], [np.empty(0)], theta, self.shape_known) for samples, (_, theta) in cells]
        total: Floats = np.sum(each, axis=0)
        return total

    def judged(self, test: ChiSquareTest, gain: Callable[["NullReplicates"], Floats]) -> ChiSquareTest:
        """The test with its p-value from the replicates' `gain` in log-likelihood, if they can give one."""
        if test.statistic is None or test.degrees_of_freedom is None:
            return test
        try:
            simulated = 2 * gain(self)
            p_value = simulated_p_value(test.statistic, simulated, 1e-4)
        except NotApplicableError:
            return test
        if p_value * len(simulated) < 1:
            # Beyond every replicate, the chi-square law scaled to their mean (Bartlett's correction) goes further.
            scaled = test.statistic * test.degrees_of_freedom / float(np.nanmean(simulated))
            return replace(test, p_value=min(p_value, float(special.chdtrc(test.degrees_of_freedom, scaled))))
        return replace(test, p_value=p_value, exactness=self._exactness)

    @property
    def _exactness(self) -> Exactness:
        designs = [cell.censoring for cell in self.model.cells]
        pivotal = all(ends_by_count(one) and (one.exact if isinstance(one, Progressive) else True) for one in designs)
        return Exactness.EXACT if pivotal and not self.model.law.depends_on_shape else Exactness.APPROXIMATE

    def _highest(self, drawn: Sequence[Samples], covariates: Sequence[Floats], start: Floats, known: bool) -> Floats:
        return refit_all(joint_likelihood(self.model.law, drawn, covariates), len(drawn[0]), start, known).maximum.value
