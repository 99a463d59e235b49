# Generated from lifetest/v1/runs.proto by `make generate`. Do not edit.
from __future__ import annotations

from lifetest.result import Result
from lifetest.results.common import Error
from lifetest.results.common import Estimate
from lifetest.results.life_data import LifeData
from lifetest.results.plan import Plan
from lifetest.results.tables import Doubt
from lifetest.results.tables import ReadOptions
from lifetest.results.tables import TablePreview
from lifetest.results.unit_data import History


class Event(Result):
    "One entry of a run's log."

    event_id: str
    kind: str | None
    unit: str
    time: float | None
    mode: str
    note: str
    passed: bool | None
    voids: str
    operator: str
    sequence: int
    recorded_at: str
    recorded_by: str
    at: str
    relevant: bool | None
    reclassifies: str
    replacement: str

    _comments = {
        'event_id': "The sender's id for it, unique within the run; 1 to 200 characters. Required.",
        'kind': 'What happened. Required.',
        'unit': "The unit's serial number. Optional for a trial, pause or resume, and required for other events of a unit.",
        'time': "At least 0. On a shared clock: the time on it, required but for a void or a reclassification. On meters: the unit's reading, required for a reading, failure or withdrawal. Not on a calendar. Trials are taken in order of time, so their number will do; under a double or sequential plan no two may share one.",
        'mode': 'The failure mode.',
        'note': 'Free text. For a void or a reclassification it is the reason, and required.',
        'passed': 'For a trial, whether it passed. Required there.',
        'voids': 'For a void, the event_id of the event that no longer counts. Required there.',
        'operator': 'The person or rig that reports it, as the sender states. Required for a reclassification.',
        'sequence': 'Set by the server: its place in the log, from 1.',
        'recorded_at': 'Set by the server: when it was recorded, in RFC 3339 and UTC.',
        'recorded_by': 'Set by the server: the name of the token or certificate that sent it, or "local".',
        'at': "When it happened, as 2026-03-30T09:15 in the run's zone or with an offset such as +02:00; not in the future. Required on a calendar. It is stored with its offset. On meters a date alone will do, and a failure that has only the date of a read-out is taken as found there, and placed by its own meter.",
        'relevant': 'For a failure or a failed trial: false if it does not count against the product. Default: true. Required for a reclassification.',
        'reclassifies': 'For a reclassification, the event_id of the failure. Required there.',
        'replacement': "For a failure or restart under R or M: the serial number of the unit that takes this one's place from then on. On meters its own meter starts at a restart's `time`, and otherwise at 0.",
    }


class Decision(Result):
    'Where a boundary was crossed.'

    time: float
    total_time: float
    failure_count: int
    at: str

    _comments = {
        'time': 'The time on the test clock, which may lie between two events. On meters, the longest that a unit had run by then. Under NUT, the age of the units.',
        'total_time': "The total time on test, or the trials, by then. With a plan's Weibull shape it is a sum of time^shape.",
        'failure_count': 'The failures by then.',
        'at': "The date and time, in the run's zone, where the events are dated. Empty in a run's history.",
    }


class Finding(Result):
    "What a run's data show, in the terms of its requirement."

    summary: str
    quantity: str
    estimate: Estimate | None
    confidence: float
    exactness: str | None
    failure_count: int
    mtbf: Estimate | None
    fraction: Estimate | None
    sides: str | None

    _comments = {
        'summary': 'The estimate and its one-sided bound, in one sentence.',
        'quantity': 'What is estimated, such as "Reliability at 100,000 cycles" or "MTBF (h)".',
        'estimate': 'Its estimate, and the one-sided bound that protects the consumer. The other bound is the end of the range.',
        'confidence': "The confidence of that bound: one minus the plan's consumer's risk, after a rejection its true one; or 0.9.",
        'exactness': 'How far it can be relied on.',
        'failure_count': 'The failures that it rests on.',
        'mtbf': "From the same data, the MTBF or mean life with two-sided bounds at the run's `confidence`.",
        'fraction': 'For a pass/fail run, the fraction defective likewise.',
        'sides': 'Which bound of `estimate` it is: LOWER, or for a rate or a fraction defective UPPER.',
    }


