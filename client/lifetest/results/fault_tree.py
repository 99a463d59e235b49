# Generated from lifetest/v1/fault_tree.proto by `make generate`. Do not edit.
from __future__ import annotations

from lifetest.result import Result
from lifetest.results.common import LifeModel
from lifetest.results.diagram import SystemBounds


class Gate(Result):
    'An event that follows from others.'

    name: str
    kind: str | None
    inputs: list[str]
    k: int | None
    label: str

    _comments = {
        'name': 'Its name. Required.',
        'kind': 'How it follows. Required.',
        'inputs': 'The names of gates and basic events. One name is one event, wherever it appears.',
        'k': 'For k of n: how many inputs must occur, at least 1.',
        'label': 'What the event is, in words.',
    }


class BasicEvent(Result):
    'An event with no cause in the tree. It is given in one way: a probability, a rate, an MTBF, a model or trials.'

    name: str
    probability: float | None
    rate: float | None
    mtbf: float | None
    model: LifeModel | None
    mttr: float | None
    trials: int | None
    failures: int | None
    test: str
    label: str

    _comments = {
        'name': 'Its name. Required.',
        'probability': 'Its chance, in [0, 1].',
        'rate': 'Its constant rate, above 0.',
        'mtbf': 'The reciprocal of that, above 0.',
        'model': 'Any law of the time to it.',
        'mttr': 'The mean time to mend it, above 0.',
        'trials': 'The pass/fail trials that its chance is known from, at least 1.',
        'failures': 'How often it occurred in them, at least 0.',
        'test': 'A name for those trials. Events with the same name share their error.',
        'label': 'What the event is, in words.',
    }


class CommonCause(Result):
    'Like events that one cause can bring about together: the beta-factor model.'

    name: str
    events: list[str]
    beta: float | None

    _comments = {
        'name': 'A name for the cause.',
        'events': 'The names of two or more basic events with the same figures.',
        'beta': "The share of each one's probability or rate that is common to all, in [0, 1]. Required.",
    }


class EvaluateFaultTreeRequest(Result):
    "Finds the exact probability of a fault tree's top event."

    gates: list[Gate]
    events: list[BasicEvent]
    common_causes: list[CommonCause]
    top: str
    mission_time: float | None
    cut_sets: int | None
    confidence: float | None
    sides: str | None
    name: str
    time_unit: str
    content: bytes

    _comments = {
        'gates': 'The gates.',
        'events': 'The basic events.',
        'common_causes': 'Groups of events with a common cause.',
        'top': 'The name of the top gate. Default: the one that feeds no other.',
        'mission_time': 'The time by which events with a life may occur, at least 0. Where all are repaired, the default is the steady state.',
        'cut_sets': 'How many of the likeliest minimal cut sets to list, at least 0. Default: 10.',
        'confidence': 'The confidence level, in (0, 1). Default: 0.9.',
        'sides': 'Which bounds are wanted.',
        'name': "The model's name, for reports.",
        'time_unit': 'A label for the unit of time, such as "h"; it changes no number.',
        'content': 'In place of the gates and events: a file in Open-PSA XML, YAML or TOML. Other fields override it.',
    }


class EvaluateFaultTreeResponse(Result):
    "A fault tree's top event, and what it comes from."

    probability: float
    top: str
    importances: list[EventImportance]
    cut_sets: list[CutSet]
    bounds: SystemBounds | None
    notes: list[str]
    assumptions: list[str]

    _comments = {
        'probability': 'The exact chance of the top event.',
        'top': 'Its gate.',
        'importances': 'Each basic event and common cause, the most critical first.',
        'cut_sets': 'The likeliest minimal cut sets, in order.',
        'bounds': 'Where events are known only from tests: confidence bounds.',
        'notes': 'What the reader should know about these results.',
        'assumptions': 'What the result takes for granted, in plain words.',
    }


class EventImportance(Result):
    'How much one event matters.'

    name: str
    probability: float
    birnbaum: float
    criticality: float | None
    achievement_worth: float | None
    reduction_worth: float | None

    _comments = {
        'name': 'The event.',
        'probability': 'Its own chance, without any common cause.',
        'birnbaum': "Birnbaum's measure: the change in the top probability per change in this one.",
        'criticality': 'The share of the top probability that would go with this event: the Fussell–Vesely measure.',
        'achievement_worth': 'The factor by which the top probability would rise if the event were certain.',
        'reduction_worth': 'The factor by which it would fall if the event were impossible.',
    }


class CutSet(Result):
    'Events that together cause the top event.'

    names: list[str]
    probability: float
    share: float | None

    _comments = {
        'names': 'Their names.',
        'probability': 'The chance that all occur.',
        'share': 'That over the top probability. Sets overlap, so the shares may add up to more than 1.',
    }
