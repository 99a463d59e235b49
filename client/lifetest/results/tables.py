# Generated from lifetest/v1/tables.proto by `make generate`. Do not edit.
from __future__ import annotations

from lifetest.result import Result
from lifetest.results.accelerated import ProfileStep
from lifetest.results.failure_modes import AnalyzeFailureModesRequest
from lifetest.results.failure_modes import FailureMode
from lifetest.results.faults import Fault
from lifetest.results.faults import FaultTest
from lifetest.results.faults import SignalLink
from lifetest.results.life_data import LifeData
from lifetest.results.plan import Plan
from lifetest.results.prediction import Part
from lifetest.results.repairable import UnitCount
from lifetest.results.single_units import MeasuredUnit
from lifetest.results.standards import InspectedLot
from lifetest.results.unit_data import DegradationPath
from lifetest.results.unit_data import History
from lifetest.results.unit_data import IntervalCounts
from lifetest.results.warranty import Shipment


class ReadOptions(Result):
    'Overrides what the reader would find by itself. A column is given by its header, or else by its number from 1 or its spreadsheet letter. An option that does not apply to the file is refused.'

    sheet: str
    encoding: str
    delimiter: str | None
    decimal_mark: str | None
    header_row: int | None
    last_row: int | None
    skip_rows: list[int]
    time_unit: str
    time_column: str
    status_column: str
    count_column: str
    lower_column: str
    upper_column: str
    entry_column: str
    failures_column: str
    suspensions_column: str
    survivors_column: str
    start_column: str
    end_column: str
    unit_column: str
    value_column: str
    other_columns: list[str]
    failure_values: list[str]
    suspension_values: list[str]
    date_order: str | None
    date_unit: str | None
    end_date: str
    total_units: int | None
    strict: bool
    date_column: str
    mode_column: str
    note_column: str
    keep_rows: list[int]
    hidden_rows: bool | None
    left_values: list[str]
    suspension_mark: str
    sample_size_column: str
    cumulative: bool | None
    separate_samples: bool | None
    times_between: bool | None
    group_column: str
    accept_column: str
    reject_column: str
    name_column: str
    rate_column: str
    factor_columns: list[str]
    multiplier: float | None
    seen_until_column: str
    failed_only: bool
    start_date: str
    ramps: bool | None
    sample_columns: list[str]
    severity_column: str
    occurrence_column: str
    detection_column: str
    cause_column: str
    effect_column: str
    category_column: str
    frequency_column: str
    share_column: str
    effect_probability_column: str
    action_column: str
    severity_after_column: str
    occurrence_after_column: str
    detection_after_column: str
    weight_column: str
    probability_column: str
    cost_column: str
    worst_first: bool | None
    feature_columns: list[str]

    _comments = {
        'sheet': "The workbook's sheet, by name or by number from 1. Default: the only one with data.",
        'encoding': 'The encoding of a text file, such as "utf-8" or "windows-1251". Default: found from the bytes.',
        'delimiter': 'What separates the cells of a text file. Default: found from the text.',
        'decimal_mark': 'The decimal mark of numbers written as text. Default: found from the numbers.',
        'header_row': "The file's row that holds the headers, from 1; 0 if there is none. Default: found from the cells.",
        'last_row': "The last of the file's rows to read, from 1. Default: all.",
        'skip_rows': 'Rows of the file to leave out, from 1.',
        'time_unit': "A label for the unit of time, in place of the header's; it changes no number.",
        'time_column': 'The column of times.',
        'status_column': 'The column that says whether a row is a failure or, in a log, what happened.',
        'count_column': 'The column of the number of units in each row.',
        'lower_column': 'The column of the last age at which a unit was known to work.',
        'upper_column': 'The column of the first age at which a unit was known to have failed.',
        'entry_column': 'The column of the age at which observation began.',
        'failures_column': 'The column of failure times or, beside a time or an interval, of numbers of failures.',
        'suspensions_column': 'The column of suspension times or, beside a time or an interval, of numbers withdrawn at its end.',
        'survivors_column': "The column of the number of units still on test after each row's time or interval.",
        'start_column': 'The column of the dates on which units began to run.',
        'end_column': 'The column of the dates on which units stopped or, in histories, of the age when observation ended.',
        'unit_column': 'The column that names the unit, in histories, measurements and logs.',
        'value_column': 'The column of measured values.',
        'other_columns': 'Columns that have none of these roles, whatever they look like.',
        'failure_values': 'Status values that mean a failure. Given alone, it makes unknown and empty values suspensions.',
        'suspension_values': 'Status values that mean a suspension or the end of observation. Given alone, it makes unknown and empty values failures.',
        'date_order': 'How to read a date such as 01/02/2024. Default: found from the dates.',
        'date_unit': 'The unit of the time between two dates. Default: days.',
        'end_date': 'The date, as 2024-12-31, up to which units with no end date are known to have run.',
        'total_units': 'All units on test, at least as many as the file holds. The rest are suspended at its last time.',
        'strict': 'Refuse a file that raises a doubt.',
        'date_column': 'The column of the dates of events, with or without their times of day.',
        'mode_column': 'The column of the failure modes. In life data it stands for the status: a row with none is a suspension.',
        'note_column': 'The column of remarks on events.',
        'keep_rows': 'Rows of the file that are data, whatever they look like; from 1.',
        'hidden_rows': 'Whether the rows that a sheet hides or filters out are data. Default: they are left out, with a doubt.',
        'left_values': "Status values that mean a failure at some time before the row's.",
        'suspension_mark': 'What marks a time as a suspension: "-" before it, or any other mark after it, such as "*".',
        'sample_size_column': 'The column of the units that were on test up to each read-out.',
        'cumulative': 'Whether the numbers of failures are running totals. Default: as their header says.',
        'separate_samples': 'Whether each read-out has units of its own, inspected once. Default: the rows follow the same units.',
        'times_between': 'Whether the times are those between failures, or the durations of steps, and not ages. Default: as their header says.',
        'group_column': 'The column that divides life data into `groups`.',
        'accept_column': 'In a boundary table, the column of the limits that accept.',
        'reject_column': 'In a boundary table, the column of the limits that reject.',
        'name_column': 'In a parts list, the column of the names.',
        'rate_column': 'In a parts list, the column of the failure rates.',
        'factor_columns': 'In a parts list, columns of factors on the rate.',
        'multiplier': "What a boundary table's times, or a parts list's rates, are multiplied by; above 0. Default: as the header says.",
        'seen_until_column': 'Where only failed units are listed: the column of the age up to which a failure would have been reported.',
        'failed_only': 'With dates: the file lists only the units that had failed by `end_date`, and the others are unknown.',
        'start_date': 'In histories with dates: the date, as 2024-01-31, on which units with no start of their own began to run.',
        'ramps': 'In a profile whose times start at 0: whether the stress runs evenly from row to row, and does not jump. Default: it jumps.',
        'sample_columns': 'Columns that each hold the times of one group, side by side. They become `groups`.',
        'severity_column': 'In a worksheet, the column of the scores of severity.',
        'occurrence_column': 'In a worksheet, the column of the scores of occurrence.',
        'detection_column': 'In a worksheet, the column of the scores of detection.',
        'cause_column': 'In a worksheet, the column of the causes.',
        'effect_column': 'In a worksheet, the column of the effects.',
        'category_column': 'In a worksheet, the column of the categories of severity.',
        'frequency_column': 'In a worksheet, the column of the classes of frequency.',
        'share_column': "In a worksheet, the column of the modes' shares of a rate.",
        'effect_probability_column': 'In a worksheet, the column of the chances of the effects.',
        'action_column': 'In a worksheet, the column of the actions.',
        'severity_after_column': 'In a worksheet, the column of the severity after an action.',
        'occurrence_after_column': 'In a worksheet, the column of the occurrence after an action.',
        'detection_after_column': 'In a worksheet, the column of the detection after an action.',
        'weight_column': "In a table of faults, the column of the faults' weights.",
        'probability_column': "In a table of faults, the column of the faults' own chances.",
        'cost_column': "In a table of faults, the column of the tests' costs.",
        'worst_first': 'Whether category 1 or I is the worst, as in MIL-STD-1629A. Default: as the severities suggest.',
        'feature_columns': 'For screening: the columns of the measurements. Default: all that hold numbers.',
    }