class UnitRecord(Result):
    'One unit of a run.'

    unit: str
    state: str | None
    time_on_test: float
    failure_count: int
    non_relevant_count: int
    meter: float | None
    replaces: str

    _comments = {
        'unit': 'Its serial number.',
        'state': 'Where it stands.',
        'time_on_test': 'The time that it is credited with.',
        'failure_count': 'Its failures that count.',
        'non_relevant_count': 'Its failures that are not relevant.',
        'meter': 'On meters: its latest reading, or until there is one any reading above 0 that it started with.',
        'replaces': 'The unit whose place it took.',
    }


class VerdictChange(Result):
    'A verdict that a run has had.'

    verdict: str | None
    sequence: int
    recorded_at: str
    decision: Decision | None

    _comments = {
        'verdict': 'The verdict from then on.',
        'sequence': 'The last event of the write that brought it about.',
        'recorded_at': 'When that was recorded, in RFC 3339 and UTC.',
        'decision': 'Where the boundary was crossed. Unset for CONTINUE.',
    }


class Run(Result):
    'A test run. Totals cover the whole log, also what was logged after the decision.'

    summary: str
    id: str
    name: str
    labels: dict[str, str]
    verdict: str | None
    total_time: float
    failure_count: int
    trials: int | None
    time: float
    running_units: int
    time_to_accept: float | None
    duration_to_accept: float | None
    failures_to_reject: int | None
    decision: Decision | None
    mtbf: Estimate | None
    fraction: Estimate | None
    confidence: float | None
    exactness: str | None
    scheme: str
    time_unit: str
    sequence: int
    log_hash: str
    created_at: str
    created_by: str
    closed: bool
    closed_at: str
    closed_by: str
    closing_note: str
    units: list[str]
    failure_totals: list[float]
    history: list[VerdictChange]
    plan: Plan | None
    notes: list[str]
    conclusion: str
    shown: Finding | None
    all_data: Finding | None
    clock: str | None
    started_at: str
    time_zone: str
    await_restart: bool
    time_on_test: float | None
    readings_needed: list[str]
    unit_records: list[UnitRecord]
    non_relevant_count: int
    seal: str
    failure_ages: list[float]
    age_reached: float | None
    assumptions: list[str]

    _comments = {
        'summary': 'Where the run stands, in one sentence.',
        'id': 'Its id.',
        'name': 'Its name.',
        'labels': 'Its labels.',
        'verdict': 'Its verdict.',
        'total_time': "Total time on test. With a plan's Weibull shape it is a sum of time^shape.",
        'failure_count': 'Failures that count, or failed trials.',
        'trials': 'For a pass/fail run: the trials that count.',
        'time': 'The latest time in the log. On meters, the longest that a unit has run.',
        'running_units': 'Units that are running at that time.',
        'time_to_accept': 'While it continues: the failure-free total time, or the passed trials, still needed to accept.',
        'duration_to_accept': 'The same for each of the units that are running. Under NUT, for the one that has run least.',
        'failures_to_reject': 'While it continues: how many more failures, were they to come now, would reject.',
        'decision': 'Where the boundary was crossed.',
        'mtbf': 'The MTBF, or mean life, at the use condition. After a staged or sequential stop it is that at the decision, with bounds that allow for the stopping rule.',
        'fraction': 'For a pass/fail run: the fraction defective, likewise.',
        'confidence': 'The confidence level of those two-sided bounds.',
        'exactness': 'How far it can be relied on.',
        'scheme': 'What becomes of failed units: U, R or M. Empty for a pass/fail run.',
        'time_unit': 'The label of the unit of time.',
        'sequence': 'Events in the log.',
        'log_hash': "A SHA-256 chain over the run's definition and every event, in hexadecimal.",
        'created_at': 'When it was started, in RFC 3339 and UTC.',
        'created_by': 'By whom.',
        'closed': 'Whether it is frozen.',
        'closed_at': 'When it was closed.',
        'closed_by': 'By whom.',
        'closing_note': 'What was noted on closing it.',
        'units': 'The serial numbers that it was started with.',
        'failure_totals': 'The total time, or the trial, at each of the first 10,000 failures: the steps of the staircase. With more than 100 units on meters there may be fewer.',
        'history': 'Each change of verdict, oldest first.',
        'plan': 'The plan as it was at the start.',
        'notes': 'What the reader should know, such as a gap in the log.',
        'conclusion': 'Whether the requirement was shown, such as "Shown: MTBF of at least 5,000 h, with 90% confidence". Empty without a plan.',
        'shown': 'What the data show: at the decision, or so far. Unset until there is time on test.',
        'all_data': 'What all the data show, when failures follow the decision.',
        'clock': 'How its time is kept. Unset for a pass/fail run.',
        'started_at': 'When the test began, with its offset. Empty if that was not given.',
        'time_zone': 'The zone of its dates and times.',
        'await_restart': "Whether a failed unit's place earns nothing until its restart is logged.",
        'time_on_test': "The units' times added up. Unlike total_time it is a time under any Weibull shape. Unset for trials.",
        'readings_needed': 'On meters: the first 1,000 units that must be read before the failures can be placed, and a verdict that depends on them given.',
        'unit_records': 'The first 10,000 units, replacements included, each with its time.',
        'non_relevant_count': 'Failures that are not relevant, and so not in failure_count.',
        'seal': 'A SHA-256 over who started the run and when, and once it is closed over log_hash and the closing too.',
        'failure_ages': "Under NUT, which ends by the units' age: the age at each of the first 10,000 failures, in rising order.",
        'age_reached': 'Under NUT: the age that every unit still on test has reached.',
        'assumptions': "What the verdict and the bounds take for granted, in plain words. The failures are tested against a constant rate, or the plan's Weibull shape. A failed test is also in the notes, and changes no verdict.",
    }


