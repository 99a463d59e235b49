# Generated from lifetest/v1/goodness.proto by `make generate`. Do not edit.
from __future__ import annotations

from lifetest.result import Result
from lifetest.results.common import Error
from lifetest.results.common import Estimate
from lifetest.results.common import LifeModel
from lifetest.results.life_data import LifeData
from lifetest.results.life_data import Sample


class GoodnessOfFitRequest(Result):
    'Tests whether a family fits a sample. The p-values repeat the fit and the way the test stopped.'

    data: LifeData | None
    distribution: str | None
    parameters: dict[str, float]
    known_shape: float | None
    tests: list[str]
    significance: float | None
    bin_edges: list[float]
    min_expected: float | None
    estimated_parameters: int | None
    replicates: int | None
    seed: int | None

    _comments = {
        'data': 'The sample: complete, right-censored, or inspected. Required.',
        'distribution': 'The family. Default: Weibull.',
        'parameters': 'Test these parameters, named as under Distribution, instead of fitted ones.',
        'known_shape': 'Hold the shape at this value above 0 in the fit.',
        'tests': 'The tests. Default: all four.',
        'significance': 'The level at which a test rejects, in (0, 0.5). Default: 0.05.',
        'bin_edges': 'Rising edges of the chi-square cells; the first and the last cell are open-ended. Default: cells of equal chance, or the inspection times.',
        'min_expected': 'Pool neighbouring cells until each expects this many units, at least 0. Default: 5, or as few as 2 where that would leave too few cells.',
        'estimated_parameters': 'How many of the given parameters were estimated from these data, from 0 to 3. It lowers the degrees of freedom, as a hand calculation does.',
        'replicates': 'Simulated samples behind the p-values, at least 199. Default: 2,000, or fewer for a large sample.',
        'seed': 'Seed of the simulation, at least 0. Default: a fixed one.',
    }


class GoodnessOfFitResponse(Result):
    'The results of the tests.'

    summary: str
    model: LifeModel | None
    sample: Sample | None
    tests: list[FitTestResult]
    replicates: int | None
    replicates_without_estimate: int | None
    notes: list[str]
    assumptions: list[str]

    _comments = {
        'summary': 'The verdict in plain words.',
        'model': 'The distribution that was tested.',
        'sample': 'What the sample holds.',
        'tests': 'One result per test, in the order asked.',
        'replicates': 'Simulated samples drawn; unset without simulation.',
        'replicates_without_estimate': 'Those left out because they had no finite estimate.',
        'notes': 'What the reader should know about these results.',
        'assumptions': 'What the result takes for granted, in plain words, with what the data say of it where they can.',
    }


class FitTestResult(Result):
    "One test's result, or the reason that it has none."

    test: str | None
    statistic: float | None
    p_value: float | None
    rejected: bool | None
    exactness: str | None
    textbook_statistic: float | None
    textbook_p_value: float | None
    textbook_critical_value: float | None
    degrees_of_freedom: int | None
    cells: list[Cell]
    error: Error | None

    _comments = {
        'test': 'The test.',
        'statistic': 'Chi-square, D, A^2 or W^2; at least 0. Under random censoring the distances are between the share of units seen to fail and its expectation, and the textbook D is from the Kaplan–Meier estimate.',
        'p_value': 'The chance of so large a statistic if the family is right, in (0, 1].',
        'rejected': 'Whether the p-value is at most the significance level.',
        'exactness': 'How far the p-value can be relied on.',
        'textbook_statistic': "For checking a hand calculation: D times the root of the units, or chi-square, which for a complete sample leaves out what is expected beyond the caller's last edge.",
        'textbook_p_value': 'Its p-value from the printed table, which ignores fitting and censoring and so is not the true one.',
        'textbook_critical_value': 'Its critical value in the printed table, at the significance level.',
        'degrees_of_freedom': 'For chi-square: cells, less one, less the estimated parameters.',
        'cells': 'For chi-square: the cells after pooling.',
        'error': 'Why this test is not defined for the data.',
    }