class Choice(Result):
    'One way to settle a doubt.'

    meaning: str
    options: ReadOptions | None
    outcome: str
    used: bool

    _comments = {
        'meaning': 'What the column or the rows then mean.',
        'options': 'The options that say so. Add them to those already given: lists are joined.',
        'outcome': 'What the file then holds, such as "7 units: 4 failures, 3 suspensions", or what must be given besides.',
        'used': 'True for the reading that was used.',
    }


class Doubt(Result):
    'Something that was set aside or guessed, and could change the answer.'

    message: str
    column: str
    rows: list[int]
    choices: list[Choice]
    column_number: int | None

    _comments = {
        'message': 'What is in doubt, what else it could mean, what the counts would then be, and the option that settles it.',
        'column': "The column's header, or its letter if it has none. Empty when the doubt is about rows or sheets.",
        'rows': "The first 100 of the file's rows that are in doubt, from 1.",
        'choices': 'The ways to settle it, the one that was used first.',
        'column_number': "The column's place in the file, from 1.",
    }


class ColumnPreview(Result):
    "One of the file's columns, and what it was taken to hold."

    name: str
    number: int
    role: str | None
    cells: list[str]

    _comments = {
        'name': 'Its header, or its spreadsheet letter if it has none.',
        'number': 'Its place in the file, from 1.',
        'role': 'What it was taken to hold.',
        'cells': "Its cells in the preview's rows, each cut to 100 characters.",
    }


