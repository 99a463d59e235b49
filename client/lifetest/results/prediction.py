# Generated from lifetest/v1/prediction.proto by `make generate`. Do not edit.
from __future__ import annotations

from lifetest.result import Result
from lifetest.results.common import Estimate
from lifetest.results.common import LifeModel
from lifetest.results.distribution import Life


class Part(Result):
    'A kind of part in a parts list.'

    name: str
    count: int | None
    base_rate: float | None
    factors: list[float]
    load_factor: float | None
    load_exponent: float | None
    mttr: float | None
    cycle_rate: float | None
    low_rate: float | None
    high_rate: float | None
    phase_rates: list[float]

    _comments = {
        'name': 'Its name.',
        'count': 'How many there are, at least 1. Default: 1.',
        'base_rate': 'The base failure rate of one, per unit of time; at least 0.',
        'factors': 'Correction factors for stress, temperature, quality and so on; each above 0.',
        'load_factor': 'Its load over its rated load, above 0. The rate is multiplied by this to the load_exponent.',
        'load_exponent': 'The exponent of that derating, at least 0. Default: 1.',
        'mttr': 'The time to repair it, above 0. Give it for every part or for none.',
        'cycle_rate': 'The failure rate of one per on/off cycle, at least 0.',
        'low_rate': 'The least that its base rate may be, at least 0. Default: the base rate.',
        'high_rate': 'The most. Default: the base rate.',
        'phase_rates': 'In place of a base rate: one for each phase, each at least 0.',
    }


class PredictRateRequest(Result):
    'Predicts the failure rate of parts in series, by parts count or part stress.'

    parts: list[Part]
    environment_factor: float | None
    mission_time: float | None
    storage_time: float | None
    storage_ratio: float | None
    cycles: float | None
    reliabilities: list[float]
    allowed_repair: float | None
    phases: list[Phase]
    time_unit: str

    _comments = {
        'parts': 'One or more kinds of part.',
        'environment_factor': 'A factor for the environment, applied to every base rate; above 0. Default: 1.',
        'mission_time': 'The time in operation, at least 0.',
        'storage_time': 'The time in storage, at least 0.',
        'storage_ratio': 'The failure rate in storage over that in operation, at least 0. Required with a storage time.',
        'cycles': 'On/off cycles, at least 0.',
        'reliabilities': 'Fractions surviving whose gamma-percent lives in operation are wanted, each in (0, 1).',
        'allowed_repair': 'The time allowed for a repair, above 0.',
        'phases': 'In place of operation and storage: the phases of one cycle. The cycles or the mission time say how long they go on.',
        'time_unit': 'A label for the unit of time, such as "h"; it changes no number.',
    }


class PredictRateResponse(Result):
    'A predicted failure rate.'

    rate: float
    mtbf: float
    reliability: float | None
    mttr: float | None
    repair_probability: float | None
    time_per_cycle: float | None
    lives: list[Life]
    parts: list[PartRate]
    worst: RateExtreme | None
    best: RateExtreme | None
    phases: list[PartRate]

    _comments = {
        'rate': 'The failure rate in operation, or its mean over the phases.',
        'mtbf': 'Its reciprocal.',
        'reliability': 'The chance of no failure in the operation, storage and cycles that were given.',
        'mttr': "The parts' repair times, weighted by their rates.",
        'repair_probability': 'The chance that an exponential repair with that mean ends in the time allowed.',
        'time_per_cycle': 'The time in operation that is as harmful as one on/off cycle.',
        'lives': 'One entry per requested reliability.',
        'parts': 'The parts, in order.',
        'worst': 'With ranges: every part at its highest rate. It is no confidence bound.',
        'best': 'And every part at its lowest.',
        'phases': "With phases: the system's rate in each, and its share of the failures.",
    }


class PartRate(Result):
    'What one kind of part contributes.'

    name: str
    rate: float
    share: float

    _comments = {
        'name': 'Its name.',
        'rate': 'The rate of all parts of the kind.',
        'share': 'Their share of the whole, in [0, 1].',
    }


class DriftingElement(Result):
    'An element whose value drifts. Deviations are relative, all as fractions or all in percent. A tolerance is a half-width of three standard deviations of a normal law; each is at least 0.'

    name: str
    influence: float | None
    tolerance: float
    temperature_coefficient: float
    hot_tolerance: float
    cold_tolerance: float
    ageing_coefficient: float
    ageing_tolerance: float
    nominal: float | None

    _comments = {
        'name': 'Its name.',
        'influence': "The influence coefficient: the output's relative change per relative change in this element. Required, unless there is a formula or a list of outputs.",
        'tolerance': 'The tolerance of its value as made.',
        'temperature_coefficient': "Its mean change per degree of the request's temperature_unit.",
        'hot_tolerance': 'The tolerance of that above the reference temperature.',
        'cold_tolerance': 'The tolerance of that below the reference temperature.',
        'ageing_coefficient': 'Its mean change per unit of time.',
        'ageing_tolerance': 'The tolerance of that.',
        'nominal': 'For a formula: its nominal value.',
    }


