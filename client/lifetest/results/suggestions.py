# Generated from lifetest/v1/suggestions.proto by `make generate`. Do not edit.
from __future__ import annotations

from lifetest.result import Result
from lifetest.results.acceptance import Requirement
from lifetest.results.plan import Plan


class SuggestPlansRequest(Result):
    'Lists the plans that fit the units and the time that a lab has, best first, or says what could be shown instead.'

    requirement: Requirement | None
    confidence: float | None
    units: int | None
    weeks: float | None
    hours_per_week: float | None
    duration: float | None
    scheme: str
    round_to: float | None

    _comments = {
        'requirement': "What to show: the rejectable level, with a consumer's risk or a confidence. With an acceptable level and a producer's risk too, the plans hold both risks. Required.",
        'confidence': "In place of the consumer's risk: the confidence, in (0.5, 1).",
        'units': 'The units at hand, at least 1. Required.',
        'weeks': 'The weeks available, above 0. Times are then in hours.',
        'hours_per_week': 'The hours of each week for which the test runs, from 1 to 168. Default: 168.',
        'duration': 'In place of weeks: the time available, above 0.',
        'scheme': 'U, R or M: whether failed units are left out, replaced or repaired. Default: R, or U with a shape.',
        'round_to': 'Round durations up to a multiple of this, above 0. Default: 1, where 100 or more is available.',
    }


class SuggestPlansResponse(Result):
    'What a lab can do with what it has.'

    summary: str
    duration: float
    options: list[PlanOption]
    fewer_units: int | None
    units_needed: int | None
    duration_needed: float | None
    attainable: Plan | None

    _comments = {
        'summary': 'The answer in a few sentences.',
        'duration': 'The time available.',
        'options': 'The plans that fit, best first. Empty if none does.',
        'fewer_units': 'The fewest units that would do within the time, if that is fewer than those at hand.',
        'units_needed': 'If no plan fits: the units that would do in the time. Unset if no number would.',
        'duration_needed': 'If no plan fits: the time that these units would need. Unset if no time would do.',
        'attainable': 'If no plan fits: the plan that shows the most with these units in this time.',
    }


class PlanOption(Result):
    'One plan that fits.'

    name: str
    plan: Plan | None
    longest_duration: float

    _comments = {
        'name': 'What sets it apart.',
        'plan': 'The plan with its true risks. Without an acceptable level in the request, that of a product with twice the life.',
        'longest_duration': 'The most calendar time that it can take.',
    }
