# Generated from lifetest/v1/failure_modes.proto by `make generate`. Do not edit.
from __future__ import annotations

from lifetest.result import Result
from lifetest.results.common import LifeModel
from lifetest.results.prediction import Part


class FailureMode(Result):
    'A row of an FMEA worksheet. Rows with the same item, mode and share are one mode with several causes or effects.'

    item: str
    mode: str
    severity: int | None
    occurrence: int | None
    detection: int | None
    cause: str
    effect: str
    category: int | None
    frequency: str
    rate: float | None
    share: float | None
    effect_probability: float | None
    action: str
    severity_after: int | None
    occurrence_after: int | None
    detection_after: int | None
    row: int
    quantity: float | None
    operating_time: float | None

    _comments = {
        'item': 'The part or function.',
        'mode': 'How it fails. Required.',
        'severity': 'Its score for how bad that is, at least 1.',
        'occurrence': 'Its score for how often, at least 1.',
        'detection': 'Its score for how hard it is to detect, at least 1.',
        'cause': 'Why it fails.',
        'effect': 'What follows.',
        'category': 'Its column of the criticality matrix, at least 1; the last is the worst.',
        'frequency': 'Its row of the matrix. The default one has frequent, probable, possible, rare and improbable, or A to E.',
        'rate': "The item's failure rate, at least 0; without a share, the mode's own.",
        'share': "The mode's share of that rate, in [0, 1].",
        'effect_probability': 'The chance that the effect follows, in [0, 1]. Default: 1.',
        'action': 'What is done about it.',
        'severity_after': 'Its severity after that, at least 1. A score that is left out stays as it was.',
        'occurrence_after': 'Its occurrence after that, at least 1.',
        'detection_after': 'Its detection after that, at least 1.',
        'row': 'Its row in the file, from 1, for messages.',
        'quantity': 'How many such items there are, at least 0. It multiplies the criticality, unless the rate is from `parts`, which have their own counts. Default: 1.',
        'operating_time': 'How long the item operates in the mission, at least 0, in the unit of its rate. Default: the mission time.',
    }


class MatrixRow(Result):
    'A row of a criticality matrix.'

    frequency: str
    ranks: list[str]

    _comments = {
        'frequency': 'Its class of frequency, or a score of occurrence. Required.',
        'ranks': 'The rank in each category, or at each score of severity, from the mildest. Required.',
    }


class ObservedMode(Result):
    'A failure mode that tests or the field have shown.'

    mode: str
    failures: int
    model: LifeModel | None

    _comments = {
        'mode': 'Its name. Required.',
        'failures': 'How often it was seen, at least 0.',
        'model': "Its fitted life, which serves the worksheet's rows of this mode that have no rate.",
    }


class AnalyzeFailureModesRequest(Result):
    'Ranks the failure modes of an FMEA or FMECA worksheet.'

    modes: list[FailureMode]
    top_score: int | None
    high_severity: int | None
    matrix: list[MatrixRow]
    rank_order: list[str]
    mission_time: float | None
    parts: list[Part]
    observed: list[ObservedMode]
    time_unit: str
    run_ids: list[str]

    _comments = {
        'modes': 'One or more rows.',
        'top_score': 'The top of the three scales, from 2 to 10. Default: 10.',
        'high_severity': 'The severity from which a mode is flagged whatever its product, at least 1. Default: nine tenths of the top score.',
        'matrix': 'Your own criticality matrix, from the most frequent class. A row with no category or frequency is placed by its scores. A matrix that runs the other way is turned round if its labels or `rank_order` show that.',
        'rank_order': "That matrix's ranks, from the most urgent. Default: by how near each lies to its worst corner.",
        'mission_time': 'For criticality: the time in use, above 0, of the rows that have no operating time.',
        'parts': 'A parts list, whose rates serve the items of the same names that have none.',
        'observed': 'Modes that were seen. Those that the worksheet lacks are pointed out.',
        'time_unit': 'A label for the unit of time, such as "h"; it changes no number.',
        'run_ids': "Stored runs, whose failures' modes are added to those that were seen.",
    }


class AnalyzeFailureModesResponse(Result):
    "A worksheet's priorities."

    summary: str
    modes: list[RankedMode]
    by_rpn: list[int]
    by_rank: list[int]
    categories: list[CategoryCriticality]
    missing: list[ObservedMode]
    matrix: list[MatrixRow]
    rank_order: list[str]
    notes: list[str]
    assumptions: list[str]

    _comments = {
        'summary': 'The finding in a sentence or two.',
        'modes': 'One entry per row, in order.',
        'by_rpn': 'The places of those with a risk priority number, from 0: the highest first, and then the most severe.',
        'by_rank': 'The places of those with a rank: the most urgent first, then by severity and by that number.',
        'categories': 'The criticality of each category, the worst first.',
        'missing': 'The modes that were seen but are not in the worksheet.',
        'matrix': 'The matrix that was used.',
        'rank_order': 'Its ranks, from the most urgent.',
        'notes': 'What the reader should know about these results.',
        'assumptions': 'What the result takes for granted, in plain words.',
    }


class RankedMode(Result):
    'The priority of one row.'

    name: str
    rpn: int | None
    rank: str
    flagged: bool
    criticality: float | None
    rpn_after: int | None
    category: int | None
    frequency: str

    _comments = {
        'name': 'Its item and mode.',
        'rpn': 'The risk priority number: severity times occurrence times detection.',
        'rank': 'Its rank in the matrix. In the default one A calls for a quantitative study, B invites one, C needs a qualitative one and D nothing.',
        'flagged': 'True if its severity is high, or its category the worst.',
        'criticality': 'The expected number of its effects in the mission.',
        'rpn_after': 'The risk priority number after the action.',
        'category': 'The column of the matrix in which it lies, from 1.',
        'frequency': 'And the row.',
    }


class CategoryCriticality(Result):
    'The effects of one category in the mission.'

    category: int | None
    criticality: float
    probability: float

    _comments = {
        'category': 'The category. Unset for the rows that have none.',
        'criticality': 'Their expected number.',
        'probability': 'The chance of at least one.',
    }
