# Generated from lifetest/v1/standards.proto by `make generate`. Do not edit.
from __future__ import annotations

from lifetest.result import Result
from lifetest.results.plan import Plan


class PlanStandardRequest(Result):
    'Looks up a plan of MIL-STD-105E (single sampling) or MIL-STD-690D (failure-rate levels), with its true risks.'

    standard: str
    level: str
    lot_size: int | None
    aql: float | None
    inspection: str | None
    sampling: str | None
    confidence: float | None
    failures: int
    units: int | None

    _comments = {
        'standard': 'MIL-STD-105E or MIL-STD-690D. Required.',
        'level': 'For 105E, the inspection level: I, II, III or S-1 to S-4; II unless given. For 690D, the failure-rate level: M, P, R, S, U or V.',
        'lot_size': 'For 105E: the units in the lot, at least 2.',
        'aql': 'For 105E: the AQL as the standard prints it, such as 1.0 or 0.65. Up to 10 it is a percentage defective, and above that defects per hundred units.',
        'inspection': 'For 105E: the severity. Default: normal.',
        'sampling': 'For 105E: the law behind the risks. Default: binomial, for lots from a steady process; Poisson above an AQL of 10.',
        'confidence': 'For 690D: the confidence of the sampling plan, in (0, 1): 60% or 90% to qualify, 10% to maintain. Default: 0.6.',
        'failures': 'For 690D: the failures allowed, at least 0.',
        'units': 'For 690D: the units on test, at least 1.',
    }


class PlanStandardResponse(Result):
    "A standard's plan."

    plan: Plan | None

    _comments = {
        'plan': 'The plan with its true risks.',
    }


class InspectedLot(Result):
    'A lot at its first inspection. Give its defectives, or else only whether it was accepted.'

    name: str
    defectives: int | None
    accepted: bool | None
    lot_size: int | None
    reduced: bool
    irregular: bool
    units: int | None
    inspection: str | None

    _comments = {
        'name': 'Its name or number.',
        'defectives': 'The defectives in its sample, at least 0.',
        'accepted': 'Whether it was accepted.',
        'lot_size': "Its size, at least 2. Default: the request's.",
        'reduced': 'True if the move to reduced inspection was made with this lot.',
        'irregular': 'True if production became irregular or was delayed after it, which ends reduced inspection.',
        'units': "The sample that was drawn, at least 1. It must be the standard's; the reduced one marks a move to reduced inspection.",
        'inspection': "The inspection under which it was sampled. The first lot's is where the history starts, and the others must follow the rules.",
    }


class FollowInspectionRequest(Result):
    'Applies the switching rules of MIL-STD-105E to a history of lots.'

    lots: list[InspectedLot]
    lot_size: int | None
    aql: float | None
    level: str
    inspection: str | None
    confirm_reduced: bool

    _comments = {
        'lots': 'The lots, from the oldest. Resubmitted lots are left out.',
        'lot_size': 'The size of the next lot, and of those that give none, at least 2. Required.',
        'aql': 'The AQL as the standard prints it, such as 1.0 or 0.65. Required.',
        'level': 'The inspection level: I, II, III or S-1 to S-4. Default: II.',
        'inspection': 'The inspection under which the first lot was sampled. Default: the one that it gives, or else normal.',
        'confirm_reduced': "Move to reduced inspection now, if the record allows it. By this you confirm that the defectives are within the limit of the standard's Table VIII, that production is steady, and that the responsible authority agrees.",
    }


class FollowInspectionResponse(Result):
    'The inspection that applies next.'

    summary: str
    inspection: str | None
    reduced_possible: bool
    plan: Plan | None
    lots: list[LotOutcome]

    _comments = {
        'summary': 'Which, and why, in a sentence or two.',
        'inspection': 'The inspection for the next lot.',
        'reduced_possible': 'True when the record allows a move to reduced inspection that has not been confirmed.',
        'plan': 'The plan for the next lot. Unset when sampling is discontinued.',
        'lots': 'What became of each lot.',
    }


class LotOutcome(Result):
    'One lot under the switching rules.'

    name: str
    inspection: str | None
    units: int
    reject_failures: int
    defectives: int | None
    accepted: bool
    change: str

    _comments = {
        'name': 'Its name, or its number.',
        'inspection': 'The inspection that applied to it.',
        'units': 'Its sample.',
        'reject_failures': 'The defectives that reject.',
        'defectives': 'The defectives found.',
        'accepted': 'Whether it was accepted.',
        'change': 'The switch that it caused, if any.',
    }