class StartRunRequest(Result):
    'Starts a run. The same run_id with the same content again returns the run; with other content it is an error.'

    run_id: str
    name: str
    labels: dict[str, str]
    plan: Plan | None
    units: int | None
    serial_numbers: list[str]
    scheme: str
    pass_fail: bool
    time_unit: str
    clock: str | None
    started_at: str
    time_zone: str
    await_restart: bool
    late_units: list[str]
    meter_starts: dict[str, float]
    product: str
    lot: str
    customer: str

    _comments = {
        'run_id': "The run's id: 1 to 200 letters, digits and ._:- signs. Default: a random one, which makes a retry unsafe.",
        'name': 'A name for people.',
        'labels': 'Labels to find it by; each name and value at most 200 characters.',
        'plan': 'The plan. Its results are computed afresh. Leave it out to only collect data.',
        'units': 'The number of units, which are then called "1", "2" and so on. Default: the plan\'s.',
        'serial_numbers': "In place of that, the units' serial numbers; each 1 to 200 characters.",
        'scheme': "Without a plan: U, R or M, or a scheme's code. Default: U.",
        'pass_fail': 'Without a plan: the run records pass/fail trials and not times.',
        'time_unit': "A label for the unit of time. Default: the plan's. A calendar counts in hours, unless this is s, min, days or weeks.",
        'clock': 'How time is kept. Default: SHARED.',
        'started_at': "When the test began, written as an event's `at`. Required on a calendar. On meters it places the failures that come before the first read-out; without it the start is estimated from the readings.",
        'time_zone': 'The IANA name of the lab\'s zone, such as "Europe/Berlin". Without one, every moment needs its offset.',
        'await_restart': "Under R, or M on meters: a failed unit's place earns nothing until its restart is logged.",
        'late_units': 'Those of the units that earn nothing until their start is logged, or until they replace another.',
        'meter_starts': 'On meters: what each meter read at the start, by serial number; at least 0. Default: 0.',
        'product': 'The product on test. It is kept as the label "product".',
        'lot': 'The lot. It is kept as the label "lot".',
        'customer': 'The customer. It is kept as the label "customer".',
    }


class StartRunResponse(Result):
    'A started run.'

    run: Run | None

    _comments = {
        'run': 'The run.',
    }


class RecordEventsRequest(Result):
    'Records one event, or several together: all of them or none.'

    run_id: str
    events: list[Event]
    validate_only: bool

    _comments = {
        'run_id': 'The run. Required.',
        'events': 'One or more events, in any order of time.',
        'validate_only': 'Only say what the events would do, and store nothing.',
    }


class RecordEventsResponse(Result):
    'Where the run stands once the events are durable, or with validate_only where it would stand.'

    verdict: str | None
    total_time: float
    failure_count: int
    receipts: list[Receipt]
    notes: list[str]
    summary: str
    time_on_test: float | None
    credited: float | None
    needs_confirmation: bool
    readings_needed: list[str]

    _comments = {
        'verdict': "The run's verdict.",
        'total_time': "Its total time on test. With a plan's Weibull shape it is a sum of time^shape.",
        'failure_count': 'Its failures.',
        'receipts': 'One receipt per event, in order.',
        'notes': 'What the sender should know, such as a gap in the log.',
        'summary': 'What these events do, such as "This credits 33,480 unit-hours and accepts."',
        'time_on_test': "The units' times added up. Unset for trials.",
        'credited': 'How much of that these events add; negative if they take some back.',
        'needs_confirmation': 'True when they change the verdict, move the clock far or look mistyped, so that a person should confirm them.',
        'readings_needed': 'On meters: the first 1,000 units that must be read, as in Run.',
    }


