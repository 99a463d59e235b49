# Generated from lifetest/v1/repairable.proto by `make generate`. Do not edit.
from __future__ import annotations

from lifetest.result import Result
from lifetest.results.common import Estimate
from lifetest.results.empirical import ChiSquareTest
from lifetest.results.life_data import LifeData
from lifetest.results.unit_data import History
from lifetest.results.unit_data import IntervalCounts


class AnalyzeRepairsRequest(Result):
    'Analyses the failure histories of repairable units.'

    histories: list[History]
    width: float | None
    confidence: float | None
    sides: str | None
    time_unit: str
    grouped: IntervalCounts | None

    _comments = {
        'histories': 'One or more units, each with its times in operation since new.',
        'width': 'The width of the intervals of the failure flow, above 0. Default: a tenth of the longest history.',
        'confidence': 'Confidence level, in (0, 1). Default: 0.9.',
        'sides': 'Which bounds. Default: two-sided.',
        'time_unit': 'A label for the unit of time, such as "h"; it changes no number.',
        'grouped': 'In place of histories: counts of failures by interval.',
    }


class AnalyzeRepairsResponse(Result):
    'What the histories show.'

    summary: str
    units: int
    failures: int
    total_time: float
    mtbf: Estimate | None
    trend: bool
    laplace: TrendTest | None
    mil_hdbk_189: TrendTest | None
    reversals: int | None
    power_law: PowerLaw | None
    mean_cumulative: list[Estimate]
    flow: list[FlowRow]
    gaps: LifeData | None
    confidence: float
    notes: list[str]
    assumptions: list[str]
    equal_rates_mtbf: Estimate | None
    equal_rates: EqualRatesTest | None
    interval_trend: ChiSquareTest | None
    fit_test: ChiSquareTest | None

    _comments = {
        'summary': 'Whether the failures show a trend, in plain words.',
        'units': 'The units.',
        'failures': 'Their failures.',
        'total_time': 'Their time in operation.',
        'mtbf': 'The pooled MTBF: the total time over the failures. Its bounds assume that it is constant with age, and allow for units whose rates differ. For one unit, or with no failure, they are chi-square bounds.',
        'trend': 'True when the MIL-HDBK-189 test rejects a constant MTBF at the 5% level.',
        'laplace': 'The Laplace test. Its statistic is standard normal, and positive when failures come faster.',
        'mil_hdbk_189': 'The MIL-HDBK-189 test. Its statistic is chi-square, and large when failures come slower.',
        'reversals': 'For one unit: the pairs of gaps in which the later is the longer.',
        'power_law': 'The power-law (Crow-AMSAA) model. Unset when it has no finite estimate.',
        'mean_cumulative': "The mean number of failures per unit by each failure time. The bounds hold for each time by itself, and allow for units whose rates differ. While five units are watched, the standard error is Lawless and Nadeau's.",
        'flow': 'Failures per unit and per unit of time, by interval.',
        'gaps': "The times between failures, each unit's open last one as a suspension.",
        'confidence': 'The confidence level.',
        'notes': 'What the reader should know about these results.',
        'assumptions': 'What the result takes for granted, in plain words, with what the data say of it where they can.',
        'equal_rates_mtbf': 'The pooled MTBF with the chi-square bounds of a hand calculation, which assume that all units share one rate.',
        'equal_rates': 'Whether they do. Unset for one unit, or fewer than two failures.',
        'interval_trend': 'For counts by interval: the likelihood-ratio test of a constant MTBF, which then settles `trend`.',
        'fit_test': "For counts in three or more intervals: Pearson's test of the power law.",
    }


