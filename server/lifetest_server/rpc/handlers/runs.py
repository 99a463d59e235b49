import re
import secrets
from collections.abc import Iterator
from dataclasses import fields, replace
from datetime import UTC, datetime

from google.protobuf import json_format

from lifetest.v1 import acceptance_pb2, plan_pb2
from lifetest.v1 import runs_pb2 as pb
from lifetest_server.basics import checks
from lifetest_server.basics.errors import ConflictError, InvalidInputError, RefusalError, UnavailableError
from lifetest_server.basics.estimate import Level
from lifetest_server.basics.prose import counted
from lifetest_server.presentation.csv_text import csv_text
from lifetest_server.rpc import importing
from lifetest_server.rpc.context import Context
from lifetest_server.rpc.conversion import arguments, respond
from lifetest_server.rpc.event_entries import checked_entry, dated
from lifetest_server.rpc.paging import page_size, position
from lifetest_server.rpc.plan_conversion import plan_definition
from lifetest_server.rpc.screening import screen_request
from lifetest_server.rpc.stored_runs import event_fields, plan_message, run_message, timekeeping_text
from lifetest_server.runs import limits
from lifetest_server.runs.lives import run_histories, run_life_data
from lifetest_server.runs.setup import Timekeeping, checked_name, set_up, with_timekeeping
from lifetest_server.store.records import LATER_FIELDS, Definition, LogEntry
from lifetest_server.tables.options import ReadOptions

_POLL_SECONDS = 0.2
_LISTED = (
    "id",
    "name",
    "verdict",
    "total_time",
    "time_on_test",
    "failure_count",
    "sequence",
    "created_at",
    "time_unit",
)


def start_run(request: pb.StartRunRequest, context: Context) -> pb.StartRunResponse:
    run = _definition(request, _plan_as_run(request, context) if request.HasField("plan") else None)
    stored = context.store().start(run, context.caller_name)
    plans = [plan_definition(message) if message else None for message in (plan_message(stored), plan_message(run))]
    if plans[0] and plans[1] and plans[0].stated_as is None:
        # A run that was started under schema 1 doesn't know its terms.
        plans[1] = replace(plans[1], stated_as=None, mission_time=None, life_fraction=None)
    if replace(stored, plan="") != replace(run, plan="") or plans[0] != plans[1]:
        raise ConflictError(f"{run.id!r} is already the id of a run with other content", "run_id")
    return pb.StartRunResponse(run=_run(run.id, context))


def record_events(request: pb.RecordEventsRequest, context: Context) -> pb.RecordEventsResponse:
    limits.BATCH.check(len(request.events), "events")
    entries = [_entry(event) for event in checks.given(request.events or None, "events")]
    recorded = context.store().record(
        request.run_id,
        lambda timeline, _: [dated(entry, timeline.setup) for entry in entries],
        context.caller_name,
        request.validate_only,
    )
    return respond(pb.RecordEventsResponse, vars(recorded.effect) | {"receipts": recorded.receipts})


def import_events(request: pb.ImportEventsRequest, context: Context) -> pb.ImportEventsResponse:
    asked = importing.Import(**arguments(request, options=lambda options: ReadOptions.named(**arguments(options))))
    return respond(pb.ImportEventsResponse, importing.import_events(asked, context))


def stream_events(request: pb.StreamEventsRequest, context: Context) -> pb.StreamEventsResponse:
    try:
        screen_request(request.event, "event.")
        recorded = record_events(pb.RecordEventsRequest(run_id=request.run_id, events=[request.event]), context)
    except UnavailableError:
        raise
    except RefusalError as refusal:
        return respond(pb.StreamEventsResponse, {"error": refusal})
    return pb.StreamEventsResponse(recorded=recorded)


def close_run(request: pb.CloseRunRequest, context: Context) -> pb.CloseRunResponse:
    context.store().close(request.run_id, request.note, context.caller_name)
    return pb.CloseRunResponse(run=_run(request.run_id, context))


def get_run(request: pb.GetRunRequest, context: Context) -> pb.GetRunResponse:
    return pb.GetRunResponse(run=_run(request.run_id, context, Level(**arguments(request, "run_id"))))


def list_runs(request: pb.ListRunsRequest, context: Context) -> pb.ListRunsResponse:
    size, filters = page_size(request, 50), arguments(request, "page_size", "page_token", "labels")
    limits.LABELS.check(len(request.labels), "labels")
    found = context.store().matching(size + 1, position(request.page_token), wanted_labels=request.labels, **filters)
    runs = [
        {name: getattr(head, name) for name in _LISTED} | {"closed": bool(head.closed_at), "labels": labels}
        for head, labels in found[:size]
    ]
    token = str(found[size - 1][0].number) if len(found) > size else ""
    return respond(pb.ListRunsResponse, {"runs": runs, "next_page_token": token})


def list_events(request: pb.ListEventsRequest, context: Context) -> pb.ListEventsResponse:
    after = position(request.page_token) or checks.non_negative(request.after_sequence, "after_sequence")
    head = context.store().head(request.run_id)
    events, problems = context.store().checked_log(head, after, page_size(request, limits.PAGE_SIZE.most))
    token = str(events[-1].sequence) if events and events[-1].sequence < head.sequence else ""
    listed = [event_fields(entry) for entry in events]
    return respond(pb.ListEventsResponse, {"events": listed, "next_page_token": token, "notes": problems})


