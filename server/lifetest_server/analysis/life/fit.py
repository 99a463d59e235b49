"""Fits one sample and bounds what the caller asked about."""

import math
from dataclasses import replace

import numpy as np

from lifetest_server.analysis.life import assumptions
from lifetest_server.analysis.life.options import FitOptions, reported
from lifetest_server.analysis.life.result import Fit, assemble, assemble_without_failures
from lifetest_server.analysis.life.rounded import FELT, TOO_COARSE, with_bounds_of
from lifetest_server.basics.assumptions import checked
from lifetest_server.basics.errors import NoFiniteEstimateError
from lifetest_server.fitting.fitter import Solution, solve
from lifetest_server.fitting.standardised import sorted_for
from lifetest_server.inference.bounds import find_ends
from lifetest_server.inference.closed_form import chi_square_ends, has_chi_square_bounds, total_exposure
from lifetest_server.inference.plausible import MANY_ROWS, unfinished_share
from lifetest_server.inference.question import IntervalMethod, Question
from lifetest_server.inference.summarised import FitError
from lifetest_server.samples.censoring import Sample, censoring_of, describe, ended_at_a_failure, rule_seen
from lifetest_server.samples.life_data import Kinds, LifeData, StopRule
from lifetest_server.samples.rounding import BUNCHED, grid_of, is_bunched, unheeded

_SEQUENTIAL = (
    "A sequential plan stops because of what it has seen, so these bounds can miss up to twice as often as stated. "
    "The run's own bounds on the MTBF allow for that."
)
_OUTLASTED = (
    "A failure is said to have ended the test, yet the survivors outlasted every failure. Unless failed units were "
    "replaced or repaired, the test was stopped at a time: say so, or these bounds may be too narrow."
)
# The total time on test feels a rounding to the nearest step much less than a shape does.
_FELT_BY_TOTAL = 0.3
_MANY_ROWS = 50_000
_BY_SUMS = (IntervalMethod.AUTO, IntervalMethod.WALD, IntervalMethod.LIKELIHOOD)


def fit(data: LifeData, options: FitOptions, with_error: bool = False) -> Fit:
    """`with_error` is for a fit whose sample the caller won't have, as that of one mode or group."""
    family, shape = options.family, options.shape
    if len(data.lower) > _MANY_ROWS and _needs_only_sums(data, options):
        data = replace(data, ends_suffice=True)
    kinds = sorted_for(data, family)
    sample = describe(data, kinds)
    if not kinds.failed and has_chi_square_bounds(family, shape is not None, kinds):
        return _without_failures(data, kinds, sample, options)
    solution = solve(data, family, shape)
    result = _rounded(data, solution, sample, options) or _bounded(data, solution, sample, options)
    if result.model and (with_error or len(data.lower) > MANY_ROWS):
        error = FitError.of(solution, sample.failures, unfinished_share(data, sample))
        result = replace(result, model=replace(result.model, fit_error=error))
    return _with_assumptions(result, data, solution, options)


def _needs_only_sums(data: LifeData, options: FitOptions) -> bool:
    """Whether these are plain rows, with so many failures that no test will be repeated by simulation."""
    others = (data.count, data.entry, data.covariates, data.rounding, data.time_errors, data.seen_until, options.shape)
    if any(other is not None for other in others) or options.interval_method not in _BY_SUMS:
        return False
    failures = np.count_nonzero(data.lower == data.upper)
    plain = failures + np.count_nonzero(data.upper == np.inf) == len(data.lower)
    return bool(plain and failures > _MANY_ROWS / 2 and data.lower.min() > 0)


def _bounded(data: LifeData, solution: Solution, sample: Sample, options: FitOptions) -> Fit:
    items, kinds = reported(solution.frame, options), sorted_for(data, options.family)
    question = Question.of(solution, [item.quantity for item in items], options.level)
    ends = find_ends(question, options.interval_method, data, kinds, sample, options.simulation)
    if doubt := _doubt(data, kinds, sample):
        ends = ends.doubted(doubt)
    if is_bunched(data):
        ends = ends.doubted(BUNCHED)
    return assemble(question, items, ends, [sample], options)[0]


def _rounded(data: LifeData, solution: Solution, sample: Sample, options: FitOptions) -> Fit | None:
    """Where ties reveal a step: the estimates of the times as they stand, with the bounds of their intervals."""
    grid = grid_of(data) if sample.resolution_assumed else None
    if grid is None or options.interval_method != IntervalMethod.AUTO:
        return None
    by_total = has_chi_square_bounds(options.family, solution.shape_known, data.kinds())
    if grid.coarseness < (_FELT_BY_TOTAL if by_total else FELT):
        timed = _bounded(data, solution, sample, options)
        return with_bounds_of(timed, timed, grid.question)
    stepped = replace(data, resolution=grid.step, rounding=grid.rounding)
    try:
        bounded = _bounded(stepped, solve(stepped, options.family, options.shape), sample, options)
    except NoFiniteEstimateError:
        timed = _bounded(data, solution, sample, options)
        return with_bounds_of(timed, timed, TOO_COARSE)
    estimated = _bounded(data, solution, sample, replace(options, interval_method=IntervalMethod.WALD))
    return with_bounds_of(estimated, bounded, grid.question)


def _with_assumptions(result: Fit, data: LifeData, solution: Solution, options: FitOptions) -> Fit:
    family, sample, notes, censoring = options.family, result.sample, result.notes, None
    simulated = result.bounds.method in (IntervalMethod.PIVOTAL, IntervalMethod.BOOTSTRAP)
    if simulated:
        censoring = censoring_of(data, sorted_for(data, family), sample)
    said = assumptions.about_model(options)
    if solution.shape_known and options.interval_method == IntervalMethod.AUTO:
        said[-1], refuted = assumptions.checked_shape(said[-1], data, solution, sample)
        notes = [*notes, *[said[-1]] * refuted]
    if sample.resolution_assumed and options.interval_method != IntervalMethod.AUTO:
        sample, notes = sample.as_stated(), [*notes, *unheeded(data)]
    said += assumptions.about_observation(data, sample, censoring)
    return replace(result, sample=sample, notes=notes, assumptions=said)


def _doubt(data: LifeData, kinds: Kinds, sample: Sample) -> str:
    """Why the stopping rule may spoil the bounds, if it may."""
    if sample.stop_rule == StopRule.SEQUENTIAL:
        return _SEQUENTIAL
    by_failure = kinds.failures and ended_at_a_failure(sample, data.stopping)
    return _OUTLASTED if by_failure and rule_seen(kinds) == StopRule.TIME else ""


def _without_failures(data: LifeData, kinds: Kinds, sample: Sample, options: FitOptions) -> Fit:
    """Weibayes: with the shape known, time without a failure bounds the life from below."""
    family, shape = options.family, options.shape
    assert shape is not None
    frame, exposure = total_exposure(kinds, family, shape)
    items = reported(frame, options)
    ends = chi_square_ends(math.log(exposure), 1.0, [item.quantity for item in items], options.level, data, sample)
    overruled = options.interval_method not in (IntervalMethod.AUTO, IntervalMethod.CHI_SQUARE)
    *said, shape_claim = assumptions.about_model(options)
    said += [checked(shape_claim, None, ""), *assumptions.about_observation(data, sample)]
    return replace(assemble_without_failures(items, ends, sample, options, overruled), assumptions=said)