class TablePreview(Result):
    'How a file was understood, for a person to confirm.'

    sheet_names: list[str]
    sheet: str
    encoding: str
    delimiter: str | None
    header_row: int
    row_count: int
    rows: list[int]
    columns: list[ColumnPreview]

    _comments = {
        'sheet_names': "The workbook's sheets, in order. Empty for text.",
        'sheet': 'The sheet that was read. Empty for text.',
        'encoding': 'The encoding of the text. Empty for a workbook.',
        'delimiter': 'What separates the cells of the text.',
        'header_row': "The file's row that holds the headers, from 1; 0 if there is none.",
        'row_count': 'How many rows of data were read.',
        'rows': "The file's row numbers, from 1, of the first rows of data: at most 10.",
        'columns': 'Every column that is not empty.',
    }


class Column(Result):
    'A column that goes with life data, such as a stress, a group, a failure mode or a serial number.'

    name: str
    numbers: list[float]
    texts: list[str]

    _comments = {
        'name': 'Its header, or its spreadsheet letter if it has none.',
        'numbers': 'One finite number per row of the data. Empty unless every cell is a number beyond doubt.',
        'texts': 'One text per row of the data.',
    }


class ReadLifeDataRequest(Result):
    'A file of life data.'

    content: bytes
    dataset: str
    options: ReadOptions | None

    _comments = {
        'content': "The file's bytes: text, xlsx, xls or ods. Give this or `dataset`.",
        'dataset': 'The name of a bundled data set.',
        'options': 'How to read it.',
    }


class ReadLifeDataResponse(Result):
    'Life data read from a file.'

    data: LifeData | None
    summary: str
    sha256: str
    preview: TablePreview | None
    extra_columns: list[Column]
    notes: list[str]
    doubts: list[Doubt]
    groups: list[DataGroup]

    _comments = {
        'data': "The rows, in the file's order. A row that holds failures and suspensions becomes two.",
        'summary': 'What was understood, in one sentence.',
        'sha256': "The SHA-256 of the file's bytes, in hexadecimal.",
        'preview': 'The role of each column, and its first cells.',
        'extra_columns': 'Every column with the role OTHER, MODE or GROUP, row for row with `data`.',
        'notes': 'What was assumed, and which rows were left out.',
        'doubts': 'What was set aside or guessed, and could change the answer.',
        'groups': "With `group_column`: the same rows by group, in the file's order.",
    }


class DataGroup(Result):
    'The rows of a file that share a value in one column.'

    name: str
    data: LifeData | None

    _comments = {
        'name': 'That value.',
        'data': 'The rows.',
    }


class ReadHistoriesRequest(Result):
    'A file of repair histories: rows of a unit, a time, and an event or an end of observation.'

    content: bytes
    dataset: str
    options: ReadOptions | None

    _comments = {
        'content': "The file's bytes: text, xlsx, xls or ods. Give this or `dataset`.",
        'dataset': 'The name of a bundled data set.',
        'options': 'How to read it.',
    }