def watch_run(request: pb.WatchRunRequest, context: Context) -> Iterator[pb.WatchRunResponse]:
    """It polls, since the next event may be written by any replica."""
    store, sent, first = context.store(), checks.non_negative(request.after_sequence, "after_sequence"), True
    while True:
        head = store.head(request.run_id)
        if sent > head.sequence:
            raise InvalidInputError(f"is beyond the log, which ends at {head.sequence}", "after_sequence")
        if first or head.sequence > sent or head.closed_at:
            with store.opened(request.run_id) as stored:
                head, run = stored.head, run_message(stored, Level(), whole=False)
            events = store.log(head, sent, limits.PAGE_SIZE.most)
            sent, first = sent + len(events), False
            yield respond(pb.WatchRunResponse, {"run": run, "events": events, "sequence": sent})
        if head.closed_at and sent == head.sequence:
            return
        context.pause(_POLL_SECONDS if sent == head.sequence else 0)


def verify_run(request: pb.VerifyRunRequest, context: Context) -> pb.VerifyRunResponse:
    expected = request.expected_hash.strip().lower()
    if not re.fullmatch(r"([0-9a-f]{16,64})?", expected):
        raise InvalidInputError("must be 16 to 64 hexadecimal digits, as a report prints them", "expected_hash")
    rows, found = context.store().audited(request.run_id)
    states = [rows.head.seal, rows.definition.hash, *rows.hashes]
    matched = next((place for place, state in enumerate(states) if str(state).startswith(expected)), None)
    problems = found.problems + ["The run has never had the hash that was expected."] * (matched is None)
    summary = f"Intact: its definition, {counted(len(rows.log), 'event')}, its verdicts and its seal are as recorded."
    if problems:
        summary = f"Not intact: the run was changed outside Lifetest, or the database is damaged. {problems[0]}"
    elif matched and matched <= len(rows.log):
        summary += f" The expected hash covers the first {matched - 1:,}; the others came later."
    stored = {"sequence": len(rows.log), "log_hash": found.log_hash, "seal": str(rows.head.seal)}
    return respond(pb.VerifyRunResponse, {"summary": summary, "intact": not problems, "problems": problems, **stored})


def export_run(request: pb.ExportRunRequest, context: Context) -> pb.ExportRunResponse:
    _, log = context.store().intact(request.run_id)
    left_out = ("sequence", *(() if any(entry.later_fields for entry in log) else LATER_FIELDS))
    names = ["sequence", *(field.name for field in fields(LogEntry) if field.name not in left_out)]
    parts, size = [csv_text([names])], 0
    for start in range(0, len(log), limits.PAGE_SIZE.most):
        entries = log[start : start + limits.PAGE_SIZE.most]
        parts.append(csv_text([getattr(entry, name) for name in names] for entry in entries))
        size += len(parts[-1])
        limits.EXPORT_BYTES.check(size, "run_id")
        context.pause(0)
    return pb.ExportRunResponse(csv="".join(parts))


def get_run_data(request: pb.GetRunDataRequest, context: Context) -> pb.GetRunDataResponse:
    timeline = context.store().intact(request.run_id)[0].replay.timeline
    return respond(pb.GetRunDataResponse, {"data": run_life_data(timeline), "histories": run_histories(timeline)})


def _run(run_id: str, context: Context, level: Level | None = None) -> pb.Run:
    with context.store().opened(run_id) as stored:
        return run_message(stored, level or Level())


def _plan_as_run(request: pb.StartRunRequest, context: Context) -> plan_pb2.Plan:
    """Evaluated afresh. Risks that rest on total time hold for other units too, so the rule is restated for those."""
    plan = _evaluated(request.plan, context)
    units, defined = request.units or len(request.serial_numbers), plan_definition(plan)
    if defined.has_fractions or defined.parsed_scheme.binomial or not plan.units or units <= 0 or units == plan.units:
        return plan
    plan.units = units
    plan.ClearField("duration")
    return _evaluated(plan, context)


def _evaluated(plan: plan_pb2.Plan, context: Context) -> plan_pb2.Plan:
    response: acceptance_pb2.EvaluatePlanResponse = context.call(acceptance_pb2.EvaluatePlanRequest(plan=plan))
    return response.plan


def _definition(request: pb.StartRunRequest, plan: plan_pb2.Plan | None) -> Definition:
    if not re.fullmatch(r"[\w.:-]{0,200}", request.run_id, re.ASCII):
        raise InvalidInputError("may hold up to 200 letters, digits and ._:- signs", "run_id")
    units = request.units if request.HasField("units") else None
    setup = set_up(
        plan_definition(plan) if plan else None, units, request.serial_numbers, request.scheme, request.pass_fail
    )
    given = arguments(request, "plan")
    keeping = Timekeeping(**{field.name: given[field.name] for field in fields(Timekeeping) if field.name in given})
    setup = with_timekeeping(setup, keeping, request.time_unit, datetime.now(UTC))
    return Definition(
        request.run_id or secrets.token_hex(8),
        request.name,
        _labels(request),
        setup.failed.value if setup.failed else "",
        setup.time_unit,
        setup.units,
        json_format.MessageToJson(plan, preserving_proto_field_name=True, indent=None) if plan else "",
        timekeeping_text(setup.keeping),
    )


def _labels(request: pb.StartRunRequest) -> dict[str, str]:
    labels = dict(request.labels)
    for name in ("product", "lot", "customer"):
        if (value := getattr(request, name)) and labels.setdefault(name, value) != value:
            raise InvalidInputError(f"differs from the label {name!r}; give one of them", name)
    limits.LABELS.check(len(labels), "labels")
    for name, value in labels.items():
        limits.NAME_LENGTH.check(max(len(checked_name(name, "labels")), len(value)), "labels")
    return labels


def _entry(event: pb.Event) -> LogEntry:
    entry = LogEntry(**arguments(event, "sequence", "recorded_at", "recorded_by"))
    checked_name(entry.event_id, "event_id")
    return checked_entry(entry)
