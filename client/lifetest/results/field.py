# Generated from lifetest/v1/field.proto by `make generate`. Do not edit.
from __future__ import annotations

from lifetest.result import Result
from lifetest.results.common import Error
from lifetest.results.common import Estimate
from lifetest.results.common import LifeModel
from lifetest.results.fitting import Bounds
from lifetest.results.fitting import FitOptions
from lifetest.results.fitting import FitResponse
from lifetest.results.goodness import FitTestResult
from lifetest.results.life_data import LifeData
from lifetest.results.life_data import Sample
from lifetest.results.unit_data import DegradationPath


class FitFieldModelRequest(Result):
    'Fits a threshold, defective-subpopulation or mixture model by a bounded search.'

    data: LifeData | None
    field_model: str | None
    distribution: str | None
    confidence: float | None
    sides: str | None
    quantiles: list[float]
    times: list[float]
    replicates: int | None
    seed: int | None
    test_fit: bool
    interval_method: str | None
    known_threshold: float | None
    negative_threshold: bool

    _comments = {
        'data': 'The sample. Required.',
        'field_model': 'The model. Required.',
        'distribution': 'The family, one with two parameters. Default: Weibull.',
        'confidence': 'Confidence level, in (0.5, 1). Default: 0.9.',
        'sides': 'Which bounds. Default: two-sided.',
        'quantiles': 'Fractions of all units whose B-lives are wanted, each in (0, 1).',
        'times': 'Times for the reliability of all units, each at least 0.',
        'replicates': 'Simulated samples behind the bounds, at least 199. Default: chosen by size.',
        'seed': 'Seed of the simulation, at least 0. Default: a fixed one.',
        'test_fit': "Also test the model's fit, which takes about as long again.",
        'interval_method': 'How the bounds are found: auto, bootstrap or likelihood, or Wald but for a threshold. Default: auto.',
        'known_threshold': 'For a threshold model: hold the threshold at this age, which may be negative.',
        'negative_threshold': 'For a threshold model: let its estimate be below 0, as most other programs do.',
    }


class FitFieldModelResponse(Result):
    'A fitted field model. A defective or mixture model has no bounds where the search ended on a boundary.'

    sample: Sample | None
    parameters: dict[str, Estimate]
    subpopulations: list[Subpopulation]
    quantiles: list[Estimate]
    reliability: list[Estimate]
    log_likelihood: float
    aicc: float | None
    bic: float
    plain_bic: float | None
    on_boundary: bool
    flat: bool
    bounds: Bounds | None
    notes: list[str]
    assumptions: list[str]
    tests: list[FitTestResult]
    model: LifeModel | None

    _comments = {
        'sample': 'What the sample holds.',
        'parameters': 'The family\'s parameters, with "threshold" or "fraction". In a mixture they end in _1 for the shorter-lived subpopulation, whose share is the fraction, and in _2 for the other.',
        'subpopulations': 'The subpopulations that fail.',
        'quantiles': 'One B-life per requested quantile; infinite if that many never fail.',
        'reliability': 'Reliability at each requested time.',
        'log_likelihood': 'The log-likelihood at the estimate.',
        'aicc': "Akaike's criterion corrected for the number of units. Unset with too few units.",
        'bic': 'The Bayesian information criterion.',
        'plain_bic': 'That of the plain family, to compare with. Unset when it has no fit.',
        'on_boundary': 'True when the search ended at a limit of its range.',
        'flat': 'True when the likelihood is too flat to settle the parameters.',
        'bounds': 'How the bounds were found.',
        'notes': 'What the reader should know about these results.',
        'assumptions': 'What the result takes for granted, in plain words, with what the data say of it where they can.',
        'tests': 'With test_fit: the Anderson–Darling, Kolmogorov and Cramér–von Mises tests of this model.',
        'model': 'The whole fitted law, for a system or a maintenance plan. For bounds there, give them the data and fitted_as instead.',
    }


class Subpopulation(Result):
    'A share of the units, and their life.'

    fraction: float
    model: LifeModel | None

    _comments = {
        'fraction': 'The share, in (0, 1].',
        'model': 'Their life.',
    }


class FitModesRequest(Result):
    'Fits independent, competing failure modes, each with the others as suspensions.'

    data: LifeData | None
    modes: list[str]
    options: FitOptions | None

    _comments = {
        'data': 'The sample, with exact failure times. Required.',
        'modes': 'The mode of each row. It is ignored for a suspension, and required for a failure.',
        'options': 'What to fit and what to report, for each mode.',
    }