class PredictDriftRequest(Result):
    'Predicts the chance that an output stays within its limits, or that several all do.'

    elements: list[DriftingElement]
    limit: float | None
    lower_limit: float | None
    time: float
    reference_temperature: float | None
    temperatures: list[float]
    temperature_unit: str | None
    formula: str
    minimum: float | None
    maximum: float | None
    in_percent: bool | None
    correlations: list[Correlation]
    outputs: list[DriftOutput]

    _comments = {
        'elements': 'One or more elements.',
        'limit': "The output's allowed relative deviation either way, above 0.",
        'lower_limit': 'The allowed deviation downwards, above 0, if it differs.',
        'time': 'The time of ageing, at least 0.',
        'reference_temperature': 'The temperature at which the elements have their nominal values. Default: 20 °C, which is 293.15 K or 68 °F.',
        'temperatures': 'The temperatures to check, such as the ends of the range. Default: the reference.',
        'temperature_unit': 'The unit of those temperatures and of the results. Default: Celsius.',
        'formula': "In place of influences: the output from the elements' names, with + - * / ^, pi, sqrt, exp, ln, log10, abs, sin, cos, tan, atan, min and max.",
        'minimum': "With a formula, in place of a limit: the output's least allowed value.",
        'maximum': 'And its greatest.',
        'in_percent': 'Whether deviations are in percent, and not fractions. Required with a formula.',
        'correlations': 'Pairs of elements that deviate together, in manufacture, temperature and ageing alike.',
        'outputs': 'In place of the one output: several, which must all be within their limits.',
    }


class PredictDriftResponse(Result):
    'The chance that the output is within its limits.'

    reliability: float
    production_sd: float
    ageing_sd: float
    cases: list[DriftCase]
    temperature_unit: str | None
    notes: list[str]
    outputs: list[OutputDrift]
    if_independent: float | None
    product_rule: float | None
    first_order: float | None
    output_correlations: list[Correlation]

    _comments = {
        'reliability': 'That chance at the worst of the temperatures, after the ageing.',
        'production_sd': "The output's standard deviation from manufacture.",
        'ageing_sd': 'Its standard deviation from ageing.',
        'cases': 'One entry per temperature.',
        'temperature_unit': 'The unit of their temperatures.',
        'notes': 'What the reader should know, such as that the temperatures look like kelvins.',
        'outputs': 'Each output at the worst temperature. The standard deviations above are those of the first.',
        'if_independent': 'With correlations: the chance without them.',
        'product_rule': 'With several outputs: the product of their chances, which is right only if they share no element.',
        'first_order': 'With a formula: the chance by its slopes alone.',
        'output_correlations': 'Between the outputs, to first order.',
    }


class DriftCase(Result):
    'The output at one temperature, after the ageing.'

    temperature: float
    mean: float
    temperature_sd: float
    sd: float
    reliability: float

    _comments = {
        'temperature': 'The temperature.',
        'mean': "The output's mean deviation.",
        'temperature_sd': 'Its standard deviation from temperature.',
        'sd': 'Its standard deviation from all causes.',
        'reliability': 'The chance that it is within its limits.',
    }


class PlanMaintenanceRequest(Result):
    'Answers whichever maintenance questions have their inputs: replacement age, period and burn-in.'

    models: list[LifeModel]
    initial_hazard: float | None
    hazard_slope: float | None
    preventive_cost: float | None
    failure_cost: float | None
    hazard_growth: float | None
    mission_time: float | None
    target: float | None
    by_calendar: bool
    confidence: float | None
    sides: str | None
    time_unit: str

    _comments = {
        'models': "The item's life. Several are competing modes, whose hazards add.",
        'initial_hazard': 'Adds a constant hazard, above 0.',
        'hazard_slope': 'Adds a hazard of this times the age, above 0.',
        'preventive_cost': 'For the replacement age: the cost of a planned replacement, above 0.',
        'failure_cost': 'And the whole cost of a replacement after a failure, above 0.',
        'hazard_growth': 'For the period: how many times its mean so far the hazard may reach, above 1.',
        'mission_time': 'For burn-in: the mission that follows it, above 0.',
        'target': 'The mission reliability that burn-in should reach, in (0, 1). Default: the highest that it can.',
        'by_calendar': 'With the costs: also find the best period at which to replace all units, whatever their age.',
        'confidence': 'The confidence level, in (0, 1). Default: 0.9.',
        'sides': 'Which bounds are wanted.',
        'time_unit': 'A label for the unit of time, such as "h"; it changes no number.',
    }


