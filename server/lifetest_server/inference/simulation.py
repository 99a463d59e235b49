"""Draws samples from a fitted model under the test's own censoring, and refits them as one batch."""

import math
from dataclasses import dataclass, replace

import numpy as np

from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Flags, Floats, Integers
from lifetest_server.distributions.laws import Law
from lifetest_server.fitting.fitter import objective_of
from lifetest_server.fitting.likelihood import Likelihood
from lifetest_server.fitting.newton import COARSE, Maximum, maximise
from lifetest_server.fitting.standardised import Frame
from lifetest_server.inference import limits
from lifetest_server.inference.replicates import InspectedSamples, Samples, WatchedSamples
from lifetest_server.samples.censoring import Censoring, InspectedOnce, Scheduled, Watched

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


@dataclass(frozen=True)
class Refits:
    likelihood: Likelihood
    maximum: Maximum
    kept: Integers  # their places among the samples drawn


def on_scale(censoring: Censoring, frame: Frame) -> Censoring:
    if isinstance(censoring, Watched):
        return replace(censoring, exits=frame.standardise(censoring.exits))
    return replace(censoring, times=frame.standardise(censoring.times))


def simulated_rows(censoring: Censoring, law: Law, theta: Floats) -> int:
    """About how many rows one replicate has."""
    if isinstance(censoring, Watched):
        return _most_failures(censoring, float(censoring.shares @ _failed_by(censoring.exits, law, theta))) + len(
            censoring.exits
        )
    return 2 * len(censoring.times)


def draw(censoring: Censoring, law: Law, theta: Floats, count: int, generator: np.random.Generator) -> Samples:
    """`count` samples from the model `theta`, with the censoring on the same standardised scale."""
    if isinstance(censoring, Watched):
        return _draw_watched(censoring, law, theta, count, generator)
    failed_by = _failed_by(censoring.times, law, theta)
    if isinstance(censoring, InspectedOnce):
        found = generator.binomial(censoring.counts.astype(int), failed_by, (count, len(failed_by))).astype(float)
        return InspectedSamples(censoring.times, found, censoring.counts - found, scheduled=False)
    counts = generator.multinomial(censoring.units, scheduled_chances(censoring, failed_by), count).astype(float)
    return InspectedSamples(censoring.times, counts[:, : len(failed_by)], counts[:, len(failed_by) :], scheduled=True)


def scheduled_chances(censoring: Scheduled, failed_by: Floats) -> Floats:
    """A unit's chance to be found failed at each inspection, and then to leave after each."""
    still_watched = np.cumsum(censoring.shares[::-1])[::-1]
    chances = np.concatenate((np.diff(failed_by, prepend=0.0) * still_watched, (1 - failed_by) * censoring.shares))
    normalised: Floats = np.maximum(chances, 0.0) / np.maximum(chances, 0.0).sum()
    return normalised


def refit(samples: Samples, law: Law, theta: Floats, shape_known: bool) -> Refits:
    """Fit each sample from `theta`, leaving out those with no finite estimate."""
    return refit_usable(samples.likelihood(law), samples.have_maximum(shape_known), theta, shape_known)


def refit_all(samples: Samples, law: Law, theta: Floats, shape_known: bool) -> Refits:
    """The same, but a sample with no finite estimate is kept, at a point close to its highest likelihood."""
    likelihood = samples.likelihood(law)
    start = np.repeat(theta[:, None], len(samples.survivors), axis=1)
    found = maximise(objective_of(likelihood, shape_known), start, COARSE, steps=25)
    return Refits(likelihood, found, np.arange(len(found.value)))


def refit_usable(likelihood: Likelihood, usable: Flags, theta: Floats, shape_known: bool) -> Refits:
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


def _failed_by(y: Floats, law: Law, theta: Floats) -> Floats:
    chances: Floats = -np.expm1(law.log_sf(theta[1] * y - theta[0], theta[1]))
    return chances


def _most_failures(censoring: Watched, chance: float) -> int:
    """A number of failures that a replicate passes less than once in a billion."""
    expected = censoring.units * chance
    return min(censoring.stop_failures, math.ceil(expected + 6 * math.sqrt(expected * max(1 - chance, 0)) + 12))


def _draw_watched(
    censoring: Watched, law: Law, theta: Floats, count: int, generator: np.random.Generator
) -> WatchedSamples:
    """Only the failures are drawn, as the lowest order statistics, so a huge fleet costs no more than a small one."""
    units, (a, b) = censoring.units, theta
    failed_by = _failed_by(censoring.exits, law, theta)
    still_watched = np.cumsum(censoring.shares[::-1])[::-1]
    seen_by = np.cumsum(np.diff(failed_by, prepend=0.0) * still_watched)
    width = _most_failures(censoring, seen_by[-1])
    log_sf = np.cumsum(generator.standard_exponential((count, width)) / (np.arange(width) - units), axis=1)
    failed = log_sf > np.log1p(-min(seen_by[-1], 1.0))
    width = max(1, int(failed.any(axis=0).sum()))
    log_sf, failed = log_sf[:, :width], failed[:, :width]
    if len(seen_by) > 1:
        # Units that have left can't be seen to fail, which stretches the later failures.
        log_sf = np.log1p(-np.interp(-np.expm1(log_sf), np.append(0.0, seen_by), np.append(0.0, failed_by)))
    if failed.all():
        times = (a + law.z_at(log_sf, b)) / b
    else:
        times = np.full(failed.shape, a / b if censoring.stops_by_count else min(a / b, censoring.exits[0]))
        times[failed] = (a + law.z_at(log_sf[failed], b)) / b
    failures = failed.sum(axis=1)
    if len(seen_by) == 1:
        by_count = failures == censoring.stop_failures
        exits = (
            np.where(by_count, times[:, -1], censoring.exits[0])[:, None] if by_count.any() else censoring.exits[None]
        )
        return WatchedSamples(times, failed, exits, (units - failures)[:, None].astype(float))
    finite = np.isfinite(censoring.exits)
    chances = (censoring.shares * (1 - failed_by))[finite] + 1e-300
    survivors = generator.multinomial(units - failures, chances / chances.sum())
    return WatchedSamples(times, failed, censoring.exits[None, finite], survivors.astype(float))