class ReadHistoriesResponse(Result):
    'Repair histories read from a file.'

    histories: list[History]
    summary: str
    time_unit: str
    sha256: str
    preview: TablePreview | None
    notes: list[str]
    doubts: list[Doubt]
    grouped: IntervalCounts | None

    _comments = {
        'histories': "One per unit, in the file's order, with failure times rising.",
        'summary': 'What was understood, in one sentence.',
        'time_unit': 'The label of the unit of time; empty if the file gives none.',
        'sha256': "The SHA-256 of the file's bytes, in hexadecimal.",
        'preview': 'The role of each column, and its first cells.',
        'notes': 'What was assumed, and which rows were left out.',
        'doubts': 'What was set aside or guessed, and could change the answer.',
        'grouped': 'In place of histories, where the file counts failures by interval.',
    }


class ReadMeasurementsRequest(Result):
    'A file of measurements: rows of a unit, a time and a value, or times and then a column per unit.'

    content: bytes
    dataset: str
    options: ReadOptions | None
    one_unit: bool

    _comments = {
        'content': "The file's bytes: text, xlsx, xls or ods. Give this or `dataset`.",
        'dataset': 'The name of a bundled data set.',
        'options': 'How to read it.',
        'one_unit': 'The file holds the readings of one unit, for ForecastUnit. Each path is then one of its parameters.',
    }


class ReadMeasurementsResponse(Result):
    'Measurements read from a file.'

    paths: list[DegradationPath]
    summary: str
    time_unit: str
    sha256: str
    preview: TablePreview | None
    notes: list[str]
    doubts: list[Doubt]

    _comments = {
        'paths': "One per unit, in the file's order, with times rising.",
        'summary': 'What was understood, in one sentence.',
        'time_unit': 'The label of the unit of time; empty if the file gives none.',
        'sha256': "The SHA-256 of the file's bytes, in hexadecimal.",
        'preview': 'The role of each column, and its first cells.',
        'notes': 'What was assumed, and which rows were left out.',
        'doubts': 'What was set aside or guessed, and could change the answer.',
    }


class ReadBoundariesRequest(Result):
    'A file with a row for each number of failures, and columns of the limits that reject and accept.'

    content: bytes
    options: ReadOptions | None

    _comments = {
        'content': "The file's bytes: text, xlsx, xls or ods. Required.",
        'options': 'How to read it.',
    }


class ReadBoundariesResponse(Result):
    'A boundary table read from a file.'

    plan: Plan | None
    summary: str
    sha256: str
    preview: TablePreview | None
    notes: list[str]
    doubts: list[Doubt]

    _comments = {
        'plan': 'The table, for EvaluatePlan or StartRun. Add the levels at which its risks are wanted.',
        'summary': 'What was understood, in one sentence.',
        'sha256': "The SHA-256 of the file's bytes, in hexadecimal.",
        'preview': 'The role of each column, and its first cells.',
        'notes': 'What was assumed, and which rows were left out.',
        'doubts': 'What was set aside or guessed, and could change the answer.',
    }


class ReadPartsRequest(Result):
    'A file with a row for each kind of part: its name, quantity and failure rate, and perhaps factors on that.'

    content: bytes
    options: ReadOptions | None

    _comments = {
        'content': "The file's bytes: text, xlsx, xls or ods. Required.",
        'options': 'How to read it.',
    }


class ReadPartsResponse(Result):
    'A parts list read from a file.'

    parts: list[Part]
    summary: str
    sha256: str
    preview: TablePreview | None
    notes: list[str]
    doubts: list[Doubt]

    _comments = {
        'parts': 'The parts, for PredictRate.',
        'summary': 'What was understood, in one sentence.',
        'sha256': "The SHA-256 of the file's bytes, in hexadecimal.",
        'preview': 'The role of each column, and its first cells.',
        'notes': 'What was assumed, and which rows were left out.',
        'doubts': 'What was set aside or guessed, and could change the answer.',
    }


class ReadCountsRequest(Result):
    'A file with a row for each unit or period: its failures, and perhaps its name and its time in use.'

    content: bytes
    options: ReadOptions | None

    _comments = {
        'content': "The file's bytes: text, xlsx, xls or ods. Required.",
        'options': 'How to read it.',
    }


