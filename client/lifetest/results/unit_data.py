# Generated from lifetest/v1/unit_data.proto by `make generate`. Do not edit.
from __future__ import annotations

from lifetest.result import Result


class History(Result):
    'The failures of one repairable unit.'

    unit: str
    failure_times: list[float]
    end: float | None

    _comments = {
        'unit': "The unit's name or serial number.",
        'failure_times': "The unit's age at each failure, counted from the start of its observation: finite and not negative.",
        'end': 'Its age when observation ended: at least its last failure time. Unset means that observation ended at its last failure.',
    }


class DegradationPath(Result):
    'The measurements of one unit as it wears or drifts.'

    unit: str
    times: list[float]
    values: list[float]

    _comments = {
        'unit': "The unit's name or serial number.",
        'times': "The unit's age at each measurement: finite and not negative.",
        'values': 'The value measured at each of those times: finite, and as many as the times.',
    }


class IntervalCounts(Result):
    'The failures of one repairable unit or growth test, counted by interval from time 0.'

    ends: list[float]
    failures: list[int]

    _comments = {
        'ends': 'The end of each interval, rising, each above 0.',
        'failures': 'The failures in each, each at least 0.',
    }
