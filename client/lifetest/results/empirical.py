# Generated from lifetest/v1/empirical.proto by `make generate`. Do not edit.
from __future__ import annotations

from lifetest.result import Result
from lifetest.results.common import Error
from lifetest.results.common import Estimate
from lifetest.results.common import LifeModel
from lifetest.results.distribution import Life
from lifetest.results.life_data import LifeData
from lifetest.results.life_data import Sample


class EstimateSurvivalRequest(Result):
    'Estimates reliability without a model.'

    data: LifeData | None
    method: str | None
    horizon: float | None
    confidence: float | None
    sides: str | None
    times: list[float]
    quantiles: list[float]

    _comments = {
        'data': 'The sample. Required.',
        'method': 'The estimator. Default: by the data.',
        'horizon': 'The horizon of the restricted mean life, above 0 and within the data. Default: the last time observed.',
        'confidence': 'Confidence level of the pointwise bounds, in (0, 1). Default: 0.9.',
        'sides': 'Which bounds. Default: two-sided.',
        'times': 'Times at which reliability is wanted, each at least 0 and within the data.',
        'quantiles': 'Fractions failed at which to give the life, each in (0, 1); 0.1 is B10.',
    }


class EstimateSurvivalResponse(Result):
    'A step function of reliability.'

    method: str | None
    sample: Sample | None
    steps: list[SurvivalStep]
    restricted_mean: Estimate | None
    median: float | None
    confidence: float
    exactness: str | None
    notes: list[str]
    assumptions: list[str]
    reliability: list[Estimate]
    quantiles: list[Estimate]

    _comments = {
        'method': 'The estimator that was used.',
        'sample': 'What the sample holds.',
        'steps': 'One entry per step, in order of time. With no failure, one per time of suspension, thinned to 2,000.',
        'restricted_mean': 'The mean of life cut off at the horizon, which is its `time`.',
        'median': 'The first time at which reliability is at most 0.5. Unset if it never is.',
        'confidence': 'The confidence level.',
        'exactness': 'How far it can be relied on. Unset when there are no bounds, and then a note says why.',
        'notes': 'What the reader should know about these results.',
        'assumptions': 'What the result takes for granted, in plain words, with what the data say of it where they can.',
        'reliability': 'Reliability at each requested time. Inside the interval of a Turnbull step, the value is that before the step.',
        'quantiles': 'The lives that were asked for. One that the curve does not reach is infinite, and still has a lower bound.',
    }


class SurvivalStep(Result):
    'The state just after one step.'

    from_time: float | None
    time: float
    at_risk: float | None
    failures: float | None
    reliability: float
    lower: float | None
    upper: float | None
    cumulative_hazard: float | None
    exactness: str | None
    textbook_lower: float | None
    textbook_upper: float | None

    _comments = {
        'from_time': 'For Turnbull: the step falls somewhere between this time and the next field.',
        'time': 'The time.',
        'at_risk': 'Units at risk just before it.',
        'failures': 'Failures at it.',
        'reliability': 'The reliability, in [0, 1].',
        'lower': 'Its beta-product lower bound, at this time.',
        'upper': 'Its beta-product upper bound.',
        'cumulative_hazard': 'For Nelson–Aalen: the cumulative hazard, which is minus the log of the reliability.',
        'exactness': 'How far those bounds can be relied on. Unset without them.',
        'textbook_lower': "For checking a hand calculation: Greenwood's lower bound on the log-log scale, or for Nelson–Aalen the bound on the log of the hazard. With few failures it misses too often. Unset for inspected data.",
        'textbook_upper': 'The upper bound of the same kind.',
    }


class Group(Result):
    "One group's sample."

    name: str
    data: LifeData | None

    _comments = {
        'name': "The group's name. Default: its number.",
        'data': 'Its sample. Required.',
    }


class CompareGroupsRequest(Result):
    'Tests whether groups have the same life.'

    groups: list[Group]
    distribution: str | None
    quantiles: list[float]
    confidence: float | None
    sides: str | None

    _comments = {
        'groups': 'Two or more groups.',
        'distribution': 'The family of the fits and of the likelihood-ratio test. Default: Weibull.',
        'quantiles': 'Fractions failed whose B-lives are wanted for each group, with their ratios; each in (0, 1). 0.1 is B10.',
        'confidence': 'Their confidence level, in (0.5, 1). Default: 0.9.',
        'sides': 'Which bounds. Default: two-sided.',
    }


