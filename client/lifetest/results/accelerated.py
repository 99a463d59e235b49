# Generated from lifetest/v1/accelerated.proto by `make generate`. Do not edit.
from __future__ import annotations

from lifetest.result import Result
from lifetest.results.common import Estimate
from lifetest.results.common import LifeModel
from lifetest.results.empirical import ChiSquareTest
from lifetest.results.fitting import Bounds
from lifetest.results.fitting import Covariance
from lifetest.results.fitting import FitOptions
from lifetest.results.life_data import LifeData
from lifetest.results.life_data import Sample


class Stress(Result):
    'One stress of an accelerated test.'

    name: str
    law: str | None
    values: list[float]
    use_value: float | None
    temperature_unit: str | None

    _comments = {
        'name': "Its name. Default: its law's.",
        'law': 'Its law. Required.',
        'values': 'Its value in each row of the data.',
        'use_value': 'Its value in use. Give it for every stress, or for none.',
        'temperature_unit': 'For the Arrhenius, Eyring and Coffin–Manson laws: the unit of the values, of the use value and of the results. Default: the one in the name, as in "Temp (K)" or "°F", or else Celsius.',
    }


class FitAcceleratedRequest(Result):
    'Fits life as a function of stresses, with one shape for all levels.'

    data: LifeData | None
    stresses: list[Stress]
    options: FitOptions | None

    _comments = {
        'data': 'The sample. Required.',
        'stresses': 'One or more stresses.',
        'options': 'What to fit, and what to report at the use condition. It takes no age, and no chi-square or pivotal bounds.',
    }


class FitAcceleratedResponse(Result):
    'A life–stress model with bounds.'

    distribution: str | None
    sample: Sample | None
    parameters: dict[str, Estimate]
    model: LifeModel | None
    mean: Estimate | None
    quantiles: list[Estimate]
    reliability: list[Estimate]
    log_likelihood: float
    aicc: float | None
    bic: float
    covariance: Covariance | None
    bounds: Bounds | None
    levels: list[StressLevel]
    common_shape: ChiSquareTest | None
    stress_law: ChiSquareTest | None
    lack_of_fit: ChiSquareTest | None
    curve: list[LifeStressPoint]
    notes: list[str]
    assumptions: list[str]

    _comments = {
        'distribution': 'The family.',
        'sample': 'What the sample holds.',
        'parameters': "The intercept, each law's constant, and the family's shape. Where two stresses have a constant of the same name, each is prefixed with its stress's name and a dot.",
        'model': 'The distribution at the use condition.',
        'mean': 'Mean life at the use condition.',
        'quantiles': 'B-lives at the use condition.',
        'reliability': 'Reliability at the use condition.',
        'log_likelihood': 'The maximum of the log-likelihood.',
        'aicc': "Akaike's criterion corrected for the number of units. Unset with too few units.",
        'bic': 'The Bayesian information criterion.',
        'covariance': 'The inverse observed information of the parameters.',
        'bounds': 'How the bounds were found.',
        'levels': 'Each combination of stresses that was tested; empty when there are more than 30.',
        'common_shape': 'One shape for all levels, against a shape for each.',
        'stress_law': 'The stress law, against a free location for each level.',
        'lack_of_fit': 'The whole model, against separate fits.',
        'curve': 'Life along each stress, with the others at their use values or else their means.',
        'notes': 'What the reader should know about these results.',
        'assumptions': 'What the result takes for granted, in plain words, with what the data say of it where they can.',
    }


class StressLevel(Result):
    'One tested combination of stresses.'

    values: list[float]
    units: int
    failures: int
    acceleration_factor: Estimate | None
    model: LifeModel | None
    separate_model: LifeModel | None

    _comments = {
        'values': "The stresses' values, in the request's order.",
        'units': 'Its units.',
        'failures': 'Its failures.',
        'acceleration_factor': 'Life in use over life at this level. Needs a use condition and a family of log-lives.',
        'model': 'The distribution that the model gives it.',
        'separate_model': 'Its own fit. Unset when it has none.',
    }


class LifeStressPoint(Result):
    'Life at one value of one stress.'

    stress: str
    value: float
    b10: float
    median: float
    b90: float

    _comments = {
        'stress': "The stress's name.",
        'value': 'Its value.',
        'b10': 'The age by which 10% fail.',
        'median': 'The median life.',
        'b90': 'The age by which 90% fail.',
    }


class KnownStress(Result):
    "A stress whose law's constant is known."

    law: str | None
    constant: float | None
    use_value: float | None
    test_value: float | None
    temperature_unit: str | None

    _comments = {
        'law': 'Its law. Required.',
        'constant': "The law's constant: the activation energy in eV, the exponent, the coefficient or the slope. Required.",
        'use_value': 'Its value in use. Required.',
        'test_value': 'Its value on test. Required.',
        'temperature_unit': 'For the Arrhenius, Eyring and Coffin–Manson laws: the unit of both values. Default: Celsius.',
    }


class ComputeAccelerationRequest(Result):
    'Computes an acceleration factor from known constants.'

    stresses: list[KnownStress]

    _comments = {
        'stresses': 'One or more stresses.',
    }


class ComputeAccelerationResponse(Result):
    'An acceleration factor, as a plan takes it.'

    acceleration_factor: float
    factors: list[float]
    notes: list[str]
    assumptions: list[str]

    _comments = {
        'acceleration_factor': 'Life in use over life on test, above 0.',
        'factors': "Each stress's share of it, in order; their product is the whole.",
        'notes': 'What the reader should know, such as that the temperatures look like kelvins.',
        'assumptions': 'What the result takes for granted, in plain words.',
    }
