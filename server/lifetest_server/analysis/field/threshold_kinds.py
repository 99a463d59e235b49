"""Thresholds that need no search from 0 to the first failure: a given one, a negative one, and the exponential's."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy import special

from lifetest_server.analysis.field.result import FieldFit, FieldOptions, Subpopulation
from lifetest_server.analysis.field.threshold import fit_threshold
from lifetest_server.analysis.goodness.testing import GoodnessOptions, goodness_of_fit
from lifetest_server.analysis.goodness.verdicts import FitTestResult
from lifetest_server.analysis.life.fit import fit
from lifetest_server.analysis.life.options import FitOptions
from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.errors import NoFiniteEstimateError, NotApplicableError
from lifetest_server.basics.estimate import Estimate, Exactness
from lifetest_server.basics.prose import figure, rough_percent
from lifetest_server.distributions.model import LifeModel
from lifetest_server.fitting.standardised import sorted_for
from lifetest_server.inference.pivotal import tail_points
from lifetest_server.inference.quantities import POSITIVE, REAL, UNIT
from lifetest_server.inference.question import Bounds, IntervalMethod
from lifetest_server.samples.censoring import Sample, censoring_of, describe, ended_at_a_failure
from lifetest_server.samples.life_data import LifeData, merge, refuse_rows
from lifetest_server.samples.rounding import as_stated

_PIVOTS = 100_000
# For a threshold of any sign, ages count from this many ranges of the failures below the first of them.
_NEGATIVE_REACH = 30


def fit_any_threshold(data: LifeData, sample: Sample, options: FieldOptions) -> FieldFit:
    if options.known_threshold is not None:
        result = _given(as_stated(data), options.known_threshold, options)
    elif options.family.fixed_shape:
        result = _exponential(data, sample, options)
    elif options.negative_threshold:
        result = _of_any_sign(data, options)
    else:
        return fit_threshold(as_stated(data), censoring_of(data, sorted_for(data, options.family), sample), options)
    early = float(result.subpopulations[0].model.unreliability(0.0))
    note = f"The threshold is below 0, so the model has {rough_percent(early, 2)} of the units failed before any use."
    return replace(result, notes=[*result.notes, *[note] * (early > 0)])


def counted_from(data: LifeData, origin: float) -> LifeData:
    """A unit that left before the origin has an age of 0."""

    def moved(times: Floats) -> Floats:
        return np.maximum(times - origin, 0.0)

    lower = np.where((data.lower <= 0) & (data.lower < data.upper) & (data.upper < np.inf), 0.0, moved(data.lower))
    entry = None if data.entry is None else np.where(data.entry > 0, moved(data.entry), 0.0)
    stopping, checks = data.stopping, moved(np.array(data.stopping.inspection_times))
    stopping = replace(
        stopping, time=stopping.time and stopping.time - origin, inspection_times=checks[checks > 0].tolist()
    )
    return replace(data, lower=lower, upper=moved(data.upper), entry=entry, stopping=stopping).check()


def _later(estimate: Estimate, origin: float) -> Estimate:
    lower, upper = (None if end is None else end + origin for end in (estimate.lower, estimate.upper))
    return replace(estimate, value=estimate.value + origin, lower=lower, upper=upper)


def _given(data: LifeData, threshold: float, options: FieldOptions) -> FieldFit:
    problem = f"the failure by {{}} is not after the known_threshold, {figure(threshold, 10)}"
    # Only the exponential has a density at its threshold, and no law has any chance before it.
    timed = (data.lower == data.upper) & (options.family.fixed_shape == 1)
    impossible = np.where(timed, data.upper < threshold, data.upper <= threshold)
    refuse_rows(impossible, "data.upper", problem, data.upper)
    beyond, shared = (
        counted_from(data, threshold),
        {name: vars(options)[name] for name in ("distribution", "replicates", "seed")},
    )
    times = [max(time - threshold, 0.0) for time in options.times]
    asked = {name: vars(options)[name] for name in ("confidence", "sides", "interval_method", "quantiles")}
    found = fit(beyond, FitOptions(**shared, **asked, times=times), with_error=True)
    if found.model is None:
        raise NoFiniteEstimateError("no unit failed, so there is nothing to fit")
    model = LifeModel.named(found.model.distribution, found.model.parameters | {"threshold": threshold})
    return FieldFit(
        found.parameters | {"threshold": Estimate(threshold, threshold, threshold, 0.0, exactness=Exactness.EXACT)},
        [Subpopulation(1.0, model)],
        [_later(life, threshold) for life in found.quantiles],
        [replace(share, time=time) for share, time in zip(found.reliability, options.times, strict=True)],
        found.log_likelihood,
        False,
        False,
        found.bounds,
        found.notes,
        goodness_of_fit(beyond, GoodnessOptions(**shared)).tests if options.test_fit else (),
        model=replace(found.model, parameters=model.parameters),
    )


def lowest_origin(data: LifeData) -> float:
    failed = data.upper[data.upper < np.inf]
    origin = min(float(failed.min() - _NEGATIVE_REACH * np.ptp(failed)), 0.0)
    return data.resolution * math.floor(origin / data.resolution) if data.resolution else origin


def _of_any_sign(data: LifeData, options: FieldOptions) -> FieldFit:
    """The usual search, on ages that are counted from far below 0."""
    origin = lowest_origin(data)
    beyond, times = counted_from(data, origin), [time - origin for time in options.times]
    kinds = sorted_for(beyond, options.family)
    censoring = censoring_of(beyond, kinds, describe(beyond, kinds))
    found = fit_threshold(as_stated(beyond), censoring, replace(options, times=times), origin)

    def restored(estimate: Estimate) -> Estimate:
        return replace(_later(estimate, origin), lower=-math.inf) if estimate.lower == 0 else _later(estimate, origin)

    (whole,) = found.subpopulations
    return replace(
        found,
        parameters=found.parameters | {"threshold": restored(found.parameters["threshold"])},
        subpopulations=[Subpopulation(1.0, replace(whole.model, threshold=whole.model.threshold + origin))],
        quantiles=list(map(restored, found.quantiles)),
        reliability=[replace(share, time=time) for share, time in zip(found.reliability, options.times, strict=True)],
    )


@dataclass(frozen=True)
class ExponentialPivots:
    """The first failure and the time on test beyond it have independent pivots (Epstein and Sobel, 1954)."""

    data: LifeData
    first: float
    failures: int
    total: float
    by_failure: bool
    least: float

    @classmethod
    def of(cls, data: LifeData, sample: Sample, options: FieldOptions) -> Self:
        kinds = as_stated(data).kinds()
        if not kinds.right_censored_only or kinds.entries:
            needs = "the two-parameter exponential needs exact failure times and no delayed entry"
            raise NotApplicableError(f"{needs}; give a known_threshold", "data")
        first, least = float(kinds.failures.times[0]), -math.inf if options.negative_threshold else 0.0
        total = float(data.counts @ np.maximum(data.lower - first, 0.0))
        return cls(data, first, kinds.failed, total, ended_at_a_failure(sample, data.stopping), least)

    @property
    def best(self) -> LifeModel:
        return replace(LifeModel.exponential(self.failures / self.total), threshold=self.first)

    @property
    def size(self) -> float:
        """Of the gamma law of the total. A clock stops the test halfway to the next failure, on average."""
        return self.failures - 1 + 0.5 * (not self.by_failure)

    def starts(self, exposures: Floats) -> Floats:
        return np.maximum(_ages_before(self.data, self.first, exposures), self.least)

    def drawn(self, shares: Floats) -> LifeModel:
        means = self.total / special.gammaincinv(self.size, shares[0])
        return replace(self.best, mu=np.log(means), threshold=self.starts(-means * np.log(shares[1])))


def _exponential(data: LifeData, sample: Sample, options: FieldOptions) -> FieldFit:
    pivots, level = ExponentialPivots.of(data, sample, options), options.level
    if options.interval_method != IntervalMethod.AUTO:
        raise NotApplicableError("the two-parameter exponential has only its own bounds", "interval_method")
    first, failures, total = pivots.first, pivots.failures, pivots.total
    count, generator = options.replicates or _PIVOTS, options.simulation.generator()
    means = np.append(total / failures, total / generator.gamma(pivots.size, size=count))
    starts = pivots.starts(means * np.append(0.0, generator.standard_exponential(count)))
    pivotal = pivots.by_failure and failures == len(as_stated(data).kinds().failures) and data.lower.min() == first
    exactness = Exactness.EXACT if pivotal else Exactness.APPROXIMATE

    def estimate(values: Floats, extent: tuple[float, float], **where: float) -> Estimate:
        lower, upper = tail_points(values[1:], level.tail).tolist()
        return level.estimate(values[0], (lower, upper), extent, exactness=exactness, **where)

    lives = REAL if options.negative_threshold else POSITIVE
    return FieldFit(
        {"mean": estimate(means, POSITIVE), "threshold": estimate(starts, (lives[0], first))},
        [Subpopulation(1.0, pivots.best)],
        [estimate(starts - means * math.log1p(-p), lives, probability=p) for p in options.quantiles],
        [estimate(np.exp(-np.maximum(time - starts, 0.0) / means), UNIT, time=time) for time in options.times],
        -failures * (math.log(total / failures) + 1),
        False,
        False,
        Bounds(level.confidence, level.sides, IntervalMethod.PIVOTAL, exactness, count, 0),
        [
            "The threshold's estimate is the first failure, which is always later than the true one: plan on its lower "
            "bound. The mean is that of the life beyond the threshold."
        ],
        _tests_beyond(data, first, options) if options.test_fit else (),
    )


def _ages_before(data: LifeData, first: float, exposures: Floats) -> Floats:
    """The ages from which the units gathered so much time on test by the first failure. Some may have left sooner."""
    (ages,), counts = merge([np.minimum(data.lower, first)], data.count)
    ages, on_test = ages[::-1], np.cumsum(counts[::-1])
    gathered = np.append(0.0, np.cumsum(-np.diff(ages) * on_test[:-1]))
    starts: Floats = np.interp(exposures, gathered, ages) - np.maximum(exposures - gathered[-1], 0.0) / on_test[-1]
    return starts


def _tests_beyond(data: LifeData, first: float, options: FieldOptions) -> list[FitTestResult]:
    """The exponential has no memory, so the lives that are left at the first failure are a plain sample of it."""
    rest = replace(counted_from(data.select(data.lower > first), first), resolution=0.0)
    return goodness_of_fit(
        rest, GoodnessOptions(options.distribution, replicates=options.replicates, seed=options.seed)
    ).tests
