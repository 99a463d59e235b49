# Generated from lifetest/v1/redundancy.proto by `make generate`. Do not edit.
from __future__ import annotations

from lifetest.result import Result
from lifetest.results.common import Estimate
from lifetest.results.common import LifeModel


class SizeSparesRequest(Result):
    'Finds the spares that a series of like elements needs, in each usual arrangement.'

    rate: float | None
    elements: int | None
    mission_time: float | None
    target: float | None
    model: LifeModel | None
    bound_confidence: float | None
    time_unit: str

    _comments = {
        'rate': 'The failure rate of the whole system without spares, above 0.',
        'elements': 'The elements that share it equally, at least 1. Default: 1.',
        'mission_time': 'The length of the mission, above 0. Required.',
        'target': 'The reliability to reach, in (0, 1). Required.',
        'model': 'In place of the rate: any life law of the whole system.',
        'bound_confidence': 'Where the life is known only from a test: the confidence of the two-sided bounds, in (0, 1). Default: 0.9.',
        'time_unit': 'A label for the unit of time, such as "h"; it changes no number.',
    }


class SizeSparesResponse(Result):
    'The fewest spares in each arrangement. One is unset if it needs more than the limit.'

    reliability: float
    system_hot: Spares | None
    element_hot: Spares | None
    system_cold: Spares | None
    element_cold: Spares | None

    _comments = {
        'reliability': 'The reliability without spares.',
        'system_hot': 'Whole systems running in parallel.',
        'element_hot': 'Spares running in parallel with each element.',
        'system_cold': 'Whole systems waiting cold.',
        'element_cold': 'Spares waiting cold for each element.',
    }


class Spares(Result):
    'A number of spares, and what they achieve.'

    spares: int
    reliability: float
    needed: Estimate | None
    achieved: Estimate | None

    _comments = {
        'spares': 'The spares, at least 0.',
        'reliability': 'The chance that they suffice.',
        'needed': 'Where the life is known only from a test: bounds on the spares that are needed.',
        'achieved': 'And on the chance that the spares above suffice.',
    }


class SizeStockRequest(Result):
    'Finds the stock of spare parts that lasts a period.'

    rate: float | None
    units: int | None
    period: float | None
    confidence: float | None
    model: LifeModel | None
    bound_confidence: float | None
    time_unit: str

    _comments = {
        'rate': 'The failure rate of one part, above 0.',
        'units': 'The parts in service, at least 1. Default: 1.',
        'period': 'The time until the stock is refilled, above 0. Required.',
        'confidence': 'The chance with which it must last, in (0, 1). Default: 0.9.',
        'model': 'In place of the rate: any life law of one part. All parts are then new when the period begins.',
        'bound_confidence': 'Where the life is known only from a test: the confidence of the two-sided bounds, in (0, 1). Default: 0.9.',
        'time_unit': 'A label for the unit of time, such as "h"; it changes no number.',
    }


class SizeStockResponse(Result):
    'A stock of spare parts.'

    spares: int
    probability: float
    expected_failures: float
    needed: Estimate | None
    achieved: Estimate | None

    _comments = {
        'spares': 'The fewest spares that are enough.',
        'probability': 'The true chance that they last.',
        'expected_failures': 'The expected failures in the period.',
        'needed': 'Where the life is known only from a test: bounds on the spares that are needed.',
        'achieved': 'And on the chance that the spares above suffice.',
    }


class RedundantStage(Result):
    'One stage of a series system, which may be made of several units in parallel.'

    name: str
    reliability: float | None
    cost: float | None
    max_units: int | None

    _comments = {
        'name': 'Its name.',
        'reliability': "One unit's reliability, in (0, 1). Required.",
        'cost': "One unit's cost, above 0. Required.",
        'max_units': 'The most units that it can have, at least 1. Default: no limit.',
    }


