# Generated from lifetest/v1/acceptance.proto by `make generate`. Do not edit.
from __future__ import annotations

from lifetest.result import Result
from lifetest.results.plan import Plan


class Requirement(Result):
    'What a timed test must tell apart. Give each level in one way: as an MTBF, a rate, a reliability or a B-life.'

    acceptable_mtbf: float | None
    rejectable_mtbf: float | None
    acceptable_rate: float | None
    rejectable_rate: float | None
    acceptable_reliability: float | None
    rejectable_reliability: float | None
    mission_time: float | None
    acceptable_life: float | None
    rejectable_life: float | None
    life_fraction: float | None
    producer_risk: float | None
    consumer_risk: float | None
    shape: float | None
    acceleration_factor: float | None
    time_unit: str
    shape_range: list[float]
    sensitivity_shapes: list[float]

    _comments = {
        'acceptable_mtbf': 'The MTBF, or mean life, that should be accepted; above the rejectable one.',
        'rejectable_mtbf': 'The MTBF, or mean life, that should be rejected; above 0.',
        'acceptable_rate': 'The failure rate that should be accepted, above 0.',
        'rejectable_rate': 'The failure rate that should be rejected, above the acceptable one.',
        'acceptable_reliability': 'The reliability at mission_time that should be accepted, in (0, 1).',
        'rejectable_reliability': 'The reliability at mission_time that should be rejected, below the acceptable one.',
        'mission_time': 'The time that the reliabilities refer to, above 0.',
        'acceptable_life': 'The B-life that should be accepted, above the rejectable one.',
        'rejectable_life': 'The B-life that should be rejected, above 0.',
        'life_fraction': 'The fraction failed at those B-lives, in (0, 1); 0.1 for B10.',
        'producer_risk': 'The largest chance of rejecting an acceptable product, in (0, 0.5). Required.',
        'consumer_risk': 'The largest chance of accepting a rejectable product, in (0, 0.5). Required.',
        'shape': 'A known Weibull shape, from 0.1 to 20, for U schemes. Default: a constant failure rate.',
        'acceleration_factor': 'How many times faster units age on test than in use, above 0. Default: 1.',
        'time_unit': 'A label for the unit of time, such as "h"; it changes no number.',
        'shape_range': 'In place of a shape, for NUT: the least and the greatest Weibull shape, each from 0.1 to 20. The risks hold for every shape between them.',
        'sensitivity_shapes': 'Other Weibull shapes at which the risks are wanted, each from 0.1 to 20. Default: 0.7, 1.5, 2 and 3, or some around a known shape.',
    }


class PlanFixedRequest(Result):
    'Sizes a fixed acceptance plan. Give units to get the duration, the duration to get units, or neither to get a table of both.'

    requirement: Requirement | None
    scheme: str
    units: int | None
    duration: float | None
    criterion: str | None
    reject_failures: int | None
    per_unit: bool
    unit_cost: float | None
    hour_cost: float | None
    round_to: float | None

    _comments = {
        'requirement': 'What to tell apart. Required.',
        'scheme': "N, then U, R or M (failed units are left out, replaced or repaired), then the stop: T, r, (r,T), N (all failed), Ts or (r,Ts) (total time). Case and punctuation don't matter. Default: NRT.",
        'units': 'Units on test together, at least 1.',
        'duration': 'Calendar time, above 0. Where the scheme makes it random, the most for its mean.',
        'criterion': 'Which plan is wanted. Default: the shortest that holds both risks.',
        'reject_failures': 'Fix the number of failures that rejects, at least 1. The rejectable level may then be left out, to find the one that this number can tell apart.',
        'per_unit': 'For NMr: run each unit to its own r-th failure, instead of counting r over all units.',
        'unit_cost': 'The cost of one unit on test, above 0. With hour_cost, picks the cheapest number of units.',
        'hour_cost': 'The cost of one unit of calendar time, above 0.',
        'round_to': 'Round a duration that is solved for up to a multiple of this, above 0; 24 for whole days. The risks are those of the rounded plan.',
    }


class PlanFixedResponse(Result):
    'A fixed plan.'

    plan: Plan | None

    _comments = {
        'plan': 'The plan with its true risks.',
    }


class PlanTwoStageRequest(Result):
    'Sizes a two-stage plan on total time: the least mean expected time found that holds both risks.'

    requirement: Requirement | None
    scheme: str
    units: int | None
    second_stage_ratio: float | None

    _comments = {
        'requirement': 'What to tell apart. Required.',
        'scheme': "U, R or M, or a scheme's code; only what happens to failed units matters. Default: R.",
        'units': 'Units on test together, at least 1. Required for U.',
        'second_stage_ratio': "The second stage's length over the first's, from 0.25 to 4. Default: 1.",
    }


class PlanTwoStageResponse(Result):
    'A two-stage plan.'

    plan: Plan | None

    _comments = {
        'plan': 'The plan with its true risks.',
    }


class PlanSequentialRequest(Result):
    'Sizes a truncated sequential plan on total time.'

    requirement: Requirement | None
    max_total_time: float | None
    method: str | None
    scheme: str
    units: int | None

    _comments = {
        'requirement': 'What to tell apart. Required.',
        'max_total_time': "The most total time on test, above 0; may be infinite. Default: 1.25 times the fixed plan's, or 3 times for Wald's lines.",
        'method': 'How the boundaries are chosen. Default: optimal.',
        'scheme': "U, R or M, or a scheme's code; only what happens to failed units matters. Default: R.",
        'units': 'Units on test together, at least 1. Required for U.',
    }


