"""The real sample under the hypothesis, and the samples that the hypothesis would have given."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace

import numpy as np

from lifetest_server.analysis.goodness.comparison import Comparison, InspectedComparison, Models, WatchedComparison
from lifetest_server.analysis.goodness.effort import Effort, Trial
from lifetest_server.analysis.goodness.exposure import exposure_distances
from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.errors import NotApplicableError
from lifetest_server.fitting.standardised import Frame, terms_of
from lifetest_server.inference.drawing import coarsened, draw, on_scale, simulated_rows
from lifetest_server.inference.replicates import InspectedSamples, Samples, WatchedSamples
from lifetest_server.inference.simulation import Simulation, refit
from lifetest_server.samples.censoring import inspection_counts
from lifetest_server.samples.designs import Censoring, Individual, InspectedOnce, Scheduled, Watched
from lifetest_server.samples.life_data import Kinds

_WORK, _FEWEST_BY_DEFAULT = 4_000_000, 999
_MOST_INDIVIDUAL_FAILURES = 500


@dataclass(frozen=True)
class Hypothesis:
    frame: Frame
    theta: Floats
    estimated: int  # parameters that each replicate refits: 0, 1 (the shape is held) or 2

    def repeated(self, design: Censoring, count: int, generator: np.random.Generator) -> tuple[Samples, Models]:
        """Samples drawn under the hypothesis, each with the model that it is to be set against."""
        law = self.frame.family.law
        samples = draw(design, law, self.theta, count, generator)
        if not self.estimated:
            return samples, Models(law, np.repeat(self.theta[:, None], count, axis=1))
        refits = refit(samples, law, self.theta, shape_known=self.estimated == 1)
        return samples.take(refits.kept), Models(law, refits.maximum.theta)


@dataclass(frozen=True)
class Experiment:
    hypothesis: Hypothesis
    real: Comparison
    design: Censoring  # of the replicates, standardised
    rows: int

    @classmethod
    def of(
        cls, hypothesis: Hypothesis, kinds: Kinds, censoring: Censoring, simulation: Simulation, effort: Effort
    ) -> "Experiment":
        law, theta = hypothesis.frame.family.law, hypothesis.theta
        design = on_scale(censoring, hypothesis.frame)
        real = _real(hypothesis, kinds, censoring)
        rows = simulated_rows(design, law, theta)
        if rows > effort.large_rows and simulation.replicates is None and isinstance(design, Watched):
            design = _stand_in(design, min(1.0, effort.stand_in_failures / max(kinds.failed, 1)), effort.stand_in_exits)
        return cls(hypothesis, real, design, simulated_rows(design, law, theta))

    def count(self, simulation: Simulation, usual: int) -> int:
        slow = 10 if self.hypothesis.frame.family.law.depends_on_shape else 1
        count = simulation.count(
            max(min(usual, _WORK // (slow * self.rows)), _FEWEST_BY_DEFAULT // slow**0.5), self.rows
        )
        if count < 199:
            raise NotApplicableError(f"{self.rows // 2:,} inspection times are too many to simulate; group them")
        return count

    @property
    def stood_in(self) -> bool:
        return self.design.units < self.real.units - 1

    def trial(
        self, statistics: Mapping[str, Callable[[Comparison], Floats]], count: int, simulation: Simulation
    ) -> Trial:
        generator = simulation.keyed(self.real.cramer_von_mises()[0])

        def replicate(batch: int, tests: Collection[str]) -> dict[str, Floats]:
            replicates = self._replicates(batch, generator)
            return {test: statistics[test](replicates) for test in tests}

        observed = {test: float(statistic(self.real)[0]) for test, statistic in statistics.items()}
        # A replicate's refit is coarser than the real sample's, which would hide a tie of counts.
        tied = isinstance(self.real, InspectedComparison) and self.hypothesis.estimated
        return Trial(observed, replicate, count, self.stood_in, 1e-3 if tied else 1e-9)

    def _replicates(self, count: int, generator: np.random.Generator) -> Comparison:
        samples, models = self.hypothesis.repeated(self.design, count, generator)
        if isinstance(samples, InspectedSamples):
            return InspectedComparison(samples, models, self.design.units)
        assert isinstance(samples, WatchedSamples)
        return WatchedComparison(samples, samples.failed.astype(float), models, self.design.units)


def exposure_trial(
    hypothesis: Hypothesis, kinds: Kinds, censoring: Individual, simulation: Simulation, effort: Effort
) -> Trial:
    """For a sample whose units share no schedule."""
    frame, law, theta = hypothesis.frame, hypothesis.frame.family.law, hypothesis.theta
    real = exposure_distances(terms_of(kinds, frame), Models(law, theta[:, None]).log_sf)
    # A large sample's scaled distances have reached their limiting law in a smaller one.
    share = min(1.0, min(effort.stand_in_failures, _MOST_INDIVIDUAL_FAILURES) / kinds.failed)
    counts = np.maximum(np.round(share * censoring.counts), 1.0)
    design = on_scale(replace(censoring, units=int(counts.sum()), counts=counts), frame)
    rows = simulated_rows(design, law, theta)
    count = simulation.count(max(_FEWEST_BY_DEFAULT // (3 if law.depends_on_shape or rows > 500 else 1), 199), rows)
    generator = simulation.keyed(real["cramer_von_mises"][0])

    def replicate(batch: int, tests: Collection[str]) -> dict[str, Floats]:
        samples, models = hypothesis.repeated(design, batch, generator)
        if not len(samples):
            raise NotApplicableError("no simulated sample had a finite estimate")
        return exposure_distances(samples.likelihood(law).terms, models.log_sf)

    return Trial({test: float(distance[0]) for test, distance in real.items()}, replicate, count, share < 1)


def _real(hypothesis: Hypothesis, kinds: Kinds, censoring: Censoring) -> Comparison:
    frame = hypothesis.frame
    models = Models(frame.family.law, hypothesis.theta[:, None])
    if isinstance(censoring, Scheduled | InspectedOnce):
        found, survivors = inspection_counts(kinds, censoring.times)
        scheduled = isinstance(censoring, Scheduled)
        inspected = InspectedSamples(frame.standardise(censoring.times), found[None], survivors[None], scheduled)
        return InspectedComparison(inspected, models, censoring.units)
    times, deaths = frame.standardise(kinds.failures.times)[None], kinds.failures.counts[None]
    exits, leaving = frame.standardise(kinds.suspensions.times)[None], kinds.suspensions.counts[None]
    if not kinds.suspensions:
        exits, leaving = times[:, -1:], np.zeros((1, 1))
    return WatchedComparison(WatchedSamples(times, deaths > 0, exits, leaving), deaths, models, censoring.units)


def _stand_in(design: Watched, share: float, exits: int) -> Censoring:
    """The same design with fewer units. The scaled statistics have reached their limiting law at both sizes."""
    units = round(design.units * share)
    smaller = replace(design, units=units, stop_failures=min(round(design.stop_failures * share), units))
    return coarsened(smaller, exits)