class CompareGroupsResponse(Result):
    'A comparison of groups.'

    summary: str
    log_rank: ChiSquareTest | None
    likelihood_ratio: ChiSquareTest | None
    groups: list[GroupFit]
    pairs: list[PairComparison]
    notes: list[str]
    assumptions: list[str]
    ratios: list[LifeRatio]
    assumed_resolution: float | None

    _comments = {
        'summary': 'The verdict in plain words, at the 5% level.',
        'log_rank': 'The log-rank test, which assumes no family.',
        'likelihood_ratio': 'One distribution for all, against one for each.',
        'groups': 'The groups, in order.',
        'pairs': 'With three or more groups: the log-rank test of each pair.',
        'notes': 'What the reader should know about these results.',
        'assumptions': 'What the result takes for granted, in plain words, with what the data say of it where they can.',
        'ratios': 'With quantiles: the B-lives of each later group over those of the first that has a fit.',
        'assumed_resolution': 'The step to which ties show the failure times to be rounded, where the request does not say how.',
    }


class LifeRatio(Result):
    "How many times one group's B-life is another's."

    group: str
    reference: str
    ratio: Estimate | None

    _comments = {
        'group': 'The group whose life is divided.',
        'reference': 'The group by whose life it is divided.',
        'ratio': "The ratio, with the B-life's probability. Each group has its own shape, and the bounds hold for each ratio by itself.",
    }


class ChiSquareTest(Result):
    'A test whose statistic is chi-square in large samples, or the reason that it is not defined.'

    statistic: float | None
    degrees_of_freedom: int | None
    p_value: float | None
    error: Error | None
    exactness: str | None
    textbook_p_value: float | None

    _comments = {
        'statistic': 'The statistic, at least 0.',
        'degrees_of_freedom': 'Its degrees of freedom.',
        'p_value': 'The p-value, in [0, 1]. With few failures it comes from repeating the test in a simulation.',
        'error': 'Why the test is not defined for the data.',
        'exactness': 'How far the p-value can be relied on.',
        'textbook_p_value': 'The p-value from the chi-square table, for checking a hand calculation. With few failures it is too small.',
    }


class GroupFit(Result):
    'One group in a comparison.'

    name: str
    units: int
    failures: int
    model: LifeModel | None
    quantiles: list[Estimate]
    parameters: dict[str, Estimate]

    _comments = {
        'name': "The group's name.",
        'units': 'Its units.',
        'failures': 'Its failures.',
        'model': 'Its own fit. Unset when it has none.',
        'quantiles': 'With quantiles: its B-lives.',
        'parameters': 'With quantiles: its parameters, with bounds.',
    }


class PairComparison(Result):
    'Two groups compared.'

    first: str
    second: str
    p_value: float
    adjusted_p_value: float
    exactness: str | None

    _comments = {
        'first': "One group's name.",
        'second': "The other's.",
        'p_value': 'The log-rank p-value.',
        'adjusted_p_value': "The same after Holm's correction for testing every pair, which errs on the safe side.",
        'exactness': 'How far the first p-value can be relied on.',
    }


class BuildLifeTableRequest(Result):
    'Builds a life table from grouped counts or raw times.'

    data: LifeData | None
    edges: list[float]
    width: float | None
    hazard_divisor: str | None
    reliabilities: list[float]
    confidence: float | None
    sides: str | None

    _comments = {
        'data': 'The sample. Required.',
        'edges': 'Rising edges of the intervals, each at least 0. Default: the inspection times, or round equal steps.',
        'width': 'In place of edges: equal intervals of this width from 0; above 0.',
        'hazard_divisor': "The hazard's divisor. Default: middle.",
        'reliabilities': 'Fractions surviving whose gamma-percent lives are wanted, each in (0, 1).',
        'confidence': "Confidence level of the bounds on each row's reliability, in (0, 1). Default: 0.9.",
        'sides': 'Which bounds. Default: two-sided.',
    }


