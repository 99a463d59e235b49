# Generated from lifetest/v1/sizing.proto by `make generate`. Do not edit.
from __future__ import annotations

from lifetest.result import Result
from lifetest.results.acceptance import FractionRequirement
from lifetest.results.common import LifeModel
from lifetest.results.plan import OperatingPoint
from lifetest.results.plan import Plan


class PlanDemonstrationRequest(Result):
    'Sizes a test that demonstrates a reliability or an MTBF. Leave out one of the target, the confidence, the units and the duration, and it is solved for. With a shape, lives are Weibull and failed units are left out. With no time at all, it is a success run: each unit makes one trial, and no distribution is assumed. Otherwise lives are exponential and failed units are replaced, so only the total time matters.'

    mtbf: float | None
    reliability: float | None
    mission_time: float | None
    confidence: float | None
    failures: int
    units: int | None
    duration: float | None
    total_time: float | None
    shape: float | None
    acceleration_factor: float | None
    better_mtbf: float | None
    better_reliability: float | None
    prior_failures: float | None
    prior_time: float | None
    producer_risk: float | None
    time_unit: str
    shape_range: list[float]
    sensitivity_shapes: list[float]
    round_to: float | None

    _comments = {
        'mtbf': 'The MTBF, or mean life, to demonstrate; above 0.',
        'reliability': 'The reliability to demonstrate, in (0, 1): at mission_time, or in one trial.',
        'mission_time': 'The time that the reliability refers to, above 0.',
        'confidence': 'The confidence, in (0, 1): one minus the chance that a product just at the target passes.',
        'failures': 'The failures allowed, at least 0. Left at 0 with all else given, it is solved for.',
        'units': 'Units on test, at least 1.',
        'duration': 'The time for which each is tested, above 0.',
        'total_time': 'For exponential lives, the total time in place of units and duration; above 0.',
        'shape': 'A known Weibull shape, from 0.1 to 20.',
        'acceleration_factor': 'How many times faster units age on test than in use, above 0. Default: 1.',
        'better_mtbf': 'The MTBF of a better product, whose chance of passing is wanted.',
        'better_reliability': 'The reliability of a better product, whose chance of passing is wanted.',
        'prior_failures': 'The shape of a gamma prior on an exponential failure rate, above 0. The confidence is then a posterior probability.',
        'prior_time': 'The rate parameter of that prior, in units of time; at least 0.',
        'producer_risk': 'In place of the confidence: size the longest test that a product at the target fails with at most this chance, in (0, 0.5). Such a test protects only the producer, and demonstrates little.',
        'time_unit': 'A label for the unit of time, such as "h"; it changes no number.',
        'shape_range': 'In place of a shape: the least and the greatest Weibull shape, each from 0.1 to 20. The confidence holds for every shape between them.',
        'sensitivity_shapes': 'Other Weibull shapes at which the risks are wanted, each from 0.1 to 20. Default: 0.7, 1.5, 2 and 3, or some around a known shape.',
        'round_to': 'Round a duration that is solved for up to a multiple of this, above 0; 24 for whole days. The risks are those of the rounded plan.',
    }


class PlanDemonstrationResponse(Result):
    'A demonstration test.'

    summary: str
    units: int | None
    duration: float | None
    total_time: float | None
    failures: int
    mtbf: float | None
    reliability: float | None
    scale: float | None
    confidence: float
    posterior_probability: float | None
    pass_probability: float | None
    notes: list[str]
    plan: Plan | None
    assumptions: list[str]

    _comments = {
        'summary': 'What passing the test shows, in one sentence.',
        'units': 'Units on test; unset when only the total time was solved for.',
        'duration': 'The time for which each is tested.',
        'total_time': 'The total time on test: the units times the duration.',
        'failures': 'The failures allowed.',
        'mtbf': 'The MTBF, or mean life, that is demonstrated.',
        'reliability': 'The reliability that is demonstrated.',
        'scale': 'The Weibull scale that is demonstrated.',
        'confidence': 'The true confidence of the test as sized, without any prior.',
        'posterior_probability': 'With a prior: the posterior probability that the target is met, after the allowed failures.',
        'pass_probability': 'The chance that the better product passes, when one was given.',
        'notes': 'What the reader should know about this test.',
        'plan': 'The test as a plan, with the chance of passing at other levels. Unset when no test is needed.',
        'assumptions': 'What the result takes for granted, in plain words.',
    }