class ReadCountsResponse(Result):
    'Counts of failures read from a file.'

    units: list[UnitCount]
    summary: str
    sha256: str
    preview: TablePreview | None
    notes: list[str]
    doubts: list[Doubt]

    _comments = {
        'units': 'The units, for CompareCounts.',
        'summary': 'What was understood, in one sentence.',
        'sha256': "The SHA-256 of the file's bytes, in hexadecimal.",
        'preview': 'The role of each column, and its first cells.',
        'notes': 'What was assumed, and which rows were left out.',
        'doubts': 'What was set aside or guessed, and could change the answer.',
    }


class ReadLotsRequest(Result):
    'A file with a row for each lot: its defectives or its verdict, and perhaps its name, date, size and sample.'

    content: bytes
    options: ReadOptions | None

    _comments = {
        'content': "The file's bytes: text, xlsx, xls or ods. Required.",
        'options': 'How to read it.',
    }


class ReadLotsResponse(Result):
    'A history of lots read from a file.'

    lots: list[InspectedLot]
    summary: str
    sha256: str
    preview: TablePreview | None
    notes: list[str]
    doubts: list[Doubt]

    _comments = {
        'lots': 'The lots from the oldest, for FollowInspection.',
        'summary': 'What was understood, in one sentence.',
        'sha256': "The SHA-256 of the file's bytes, in hexadecimal.",
        'preview': 'The role of each column, and its first cells.',
        'notes': 'What was assumed, and which rows were left out.',
        'doubts': 'What was set aside or guessed, and could change the answer.',
    }


class ReadWarrantyRequest(Result):
    'A chart of shipments against returns by period or by age, or a list of sales with dates.'

    content: bytes
    options: ReadOptions | None
    returns_content: bytes

    _comments = {
        'content': "The file's bytes: text, xlsx, xls or ods. Required.",
        'options': 'How to read it.',
        'returns_content': 'Beside a list of sales: the list of returns, unless that is another sheet or column of the first file.',
    }


class ReadWarrantyResponse(Result):
    'Shipments and their returns read from a file.'

    shipments: list[Shipment]
    returns_start_next: bool
    time_unit: str
    summary: str
    sha256: str
    preview: TablePreview | None
    notes: list[str]
    doubts: list[Doubt]

    _comments = {
        'shipments': 'The shipments, for AnalyzeWarranty.',
        'returns_start_next': "True when each shipment's first count is of the period after its own.",
        'time_unit': '"months", where the file shows that.',
        'summary': 'What was understood, in one sentence.',
        'sha256': "The SHA-256 of the first file's bytes, in hexadecimal.",
        'preview': 'The role of each column, and its first cells.',
        'notes': 'What was assumed, and which rows were left out.',
        'doubts': 'What was set aside or guessed, and could change the answer.',
    }


class GetTemplateRequest(Result):
    'Asks for an example workbook.'

    kind: str | None

    _comments = {
        'kind': 'The kind of table. Required.',
    }


class GetTemplateResponse(Result):
    'An example workbook, with a second sheet that explains its columns.'

    content: bytes
    media_type: str
    file_name: str

    _comments = {
        'content': 'The bytes of the xlsx file.',
        'media_type': 'Its media type.',
        'file_name': 'A name to save it under.',
    }


class Dataset(Result):
    'A data set that comes with Lifetest.'

    name: str
    kind: str | None
    time_unit: str
    description: str

    _comments = {
        'name': 'The name to read it by.',
        'kind': 'What it holds.',
        'time_unit': 'The label of its unit of time.',
        'description': 'What it is and where it comes from.',
    }


class ListDatasetsRequest(Result):
    'Asks for all bundled data sets.'


    _comments = {
    }


class ListDatasetsResponse(Result):
    'The data sets that come with Lifetest.'

    datasets: list[Dataset]

    _comments = {
        'datasets': 'All of them, by name.',
    }


class ReadProfileRequest(Result):
    "A file with a row for each step: its end or duration, a column for each stress, and perhaps its profile's name."

    content: bytes
    options: ReadOptions | None

    _comments = {
        'content': "The file's bytes: text, xlsx, xls or ods. Required.",
        'options': 'How to read it.',
    }


