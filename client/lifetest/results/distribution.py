# Generated from lifetest/v1/distribution.proto by `make generate`. Do not edit.
from __future__ import annotations

from lifetest.result import Result
from lifetest.results.common import LifeModel


class EvaluateDistributionRequest(Result):
    'A distribution with given parameters, and where to evaluate it.'

    model: LifeModel | None
    times: list[float]
    quantiles: list[float]
    reliabilities: list[float]
    units: int | None
    time_unit: str

    _comments = {
        'model': 'The distribution. Required.',
        'times': 'Times for the reliability, density and hazard, each at least 0.',
        'quantiles': 'Fractions failed whose B-lives are wanted, each in (0, 1).',
        'reliabilities': 'Fractions surviving whose gamma-percent lives are wanted, each in (0, 1).',
        'units': 'Units in service, at least 1, for the expected number of failures.',
        'time_unit': 'A label for the unit of time, such as "h"; it changes no number.',
    }


class EvaluateDistributionResponse(Result):
    'The functions and moments of a distribution.'

    model: LifeModel | None
    mean: float
    variance: float
    sd: float
    median: float
    points: list[DistributionPoint]
    lives: list[Life]
    notes: list[str]

    _comments = {
        'model': 'The distribution under its usual parameters.',
        'mean': 'Mean life; infinite when the tail is too heavy for one.',
        'variance': 'Variance of life; infinite when the tail is too heavy for one.',
        'sd': 'Standard deviation of life.',
        'median': 'Median life.',
        'points': 'One entry per requested time.',
        'lives': 'One entry per requested quantile, then one per requested reliability.',
        'notes': 'What the reader should know, such as that a B-life is negative.',
    }


class DistributionPoint(Result):
    "A distribution's functions at one time."

    time: float
    reliability: float
    unreliability: float
    density: float
    hazard: float
    expected_failures: float | None

    _comments = {
        'time': 'The time.',
        'reliability': 'The chance of surviving to it, in [0, 1].',
        'unreliability': 'The chance of failing by it, in [0, 1]; accurate when tiny.',
        'density': 'Probability density, per unit of time.',
        'hazard': 'Failure rate of the survivors, per unit of time.',
        'expected_failures': 'Expected failures by then among the given units.',
    }


class Life(Result):
    'The age that a given fraction of units survives.'

    probability: float
    reliability: float
    time: float

    _comments = {
        'probability': 'The fraction failed, in (0, 1).',
        'reliability': 'The fraction surviving: 1 - probability.',
        'time': 'The age.',
    }
