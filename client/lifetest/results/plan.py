# Generated from lifetest/v1/plan.proto by `make generate`. Do not edit.
from __future__ import annotations

from lifetest.result import Result


class Plan(Result):
    'An acceptance plan. Fields marked "Result" are computed, and ignored when a plan is sent in. Its times are on the test\'s own clock; its MTBFs are those at the use condition.'

    rule: str
    kind: str | None
    scheme: str
    units: int | None
    duration: float | None
    total_time: float | None
    reject_failures: int | None
    producer_risk: float | None
    consumer_risk: float | None
    requested_producer_risk: float | None
    requested_consumer_risk: float | None
    exceeds_risks: bool
    acceptable_mtbf: float | None
    rejectable_mtbf: float | None
    acceptable_fraction: float | None
    rejectable_fraction: float | None
    shape: float | None
    acceleration_factor: float | None
    failures_per_unit: int | None
    sampling: str | None
    lot_size: int | None
    time_unit: str
    mtbf_threshold: float | None
    expected_duration: float | None
    longest_time: float | None
    mean_expected_time: float | None
    average_outgoing_quality_limit: float | None
    stages: list[Stage]
    boundaries: list[Boundary]
    wald_lines: WaldLines | None
    at_acceptable: OperatingPoint | None
    at_rejectable: OperatingPoint | None
    curve: list[OperatingPoint]
    trade_offs: list[TradeOff]
    notes: list[str]
    stated_as: str | None
    mission_time: float | None
    life_fraction: float | None
    requirement: str
    assumptions: list[str]
    shape_range: list[float]
    sensitivity_shapes: list[float]
    sensitivity: list[Sensitivity]
    acceleration_sensitivity: list[Sensitivity]
    rounded: list[RoundedDuration]
    fewer_units: int | None
    distribution: str | None
    failures: int | None
    k: float | None
    planning_shape: float | None
    risk_error: float | None
    standard: str
    accept_failures: int | None
    keeps_lives: bool

    _comments = {
        'rule': 'Result: the decision rule in one sentence.',
        'kind': 'The kind.',
        'scheme': 'The scheme of a timed plan, such as NRT, NUr or NM(r,T). See PlanFixedRequest. Default: NRT.',
        'units': 'Units on test together, or the largest number of pass/fail trials; at least 1.',
        'duration': 'The calendar time at which a time-stopped test ends, above 0.',
        'total_time': 'The total time on test that accepts, above 0; the longest such for staged and sequential plans. For NUT and NU(r,T) it is units times duration. With a Weibull shape it is a sum of time^shape.',
        'reject_failures': 'The number of failures, over all units, that rejects; at least 1.',
        'producer_risk': 'Result: the true chance of rejecting an acceptable product.',
        'consumer_risk': 'Result: the true chance of accepting a rejectable product.',
        'requested_producer_risk': "The producer's risk that was asked for, in (0, 0.5).",
        'requested_consumer_risk': "The consumer's risk that was asked for, in (0, 1).",
        'exceeds_risks': 'Result: true when a true risk is above the one asked for.',
        'acceptable_mtbf': 'The MTBF, or mean life, that should be accepted; above the rejectable one.',
        'rejectable_mtbf': 'The MTBF, or mean life, that should be rejected; above 0.',
        'acceptable_fraction': 'The fraction defective that should be accepted; below the rejectable one.',
        'rejectable_fraction': 'The fraction defective that should be rejected, in (0, 1).',
        'shape': 'The known Weibull shape, from 0.1 to 20. Unset means a constant failure rate.',
        'acceleration_factor': 'How many times faster units age on test than in use, above 0. Unset means 1.',
        'failures_per_unit': 'For NMr with a limit per unit: the failure at which each unit stops, at least 1.',
        'sampling': 'The law of an attribute plan.',
        'lot_size': "The size of the lot that an attribute plan samples, at least the sample's.",
        'time_unit': 'A label for the unit of time, such as "h"; it changes no number.',
        'mtbf_threshold': 'Result: for a failure-stopped plan, the least observed MTBF that accepts.',
        'expected_duration': 'Result: the expected calendar time at the acceptable MTBF, where the units are known.',
        'longest_time': 'Result: the most total time that the test can take; infinite for a failure-stopped plan.',
        'mean_expected_time': 'Result: the mean of the expected total times, or trials, at the two levels.',
        'average_outgoing_quality_limit': 'Result: the worst average outgoing quality when rejected lots are screened.',
        'stages': 'The stages of a two-stage or double plan.',
        'boundaries': 'The table of a sequential plan: entry r is for r failures.',
        'wald_lines': "Result: the lines of a plan that was designed by Wald's method.",
        'at_acceptable': 'Result: how the plan behaves at the acceptable level.',
        'at_rejectable': 'Result: how the plan behaves at the rejectable level.',
        'curve': 'Result: the operating characteristic.',
        'trade_offs': 'Result: other numbers of units, when neither units nor duration was given.',
        'notes': 'Result: what the reader should know about this plan.',
        'stated_as': 'The terms in which the requirement was stated. A run says in these what it has shown.',
        'mission_time': 'The time that a stated reliability refers to, above 0.',
        'life_fraction': 'The fraction failed by a stated B-life, in (0, 1).',
        'requirement': 'Result: what an acceptance shows, such as "reliability of at least 95% at 1,000 h, with 90% confidence". Empty for a plan with no rejectable level.',
        'assumptions': 'Result: what the risks and the expected lengths take for granted, in plain words.',
        'shape_range': "For NUT: the least and the greatest Weibull shape, each from 0.1 to 20. The risks are then the highest for any shape between them, with the requirement held in its own terms. The levels and the curve are for the plan's shape.",
        'sensitivity_shapes': 'The Weibull shapes at which the risks are wanted, each from 0.1 to 20. Default: 0.7, 1.5, 2 and 3, or some around a known shape.',
        'sensitivity': 'Result: the true risks of a timed plan if lives have another shape.',
        'acceleration_sensitivity': 'Result: the true risks if the acceleration factor is half, or twice, what the plan takes it to be.',
        'rounded': 'Result: the same plan run for a whole number of hours, or of days.',
        'fewer_units': 'Result: where a duration was given, the fewest units that would do within it, if that is fewer. The first note says how.',
        'distribution': 'For an unknown shape: the family, Weibull or lognormal. Its levels are the fractions failed by the mission_time.',
        'failures': 'For an unknown shape: the failure at which the test stops, at least 2.',
        'k': 'For an unknown shape: the constant that accepts. With the estimates by maximum likelihood, accept if shape * ln(scale / mission_time), or (log_mean - ln mission_time) / log_sd, is at least this.',
        'planning_shape': 'For an unknown shape: the shape, or the log_sd, for which the durations are given, from 0.1 to 20.',
        'risk_error': 'Result: where the risks are simulated, their standard error.',
        'standard': 'The standard and its table entry, where the plan is one of those.',
        'accept_failures': 'Under reduced inspection: the acceptance number, at least 0. More than this, but fewer than reject_failures, accept the lot and end reduced inspection.',
        'keeps_lives': "For an unknown shape: true when the good product was stated by its B-life, so that its level, and with it the producer's risk, are those at the planning_shape.",
    }


