# Generated from lifetest/v1/fitting.proto by `make generate`. Do not edit.
from __future__ import annotations

from lifetest.result import Result
from lifetest.results.common import Error
from lifetest.results.common import Estimate
from lifetest.results.common import LifeModel
from lifetest.results.life_data import LifeData
from lifetest.results.life_data import Sample


class FitOptions(Result):
    'What to fit and what to report.'

    distribution: str | None
    known_shape: float | None
    confidence: float | None
    sides: str | None
    interval_method: str | None
    quantiles: list[float]
    times: list[float]
    age: float | None
    replicates: int | None
    seed: int | None

    _comments = {
        'distribution': 'The family. Default: Weibull.',
        'known_shape': 'Hold the shape at this value above 0: the shape of a Weibull, loglogistic or gamma, or the log_sd, sd or scale of the other two-parameter families.',
        'confidence': 'Confidence level, in (0, 1). Default: 0.9.',
        'sides': 'Which bounds. Default: two-sided.',
        'interval_method': 'How the bounds are found. Default: auto.',
        'quantiles': 'Fractions failed whose B-lives are wanted, each in (0, 1); 0.1 is B10.',
        'times': 'Times for the reliability and hazard, each at least 0.',
        'age': 'Also report reliability and life that remain to a unit which has survived to this age, at least 0.',
        'replicates': 'Simulated samples behind pivotal and bootstrap bounds, at least 199. Default: chosen by size.',
        'seed': 'Seed of the simulation, at least 0. Default: a fixed one.',
    }


class FitRequest(Result):
    'One sample to fit by maximum likelihood.'

    data: LifeData | None
    options: FitOptions | None

    _comments = {
        'data': 'The sample. Required.',
        'options': 'What to fit and what to report.',
    }


class FitResponse(Result):
    'A fitted distribution with bounds.'

    model: LifeModel | None
    sample: Sample | None
    parameters: dict[str, Estimate]
    mean: Estimate | None
    quantiles: list[Estimate]
    reliability: list[Estimate]
    hazard: list[Estimate]
    conditional_reliability: list[Estimate]
    remaining_life: list[Estimate]
    log_likelihood: float
    aicc: float | None
    bic: float
    covariance: Covariance | None
    bounds: Bounds | None
    notes: list[str]
    assumptions: list[str]

    _comments = {
        'model': 'The fitted distribution, in the form that other calls take. Unset with zero failures.',
        'sample': 'What the sample holds.',
        'parameters': 'The parameters, by the names listed under Distribution.',
        'mean': 'Mean life.',
        'quantiles': 'One B-life per requested quantile.',
        'reliability': 'Reliability at each requested time.',
        'hazard': 'Hazard at each requested time.',
        'conditional_reliability': 'With an age: the chance of surviving each requested time more.',
        'remaining_life': 'With an age: the further time by which each requested fraction of its survivors fails.',
        'log_likelihood': 'The maximum of the log-likelihood, on the time scale and without combinatorial constants.',
        'aicc': "Akaike's criterion corrected for the number of units; lower is better. Unset with too few units.",
        'bic': 'The Bayesian information criterion, by the number of units; lower is better.',
        'covariance': 'The inverse observed information of the estimated parameters. Unset with zero failures.',
        'bounds': 'How the bounds were found.',
        'notes': 'What the reader should know about these results.',
        'assumptions': 'What the result takes for granted, in plain words, with what the data say of it where they can.',
    }


class Bounds(Result):
    'How the bounds of a response were found.'

    confidence: float
    sides: str | None
    method: str | None
    exactness: str | None
    replicates: int | None
    replicates_without_estimate: int | None

    _comments = {
        'confidence': 'The confidence level, in (0, 1).',
        'sides': 'Which bounds were computed.',
        'method': 'The method that was used; never AUTO.',
        'exactness': 'How far the confidence level can be relied on for the parameters. Each estimate has its own.',
        'replicates': 'Simulated samples drawn; unset without simulation.',
        'replicates_without_estimate': "Those that had no finite estimate. A fit's bootstrap keeps them, at their highest likelihood; accelerated tests and forecasts leave them out.",
    }


class Covariance(Result):
    'A symmetric covariance matrix.'

    parameters: list[str]
    values: list[float]

    _comments = {
        'parameters': 'The parameter of each row and column.',
        'values': 'The entries, row by row.',
    }


class FitManyRequest(Result):
    'A batch of samples to fit alike. Send as many batches as needed.'

    samples: list[LifeData]
    options: FitOptions | None

    _comments = {
        'samples': 'The samples.',
        'options': 'What to fit and what to report for each.',
    }


class FitManyResponse(Result):
    'The answer to one batch.'

    outcomes: list[FitOutcome]

    _comments = {
        'outcomes': 'One outcome per sample, in order.',
    }


class FitOutcome(Result):
    'A fit, or the reason that this sample has none.'

    fit: FitResponse | None
    error: Error | None

    _comments = {
        'fit': 'The fit.',
        'error': 'Why there is none.',
    }