class EqualRatesTest(Result):
    'The likelihood-ratio test of one failure rate for all units, against one for each.'

    statistic: float
    degrees_of_freedom: int
    p_value: float
    textbook_p_value: float
    exactness: str | None

    _comments = {
        'statistic': 'Twice the log of the ratio, at least 0.',
        'degrees_of_freedom': 'The units less one.',
        'p_value': 'The p-value, in (0, 1], from fleets that are simulated at one rate and observed as this one was.',
        'textbook_p_value': 'The p-value from the chi-square table, for checking a hand calculation. It needs several failures per unit.',
        'exactness': 'How far the simulated p-value can be relied on.',
    }


class TrendTest(Result):
    'A test of a constant failure rate against a trend.'

    statistic: float
    degrees_of_freedom: int | None
    p_value: float
    percentile: float
    exactness: str | None

    _comments = {
        'statistic': 'The statistic.',
        'degrees_of_freedom': 'For chi-square: its degrees of freedom.',
        'p_value': 'The two-sided p-value, in [0, 1].',
        'percentile': 'The chance of a smaller statistic, in [0, 1].',
        'exactness': 'How far the p-value can be relied on.',
    }


class PowerLaw(Result):
    'Expected failures per unit by the time t are (t/scale)^shape.'

    shape: Estimate | None
    scale: float
    rate_coefficient: float
    unbiased_shape: float | None
    growth_slope: float | None
    present_mtbf: Estimate | None
    exactness: str | None
    handbook_mtbf: Estimate | None
    log_likelihood: float

    _comments = {
        'shape': "The maximum-likelihood shape: below 1 is growth in reliability, above 1 is wear-out. Its bounds are exact, given each unit's number of failures; when the units end at different times, they centre on the unbiased shape.",
        'scale': 'The maximum-likelihood scale.',
        'rate_coefficient': 'The same as the coefficient of t^shape.',
        'unbiased_shape': 'The unbiased shape. Unset with too few failures.',
        'growth_slope': "One less that: Duane's growth slope.",
        'present_mtbf': "One unit's MTBF at the latest age observed, which is its `time`.",
        'exactness': 'How far those bounds can be relied on.',
        'handbook_mtbf': 'For units stopped at one time: the estimate from the unbiased shape, with the approximate bounds of the NIST handbook, for checking a hand calculation.',
        'log_likelihood': 'The maximum of the log-likelihood.',
    }


class FlowRow(Result):
    'The failure flow in one interval (start, end].'

    start: float
    end: float
    failures: int
    total_time: float
    flow: float

    _comments = {
        'start': 'Where it starts.',
        'end': 'Where it ends.',
        'failures': 'Failures in it.',
        'total_time': "The units' time in operation in it.",
        'flow': 'Their quotient.',
    }


class CompareCountsRequest(Result):
    'Tests whether counts of failures differ by more than chance, as they do when units are unlike.'

    units: list[UnitCount]

    _comments = {
        'units': 'Two or more units, or periods.',
    }


class UnitCount(Result):
    'The failures of one unit.'

    name: str
    failures: int | None
    exposure: float | None

    _comments = {
        'name': 'Its name.',
        'failures': 'Its failures, at least 0. Required.',
        'exposure': 'Its time in use, above 0. Give it for every unit, or for none if they are equal.',
    }


class CompareCountsResponse(Result):
    'The Poisson dispersion test.'

    summary: str
    mean: float
    variance: float
    statistic: float
    degrees_of_freedom: int
    p_value: float
    textbook_p_value: float
    expected: list[float]
    notes: list[str]
    assumptions: list[str]

    _comments = {
        'summary': 'The finding in one sentence.',
        'mean': 'The mean count.',
        'variance': 'The variance of the counts.',
        'statistic': 'The sum of squared gaps from the expected counts, each over that count.',
        'degrees_of_freedom': 'The units less one.',
        'p_value': 'The chance of so large a statistic if all have one rate. It is simulated where counts are small.',
        'textbook_p_value': 'For hand checks: the same by the chi-square law.',
        'expected': 'The count that each unit would expect at one rate.',
        'notes': 'What the reader should know about these results.',
        'assumptions': 'What the result takes for granted, in plain words.',
    }