class Stage(Result):
    'One stage. Times, units and failures all count from the start of the test.'

    total_time: float | None
    units: int | None
    accept_failures: int
    reject_failures: int

    _comments = {
        'total_time': 'The total time on test at which a timed stage ends, above 0.',
        'units': 'The trials at which a pass/fail stage ends, at least 1.',
        'accept_failures': 'Accept at its end with at most this many failures, at least 0.',
        'reject_failures': 'Reject on reaching this many failures. In the last stage it is accept_failures + 1.',
    }


class Boundary(Result):
    'One row of a sequential table. Unset or 0 means no such decision in this row. A failure beyond the last row that can accept always rejects.'

    failures: int
    reject_time: float | None
    accept_time: float | None
    reject_trials: int | None
    accept_trials: int | None

    _comments = {
        'failures': "Result: the number of failures, which is the row's position.",
        'reject_time': 'Reject if this failure comes at or before this total time.',
        'accept_time': 'Accept on reaching this total time with this many failures.',
        'reject_trials': 'Reject if this failure comes at or before this trial.',
        'accept_trials': 'Accept on completing this many trials with this many failures.',
    }


class WaldLines(Result):
    "Wald's lines: accept when failures <= slope x - accept_intercept, and reject when failures >= slope x + reject_intercept, where x is the total time or the trials."

    slope: float
    accept_intercept: float
    reject_intercept: float

    _comments = {
        'slope': 'Failures per unit of time, or per trial.',
        'accept_intercept': 'In failures, above 0.',
        'reject_intercept': 'In failures, above 0.',
    }


