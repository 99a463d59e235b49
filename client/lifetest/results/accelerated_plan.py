# Generated from lifetest/v1/accelerated_plan.proto by `make generate`. Do not edit.
from __future__ import annotations

from lifetest.result import Result


class PlannedLevel(Result):
    'Units at one level of stress.'

    value: float | None
    units: int

    _comments = {
        'value': 'The stress. Required.',
        'units': 'The units, at least 1. Required.',
    }


class PlanAcceleratedRequest(Result):
    "Chooses the stress levels, and the units at each, that make a B-life in use most precise; or evaluates given levels. The planning values are the law's constant with one of the life and the two fractions, or else both fractions."

    law: str | None
    use_value: float | None
    highest_value: float | None
    temperature_unit: str | None
    units: int | None
    duration: float | None
    distribution: str | None
    shape: float | None
    constant: float | None
    life: float | None
    use_fraction: float | None
    highest_fraction: float | None
    quantile: float | None
    design: str | None
    middle_share: float | None
    levels: list[PlannedLevel]
    confidence: float | None
    seed: int | None
    time_unit: str

    _comments = {
        'law': 'The stress law. Required.',
        'use_value': 'The stress in use. Required.',
        'highest_value': 'The highest stress at which units still fail as they do in use. Required, unless levels are given.',
        'temperature_unit': 'For the Arrhenius and Eyring laws: the unit of the temperatures. Default: Celsius.',
        'units': 'All units on test, at least 6. Required, unless levels are given.',
        'duration': 'The time at which every level stops, above 0. Required.',
        'distribution': 'The family: Weibull, lognormal or loglogistic. Default: Weibull.',
        'shape': 'The planning value of the shape, or of the log_sd, from 0.1 to 20. Required.',
        'constant': "The planning value of the law's constant, such as the activation energy in eV.",
        'life': 'The planning value of the B-life in use, above 0.',
        'use_fraction': 'The fraction that would fail within the duration in use, in (0, 1).',
        'highest_fraction': 'The fraction that would fail within the duration at the highest stress, in (0, 1).',
        'quantile': 'The fraction failed at the B-life that is to be estimated, in (0, 1); 0.1 for B10. Default: 0.1.',
        'design': 'How the levels are chosen. Default: the compromise.',
        'middle_share': 'For the compromise: the share of the units at the middle level, in (0, 0.5]. Default: 0.2.',
        'levels': 'In place of a design: your own levels, to be evaluated.',
        'confidence': 'The confidence level of the bounds whose width is foreseen, in (0.5, 1). Default: 0.9.',
        'seed': 'Seed of the simulation, at least 0. Default: a fixed one.',
        'time_unit': 'A label for the unit of time, such as "h"; it changes no number.',
    }


class PlanAcceleratedResponse(Result):
    'An accelerated test plan, at the planning values.'

    summary: str
    levels: list[LevelOutlook]
    life: float
    standard_error: float
    precision_factor: float
    simulated_standard_error: float | None
    simulated_precision_factor: float | None
    replicates: int
    chance_of_no_estimate: float
    chance_of_empty_level: float
    notes: list[str]
    assumptions: list[str]

    _comments = {
        'summary': 'The plan in a sentence.',
        'levels': 'The levels, from the mildest.',
        'life': 'The B-life in use.',
        'standard_error': 'The large-sample standard error of its logarithm.',
        'precision_factor': 'The factor by which its two-sided bounds would lie above and below the estimate.',
        'simulated_standard_error': 'The standard deviation of the log B-life over simulated tests, fitted as real ones are.',
        'simulated_precision_factor': 'The factor within which the estimate lay of the truth, in the share of those tests that the confidence says.',
        'replicates': 'The simulated tests.',
        'chance_of_no_estimate': 'The share of them that had no estimate.',
        'chance_of_empty_level': 'The exact chance that some level has no failure.',
        'notes': 'What the reader should know about this plan.',
        'assumptions': 'What the result takes for granted, in plain words.',
    }


class LevelOutlook(Result):
    'What to expect at one level.'

    value: float
    units: int
    fraction: float
    expected_failures: float
    chance_of_no_failure: float
    acceleration_factor: float

    _comments = {
        'value': 'The stress.',
        'units': 'Its units.',
        'fraction': 'The fraction that fails within the duration.',
        'expected_failures': 'Its expected failures.',
        'chance_of_no_failure': 'The chance that it has none.',
        'acceleration_factor': 'Life in use over life at this level.',
    }
