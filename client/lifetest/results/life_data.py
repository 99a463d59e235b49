# Generated from lifetest/v1/life_data.proto by `make generate`. Do not edit.
from __future__ import annotations

from lifetest.result import Result


class LifeData(Result):
    'Times to failure, exact or censored, as columns with one entry per row. lower == upper is a failure. An infinite upper is a suspension at lower. A lower of minus infinity is a failure before upper. Anything else is a failure in (lower, upper].'

    lower: list[float]
    upper: list[float]
    count: list[float]
    entry: list[float]
    stopping: Stopping | None
    time_unit: str
    run_id: str
    file_rows: list[int]
    doubts: list[str]
    resolution: float | None
    rounding: str | None
    time_errors: list[float]
    seen_until: list[float]

    _comments = {
        'lower': 'The last age at which the unit was known to work: at least 0, or minus infinity.',
        'upper': 'The first age at which it was known to have failed: at least lower, or infinity.',
        'count': 'Units in the row: a whole number, at least 1. Empty means one each.',
        'entry': 'The age at which observation began (left truncation): at most lower. 0 or minus infinity means from new, and so does an empty column.',
        'stopping': 'How the test stopped. Inferred from the rows when unset.',
        'time_unit': 'A label for the unit of time, such as "h"; it changes no number.',
        'run_id': 'Take the rows and the stopping rule from this stored run, instead of the columns. Only a resolution and a rounding may be given beside it.',
        'file_rows': "Set by the reader: the file's row that each row came from, which a refusal then names. It changes no number.",
        'doubts': 'Set by the reader: its doubts about the file, which a report prints. They change no number.',
        'resolution': "The step to which failure times were recorded, above 0: each is then a failure within its step. 0 says that they are exact. Unset, the bounds and p-values allow for a step that ties reveal, and the estimates don't.",
        'rounding': 'How times were brought to that step. Required with a resolution above 0; given alone, the step is that of the ties.',
        'time_errors': "Where failure times are estimates, as from degradation: each row's standard error, at least 0. Bounds allow for it.",
        'seen_until': "Where only failed units are listed: the age up to which each one's failure would have been reported (right truncation), at least upper. Infinity means no limit, and so does an empty column. Only fits, rankings and plot points take it.",
    }


class Stopping(Result):
    'How a test stopped. Bounds and p-values repeat this rule, so it is part of the data.'

    rule: str | None
    time: float | None
    failures: int | None
    inspection_times: list[float]
    positions: int | None

    _comments = {
        'rule': 'The rule.',
        'time': 'The time limit, above 0. Required for TIME_OR_FAILURES.',
        'failures': 'The failure limit, at least 1. Required for TIME_OR_FAILURES.',
        'inspection_times': 'For INSPECTIONS, any inspection times above 0 that no row shows because nothing was found.',
        'positions': 'Where each failed unit was replaced, or repaired to new: the positions on test, at least 1. Each row is one life.',
    }


class Sample(Result):
    'What a sample holds, and how it was taken to have stopped.'

    units: int
    failures: int
    suspensions: int
    stop_rule: str | None
    stop_rule_assumed: bool
    time_unit: str
    resolution: float | None
    resolution_assumed: bool

    _comments = {
        'units': 'All units.',
        'failures': 'Units that failed, at a known time or within an interval.',
        'suspensions': 'Units that were still working.',
        'stop_rule': 'The stopping rule that was used.',
        'stop_rule_assumed': 'True when the rule was inferred from the rows and not given.',
        'time_unit': 'The label of the unit of time.',
        'resolution': 'The step to which the failure times were taken to be rounded. Unset when they were taken as exact.',
        'resolution_assumed': 'True when that step was inferred from ties. Give a resolution and a rounding to settle it.',
    }