class PlanSequentialResponse(Result):
    'A sequential plan.'

    plan: Plan | None

    _comments = {
        'plan': 'The plan with its true risks.',
    }


class FractionRequirement(Result):
    'What a pass/fail test must tell apart.'

    acceptable_fraction: float | None
    rejectable_fraction: float | None
    producer_risk: float | None
    consumer_risk: float | None

    _comments = {
        'acceptable_fraction': 'The fraction defective that should be accepted, above 0. Required.',
        'rejectable_fraction': 'The fraction defective that should be rejected, above the acceptable one and below 1. Required.',
        'producer_risk': 'The largest chance of rejecting an acceptable product, in (0, 0.5). Required.',
        'consumer_risk': 'The largest chance of accepting a rejectable product, in (0, 0.5). Required.',
    }


class PlanAttributeRequest(Result):
    'Sizes a single or double sampling plan by attributes.'

    requirement: FractionRequirement | None
    sampling: str | None
    lot_size: int | None
    stages: int | None
    second_stage_ratio: float | None

    _comments = {
        'requirement': 'What to tell apart. Required.',
        'sampling': 'The law of the sample. Default: hypergeometric with a lot size, otherwise binomial.',
        'lot_size': 'Units in a lot, at least 2.',
        'stages': '1 for the smallest single sample, 2 for the double plan with the least average sample. Default: 1.',
        'second_stage_ratio': "The second sample's size over the first's, from 0.25 to 4. Default: 1.",
    }


class PlanAttributeResponse(Result):
    'A plan by attributes.'

    plan: Plan | None

    _comments = {
        'plan': 'The plan with its true risks.',
    }


class PlanSequentialAttributeRequest(Result):
    'Sizes a truncated sequential plan of pass/fail trials.'

    requirement: FractionRequirement | None
    max_trials: int | None
    method: str | None

    _comments = {
        'requirement': 'What to tell apart. Required.',
        'max_trials': "The most trials, at least 1. Default: 1.25 times the single plan's, or 3 times for Wald's lines.",
        'method': 'How the boundaries are chosen. Default: optimal.',
    }


class PlanSequentialAttributeResponse(Result):
    'A sequential plan of pass/fail trials.'

    plan: Plan | None

    _comments = {
        'plan': 'The plan with its true risks.',
    }


class EvaluatePlanRequest(Result):
    'Finds the true risks of any plan, such as one typed from a contract.'

    plan: Plan | None
    levels: list[float]

    _comments = {
        'plan': 'The plan. Required.',
        'levels': "True MTBFs, or true fractions defective, for the curve. Default: 25 about the plan's two levels.",
    }


class EvaluatePlanResponse(Result):
    'An evaluated plan.'

    plan: Plan | None

    _comments = {
        'plan': 'The plan with its true risks.',
    }


class PlanUnknownShapeRequest(Result):
    'Sizes a test whose risks hold whatever the shape: run units to a set failure, and accept on the estimated reliability. Give each level as a reliability or as a B-life.'

    acceptable_reliability: float | None
    rejectable_reliability: float | None
    mission_time: float | None
    rejectable_life: float | None
    life_fraction: float | None
    acceptable_life: float | None
    producer_risk: float | None
    consumer_risk: float | None
    distribution: str | None
    failed_share: float | None
    units: int | None
    planning_shape: float | None
    acceleration_factor: float | None
    time_unit: str

    _comments = {
        'acceptable_reliability': 'The reliability that should be accepted, in (0, 1): at the mission_time, or at the rejectable_life.',
        'rejectable_reliability': 'The reliability at mission_time that should be rejected, in (0, 1).',
        'mission_time': 'The time that the reliabilities refer to, above 0.',
        'rejectable_life': 'In place of those two: the B-life that should be rejected, above 0.',
        'life_fraction': 'The fraction failed at that B-life, in (0, 1); 0.1 for B10.',
        'acceptable_life': "In place of the acceptable reliability: the B-life that should be accepted, above 0. The producer's risk then holds only where lives are spread no more widely than the planning_shape says.",
        'producer_risk': 'The largest chance of rejecting an acceptable product, in (0, 0.5). Required.',
        'consumer_risk': 'The largest chance of accepting a rejectable product, in (0, 0.5). Required.',
        'distribution': 'The family: Weibull or lognormal. Default: Weibull.',
        'failed_share': 'The share of the units that is run to failure, in (0, 1]. Default: 0.5.',
        'units': 'In place of that share: the units on test, at least 2. The test then stops at the fewest failures that will do.',
        'planning_shape': 'The shape, or the log_sd, for which the duration is given, from 0.1 to 20. Default: a shape of 2, or a log_sd of 0.6.',
        'acceleration_factor': 'How many times faster units age on test than in use, above 0. Default: 1.',
        'time_unit': 'A label for the unit of time, such as "h"; it changes no number.',
    }


class PlanUnknownShapeResponse(Result):
    'A plan for an unknown shape.'

    plan: Plan | None

    _comments = {
        'plan': 'The plan with its true risks.',
    }
