"""Fits many samples. Like ones are solved together, as one batch."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from lifetest_server.analysis import limits
from lifetest_server.analysis.life.fit import fit
from lifetest_server.analysis.life.options import FitOptions, reported
from lifetest_server.analysis.life.result import Fit, assemble
from lifetest_server.basics.arrays import Flags, Floats
from lifetest_server.basics.errors import RefusalError
from lifetest_server.fitting.fitter import Solution, climb
from lifetest_server.fitting.likelihood import Kind, Likelihood, Term, design
from lifetest_server.fitting.standardised import Frame
from lifetest_server.inference.large_sample import wald_ends
from lifetest_server.inference.question import IntervalMethod, Question
from lifetest_server.samples.censoring import Sample, apparent_rule
from lifetest_server.samples.life_data import LARGEST_TIME, SMALLEST_TIME, LifeData, Stopping, StopRule

_MOST_BATCHED_ROWS = 2_000
_MOST_BATCHED_COUNT = 1e6
_NO_STOPPING = Stopping()


def fit_many(unchecked: Sequence[LifeData], options: FitOptions) -> list[Fit | RefusalError]:
    """Each sample's fit, as `fit` would give it, or the error that `fit` would raise."""
    limits.SAMPLES_PER_BATCH.check(len(unchecked), "samples")
    limits.ESTIMATES_PER_BATCH.check(
        len(unchecked) * (4 + 2 * len(options.quantiles) + 3 * len(options.times)), "samples"
    )
    done: dict[int, Fit] = {}
    if options.interval_method == IntervalMethod.WALD and not options.family.law.depends_on_shape:
        for positions in _like_samples(unchecked):
            fits = _fit_together([unchecked[position] for position in positions], options)
            done.update((positions[index], result) for index, result in fits.items())
    return [done.get(position) or _fit_alone(data, options) for position, data in enumerate(unchecked)]


def _fit_alone(data: LifeData, options: FitOptions) -> Fit | RefusalError:
    try:
        return fit(data.check(), options)
    except RefusalError as refusal:
        return refusal


def _like_samples(samples: Sequence[LifeData]) -> list[list[int]]:
    by_length = defaultdict(list)
    for position, data in enumerate(samples):
        rows = len(data.lower)
        whole = len(data.upper) == rows and (data.count is None or len(data.count) == rows)
        stated = (data.entry, data.seen_until, data.resolution, data.rounding, data.time_errors)
        plain = all(it is None for it in stated)
        if whole and plain and 0 < rows <= _MOST_BATCHED_ROWS and data.stopping == _NO_STOPPING:
            by_length[rows].append(position)
    return [positions for positions in by_length.values() if len(positions) > 1]


def _fit_together(samples: Sequence[LifeData], options: FitOptions) -> dict[int, Fit]:
    """The fits of the samples that are valid, only right-censored and have a maximum. The rest go alone."""
    times, upper = np.array([data.lower for data in samples]), np.array([data.upper for data in samples])
    counts = np.ones_like(times)
    for row, data in enumerate(samples):
        if data.count is not None:
            counts[row] = data.count
    failed = times == upper
    first_failure = np.where(failed, times, np.inf).min(axis=1)
    valid = (failed | (upper == np.inf)) & (times >= SMALLEST_TIME) & (times <= LARGEST_TIME)
    valid &= (counts >= 1) & (counts <= _MOST_BATCHED_COUNT) & (counts == np.floor(counts))
    # Tied failures may be rounded ones, of which a sample's own fit gives notice.
    in_order = np.sort(np.where(failed, times, np.nan), axis=1)
    ties = (in_order[:, 1:] == in_order[:, :-1]).sum(axis=1) + ((counts - 1) * failed).sum(axis=1)
    plain = np.flatnonzero(valid.all(axis=1) & (ties < 2) & (first_failure < times.max(axis=1)))
    if not len(plain):
        return {}
    times, failed, counts = times[plain], failed[plain], counts[plain]
    solution = _solve(times, failed, counts, options)
    items = reported(solution.frame, options)
    quantities = [item.quantity for item in items]
    question = Question.of(solution, quantities, options.level)
    described = _describe(times, failed, counts, [samples[row].time_unit for row in plain.tolist()])
    fits = assemble(question, items, wald_ends(question), described, options)
    return {row: result for row, result, ok in zip(plain.tolist(), fits, solution.maximum.converged, strict=True) if ok}


def _solve(times: Floats, failed: Flags, counts: Floats, options: FitOptions) -> Solution:
    family, shape = options.family, options.shape
    # Failures first and in order of time, so that the order of the rows can't matter.
    order = np.lexsort((counts, times, ~failed))
    rearranged = np.arange(len(order))[:, None], order
    times, failed, counts = times[rearranged], failed[rearranged], counts[rearranged]
    transformed = family.transform(times)
    centre = transformed.mean(axis=1, where=failed)
    deviations = transformed - centre[:, None]
    spread = np.sqrt((deviations**2).mean(axis=1)) if shape is None else np.full(len(times), 1 / shape)
    u, rows = design(deviations / spread[:, None]), failed.sum(axis=1)
    failure_weights, survival_weights = counts * failed, counts * ~failed
    terms = [Term(Kind.FAILURE, u[..., : rows.max()], failure_weights[:, : rows.max()])]
    if not failed.all():
        terms.append(Term(Kind.SURVIVAL, u[..., rows.min() :], survival_weights[:, rows.min() :]))
    failures = failure_weights.sum(axis=1)
    likelihood = Likelihood(family.law, tuple(terms), failures)
    constant = -failures * np.log(spread) - family.log_time * np.vecdot(failure_weights, transformed)
    maximum = climb(likelihood, None if shape is None else 1.0)
    return Solution(Frame(family, centre, spread), likelihood, maximum, constant, shape is not None)


def _describe(times: Floats, failed: Flags, counts: Floats, time_units: Sequence[str]) -> list[Sample]:
    columns = (
        counts.sum(axis=1).astype(int),
        counts.sum(axis=1, where=failed).astype(int),
        times.min(axis=1, where=~failed, initial=np.inf),
        times.max(axis=1, where=~failed, initial=0.0),
        times.max(axis=1, where=failed, initial=0.0),
    )
    return [
        Sample(n, r, n - r, apparent_rule(first, last, failure) if n > r else StopRule.COMPLETE, True, unit)
        for n, r, first, last, failure, unit in zip(*(column.tolist() for column in columns), time_units, strict=True)
    ]