class Cell(Result):
    'A cell of a chi-square test: the failures in (lower, upper], the survivors, or both.'

    lower: float
    upper: float
    observed: float
    expected: float
    survivors: bool

    _comments = {
        'lower': 'Where the cell starts.',
        'upper': 'Where it ends; infinite for the survivors.',
        'observed': 'Units seen in it.',
        'expected': 'Units that the model expects in it.',
        'survivors': 'True when it holds the units that did not fail.',
    }


class RankDistributionsRequest(Result):
    'Fits several families to one sample and ranks them.'

    data: LifeData | None
    distributions: list[str]
    skip_tests: bool
    replicates: int | None
    seed: int | None
    quantiles: list[float]
    confidence: float | None
    sides: str | None

    _comments = {
        'data': 'The sample. Required.',
        'distributions': 'The families. Default: all nine.',
        'skip_tests': 'Leave out the fit tests, which take most of the time.',
        'replicates': 'Simulated samples behind the p-values, at least 199. Default: as many as settle each, up to 1,000.',
        'seed': 'Seed of the simulation, at least 0. Default: a fixed one.',
        'quantiles': 'Fractions failed whose B-lives are wanted across the plausible families, each in (0, 1). Default: 0.1, or none with skip_tests.',
        'confidence': 'Their confidence level, in (0, 1). Default: 0.9.',
        'sides': 'Which bounds. Default: two-sided.',
    }


class RankDistributionsResponse(Result):
    'Families from best to worst.'

    summary: str
    sample: Sample | None
    fits: list[RankedFit]
    notes: list[str]
    assumptions: list[str]
    recommended: str | None
    plausible: list[str]
    quantiles: list[Estimate]
    confidence: float

    _comments = {
        'summary': 'What the ranking shows, in plain words.',
        'sample': 'What the sample holds.',
        'fits': 'By AICc, lowest first; then the families that have no fit.',
        'notes': 'What the reader should know about these results.',
        'assumptions': 'What the result takes for granted, in plain words, with what the data say of it where they can.',
        'recommended': 'The family to use. It is the Weibull unless the data rule that out, and never a special case of it.',
        'plausible': "Every family that the data can't rule out, in order of rank.",
        'quantiles': "The recommended family's B-lives, with bounds that span those of every plausible family.",
        'confidence': 'The confidence level of those bounds.',
    }


class RankedFit(Result):
    'One family in a ranking. A p-value is unset where its test is not defined.'

    distribution: str | None
    log_likelihood: float | None
    aicc: float | None
    bic: float | None
    weight: float | None
    anderson_darling_p: float | None
    kolmogorov_p: float | None
    cramer_von_mises_p: float | None
    chi_square_p: float | None
    model: LifeModel | None
    error: Error | None
    exactness: str | None
    plausible: bool
    quantiles: list[Estimate]

    _comments = {
        'distribution': 'The family.',
        'log_likelihood': 'The maximum of the log-likelihood.',
        'aicc': "Akaike's criterion corrected for the number of units. Unset with too few units.",
        'bic': 'The Bayesian information criterion.',
        'weight': "The Akaike weight: this family's share of the support, in [0, 1]. Not a probability.",
        'anderson_darling_p': 'The calibrated p-value of the Anderson–Darling test.',
        'kolmogorov_p': "The calibrated p-value of Kolmogorov's test.",
        'cramer_von_mises_p': 'The calibrated p-value of the Cramér–von Mises test.',
        'chi_square_p': 'The calibrated p-value of the chi-square test.',
        'model': 'The fitted distribution.',
        'error': 'Why the family has no fit.',
        'exactness': 'How far the p-values can be relied on: the least reliable of them.',
        'plausible': "True when the data can't rule this family out.",
        'quantiles': 'For a plausible family, its own B-lives.',
    }