class OptimizeRedundancyRequest(Result):
    'Finds the cheapest hot redundancy that meets a target, or the most reliable within a budget. Give one of the two.'

    stages: list[RedundantStage]
    target: float | None
    budget: float | None

    _comments = {
        'stages': 'One or more stages.',
        'target': 'The reliability to reach, in (0, 1).',
        'budget': 'The most that all units may cost, above 0.',
    }


class OptimizeRedundancyResponse(Result):
    'The exact optimum.'

    reliability: float
    cost: float
    stages: list[StageChoice]

    _comments = {
        'reliability': "The system's reliability.",
        'cost': 'The cost of all units.',
        'stages': 'The stages, in order.',
    }


class StageChoice(Result):
    'The units chosen for one stage.'

    name: str
    units: int
    reliability: float

    _comments = {
        'name': "The stage's name.",
        'units': 'Its units, the first included.',
        'reliability': 'Its reliability with them.',
    }


class OptimizeSectionsRequest(Result):
    'Finds into how many equal sections to cut a system, when each gets its own spares and each branch a switch.'

    unreliability: float | None
    switch_unreliability: float | None
    spares: int | None

    _comments = {
        'unreliability': 'The unreliability of the system without spares, in (0, 1). Required.',
        'switch_unreliability': 'The unreliability of one switch, in (0, 1). Required.',
        'spares': 'Hot spares of each section, at least 1. Default: 1.',
    }


class OptimizeSectionsResponse(Result):
    'The best number of sections.'

    sections: int
    unreliability: float

    _comments = {
        'sections': 'The sections.',
        'unreliability': "The system's unreliability with them.",
    }


class WeightedPart(Result):
    'A part of a series system that takes a share of its failure rate.'

    name: str
    weight: float | None
    rate: float | None
    cost: float | None
    exponent: float | None

    _comments = {
        'name': 'Its name.',
        'weight': 'Its weight, such as its number of elements or a predicted rate; above 0. Default: 1.',
        'rate': 'For the least cost, in place of a weight: its present failure rate, above 0.',
        'cost': 'Its cost at that rate, above 0.',
        'exponent': 'Its cost rises as its rate falls, to this power; above 0, often 0.5 to 1.5. Default: 1.',
    }


class AllocateRequirementRequest(Result):
    "Shares a system's requirement among its parts in series. Give an MTBF, or a reliability with its mission time."

    parts: list[WeightedPart]
    mtbf: float | None
    reliability: float | None
    mission_time: float | None
    acceptable_mtbf: float | None
    time_unit: str

    _comments = {
        'parts': 'One or more parts.',
        'mtbf': "The system's least MTBF, above 0.",
        'reliability': "The system's least reliability, in (0, 1).",
        'mission_time': 'The time that reliabilities refer to, above 0.',
        'acceptable_mtbf': 'The MTBF to which the system is designed, above the least; it is shared in the same way.',
        'time_unit': 'A label for the unit of time, such as "h"; it changes no number.',
    }


class AllocateRequirementResponse(Result):
    "Each part's requirement."

    rate: float
    parts: list[Allocation]
    cost: float | None
    proportional_cost: float | None

    _comments = {
        'rate': "The system's highest failure rate.",
        'parts': 'The parts, in order.',
        'cost': 'With costs: the least cost of all parts that meets the requirement. No part is made worse.',
        'proportional_cost': 'Their cost if every rate fell in the same proportion.',
    }


class Allocation(Result):
    "One part's requirement, under the names that a plan takes."

    name: str
    rate: float
    rejectable_mtbf: float
    acceptable_mtbf: float | None
    reliability: float | None
    cost: float | None

    _comments = {
        'name': "The part's name.",
        'rate': 'Its highest failure rate.',
        'rejectable_mtbf': 'Its least MTBF.',
        'acceptable_mtbf': 'The MTBF to which it should be designed.',
        'reliability': 'Its least reliability at the mission time.',
        'cost': 'With costs: its cost at that rate.',
    }
