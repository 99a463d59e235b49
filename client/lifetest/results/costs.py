# Generated from lifetest/v1/costs.proto by `make generate`. Do not edit.
from __future__ import annotations

from lifetest.result import Result
from lifetest.results.common import Estimate
from lifetest.results.common import LifeModel
from lifetest.results.prediction import CostPoint
from lifetest.results.prediction import Saving


class AnalyzeRenewalsRequest(Result):
    'Counts the failures at a position whose unit is replaced whenever it fails, and prices a warranty.'

    model: LifeModel | None
    times: list[float]
    claim_cost: float | None
    confidence: float | None
    sides: str | None
    time_unit: str

    _comments = {
        'model': 'The life of a unit. Required.',
        'times': 'One or more times, such as the length of the warranty; each above 0.',
        'claim_cost': 'The cost of one failure, above 0.',
        'confidence': 'The confidence level, in (0, 1). Default: 0.9.',
        'sides': 'Which bounds are wanted.',
        'time_unit': 'A label for the unit of time, such as "h"; it changes no number.',
    }


class AnalyzeRenewalsResponse(Result):
    'The renewal function.'

    points: list[RenewalPoint]
    long_run_flow: float
    notes: list[str]
    assumptions: list[str]

    _comments = {
        'points': 'One entry per requested time.',
        'long_run_flow': 'What the flow tends to: the reciprocal of the mean life.',
        'notes': 'What the reader should know about these results.',
        'assumptions': 'What the result takes for granted, in plain words.',
    }


class RenewalPoint(Result):
    'The failures at one position by one time. They have bounds where the life is known only from a test.'

    time: float
    renewals: Estimate | None
    flow: float
    repairs: Estimate | None
    first_failure: float
    renewal_cost: Estimate | None
    repair_cost: Estimate | None

    _comments = {
        'time': 'The time.',
        'renewals': 'The expected failures, if each failed unit is replaced by a new one.',
        'flow': 'Their rate at this time.',
        'repairs': 'The expected failures, if a repair leaves the unit as old as it was.',
        'first_failure': 'The chance of at least one failure.',
        'renewal_cost': 'With a claim cost: the expected cost with replacement.',
        'repair_cost': 'And with repair.',
    }


class PlanBurnInRequest(Result):
    'Finds the burn-in of least cost for each unit shipped.'

    model: LifeModel | None
    warranty: float | None
    cost_per_time: float | None
    cost_in_house: float | None
    cost_in_field: float | None
    acceleration: float | None
    repaired: bool
    confidence: float | None
    sides: str | None
    time_unit: str

    _comments = {
        'model': 'The life in the field, such as a mixture with weak units. Required.',
        'warranty': 'The time in the field for which failures cost, above 0. Required.',
        'cost_per_time': 'The cost of one unit in burn-in for one unit of time, above 0. Required.',
        'cost_in_house': 'The cost of a failure in burn-in, with any unit that is scrapped; at least 0. Required.',
        'cost_in_field': 'The cost of a failure under warranty, above 0. Required.',
        'acceleration': 'How many times as fast units age in burn-in, above 0. Default: 1.',
        'repaired': 'True if a failed unit is repaired and as old as it was. Otherwise it is scrapped, and only its first failure in the field counts.',
        'confidence': 'The confidence level, in (0, 1). Default: 0.9.',
        'sides': 'Which bounds are wanted.',
        'time_unit': 'A label for the unit of time, such as "h"; it changes no number.',
    }


class PlanBurnInResponse(Result):
    'The best burn-in.'

    summary: str
    time: float | None
    cost: float
    cost_without: float
    reliability: float
    reliability_without: float
    lost: float
    saving: Saving | None
    notes: list[str]
    assumptions: list[str]
    curve: list[CostPoint]

    _comments = {
        'summary': 'The advice in a sentence or two.',
        'time': 'Its length. Unset if none pays.',
        'cost': 'The cost for each unit shipped, under the best policy.',
        'cost_without': 'The same without burn-in.',
        'reliability': 'The chance of no failure under warranty, under the best policy.',
        'reliability_without': 'The same without burn-in.',
        'lost': 'The share of units that fail in burn-in.',
        'saving': 'Where the life is known only from a test, and the measure seems to pay: how sure that is.',
        'notes': 'What the reader should know about these results.',
        'assumptions': 'What the result takes for granted, in plain words.',
        'curve': 'The cost for each unit shipped against the length of the burn-in.',
    }


class PlanInspectionsRequest(Result):
    'The availability of an item whose failures stay hidden until it is inspected, and the interval of least cost.'

    rate: float | None
    model: LifeModel | None
    interval: float | None
    coverage: float | None
    intervals_per_overhaul: int | None
    inspection_cost: float | None
    downtime_cost: float | None
    overhaul_cost: float | None
    confidence: float | None
    sides: str | None
    time_unit: str

    _comments = {
        'rate': 'Its failure rate, above 0.',
        'model': 'In place of that: any life law. One that ages needs full coverage.',
        'interval': 'The time between inspections, above 0. Default: the cheapest.',
        'coverage': 'The share of the failure rate that an inspection finds, in [0, 1]. Default: 1.',
        'intervals_per_overhaul': 'After so many intervals an overhaul finds everything; at least 1. Required with less than full coverage.',
        'inspection_cost': 'The cost of one inspection, above 0.',
        'downtime_cost': 'The cost of one unit of time with the failure unfound, above 0.',
        'overhaul_cost': 'What an overhaul costs beyond an inspection, at least 0. Default: 0.',
        'confidence': 'The confidence level, in (0, 1). Default: 0.9.',
        'sides': 'Which bounds are wanted.',
        'time_unit': 'A label for the unit of time, such as "h"; it changes no number.',
    }


