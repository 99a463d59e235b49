"""Bounds in closed form, where the shape is known: from the total time on test, or from one count."""

from collections.abc import Sequence

import numpy as np

from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.errors import NoFiniteEstimateError
from lifetest_server.basics.estimate import Exactness, Level
from lifetest_server.distributions.families import Family
from lifetest_server.distributions.laws import SmallestExtremeValue
from lifetest_server.fitting.standardised import Frame
from lifetest_server.inference.counts import expected_count_ends, fraction_ends
from lifetest_server.inference.quantities import Quantity
from lifetest_server.inference.question import Bounds, Ends, IntervalMethod, Question
from lifetest_server.samples.censoring import Sample, ended_at_a_failure
from lifetest_server.samples.life_data import Kinds, LifeData, StopRule


def has_chi_square_bounds(family: Family, shape_known: bool, kinds: Kinds) -> bool:
    plain = kinds.right_censored_only and not kinds.windows
    return shape_known and isinstance(family.law, SmallestExtremeValue) and plain


def total_exposure(kinds: Kinds, family: Family, shape: float) -> tuple[Frame, float]:
    """The sum of (t/longest)^shape over the time observed, and the frame in which the longest time is 0."""
    longest = max((float(tally.times[-1]) for tally in (kinds.failures, kinds.suspensions) if tally), default=1.0)
    frame = Frame(family, float(family.transform(longest)), 1 / shape)
    failed, survived, before = (
        float(tally.counts @ np.exp(frame.standardise(tally.times)))
        for tally in (kinds.failures, kinds.suspensions, kinds.entries)
    )
    if not failed + survived > before:
        raise NoFiniteEstimateError("no unit ran for any time, so the data say nothing about life")
    return frame, failed + survived - before


def chi_square_ends(
    one_failure: float, b: float, quantities: Sequence[Quantity], level: Level, data: LifeData, sample: Sample
) -> Ends:
    """Twice the total of (t/scale)^shape is chi-square. `one_failure` is the estimate of a, had one unit failed.

    A test that a failure ended has 2r degrees of freedom. Otherwise the next failure was still to come,
    so the lower bound on life takes 2r + 2.
    """
    failures, by_failure = sample.failures, ended_at_a_failure(sample, data.stopping)
    least, most = expected_count_ends(failures, by_failure, level.tail)
    exactness = Exactness.APPROXIMATE
    if sample.stop_rule in (StopRule.COMPLETE, StopRule.FAILURES):
        exactness = Exactness.EXACT
    elif sample.stop_rule == StopRule.TIME or not failures:
        exactness = Exactness.CONSERVATIVE
    ends = _between(quantities, one_failure - np.log([most, least]), b)
    return Ends(ends, Bounds(level.confidence, level.sides, IntervalMethod.CHI_SQUARE, exactness))


def is_one_count(kinds: Kinds) -> bool:
    """Whether the rows say only how many units had failed by one inspection."""
    ages = np.union1d(kinds.failures_before.times, kinds.suspensions.times)
    return len(ages) == 1 and not (kinds.failures or kinds.intervals or kinds.entries or kinds.windows)


def binomial_ends(question: Question, kinds: Kinds) -> Ends:
    """Clopper and Pearson's bounds on the fraction failed, carried over to the model."""
    level, frame, b = question.level, question.solution.frame, question.solution.theta[1, 0]
    least, most = fraction_ends(kinds.failed, kinds.failed + kinds.suspensions.total, level.tail)
    a = b * frame.standardise(kinds.suspensions.times[0]) - frame.family.law.z_at(np.log1p([-most, -least]), b)
    bounds = Bounds(level.confidence, level.sides, IntervalMethod.BINOMIAL, Exactness.CONSERVATIVE)
    return Ends(_between(question.quantities, a, b), bounds)


def _between(quantities: Sequence[Quantity], a: Floats, b: float) -> Floats:
    """Each quantity's ends, from the lower and the upper end of a."""
    ends = np.array([quantity.working(np.array([a, [b, b]])) for quantity in quantities])
    # A quantity that falls as life grows has its ends the other way round.
    ordered: Floats = np.sort(ends, axis=1) if a[0] <= a[1] else -np.sort(-ends, axis=1)
    return ordered[:, :, None]