class PlanMaintenanceResponse(Result):
    'The answers. Where the distribution makes a measure useless, its time is unset and its summary says why.'

    replacement: Replacement | None
    period: MaintenancePeriod | None
    burn_in: BurnIn | None
    block_replacement: Replacement | None
    notes: list[str]
    assumptions: list[str]

    _comments = {
        'replacement': 'The cost-optimal age of replacement.',
        'period': 'The period from the allowed growth of hazard.',
        'burn_in': 'The burn-in.',
        'block_replacement': 'The cost-optimal period of replacement by the calendar.',
        'notes': 'What the reader should know about these results.',
        'assumptions': 'What the result takes for granted, in plain words.',
    }


class Replacement(Result):
    'Replacement at an age, or at failure if that comes first.'

    summary: str
    time: float | None
    cost_rate: float
    run_to_failure_cost_rate: float
    saving: Saving | None
    curve: list[CostPoint]

    _comments = {
        'summary': 'The advice in one sentence.',
        'time': 'The best age.',
        'cost_rate': 'The long-run cost per unit of time under the best policy.',
        'run_to_failure_cost_rate': 'The same when units are run to failure.',
        'saving': 'Where the life is known only from a test, and the measure seems to pay: how sure that is.',
        'curve': 'The cost per unit of time against the age or the period.',
    }


class CostPoint(Result):
    'A point of a cost curve. Where the life is known only from a test, it follows the best fit.'

    choice: float
    cost: float

    _comments = {
        'choice': 'What is chosen: an age, a period, an interval or a failure rate.',
        'cost': 'What that costs.',
    }


class MaintenancePeriod(Result):
    'A period of preventive maintenance.'

    summary: str
    time: float | None

    _comments = {
        'summary': 'The advice in one sentence.',
        'time': 'The age at which the hazard reaches the allowed multiple of its mean.',
    }


class BurnIn(Result):
    'A burn-in.'

    summary: str
    time: float | None
    reliability: float
    reliability_without: float
    lost: float

    _comments = {
        'summary': 'The advice in one sentence.',
        'time': 'Its length.',
        'reliability': 'The mission reliability after it.',
        'reliability_without': 'The mission reliability without it.',
        'lost': 'The share of units that fail in it.',
    }


class Saving(Result):
    'The share of the cost that a measure saves, when it is taken as advised.'

    share: Estimate | None
    shown: bool

    _comments = {
        'share': 'That share, with its bounds. Below 0 it is a loss.',
        'shown': 'True if the data show a saving, with the confidence of the lower bound and at least 95%.',
    }


class Phase(Result):
    'One phase of a cycle, such as standby or start-up.'

    name: str
    duration: float | None
    factor: float | None

    _comments = {
        'name': 'Its name.',
        'duration': 'Its length, above 0. Required.',
        'factor': 'A factor on every rate in it, at least 0. Default: 1.',
    }


class RateExtreme(Result):
    "A prediction at one end of the parts' ranges."

    rate: float
    mtbf: float
    reliability: float | None

    _comments = {
        'rate': 'The failure rate.',
        'mtbf': 'Its reciprocal.',
        'reliability': 'The chance of no failure.',
    }


class Correlation(Result):
    'The correlation of two deviations.'

    first: str
    second: str
    correlation: float | None

    _comments = {
        'first': 'The name of one.',
        'second': 'The name of the other.',
        'correlation': 'Their correlation, in [-1, 1]. Required.',
    }


class DriftOutput(Result):
    'One of several outputs.'

    name: str
    influences: dict[str, float]
    limit: float | None
    lower_limit: float | None
    formula: str
    minimum: float | None
    maximum: float | None

    _comments = {
        'name': 'Its name.',
        'influences': "Its influence coefficients, by the elements' names. Others have none.",
        'limit': 'Its allowed relative deviation either way, above 0.',
        'lower_limit': 'The allowed deviation downwards, above 0, if it differs.',
        'formula': "In place of influences: the output from the elements' names, with + - * / ^, pi, sqrt, exp, ln, log10, abs, sin, cos, tan, atan, min and max.",
        'minimum': "With a formula, in place of a limit: the output's least allowed value.",
        'maximum': 'And its greatest.',
    }


class OutputDrift(Result):
    'How one output deviates.'

    name: str
    mean: float
    sd: float
    below: float
    above: float
    reliability: float
    influences: dict[str, float]
    nominal: float | None
    lowest: float | None
    highest: float | None

    _comments = {
        'name': 'Its name.',
        'mean': 'Its mean relative deviation, to first order.',
        'sd': 'The standard deviation of that.',
        'below': 'The chance that it is below its limits, or has no value.',
        'above': 'The chance that it is above them.',
        'reliability': 'The chance that it is within them.',
        'influences': "Its influence coefficients, by the elements' names.",
        'nominal': 'With a formula: its nominal value.',
        'lowest': 'With a formula: its least value with every element at an end of its tolerance.',
        'highest': 'And its greatest.',
    }