class FitModesResponse(Result):
    "The modes' fits, and the unit's life under all of them."

    modes: list[ModeFit]
    quantiles: list[Estimate]
    reliability: list[Estimate]
    notes: list[str]
    assumptions: list[str]
    bounds: Bounds | None
    model: LifeModel | None

    _comments = {
        'modes': 'The modes, by name.',
        'quantiles': 'B-lives under all modes. Empty when a mode has no fit.',
        'reliability': 'Reliability under all modes. Empty when a mode has no fit.',
        'notes': 'What the reader should know about these results.',
        'assumptions': 'What the result takes for granted, in plain words, with what the data say of it where they can.',
        'bounds': 'How the bounds under all modes were found.',
        'model': "The life under all modes, for a system or a maintenance plan, with each mode's error. Unset when a mode has no fit.",
    }


class ModeFit(Result):
    "One mode's fit, or the reason that it has none."

    mode: str
    failures: int
    fit: FitResponse | None
    error: Error | None

    _comments = {
        'mode': 'The mode.',
        'failures': 'Its failures.',
        'fit': 'Its fit.',
        'error': 'Why it has none.',
    }


class ForecastFailuresRequest(Result):
    'Forecasts the failures among the survivors in the next period. Failed units are not replaced.'

    data: LifeData | None
    distribution: str | None
    known_shape: float | None
    period: float | None
    ages: list[float]
    confidence: float | None
    sides: str | None
    replicates: int | None
    seed: int | None

    _comments = {
        'data': 'The sample. Required.',
        'distribution': 'The family. Default: Weibull.',
        'known_shape': 'Hold the shape at this value above 0.',
        'period': 'The further time that each survivor will run, above 0. Required.',
        'ages': "The ages of the units still in service, each at least 0. Default: all the sample's suspensions.",
        'confidence': 'Confidence level of the prediction interval, in (0, 1). Default: 0.9.',
        'sides': 'Which bounds. Default: two-sided.',
        'replicates': 'Simulated samples, at least 199. Default: 4,000, or fewer for a large sample.',
        'seed': 'Seed of the simulation, at least 0. Default: a fixed one.',
    }


class ForecastFailuresResponse(Result):
    'A forecast that allows for chance and for the error of the fit.'

    summary: str
    survivors: int
    failures: Estimate | None
    coverage: float
    model: LifeModel | None
    bounds: Bounds | None
    notes: list[str]
    assumptions: list[str]

    _comments = {
        'summary': 'The forecast in one sentence.',
        'survivors': 'The units at risk.',
        'failures': 'The expected failures under the fitted model, with the prediction interval, whose ends are included.',
        'coverage': 'The estimated chance that the count falls in the interval. As counts are whole, it is above the confidence.',
        'model': 'The fitted distribution.',
        'bounds': 'How the interval was found.',
        'notes': 'What the reader should know about these results.',
        'assumptions': 'What the result takes for granted, in plain words, with what the data say of it where they can.',
    }


class FitDegradationRequest(Result):
    "Fits each unit's drift by least squares, and finds when it reaches a limit."

    paths: list[DegradationPath]
    limit: float | None
    drift: str | None
    time_unit: str

    _comments = {
        'paths': "One or more units' measurements.",
        'limit': 'The value at which a unit has failed. Required.',
        'drift': 'The form of the drift. Default: linear.',
        'time_unit': 'A label for the unit of time, such as "h"; it changes no number.',
    }


class FitDegradationResponse(Result):
    'Times to failure from degradation.'

    units: list[UnitDrift]
    data: LifeData | None
    drift: str | None
    notes: list[str]
    assumptions: list[str]

    _comments = {
        'units': "Each unit's drift, in order.",
        'data': 'The times as life data, one row per unit, ready to fit.',
        'drift': 'The form of the drift.',
        'notes': 'What the reader should know about these results.',
        'assumptions': 'What the result takes for granted, in plain words, with what the data say of it where they can.',
    }


class UnitDrift(Result):
    "One unit's fitted drift."

    unit: str
    intercept: float
    slope: float
    r_squared: float
    time: float | None

    _comments = {
        'unit': 'The unit.',
        'intercept': 'The intercept, as under Drift.',
        'slope': 'The slope, as under Drift.',
        'r_squared': 'The share of the variance that the line explains, in [0, 1].',
        'time': 'When the line reaches the limit. Unset if it never does, or did before time began.',
    }
