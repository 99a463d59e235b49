# Generated from lifetest/v1/single_units.proto by `make generate`. Do not edit.
from __future__ import annotations

from lifetest.result import Result
from lifetest.results.common import Estimate
from lifetest.results.unit_data import DegradationPath


class ParameterLimit(Result):
    'The limits of one parameter. Give one or both.'

    name: str
    minimum: float | None
    maximum: float | None
    drift: str | None

    _comments = {
        'name': 'The parameter, as its path is named. It may be left out if there is only one.',
        'minimum': 'Its least allowed value.',
        'maximum': 'Its greatest.',
        'drift': 'The form of its drift. Default: linear.',
    }


class ForecastUnitRequest(Result):
    'Forecasts when one unit will cross a limit, from its own readings.'

    paths: list[DegradationPath]
    limits: list[ParameterLimit]
    confidence: float | None
    for_reading: bool
    last_crossing: bool
    time_unit: str

    _comments = {
        'paths': "Three or more readings of each parameter. A path's unit is the parameter's name.",
        'limits': 'The limits of one or more of them.',
        'confidence': 'The confidence of the lower bound, in (0, 1). Default: 0.9.',
        'for_reading': 'True to bound the time at which a single reading is likely to be beyond the limit, and not the true value.',
        'last_crossing': 'True if the unit fails only when all parameters have crossed, and not at the first.',
        'time_unit': 'A label for the unit of time, such as "h"; it changes no number.',
    }


class ForecastUnitResponse(Result):
    'When to replace the unit.'

    summary: str
    crossing: Estimate | None
    remaining: float
    governing: str
    extrapolation: float
    parameters: list[ParameterForecast]
    notes: list[str]
    assumptions: list[str]

    _comments = {
        'summary': 'The finding in a sentence or two.',
        'crossing': 'The age at which it fails, and the lower bound: the age by which to replace it. Either may be infinite.',
        'remaining': 'The time from the last reading to that bound; 0 if it is past.',
        'governing': 'The parameter that sets the bound.',
        'extrapolation': 'The time from the last reading to the bound, over the span of the readings.',
        'parameters': 'One entry per limit.',
        'notes': 'What the reader should know about these results.',
        'assumptions': 'What the result takes for granted, in plain words.',
    }


class ParameterForecast(Result):
    "One parameter's drift, on the scale on which it is a line."

    name: str
    intercept: float
    slope: float
    residual_sd: float
    limit: float
    crossing: float
    earliest: float
    earliest_reading: float
    curve: list[ForecastPoint]

    _comments = {
        'name': 'The parameter.',
        'intercept': 'The intercept of the line.',
        'slope': 'Its slope.',
        'residual_sd': 'The scatter of the readings about it.',
        'limit': 'The limit that sets the bound.',
        'crossing': 'The age at which the line reaches a limit.',
        'earliest': 'The lower bound of that age.',
        'earliest_reading': 'The same for a single reading.',
        'curve': 'The line and its band, for a chart.',
    }


class ForecastPoint(Result):
    'A parameter at one age.'

    time: float
    value: float
    edge: float

    _comments = {
        'time': 'The age.',
        'value': 'Its value on the line.',
        'edge': 'The edge of its band, on the side of the limit.',
    }


class MeasuredUnit(Result):
    'A unit and its early measurements.'

    name: str
    values: list[float]
    bad: bool | None

    _comments = {
        'name': 'Its name.',
        'values': 'One for each feature, all finite.',
        'bad': 'True if it later proved bad, and false if good. Unset for a new unit, which is to be screened.',
    }


class ScreenUnitsRequest(Result):
    'Screens new units by early measurements, with a rule that is trained on units whose fate is known.'

    features: list[str]
    units: list[MeasuredUnit]
    rule: str | None
    bad_share: float | None
    escape_cost: float | None
    reject_cost: float | None
    confidence: float | None

    _comments = {
        'features': 'The names of the measurements.',
        'units': 'At least three good and three bad units, and any new ones.',
        'rule': 'The rule. Default: linear.',
        'bad_share': 'The share of bad units in production, in (0, 1). Default: their share of the training units.',
        'escape_cost': 'The cost of shipping a bad unit, above 0.',
        'reject_cost': 'The cost of rejecting a good one, above 0.',
        'confidence': 'The confidence level, in (0, 1). Default: 0.9.',
    }