class ImportEventsRequest(Result):
    'Imports a sheet with a row per event or reading, or with a column per unit. Rows that the log already holds are left out, so it is safe to repeat.'

    run_id: str
    content: bytes
    options: ReadOptions | None
    validate_only: bool
    changed_rows: str | None
    opening_readings: bool | None
    operator: str

    _comments = {
        'run_id': 'The run. Required.',
        'content': "The file's bytes: text, xlsx, xls or ods. Required.",
        'options': 'How to read it.',
        'validate_only': 'Only say how it was read and what it would do, and store nothing.',
        'changed_rows': 'What to do with rows that have changed since they were recorded. Default: refuse.',
        'opening_readings': "On meters: each unit's first reading in the sheet is what its meter read at the start. Default: false, but a first reading far above the gain that follows it is refused until this is set.",
        'operator': 'Who reports the rows that name nobody.',
    }


class ChangedRow(Result):
    'A row that differs from the event that it was recorded as.'

    row: int
    sequence: int
    message: str

    _comments = {
        'row': "The file's row, from 1.",
        'sequence': "The event's place in the log.",
        'message': 'What differs, in one sentence.',
    }


class ImportEventsResponse(Result):
    'What an import did, or with validate_only would do.'

    summary: str
    verdict: str | None
    added: int
    repeated: int
    changed: list[ChangedRow]
    events: list[Event]
    recorded: RecordEventsResponse | None
    preview: TablePreview | None
    sha256: str
    notes: list[str]
    doubts: list[Doubt]

    _comments = {
        'summary': 'What the sheet holds and what that does to the run.',
        'verdict': "The run's verdict afterwards.",
        'added': 'Events that are added to the log.',
        'repeated': "The sheet's events that the log already held.",
        'changed': 'The first 100 rows that have changed.',
        'events': 'The first 200 events that are added.',
        'recorded': 'Where the run stands afterwards, without receipts.',
        'preview': 'The role of each column, and its first cells.',
        'sha256': "The SHA-256 of the file's bytes, in hexadecimal.",
        'notes': 'What was assumed in reading it, and what the sender should know of the run.',
        'doubts': 'What was set aside or guessed, and could change the verdict.',
    }


class VerifyRunRequest(Result):
    'Checks a stored run.'

    run_id: str
    expected_hash: str

    _comments = {
        'run_id': 'The run. Required.',
        'expected_hash': 'A log_hash or seal that was kept elsewhere, as on a printed report; at least its first 16 digits. Only this shows up someone who changed the database and worked all its hashes out again.',
    }


class VerifyRunResponse(Result):
    'Whether a stored run is as Lifetest wrote it.'

    summary: str
    intact: bool
    problems: list[str]
    sequence: int
    log_hash: str
    seal: str

    _comments = {
        'summary': 'The outcome in one sentence.',
        'intact': 'True when nothing was found wrong.',
        'problems': 'What is wrong, at most 20 things.',
        'sequence': 'Events that were checked.',
        'log_hash': 'The hash of the definition and the events as they are stored now.',
        'seal': 'The stored seal.',
    }


class Receipt(Result):
    'Proof that an event is in the log.'

    event_id: str
    sequence: int
    repeated: bool

    _comments = {
        'event_id': "The event's id.",
        'sequence': 'Its place in the log.',
        'repeated': 'True when it was there already.',
    }


class StreamEventsRequest(Result):
    'One event on a stream.'

    run_id: str
    event: Event | None

    _comments = {
        'run_id': 'The run. Required.',
        'event': 'The event. Required.',
    }


class StreamEventsResponse(Result):
    'The answer to one event on a stream.'

    recorded: RecordEventsResponse | None
    error: Error | None

    _comments = {
        'recorded': 'It is recorded.',
        'error': 'It was refused, and changed nothing.',
    }


class CloseRunRequest(Result):
    'Freezes a run. Closing it again changes nothing.'

    run_id: str
    note: str

    _comments = {
        'run_id': 'The run. Required.',
        'note': 'Why it is closed.',
    }


