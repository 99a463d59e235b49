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
        'values': 'Its value in each row of the data. Empty for a stress that follows a profile.',
        'use_value': 'Its value in use. Give it for every stress, or for none.',
        'temperature_unit': 'For the Arrhenius, Eyring and Coffin–Manson laws: the unit of the values, of the use value and of the results. Default: the one in the name, as in "Temp (K)" or "°F", or else Celsius.',
    }


class FitAcceleratedRequest(Result):
    'Fits life as a function of stresses and factors, with one shape for all levels.'

    data: LifeData | None
    stresses: list[Stress]
    options: FitOptions | None
    factors: list[Factor]
    profile: list[ProfileStep]
    unit_profiles: list[str]

    _comments = {
        'data': 'The sample. Required.',
        'stresses': 'The stresses. There may be none if there are factors.',
        'options': 'What to fit, and what to report at the use condition. It takes no age, and no chi-square or pivotal bounds.',
        'factors': 'Categories such as supplier, lot or design, each of whose levels has a life ratio.',
        'profile': 'For step and ramp stress: the steps of each stress that has no values, in order of time.',
        'unit_profiles': 'Where there are several profiles: the one that each row of the data followed.',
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
    factors: list[FactorEffect]
    equivalent: EquivalentLives | None

    _comments = {
        'distribution': 'The family.',
        'sample': 'What the sample holds.',
        'parameters': 'The intercept, each law\'s constant, and the family\'s shape. Where two stresses have a constant of the same name, each is prefixed with its stress\'s name and a dot. A key such as "Supplier=B" is that level\'s shift in the location of life.',
        'model': 'The distribution at the use condition.',
        'mean': 'Mean life at the use condition.',
        'quantiles': 'B-lives at the use condition.',
        'reliability': 'Reliability at the use condition.',
        'log_likelihood': 'The maximum of the log-likelihood.',
        'aicc': "Akaike's criterion corrected for the number of units. Unset with too few units.",
        'bic': 'The Bayesian information criterion.',
        'covariance': 'The inverse observed information of the parameters.',
        'bounds': 'How the bounds were found.',
        'levels': 'Each combination of stresses that was tested; empty when there are more than 30, and under a profile.',
        'common_shape': 'One shape for all levels, against a shape for each.',
        'stress_law': 'The stress law, against a free location for each level.',
        'lack_of_fit': 'The whole model, against separate fits. Under a profile, by the Anderson–Darling distance.',
        'curve': 'Life along each stress, with the others at their use values or else their means.',
        'notes': 'What the reader should know about these results.',
        'assumptions': 'What the result takes for granted, in plain words, with what the data say of it where they can.',
        'factors': 'The effect of each factor.',
        'equivalent': 'Under a profile: the data as if the stress had been constant.',
    }


class StressLevel(Result):
    'One tested combination of stresses.'

    values: list[float]
    units: int
    failures: int
    acceleration_factor: Estimate | None
    model: LifeModel | None
    separate_model: LifeModel | None
    categories: list[str]

    _comments = {
        'values': "The stresses' values, in the request's order.",
        'units': 'Its units.',
        'failures': 'Its failures.',
        'acceleration_factor': 'Life in use over life at this level. Needs a use condition and a family of log-lives.',
        'model': 'The distribution that the model gives it.',
        'separate_model': 'Its own fit. Unset when it has none.',
        'categories': "The factors' levels, in the request's order.",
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
    thermal_resistance: float | None
    power: float | None
    load_factor: float | None
    unpowered_test: bool

    _comments = {
        'law': 'Its law. Required.',
        'constant': "The law's constant: the activation energy in eV, the exponent, the coefficient or the slope. Required.",
        'use_value': 'Its value in use. Required.',
        'test_value': 'Its value on test. Required.',
        'temperature_unit': 'For the Arrhenius, Eyring and Coffin–Manson laws: the unit of both values. Default: Celsius.',
        'thermal_resistance': 'For a part that heats itself: the rise of its junction over the ambient, in °C per watt; above 0.',
        'power': 'Its rated power in watts, above 0. Required with that.',
        'load_factor': 'Its load over that, above 0. Default: 1.',
        'unpowered_test': 'True if it has no power on test, as in a bake, so that only its temperature in use is raised.',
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
    junction_rise: float | None
    junction_in_use: float | None

    _comments = {
        'acceleration_factor': 'Life in use over life on test, above 0.',
        'factors': "Each stress's share of it, in order; their product is the whole.",
        'notes': 'What the reader should know, such as that the temperatures look like kelvins.',
        'assumptions': 'What the result takes for granted, in plain words.',
        'junction_rise': "For a part that heats itself: the rise, in degrees of the stress's unit.",
        'junction_in_use': 'And the temperature of its junction in use.',
    }


class Factor(Result):
    'A category of units, such as their supplier.'

    name: str
    values: list[str]
    reference: str
    use_value: str

    _comments = {
        'name': 'Its name.',
        'values': 'Its level in each row of the data.',
        'reference': 'The level with which the others are compared. Default: the first by name that has a failure.',
        'use_value': 'The level in use, for which life is reported. Default: the reference.',
    }


class FactorEffect(Result):
    'What a fit says of one factor.'

    name: str
    levels: list[FactorLevel]
    test: ChiSquareTest | None

    _comments = {
        'name': 'Its name.',
        'levels': 'Its levels, with the reference first.',
        'test': 'The likelihood-ratio test that all levels have the same life.',
    }


class FactorLevel(Result):
    'One level of a factor.'

    name: str
    units: int
    failures: int
    ratio: Estimate | None
    quantiles: list[Estimate]

    _comments = {
        'name': 'Its name.',
        'units': 'Its units.',
        'failures': 'Its failures.',
        'ratio': 'Its life over that of the reference, for a family of log-lives. With no failure it has only a lower bound.',
        'quantiles': 'Its B-lives at the use condition, if five or fewer were asked for.',
    }


class ProfileStep(Result):
    'One step or ramp of a stress. It begins where the one before it ends, or at 0.'

    end: float | None
    value: float | None
    start_value: float | None
    profile: str
    stress: str

    _comments = {
        'end': 'The time on test at its end, above 0. The last may be infinite. Required.',
        'value': 'The stress during it, or at the end of a ramp. Under a power law, 0 is a rest. Required.',
        'start_value': 'For a ramp, the stress at its start.',
        'profile': 'The name of its profile, where units follow different ones.',
        'stress': 'The name of its stress, where more than one changes.',
    }


class EquivalentLives(Result):
    'The ages at which units would have used up as much life at a constant stress.'

    values: list[float]
    data: LifeData | None
    model: LifeModel | None

    _comments = {
        'values': "That condition: the stresses' values in use, or else their means.",
        'data': 'The rows, at those ages.',
        'model': 'The distribution at that condition.',
    }