class BuildLifeTableResponse(Result):
    'A life table.'

    rows: list[LifeTableRow]
    lives: list[TableLife]
    mean_hazard: float | None
    hazard_divisor: str | None
    assumptions: list[str]
    confidence: float

    _comments = {
        'rows': 'One row per interval.',
        'lives': 'One entry per requested reliability.',
        'mean_hazard': "The mean of the rows' hazards, weighted by their widths.",
        'hazard_divisor': "The hazard's divisor that was used.",
        'assumptions': 'What the result takes for granted, in plain words, with what the data say of it where they can.',
        'confidence': 'The confidence level.',
    }


class LifeTableRow(Result):
    'One interval (start, end]. A unit suspended inside it counts as at risk for half of it.'

    start: float
    end: float
    at_risk: float
    failures: float
    suspensions: float
    reliability: float
    density: float
    hazard: float | None
    lower: float | None
    upper: float | None
    exactness: str | None

    _comments = {
        'start': 'Where it starts.',
        'end': 'Where it ends.',
        'at_risk': 'Units working at its start.',
        'failures': 'Failures in it.',
        'suspensions': 'Suspensions in it or at its end.',
        'reliability': 'Reliability at its end, in [0, 1].',
        'density': 'Probability density over it.',
        'hazard': 'Hazard over it. Unset when the divisor is 0.',
        'lower': 'The beta-product lower bound on the reliability; 0 if no unit was seen to reach the end.',
        'upper': 'The upper bound.',
        'exactness': 'How far those bounds can be relied on.',
    }


class TableLife(Result):
    'A gamma-percent life read from a table. Unset where reliability never falls that far.'

    reliability: float
    time: float | None
    conservative_time: float | None

    _comments = {
        'reliability': 'The fraction surviving.',
        'time': 'The time, interpolated between edges.',
        'conservative_time': 'The last edge at which the reliability is still at least that.',
    }


class GetPlotPointsRequest(Result):
    'Finds the points of a probability plot.'

    data: LifeData | None
    distribution: str | None
    plotting_position: str | None

    _comments = {
        'data': 'The sample. Required.',
        'distribution': 'The family whose paper is meant. Default: Weibull.',
        'plotting_position': 'How a rank becomes a fraction failed. Default: Benard.',
    }


class GetPlotPointsResponse(Result):
    'The points of a probability plot.'

    points: list[PlotPoint]
    notes: list[str]

    _comments = {
        'points': 'The points in order of time; at most 2,000, evenly thinned.',
        'notes': 'What the reader should know about them.',
    }


class PlotPoint(Result):
    'One point of a probability plot.'

    time: float
    rank: float | None
    probability: float
    x: float
    y: float

    _comments = {
        'time': 'The time.',
        'rank': "Johnson's adjusted rank. Unset for inspected data or delayed entry.",
        'probability': 'The fraction failed, in (0, 1).',
        'x': "The abscissa on the family's paper: the time or its log.",
        'y': "The ordinate on the family's paper. Gamma has no paper of its own, and uses Weibull's.",
    }


class EstimateParametersRequest(Result):
    'Estimates parameters by another method than maximum likelihood. These methods give no bounds.'

    data: LifeData | None
    distribution: str | None
    estimator: str | None
    plotting_position: str | None
    known_shape: float | None
    quantiles: list[float]

    _comments = {
        'data': 'The sample. Required.',
        'distribution': 'The family. Default: Weibull.',
        'estimator': 'The method. Required.',
        'plotting_position': 'For rank regression. Default: Benard.',
        'known_shape': "For rank regression: hold the family's shape or spread at this value, above 0.",
        'quantiles': 'Fractions failed at which to give the life, each in (0, 1); 0.1 is B10.',
    }


class EstimateParametersResponse(Result):
    'Parameters by another method.'

    model: LifeModel | None
    estimator: str | None
    mean: float
    correlation: float | None
    correction: float | None
    notes: list[str]
    assumptions: list[str]
    lives: list[Life]

    _comments = {
        'model': 'The estimated distribution.',
        'estimator': 'The method.',
        'mean': 'Its mean life.',
        'correlation': 'For rank regression: the correlation of the plotted points, in [-1, 1].',
        'correction': 'For the bias correction: the factor by which the maximum-likelihood shape was multiplied.',
        'notes': 'What the reader should know about these results.',
        'assumptions': 'What the result takes for granted, in plain words, with what the data say of it where they can.',
        'lives': 'The lives that were asked for.',
    }