class OperatingPoint(Result):
    'How a plan behaves at one true level of quality.'

    mtbf: float | None
    fraction: float | None
    accept_probability: float
    expected_total_time: float | None
    expected_duration: float | None
    expected_trials: float | None
    expected_failures: float
    average_outgoing_quality: float | None
    average_total_inspection: float | None
    expected_time_to_verdict: float | None
    expected_trials_to_verdict: float | None

    _comments = {
        'mtbf': 'The true MTBF.',
        'fraction': 'The true fraction defective.',
        'accept_probability': 'The chance of acceptance, in [0, 1].',
        'expected_total_time': 'Expected total time on test until the test stops, which is at the rejecting failure at the latest.',
        'expected_duration': 'Expected calendar time until then, where the units are known.',
        'expected_trials': 'Expected trials: the average sample number. A single or double sample is counted in full once begun.',
        'expected_failures': 'Expected failures until the test stops.',
        'average_outgoing_quality': 'AOQ: the fraction defective that ships when rejected lots are screened.',
        'average_total_inspection': 'ATI: units inspected per lot when rejected lots are screened. Needs a lot size.',
        'expected_time_to_verdict': 'For a failure-stopped plan: the expected total time if it stops, as a run may, on reaching the total that accepts.',
        'expected_trials_to_verdict': 'For a single or double sample: the expected trials if it stops, as a run may, at the rejecting failure.',
    }


class TradeOff(Result):
    'One way to trade units against time.'

    units: int
    duration: float
    reject_failures: int
    producer_risk: float
    consumer_risk: float
    cost: float | None
    chosen: bool

    _comments = {
        'units': 'Units on test.',
        'duration': 'Calendar time to the planned end; where that is random, its mean at the acceptable MTBF.',
        'reject_failures': 'The failures that reject.',
        'producer_risk': "The true producer's risk.",
        'consumer_risk': "The true consumer's risk.",
        'cost': 'unit_cost times units plus hour_cost times duration, when costs were given.',
        'chosen': 'True for the row that the plan itself is.',
    }


class Sensitivity(Result):
    "A plan's true risks when one of its assumptions is wrong. The good and the bad product keep the mean life, the reliability or the B-life by which the requirement was stated."

    shape: float | None
    acceleration_factor: float | None
    producer_risk: float | None
    consumer_risk: float | None
    exactness: str | None
    replicates: int | None
    units: int
    expected_duration: float | None

    _comments = {
        'shape': 'The true Weibull shape, or for a lognormal plan the log_sd. Unset where each risk is the highest in a range.',
        'acceleration_factor': 'The true acceleration factor.',
        'producer_risk': 'The true chance of rejecting an acceptable product.',
        'consumer_risk': 'The true chance of accepting a rejectable product.',
        'exactness': 'Exact, or approximate where the risks are simulated.',
        'replicates': 'The simulated tests behind each risk; unset without simulation.',
        'units': "The units on test: the plan's, or 10 where it names none.",
        'expected_duration': 'For an unknown shape: the expected duration for an acceptable product.',
    }


class RoundedDuration(Result):
    "A plan's duration rounded up, and the risks of the plan that runs for it."

    step: float
    duration: float
    producer_risk: float | None
    consumer_risk: float | None
    exceeds_risks: bool

    _comments = {
        'step': 'The step to which it is rounded, such as 24 for days.',
        'duration': 'The rounded duration.',
        'producer_risk': "The true producer's risk.",
        'consumer_risk': "The true consumer's risk.",
        'exceeds_risks': 'True when one of them is above the risk that was asked for.',
    }