class PlanEstimationRequest(Result):
    'Sizes a test that estimates a life to a relative error. The error is the distance from the estimate to its confidence bound, over the estimate. Give it to get the size of the test, or give the size to get the error. The error that a test attains depends on its data, so the response gives the chance of meeting it, and chance_of_precision sizes the test for a chance.'

    model: LifeModel | None
    quantile: float | None
    relative_error: float | None
    confidence: float | None
    sides: str | None
    scheme: str
    units: int | None
    duration: float | None
    failures: int | None
    seed: int | None
    chance_of_precision: float | None

    _comments = {
        'model': 'Planning values. Exponential and Weibull (whose shape is then taken as known) for the mean life, normal for the mean of a complete sample, or with a quantile any family but gamma. Default: exponential with an unknown MTBF, which gives failures and units but no times.',
        'quantile': 'Estimate the B-life at this fraction failed, in (0, 1), with the shape unknown.',
        'relative_error': 'The relative error, above 0.',
        'confidence': 'Confidence level, in (0.5, 1). Default: 0.9.',
        'sides': 'Which bounds must be that close. Default: both. The GOST tables use the upper one.',
        'scheme': 'The scheme, as for a fixed plan. Default: NUT with a duration, NUr with failures or units, else NUN.',
        'units': 'Units on test, at least 1.',
        'duration': 'The calendar time of a time-stopped test, above 0.',
        'failures': 'The failures to observe, in place of a relative error; at least 1.',
        'seed': 'Seed of the simulation that checks a B-life plan, at least 0. Default: a fixed one.',
        'chance_of_precision': "The least chance that the test's bounds come within the relative error, in [0.5, 1). Default: the classical size, at which a typical test just meets the error, and half or more may miss it.",
    }


class PlanEstimationResponse(Result):
    'A test for estimation.'

    summary: str
    scheme: str
    units: int | None
    failures: float
    duration: float | None
    total_time: float | None
    relative_error: float
    exactness: str | None
    chance_of_enough_failures: float | None
    simulated_confidence: float | None
    replicates: int | None
    notes: list[str]
    chance_of_precision: float | None
    failures_needed: int | None
    assumptions: list[str]

    _comments = {
        'summary': 'The test, in one sentence.',
        'scheme': 'The scheme.',
        'units': 'Units on test, where they are settled.',
        'failures': 'The failures needed; for a time-stopped test, expected at the planning values.',
        'duration': 'Calendar time at the planning values; its mean, where it is random.',
        'total_time': 'Expected total time on test at the planning values, for exponential lives.',
        'relative_error': 'The relative error of the test as sized.',
        'exactness': 'How far that error and its chance can be relied on, at the planning values.',
        'chance_of_enough_failures': 'For a time-stopped test of a mean: the chance of seeing the failures needed.',
        'simulated_confidence': 'For a B-life: the share of simulated tests in which the true value was within the error.',
        'replicates': 'The simulated tests behind that share.',
        'notes': 'What the reader should know about this test.',
        'chance_of_precision': "The chance, at the planning values, that the test's own bounds come within the relative error.",
        'failures_needed': 'For a time-stopped test of a mean: the fewest failures that give the relative error.',
        'assumptions': 'What the result takes for granted, in plain words.',
    }


class PlanVariablesRequest(Result):
    'Sizes a plan by variables: a normal measurement against one specification limit.'

    requirement: FractionRequirement | None
    known_sd: bool

    _comments = {
        'requirement': 'The fractions beyond the limit to tell apart. Required.',
        'known_sd': 'True when the standard deviation is known, and not estimated from the sample.',
    }


class PlanVariablesResponse(Result):
    'A plan by variables.'

    rule: str
    units: int
    acceptance_constant: float
    producer_risk: float
    consumer_risk: float
    curve: list[OperatingPoint]
    assumptions: list[str]

    _comments = {
        'rule': 'The decision rule in one sentence.',
        'units': 'Units to measure.',
        'acceptance_constant': 'k: the standard deviations by which the sample mean must lie inside the limit.',
        'producer_risk': 'The true chance of rejecting an acceptable lot.',
        'consumer_risk': 'The true chance of accepting a rejectable lot.',
        'curve': 'The operating characteristic.',
        'assumptions': 'What the result takes for granted, in plain words.',
    }