class ReadProfileResponse(Result):
    'Stress profiles read from a file.'

    profile: list[ProfileStep]
    time_unit: str
    summary: str
    sha256: str
    preview: TablePreview | None
    notes: list[str]
    doubts: list[Doubt]

    _comments = {
        'profile': "The steps, for FitAccelerated. Each names its stress by its column's header.",
        'time_unit': 'The label of the unit of time; empty if the file gives none.',
        'summary': 'What was understood, in one sentence.',
        'sha256': "The SHA-256 of the file's bytes, in hexadecimal.",
        'preview': 'The role of each column, and its first cells.',
        'notes': 'What was assumed, and which rows were left out.',
        'doubts': 'What was set aside or guessed, and could change the answer.',
    }


class ReadWorksheetRequest(Result):
    'A file with a row for each failure mode or cause.'

    content: bytes
    options: ReadOptions | None

    _comments = {
        'content': "The file's bytes: text, xlsx, xls or ods. Required.",
        'options': 'How to read it.',
    }


class ReadWorksheetResponse(Result):
    'A worksheet read from a file.'

    modes: list[FailureMode]
    summary: str
    sha256: str
    preview: TablePreview | None
    notes: list[str]
    doubts: list[Doubt]
    extra_columns: list[Column]

    _comments = {
        'modes': 'The rows, for AnalyzeFailureModes.',
        'summary': 'What was understood, in one sentence.',
        'sha256': "The SHA-256 of the file's bytes, in hexadecimal.",
        'preview': 'The role of each column, and its first cells.',
        'notes': 'What was assumed, and which rows were left out.',
        'doubts': 'What was set aside or guessed, and could change the answer.',
        'extra_columns': 'Every column with the role OTHER as texts, row for row with `modes`, except those of an earlier write-back.',
    }


class WriteWorksheetRequest(Result):
    'A worksheet to be given its priorities.'

    content: bytes
    options: ReadOptions | None
    analysis: AnalyzeFailureModesRequest | None

    _comments = {
        'content': "The file's bytes: text, xlsx, xls or ods. Required.",
        'options': 'How to read it.',
        'analysis': "How to rank them. Its modes are left out, since they are the file's.",
    }


class WriteWorksheetResponse(Result):
    'A workbook. Of an xlsx file nothing else is changed; of any other, the values of the one sheet are kept.'

    content: bytes
    media_type: str
    file_name: str

    _comments = {
        'content': 'Its bytes.',
        'media_type': 'Its media type.',
        'file_name': 'A name to save it under.',
    }


class ReadFaultsRequest(Result):
    'A file of faults against tests, either way round, or with a row for each block and those that it feeds.'

    content: bytes
    options: ReadOptions | None

    _comments = {
        'content': "The file's bytes: text, xlsx, xls or ods. Required.",
        'options': 'How to read it.',
    }


class ReadFaultsResponse(Result):
    'Faults and tests read from a file, for AnalyzeCoverage or PlanFaultSearch.'

    faults: list[Fault]
    tests: list[FaultTest]
    links: list[SignalLink]
    summary: str
    sha256: str
    preview: TablePreview | None
    notes: list[str]
    doubts: list[Doubt]

    _comments = {
        'faults': 'The faults.',
        'tests': 'The tests.',
        'links': 'The links, if the file is a graph.',
        'summary': 'What was understood, in one sentence.',
        'sha256': "The SHA-256 of the file's bytes, in hexadecimal.",
        'preview': 'The role of each column, and its first cells.',
        'notes': 'What was assumed, and which rows were left out.',
        'doubts': 'What was set aside or guessed, and could change the answer.',
    }


class ReadScreeningRequest(Result):
    'A file with a row for each unit: its measurements, and good, bad or nothing for its fate.'

    content: bytes
    options: ReadOptions | None

    _comments = {
        'content': "The file's bytes: text, xlsx, xls or ods. Required.",
        'options': 'How to read it.',
    }


class ReadScreeningResponse(Result):
    'Measured units read from a file, for ScreenUnits.'

    features: list[str]
    units: list[MeasuredUnit]
    summary: str
    sha256: str
    preview: TablePreview | None
    notes: list[str]
    doubts: list[Doubt]

    _comments = {
        'features': 'The names of the measurements.',
        'units': 'The units.',
        'summary': 'What was understood, in one sentence.',
        'sha256': "The SHA-256 of the file's bytes, in hexadecimal.",
        'preview': 'The role of each column, and its first cells.',
        'notes': 'What was assumed, and which rows were left out.',
        'doubts': 'What was set aside or guessed, and could change the answer.',
    }
