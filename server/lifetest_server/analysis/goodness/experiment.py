"""The real sample under the hypothesis, and the samples that the hypothesis would have given."""

import zlib
from dataclasses import dataclass, replace

import numpy as np

from lifetest_server.analysis.goodness.comparison import Comparison, InspectedComparison, Models, WatchedComparison
from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.errors import NotApplicableError
from lifetest_server.fitting.standardised import Frame
from lifetest_server.inference.bootstrap import coarsened
from lifetest_server.inference.replicates import InspectedSamples, WatchedSamples
from lifetest_server.inference.simulation import Simulation, draw, on_scale, refit, simulated_rows
from lifetest_server.samples.censoring import Censoring, InspectedOnce, Scheduled, Watched, inspection_counts
from lifetest_server.samples.life_data import Kinds

_WORK, _FEWEST_BY_DEFAULT = 4_000_000, 999
# A larger sample is stood in for by replicates of about half this many rows.
_LARGE_ROWS = 4_000
_STAND_IN_EXITS = 500


@dataclass(frozen=True)
class Hypothesis:
    frame: Frame
    theta: Floats
    estimated: int  # parameters that each replicate refits: 0, 1 (the shape is held) or 2


@dataclass(frozen=True)
class Experiment:
    hypothesis: Hypothesis
    real: Comparison
    design: Censoring  # of the replicates, standardised
    rows: int

    @classmethod
    def of(cls, hypothesis: Hypothesis, kinds: Kinds, censoring: Censoring, simulation: Simulation) -> "Experiment":
        law, theta = hypothesis.frame.family.law, hypothesis.theta
        design = on_scale(censoring, hypothesis.frame)
        real = _real(hypothesis, kinds, censoring)
        rows = simulated_rows(design, law, theta)
        if rows > _LARGE_ROWS and simulation.replicates is None and isinstance(design, Watched):
            design = _stand_in(design, min(1.0, _LARGE_ROWS / 2 / max(kinds.failed, 1)))
        return cls(hypothesis, real, design, simulated_rows(design, law, theta))

    def count(self, simulation: Simulation, usual: int) -> int:
        slow = 10 if self.hypothesis.frame.family.law.depends_on_shape else 1
        count = simulation.count(
            max(min(usual, _WORK // (slow * self.rows)), _FEWEST_BY_DEFAULT // slow**0.5), self.rows
        )
        if count < 199:
            raise NotApplicableError(f"{self.rows // 2:,} inspection times are too many to simulate; group them")
        return count

    def replicates(self, count: int, simulation: Simulation) -> Comparison:
        law, theta, units = self.hypothesis.frame.family.law, self.hypothesis.theta, self.design.units
        # Each sample gets its own stream of the seed. With one stream for all, its simulation error would
        # shift the level of every test alike. The key does not depend on the unit of time or the order of rows.
        stream = zlib.crc32(f"{self.real.cramer_von_mises()[0]:.2e}".encode())
        samples = draw(self.design, law, theta, count, simulation.generator(stream))
        fitted = np.repeat(theta[:, None], count, axis=1)
        if self.hypothesis.estimated:
            refits = refit(samples, law, theta, shape_known=self.hypothesis.estimated == 1)
            samples, fitted = samples.take(refits.kept), refits.maximum.theta
        if isinstance(samples, InspectedSamples):
            return InspectedComparison(samples, Models(law, fitted), units)
        return WatchedComparison(samples, samples.failed.astype(float), Models(law, fitted), units)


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


def _stand_in(design: Watched, share: float) -> Censoring:
    """The same design with fewer units. The scaled statistics have reached their limiting law at both sizes."""
    units = round(design.units * share)
    smaller = replace(design, units=units, stop_failures=min(round(design.stop_failures * share), units))
    return coarsened(smaller, _STAND_IN_EXITS)