class PlanInspectionsResponse(Result):
    'What inspections achieve.'

    summary: str
    interval: float | None
    availability: Estimate | None
    without_inspection: float | None
    with_full_coverage: float | None
    effectiveness: float | None
    best_interval: float | None
    best_cost_rate: float | None
    cost_rate: float | None
    square_root_rule: float | None
    notes: list[str]
    assumptions: list[str]
    curve: list[CostPoint]

    _comments = {
        'summary': 'The advice in a sentence or two.',
        'interval': 'The interval that the availabilities are for. Unset if none was given and none pays.',
        'availability': 'The mean availability, with bounds where the life is known only from a test.',
        'without_inspection': 'With overhauls: the same with them alone.',
        'with_full_coverage': 'And with inspections that find everything.',
        'effectiveness': 'The share of the gap between those two that the inspections close.',
        'best_interval': 'With costs: the cheapest interval. Unset if no inspection pays.',
        'best_cost_rate': 'The cost per unit of time under the best policy.',
        'cost_rate': 'The same at the interval that was given.',
        'square_root_rule': 'For hand checks: the square root of twice the inspection cost times the mean life over the downtime cost.',
        'notes': 'What the reader should know about these results.',
        'assumptions': 'What the result takes for granted, in plain words.',
        'curve': 'With costs: the cost per unit of time against the interval. With no inspections it ends at the downtime cost.',
    }


class AssessRedesignRequest(Result):
    'Finds the failure rate of least life-cycle cost, and whether a given redesign pays. Each answer appears when its inputs do.'

    rate: float | None
    unit_cost: float | None
    service_time: float | None
    failure_cost: float | None
    exponent: float | None
    new_rate: float | None
    new_unit_cost: float | None
    units: int | None
    time_unit: str

    _comments = {
        'rate': 'The present failure rate, above 0. Required.',
        'unit_cost': 'The present cost of a unit, above 0. Required.',
        'service_time': 'The time for which a unit is used, above 0. Required.',
        'failure_cost': 'The cost of one failure, above 0.',
        'exponent': 'For the best rate: the cost of a unit rises as its rate falls, to this power; above 0, often 0.5 to 1.5.',
        'new_rate': 'For a given redesign: its failure rate, above 0.',
        'new_unit_cost': 'And its cost, above 0.',
        'units': 'The units that are made, at least 1. Default: 1.',
        'time_unit': 'A label for the unit of time, such as "h"; it changes no number.',
    }


class AssessRedesignResponse(Result):
    'What more reliability is worth. Costs are for one unit.'

    summary: str
    present_cost: float | None
    best_rate: float | None
    best_unit_cost: float | None
    best_cost: float | None
    new_cost: float | None
    payback_time: float | None
    gain: float | None
    break_even_time: float | None
    break_even_limit: float | None
    worthwhile: bool | None
    notes: list[str]
    assumptions: list[str]
    curve: list[CostPoint]

    _comments = {
        'summary': 'The advice in a sentence or two.',
        'present_cost': 'With a failure cost: the present cost of a unit and its failures.',
        'best_rate': 'The rate of least cost. Unset if no lower rate pays.',
        'best_unit_cost': 'The cost of a unit at the best rate, or at the present one if none pays.',
        'best_cost': 'That, with its failures.',
        'new_cost': 'The cost of a redesigned unit and its failures.',
        'payback_time': 'The time in use after which fewer failures have paid for it; infinite if they never do.',
        'gain': "For units that aren't repaired, the textbooks' index of gain, over all units: survivors at the old cost, less the old design's at the new.",
        'break_even_time': 'The time at which that index is 0; infinite if the rate is no lower.',
        'break_even_limit': 'The most that this should be: half the present MTTF.',
        'worthwhile': 'Whether the redesign pays: by the payback time if there is a failure cost, and otherwise by that limit.',
        'notes': 'What the reader should know about these results.',
        'assumptions': 'What the result takes for granted, in plain words.',
        'curve': 'With an exponent: the cost of a unit and its failures against its failure rate.',
    }


class AnalyzeTimeReserveRequest(Result):
    'The chance that work is done in time although failures interrupt it. It resumes after each repair.'

    rate: float | None
    mtbf: float | None
    work: float | None
    mttr: float | None
    repair: LifeModel | None
    reserve: float | None
    target: float | None
    allowed_repair: float | None
    time_unit: str

    _comments = {
        'rate': 'The failure rate during work, above 0.',
        'mtbf': 'In place of that: its reciprocal.',
        'work': 'The time that the work takes without failures, above 0. Required.',
        'mttr': 'The mean of an exponential repair time, above 0.',
        'repair': 'In place of that: any law of the repair time.',
        'reserve': 'The time in hand for all repairs together, at least 0.',
        'target': 'The chance for which the least reserve is wanted, in (0, 1).',
        'allowed_repair': 'The time allowed for each repair, above 0.',
        'time_unit': 'A label for the unit of time, such as "h"; it changes no number.',
    }


class AnalyzeTimeReserveResponse(Result):
    'The chances. Each appears when its inputs do.'

    without_reserve: float
    done_in_time: float | None
    least_reserve: float | None
    all_repairs_in_time: float | None
    first_repair_in_time: float | None
    notes: list[str]
    assumptions: list[str]

    _comments = {
        'without_reserve': 'The chance of no failure.',
        'done_in_time': 'The chance that all repairs fit in the reserve.',
        'least_reserve': 'The least reserve that reaches the target; infinite if none does.',
        'all_repairs_in_time': 'The chance that every repair ends in the time allowed.',
        'first_repair_in_time': "The textbooks' figure for that, which counts only the first failure and is too high.",
        'notes': 'What the reader should know about these results.',
        'assumptions': 'What the result takes for granted, in plain words.',
    }