class CloseRunResponse(Result):
    'A closed run.'

    run: Run | None

    _comments = {
        'run': 'The run.',
    }


class GetRunRequest(Result):
    'Asks for a run.'

    run_id: str
    confidence: float | None

    _comments = {
        'run_id': 'The run. Required.',
        'confidence': 'Confidence level of the two-sided bounds, in (0, 1). Default: 0.9.',
    }


class GetRunResponse(Result):
    'A run.'

    run: Run | None

    _comments = {
        'run': 'The run.',
    }


class ListRunsRequest(Result):
    'Asks for runs that match every filter given.'

    verdict: str | None
    closed: bool | None
    labels: dict[str, str]
    name_contains: str
    page_size: int | None
    page_token: str

    _comments = {
        'verdict': 'Only runs with this verdict.',
        'closed': 'Only closed runs, or only open ones.',
        'labels': 'Only runs with all these labels.',
        'name_contains': 'Only runs whose name holds this text.',
        'page_size': 'Runs per page, from 1 to 1,000. Default: 50.',
        'page_token': 'The next_page_token of the page before.',
    }


class ListRunsResponse(Result):
    'A page of runs.'

    runs: list[RunListing]
    next_page_token: str

    _comments = {
        'runs': 'The runs, newest first.',
        'next_page_token': 'Asks for the next page; empty on the last.',
    }


class RunListing(Result):
    'A run in a list.'

    id: str
    name: str
    verdict: str | None
    total_time: float
    failure_count: int
    sequence: int
    closed: bool
    created_at: str
    labels: dict[str, str]
    time_unit: str
    time_on_test: float | None

    _comments = {
        'id': 'Its id.',
        'name': 'Its name.',
        'verdict': 'Its verdict.',
        'total_time': "Its total time on test. With a plan's Weibull shape it is a sum of time^shape.",
        'failure_count': 'Its failures.',
        'sequence': 'Events in its log.',
        'closed': 'Whether it is frozen.',
        'created_at': 'When it was started, in RFC 3339 and UTC.',
        'labels': 'Its labels.',
        'time_unit': 'The label of its unit of time.',
        'time_on_test': "The units' times added up. Unset for trials, and for a run with a Weibull shape that was last written under schema 1.",
    }


class ListEventsRequest(Result):
    "Asks for part of a run's log."

    run_id: str
    after_sequence: int
    page_size: int | None
    page_token: str

    _comments = {
        'run_id': 'The run. Required.',
        'after_sequence': 'Only events after this place in the log, at least 0.',
        'page_size': 'Events per page, from 1 to 1,000. Default: 1,000.',
        'page_token': 'The next_page_token of the page before.',
    }


class ListEventsResponse(Result):
    "A page of a run's log."

    events: list[Event]
    next_page_token: str
    notes: list[str]

    _comments = {
        'events': 'The events, in the order recorded.',
        'next_page_token': 'Asks for the next page; empty on the last.',
        'notes': 'Which of these events do not match their hashes, if any.',
    }


class WatchRunRequest(Result):
    'Asks to follow a run.'

    run_id: str
    after_sequence: int

    _comments = {
        'run_id': 'The run. Required.',
        'after_sequence': 'To resume: the sequence of the last response received. 0 sends the whole log first.',
    }


class WatchRunResponse(Result):
    'News of a run.'

    run: Run | None
    events: list[Event]
    sequence: int

    _comments = {
        'run': "The run as it is now, without its plan, its units and its failures' totals and ages.",
        'events': 'The next events of the log, each sent once.',
        'sequence': 'The place in the log that has now been sent.',
    }


class ExportRunRequest(Result):
    "Asks for a run's log as CSV."

    run_id: str

    _comments = {
        'run_id': 'The run. Required.',
    }


class ExportRunResponse(Result):
    "A run's log as CSV."

    csv: str

    _comments = {
        'csv': 'A header and one row per event. Text that a spreadsheet would run as a formula has an apostrophe before it. The columns at, relevant, reclassifies and replacement follow the others if any event has one of them.',
    }


class GetRunDataRequest(Result):
    "Asks for a run's lives."

    run_id: str

    _comments = {
        'run_id': 'The run. Required.',
    }


class GetRunDataResponse(Result):
    "A run's lives."

    data: LifeData | None
    histories: list[History]

    _comments = {
        'data': 'One row per life, in the time that it ran. Each replacement, repair or restart begins a new life.',
        'histories': "Under M: each unit's failures in its own time in operation.",
    }
