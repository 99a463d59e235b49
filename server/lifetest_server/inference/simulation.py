"""What a caller asks of a simulation, and the refitting of its samples as one batch."""

import zlib
from dataclasses import dataclass

import numpy as np

from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Flags, Floats, Integers
from lifetest_server.distributions.laws import Law
from lifetest_server.fitting.fitter import objective_of
from lifetest_server.fitting.newton import COARSE, Maximum, SampleLikelihood, maximise
from lifetest_server.inference import limits
from lifetest_server.inference.replicates import Samples

DEFAULT_SEED = 27402
FEWEST_REPLICATES = 199


@dataclass(frozen=True)
class Simulation:
    """What the caller asked of a simulation."""

    replicates: int | None = None
    seed: int | None = None

    def __post_init__(self) -> None:
        if self.replicates is not None:
            limits.REPLICATES.check(checks.at_least(self.replicates, FEWEST_REPLICATES, "replicates"), "replicates")
        if self.seed is not None:
            checks.non_negative(self.seed, "seed")

    def count(self, default: float, rows: int) -> int:
        """The caller's number of replicates, or else as many of `default` as the limits allow."""
        if self.replicates is None:
            return int(min(default, limits.REPLICATES.most, limits.SIMULATED_ROWS.most // max(rows, 1)))
        limits.SIMULATED_ROWS.check(self.replicates * rows, "replicates", "Ask for fewer replicates.")
        return self.replicates

    def generator(self, *stream: int) -> np.random.Generator:
        return np.random.default_rng([DEFAULT_SEED if self.seed is None else self.seed, *stream])

    def keyed(self, statistic: float) -> np.random.Generator:
        """A stream of the seed for one real sample. With one stream for all, its simulation error would shift
        the level of every test alike. The statistic must not depend on the unit of time or the order of rows."""
        return self.generator(zlib.crc32(f"{statistic:.2e}".encode()))


@dataclass(frozen=True)
class Refits:
    likelihood: SampleLikelihood
    maximum: Maximum
    kept: Integers  # their places among the samples drawn


def refit(samples: Samples, law: Law, theta: Floats, shape_known: bool) -> Refits:
    """Fit each sample from `theta`, leaving out those with no finite estimate."""
    return refit_usable(samples.likelihood(law), samples.have_maximum(shape_known), theta, shape_known)


def refit_all(likelihood: SampleLikelihood, count: int, theta: Floats, shape_known: bool) -> Refits:
    """The same, but a sample with no finite estimate is kept, at a point close to its highest likelihood."""
    start = np.repeat(theta[:, None], count, axis=1)
    return Refits(
        likelihood, maximise(objective_of(likelihood, shape_known), start, COARSE, steps=25), np.arange(count)
    )


def refit_usable(likelihood: SampleLikelihood, usable: Flags, theta: Floats, shape_known: bool) -> Refits:
    kept = np.flatnonzero(usable)
    if not usable.all():
        likelihood = likelihood.take(kept)
    start = np.repeat(theta[:, None], len(kept), axis=1)
    if not len(kept):
        return Refits(likelihood, Maximum(start, start[0], np.empty((len(theta), len(theta), 0)), usable[:0]), kept)
    found = maximise(objective_of(likelihood, shape_known), start, COARSE, steps=80)
    if found.converged.all():
        return Refits(likelihood, found, kept)
    settled = np.flatnonzero(found.converged)
    return Refits(likelihood.take(settled), found.take(settled), kept[settled])
