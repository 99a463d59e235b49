# Generated from lifetest/v1/margins.proto by `make generate`. Do not edit.
from __future__ import annotations

from lifetest.result import Result
from lifetest.results.common import Estimate
from lifetest.results.common import LifeModel
from lifetest.results.empirical import Group
from lifetest.results.life_data import LifeData
from lifetest.results.life_data import Sample


class EstimateToleranceRequest(Result):
    'Finds limits between which a share of all units lies.'

    data: LifeData | None
    units: int | None
    mean: float | None
    sd: float | None
    content: float | None
    confidence: float | None
    sides: str | None
    distribution: str | None

    _comments = {
        'data': 'A complete sample. Give this or `units`.',
        'units': "The sample's size, at least 2. Alone, it gives only the factor k.",
        'mean': "The sample's mean; for the lognormal, that of its natural logarithms.",
        'sd': "The sample's standard deviation, above 0; for the lognormal, that of its natural logarithms.",
        'content': 'The share of all units that the limits must hold, in (0, 1). Required.',
        'confidence': 'The confidence level, in (0, 1). Default: 0.9.',
        'sides': 'Which limits are wanted.',
        'distribution': 'Normal or lognormal. Default: normal.',
    }


class EstimateToleranceResponse(Result):
    'Tolerance limits.'

    k: float
    lower: float | None
    upper: float | None
    units: int
    mean: float | None
    sd: float | None
    exactness: str | None
    notes: list[str]
    assumptions: list[str]

    _comments = {
        'k': 'The limits lie this many standard deviations from the mean.',
        'lower': 'The lower limit; the end of the range if it was not asked for. Unset without a mean.',
        'upper': 'The upper limit; the end of the range if it was not asked for. Unset without a mean.',
        'units': "The sample's size.",
        'mean': 'Its mean, or that of its logarithms.',
        'sd': 'Its standard deviation, or that of its logarithms.',
        'exactness': 'How far the confidence can be relied on.',
        'notes': 'What the reader should know about these results.',
        'assumptions': 'What the result takes for granted, in plain words.',
    }


class AnalyzeStressStrengthRequest(Result):
    'Finds the chance that a stress exceeds a strength, each a given law or a sample.'

    stress: LifeModel | None
    strength: LifeModel | None
    groups: list[Group]
    stress_group: str
    strength_group: str
    stress_distribution: str | None
    strength_distribution: str | None
    confidence: float | None
    sides: str | None

    _comments = {
        'stress': 'The law of the stress, if it is given.',
        'strength': 'The law of the strength, if it is given.',
        'groups': 'Samples of the stress, the strength or both. A unit that bore its load unbroken is a suspension.',
        'stress_group': 'The name of the sample of stresses. Default: the one with "stress" in its name.',
        'strength_group': 'The name of the sample of strengths. Default: the one with "strength" in its name.',
        'stress_distribution': 'The family to fit to the stresses. Default: normal.',
        'strength_distribution': 'The family to fit to the strengths. Default: normal.',
        'confidence': 'The confidence level, in (0, 1). Default: 0.9.',
        'sides': 'Which bounds of the reliability are wanted. Those of the chance of failure are the other way round.',
    }


class AnalyzeStressStrengthResponse(Result):
    'The interference of stress and strength.'

    failure: Estimate | None
    reliability: Estimate | None
    stress: LifeModel | None
    strength: LifeModel | None
    stress_sample: Sample | None
    strength_sample: Sample | None
    safety_factor: float | None
    safety_margin: float | None
    notes: list[str]
    assumptions: list[str]

    _comments = {
        'failure': 'The chance that the stress exceeds the strength. It has bounds if there is a sample.',
        'reliability': 'The chance that it does not.',
        'stress': 'The law of the stress, as given or fitted.',
        'strength': 'The law of the strength, as given or fitted.',
        'stress_sample': 'What the sample of stresses holds.',
        'strength_sample': 'What the sample of strengths holds.',
        'safety_factor': 'Mean strength over mean stress.',
        'safety_margin': 'The difference of the means, over the standard deviation of strength less stress.',
        'notes': 'What the reader should know about these results.',
        'assumptions': 'What the result takes for granted, in plain words.',
    }
