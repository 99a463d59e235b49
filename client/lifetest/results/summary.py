# Generated from lifetest/v1/summary.proto by `make generate`. Do not edit.
from __future__ import annotations

from lifetest.result import Result
from lifetest.results.common import Estimate
from lifetest.results.life_data import LifeData


class EstimateRateRequest(Result):
    'Estimates a constant failure rate from the summary of a test.'

    scheme: str
    units: int | None
    failure_times: list[float]
    failures: int | None
    duration: float | None
    total_time: float | None
    stop_failures: int | None
    repair_times: list[float]
    times: list[float]
    confidence: float | None
    sides: str | None
    acceleration_factor: float | None
    time_unit: str

    _comments = {
        'scheme': 'The scheme, as for a fixed plan. Default: NRT.',
        'units': 'Units on test together, at least 1.',
        'failure_times': 'When each failure happened, on the test clock; each at least 0.',
        'failures': 'The number of failures, at least 0, when their times are not given.',
        'duration': "The calendar time at which the test ended, above 0. Default for a test that a failure ended: that failure's.",
        'total_time': 'The total time on test, above 0, in place of units and duration.',
        'stop_failures': 'For (r,T) schemes: the failure limit r, at least 1.',
        'repair_times': 'For R and M schemes: how long each repair or replacement took, in the order of the failures; each above 0. What falls within the test is taken out of its time.',
        'times': 'Mission times for the reliability, each at least 0.',
        'confidence': 'Confidence level, in (0, 1). Default: 0.9.',
        'sides': 'Which bounds, of each quantity by itself. Default: two-sided.',
        'acceleration_factor': 'How many times faster units aged on test than in use, above 0. The rate, the MTBF and the reliability are then those in use. Default: 1.',
        'time_unit': 'The unit of time, such as "h" or "days". It changes only the rates in FIT.',
    }


class EstimateRateResponse(Result):
    'A failure rate, with what follows from it.'

    scheme: str
    failures: int
    total_time: float | None
    rate: Estimate | None
    rate_fit: Estimate | None
    unbiased_rate: float | None
    unbiased_rate_fit: float | None
    mtbf: Estimate | None
    reliability: list[Estimate]
    mttr: Estimate | None
    availability: Estimate | None
    confidence: float
    exactness: str | None
    notes: list[str]
    assumptions: list[str]
    upper_rate_fit: float
    lower_mtbf: float

    _comments = {
        'scheme': 'The scheme.',
        'failures': 'The failures.',
        'total_time': 'The total time on test. Unset for NUT without failure times.',
        'rate': 'The maximum-likelihood failure rate.',
        'rate_fit': 'The same in FIT, failures per 1e9 hours. Unless time_unit names another span of time, one unit is an hour.',
        'unbiased_rate': 'The unbiased estimate of the rate. Unset where the scheme has none.',
        'unbiased_rate_fit': 'The same in FIT.',
        'mtbf': 'The maximum-likelihood MTBF.',
        'reliability': 'Reliability at each mission time.',
        'mttr': 'With repair times: the mean time to repair, for exponential repairs.',
        'availability': 'With repair times: the steady availability.',
        'confidence': 'The confidence level.',
        'exactness': 'How far it can be relied on.',
        'notes': 'What the reader should know about these results.',
        'assumptions': 'What the result takes for granted, in plain words, with what the data say of it where they can.',
        'upper_rate_fit': 'The one-sided upper bound on the rate in FIT at the confidence, whichever sides were asked for.',
        'lower_mtbf': 'The one-sided lower bound on the MTBF that goes with it.',
    }


class EstimateProportionRequest(Result):
    'Estimates a proportion from pass/fail trials.'

    trials: int
    failures: int
    confidence: float | None
    sides: str | None

    _comments = {
        'trials': 'The trials, at least 1.',
        'failures': 'The failures, from 0 to the trials.',
        'confidence': 'Confidence level, in (0, 1). Default: 0.9.',
        'sides': 'Which bounds, of each quantity by itself. Default: two-sided.',
    }


class EstimateProportionResponse(Result):
    "A proportion with Clopper and Pearson's exact bounds."

    reliability: Estimate | None
    fraction: Estimate | None
    confidence: float
    exactness: str | None
    assumptions: list[str]

    _comments = {
        'reliability': 'The chance that a trial passes.',
        'fraction': 'The chance that it fails.',
        'confidence': 'The confidence level.',
        'exactness': 'How far it can be relied on.',
        'assumptions': 'What the result takes for granted, in plain words, with what the data say of it where they can.',
    }


class EstimateAvailabilityRequest(Result):
    'Estimates steady availability from exponential times to failure and to repair.'

    mtbf: float | None
    mttr: float | None
    failures: int
    repairs: int | None
    time_stopped: bool
    confidence: float | None
    sides: str | None

    _comments = {
        'mtbf': 'The observed mean time between failures, above 0. Required.',
        'mttr': 'The observed mean time to repair, above 0. Required.',
        'failures': 'The failures behind the MTBF, at least 1.',
        'repairs': 'The repairs behind the MTTR, at least 1. Default: the failures.',
        'time_stopped': 'True when observation ended at a set time and not at a failure.',
        'confidence': 'Confidence level, in (0, 1). Default: 0.9.',
        'sides': 'Which bounds. Default: two-sided.',
    }


class EstimateAvailabilityResponse(Result):
    'An availability with bounds from the F distribution.'

    availability: Estimate | None
    confidence: float
    exactness: str | None
    assumptions: list[str]

    _comments = {
        'availability': 'MTBF/(MTBF + MTTR).',
        'confidence': 'The confidence level.',
        'exactness': 'How far it can be relied on.',
        'assumptions': 'What the result takes for granted, in plain words, with what the data say of it where they can.',
    }


class EstimateMomentsRequest(Result):
    'Estimates the mean and standard deviation of a complete sample.'

    data: LifeData | None
    confidence: float | None
    sides: str | None

    _comments = {
        'data': 'The sample, with no suspensions. An interval counts as its midpoint. Required.',
        'confidence': 'Confidence level, in (0, 1). Default: 0.9.',
        'sides': 'Which bounds. Default: two-sided.',
    }


class EstimateMomentsResponse(Result):
    'The moments of a sample. The bounds are exact for a normal population.'

    units: int
    mean: Estimate | None
    sd: Estimate | None
    population_sd: float
    cv: float | None
    confidence: float
    notes: list[str]
    assumptions: list[str]

    _comments = {
        'units': 'The units.',
        'mean': "The mean, with Student's bounds.",
        'sd': 'The standard deviation with divisor n - 1, with chi-square bounds.',
        'population_sd': 'The standard deviation with divisor n.',
        'cv': 'That over the mean. Unset when the mean is 0.',
        'confidence': 'The confidence level.',
        'notes': 'What the reader should know about these results.',
        'assumptions': 'What the result takes for granted, in plain words, with what the data say of it where they can.',
    }
