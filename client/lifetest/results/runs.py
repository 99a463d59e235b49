# Generated from lifetest/v1/runs.proto by `make generate`. Do not edit.
from __future__ import annotations

from lifetest.result import Result
from lifetest.results.common import Error
from lifetest.results.common import Estimate
from lifetest.results.life_data import LifeData
from lifetest.results.plan import Plan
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

    _comments = {
        'event_id': "The sender's id for it, unique within the run; 1 to 200 characters. Required.",
        'kind': 'What happened. Required.',
        'unit': "The unit's serial number. Required for a failure, withdrawal or restart; optional for a trial.",
        'time': 'The time on the test clock, at least 0. Required but for a void. Trials are taken in order of time, so their number will do; under a double or sequential plan no two may share one.',
        'mode': 'The failure mode.',
        'note': 'Free text. For a void it is the reason, and required.',
        'passed': 'For a trial, whether it passed. Required there.',
        'voids': 'For a void, the event_id of the event that no longer counts. Required there.',
        'operator': 'The person or rig that reports it, as the sender states.',
        'sequence': 'Set by the server: its place in the log, from 1.',
        'recorded_at': 'Set by the server: when it was recorded, in RFC 3339 and UTC.',
        'recorded_by': 'Set by the server: the name of the token or certificate that sent it, or "local".',
    }


class Decision(Result):
    'Where a boundary was crossed.'

    time: float
    total_time: float
    failure_count: int

    _comments = {
        'time': 'The time on the test clock, which may lie between two events.',
        'total_time': 'The total time on test, or the trials, by then.',
        'failure_count': 'The failures by then.',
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

    _comments = {
        'summary': 'Where the run stands, in one sentence.',
        'id': 'Its id.',
        'name': 'Its name.',
        'labels': 'Its labels.',
        'verdict': 'Its verdict.',
        'total_time': "Total time on test. With a plan's Weibull shape it is a sum of time^shape.",
        'failure_count': 'Failures that count, or failed trials.',
        'trials': 'For a pass/fail run: the trials that count.',
        'time': 'The latest time in the log.',
        'running_units': 'Units that are running at that time.',
        'time_to_accept': 'While it continues: the failure-free total time, or the passed trials, still needed to accept.',
        'duration_to_accept': 'The same in calendar time, with the units that are running.',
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
        'units': 'The serial numbers.',
        'failure_totals': 'The total time, or the trial, at each of the first 10,000 failures: the steps of the staircase.',
        'history': 'Each change of verdict, oldest first.',
        'plan': 'The plan as it was at the start.',
        'notes': 'What the reader should know, such as a gap in the log.',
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

    _comments = {
        'run_id': "The run's id: 1 to 200 letters, digits and ._:- signs. Default: a random one, which makes a retry unsafe.",
        'name': 'A name for people.',
        'labels': 'Labels to find it by; each name and value at most 200 characters.',
        'plan': 'The plan. Its results are computed afresh. Leave it out to only collect data.',
        'units': 'The number of units, which are then called "1", "2" and so on. Default: the plan\'s.',
        'serial_numbers': "In place of that, the units' serial numbers; each 1 to 200 characters.",
        'scheme': "Without a plan: U, R or M, or a scheme's code. Default: U.",
        'pass_fail': 'Without a plan: the run records pass/fail trials and not times.',
        'time_unit': "A label for the unit of time. Default: the plan's.",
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

    _comments = {
        'run_id': 'The run. Required.',
        'events': 'One or more events, in any order of time.',
    }


class RecordEventsResponse(Result):
    'Where the run stands once the events are durable.'

    verdict: str | None
    total_time: float
    failure_count: int
    receipts: list[Receipt]
    notes: list[str]

    _comments = {
        'verdict': "The run's verdict.",
        'total_time': 'Its total time on test.',
        'failure_count': 'Its failures.',
        'receipts': 'One receipt per event, in order.',
        'notes': 'What the sender should know, such as a gap in the log.',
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

    _comments = {
        'id': 'Its id.',
        'name': 'Its name.',
        'verdict': 'Its verdict.',
        'total_time': 'Its total time on test.',
        'failure_count': 'Its failures.',
        'sequence': 'Events in its log.',
        'closed': 'Whether it is frozen.',
        'created_at': 'When it was started, in RFC 3339 and UTC.',
        'labels': 'Its labels.',
        'time_unit': 'The label of its unit of time.',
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

    _comments = {
        'events': 'The events, in the order recorded.',
        'next_page_token': 'Asks for the next page; empty on the last.',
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
        'run': 'The run as it is now, without its plan, units and failure totals.',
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
        'csv': 'A header and one row per event. Text that a spreadsheet would run as a formula has an apostrophe before it.',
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
        'data': 'One row per life on the test clock. Each replacement, repair or restart begins a new life.',
        'histories': "Under M: each unit's failures in its own time in operation.",
    }
