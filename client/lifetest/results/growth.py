# Generated from lifetest/v1/growth.proto by `make generate`. Do not edit.
from __future__ import annotations

from lifetest.result import Result
from lifetest.results.repairable import AnalyzeRepairsResponse
from lifetest.results.unit_data import History
from lifetest.results.unit_data import IntervalCounts


class PlanGrowthRequest(Result):
    'The idealised growth curve of MIL-HDBK-189. Give two of the growth rate, the test time and the target; the third is solved for.'

    initial_mtbf: float | None
    first_phase: float | None
    growth_rate: float | None
    test_time: float | None
    target_mtbf: float | None
    histories: list[History]
    grouped: IntervalCounts | None
    confidence: float | None
    time_unit: str

    _comments = {
        'initial_mtbf': 'The mean MTBF over the first phase, before any fix, above 0. Required.',
        'first_phase': 'The test time of that phase, above 0. Required.',
        'growth_rate': "Duane's growth slope, above 0 and below 1; 0.3 is usual.",
        'test_time': 'The whole test time, above 0.',
        'target_mtbf': 'The MTBF to be reached at its end, above 0.',
        'histories': 'The test so far, as one history in total test time, to be set against the plan.',
        'grouped': 'The same as counts by interval.',
        'confidence': 'Confidence level of the observed MTBF, in (0, 1). Default: 0.9.',
        'time_unit': 'A label for the unit of time, such as "h"; it changes no number.',
    }


class PlanGrowthResponse(Result):
    'A planned growth curve.'

    summary: str
    growth_rate: float
    test_time: float
    final_mtbf: float
    failures: float
    curve: list[GrowthPoint]
    observed: AnalyzeRepairsResponse | None
    planned_now: GrowthPoint | None
    notes: list[str]
    assumptions: list[str]

    _comments = {
        'summary': 'The plan, and how the test stands against it.',
        'growth_rate': 'The growth slope.',
        'test_time': 'The whole test time.',
        'final_mtbf': 'The MTBF at its end.',
        'failures': 'The failures expected by then.',
        'curve': 'The curve, from the end of the first phase.',
        'observed': 'The analysis of the test so far.',
        'planned_now': 'The plan at the time that the test has reached.',
        'notes': 'What the reader should know about this plan.',
        'assumptions': 'What the result takes for granted, in plain words.',
    }


class GrowthPoint(Result):
    'The plan at one time.'

    time: float
    mtbf: float
    failures: float

    _comments = {
        'time': 'The test time.',
        'mtbf': 'The MTBF then.',
        'failures': 'The failures expected by then.',
    }
