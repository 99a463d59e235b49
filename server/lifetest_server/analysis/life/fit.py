"""Fits one sample and bounds what the caller asked about."""

import math
from dataclasses import replace

import numpy as np

from lifetest_server.analysis.life.options import FitOptions, reported
from lifetest_server.analysis.life.result import Fit, assemble, assemble_without_failures
from lifetest_server.basics.errors import NoFiniteEstimateError
from lifetest_server.basics.estimate import Exactness
from lifetest_server.fitting.fitter import solve
from lifetest_server.fitting.standardised import Frame, sorted_for
from lifetest_server.inference.bounds import (
    IntervalMethod,
    Question,
    chi_square_ends,
    find_ends,
    has_chi_square_bounds,
)
from lifetest_server.inference.wald import linearise
from lifetest_server.samples.censoring import Sample, describe, ended_at_a_failure, rule_seen
from lifetest_server.samples.life_data import Kinds, LifeData, StopRule

_SEQUENTIAL = (
    "A sequential plan stops because of what it has seen, so these bounds can miss up to twice as often as stated. "
    "The run's own bounds on the MTBF allow for that."
)
_OUTLASTED = (
    "A failure is said to have ended the test, yet the survivors outlasted every failure. Unless failed units were "
    "replaced or repaired, the test was stopped at a time: say so, or these bounds may be too narrow."
)


def fit(data: LifeData, options: FitOptions) -> Fit:
    family, shape = options.family, options.shape
    kinds = sorted_for(data, family)
    sample = describe(data, kinds)
    if not kinds.failed and has_chi_square_bounds(family, shape is not None, kinds):
        return _without_failures(data, kinds, sample, options)
    solution = solve(data, family, shape)
    items = reported(solution.frame, options)
    quantities = [item.quantity for item in items]
    question = Question(solution, quantities, linearise(solution, quantities), options.level)
    ends = find_ends(question, options.interval_method, data, kinds, sample, options.simulation)
    if doubt := _doubt(data, kinds, sample):
        ends = replace(ends, bounds=replace(ends.bounds, exactness=Exactness.APPROXIMATE), notes=(*ends.notes, doubt))
    return assemble(question, items, ends, [sample], options)[0]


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
    exposure = 0.0
    if kinds.suspensions:
        frame = Frame(family, float(family.transform(kinds.suspensions.times[-1])), 1 / shape)
        exposure, before = (
            float(tally.counts @ np.exp(frame.standardise(tally.times))) for tally in (kinds.suspensions, kinds.entries)
        )
        exposure -= before
    if not exposure > 0:
        raise NoFiniteEstimateError("no unit failed and none ran for any time, so the data say nothing about life")
    items = reported(frame, options)
    ends = chi_square_ends(math.log(exposure), 1.0, [item.quantity for item in items], options.level, data, sample)
    overruled = options.interval_method not in (IntervalMethod.AUTO, IntervalMethod.CHI_SQUARE)
    return assemble_without_failures(items, ends, sample, options, overruled)