class ScreenUnitsResponse(Result):
    'How well the screen works, judged on each training unit in turn by a rule that was trained without it.'

    summary: str
    better_than_chance: bool
    p_value: float
    threshold: float
    good_units: int
    bad_units: int
    false_rejects: int
    escapes: int
    training_errors: int
    good_rejected: Estimate | None
    bad_passed: Estimate | None
    share_shipped: Estimate | None
    bad_share_shipped: Estimate | None
    cost: float | None
    cost_without: float | None
    units: list[UnitScore]
    weights: list[float]
    constant: float | None
    notes: list[str]
    assumptions: list[str]

    _comments = {
        'summary': 'The finding in a sentence or two.',
        'better_than_chance': 'True if the training units show that the screen tells good from bad.',
        'p_value': 'The chance of classes so far apart if the measurements said nothing, from shuffled fates.',
        'threshold': 'A unit passes at this score or more.',
        'good_units': 'The good training units.',
        'bad_units': 'The bad ones.',
        'false_rejects': 'The good ones that are rejected when left out.',
        'escapes': 'The bad ones that pass when left out.',
        'training_errors': 'The errors with all units in, which flatter the rule.',
        'good_rejected': 'The share of good units that are rejected. The bounds here are approximate.',
        'bad_passed': 'The share of bad units that pass.',
        'share_shipped': 'The yield.',
        'bad_share_shipped': 'The share of bad units among those shipped. Unset if none passes.',
        'cost': 'With costs: those of the errors, for each unit made.',
        'cost_without': 'The same if all units are shipped, or all scrapped, whichever is less.',
        'units': 'One entry per unit, in order.',
        'weights': 'For the linear rule: the score is the constant plus each feature times its weight.',
        'constant': 'That constant.',
        'notes': 'What the reader should know about these results.',
        'assumptions': 'What the result takes for granted, in plain words.',
    }


class UnitScore(Result):
    "One unit's verdict."

    name: str
    score: float
    passes: bool
    unusual: bool

    _comments = {
        'name': 'Its name.',
        'score': 'Its score. That of a training unit is from the rule trained without it.',
        'passes': 'True if it passes.',
        'unusual': 'True for a new unit that lies far outside the training units, where the rule is a guess.',
    }


class PlanScreenRequest(Result):
    'Finds the screening limits of least cost, for one measurement whose classes are known and normal.'

    good_mean: float | None
    good_sd: float | None
    bad_mean: float | None
    bad_sd: float | None
    bad_share: float | None
    escape_cost: float | None
    reject_cost: float | None

    _comments = {
        'good_mean': 'Its mean among good units. Required.',
        'good_sd': 'Its standard deviation there, above 0. Required.',
        'bad_mean': 'Its mean among bad units. Required.',
        'bad_sd': 'Its standard deviation there, above 0. Required.',
        'bad_share': 'The share of bad units, in (0, 1). Required.',
        'escape_cost': 'The cost of shipping a bad unit, above 0. Required.',
        'reject_cost': 'The cost of rejecting a good one, above 0. Required.',
    }


class PlanScreenResponse(Result):
    'The limits, and what they achieve.'

    summary: str
    threshold: float
    pass_from: float | None
    pass_to: float | None
    passes_outside: bool
    good_rejected: float
    bad_passed: float
    share_shipped: float
    bad_share_shipped: float | None
    cost: float
    cost_without: float
    notes: list[str]
    assumptions: list[str]

    _comments = {
        'summary': 'The finding in a sentence or two.',
        'threshold': 'The log-likelihood ratio at which a unit passes.',
        'pass_from': 'The lower limit, if there is one.',
        'pass_to': 'The upper limit, if there is one.',
        'passes_outside': 'True if units pass outside those two, and not between them.',
        'good_rejected': 'The share of good units that are rejected.',
        'bad_passed': 'The share of bad units that pass.',
        'share_shipped': 'The yield.',
        'bad_share_shipped': 'The share of bad units among those shipped.',
        'cost': 'The cost of the errors, for each unit made.',
        'cost_without': 'The same if all units are shipped, or all scrapped, whichever is less.',
        'notes': 'What the reader should know about these results.',
        'assumptions': 'What the result takes for granted, in plain words.',
    }
