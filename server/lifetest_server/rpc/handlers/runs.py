import re
import secrets
from collections.abc import Iterator
from dataclasses import fields, replace

from google.protobuf import json_format

from lifetest.v1 import acceptance_pb2, plan_pb2
from lifetest.v1 import runs_pb2 as pb
from lifetest_server import checks
from lifetest_server.errors import ConflictError, InvalidInputError, RefusalError, UnavailableError
from lifetest_server.estimate import Level
from lifetest_server.reports.csv_text import csv_text
from lifetest_server.rpc.context import Context
from lifetest_server.rpc.conversion import arguments, respond
from lifetest_server.rpc.plan_conversion import plan_definition
from lifetest_server.rpc.screening import screen_request
from lifetest_server.rpc.stored_runs import plan_message, run_message
from lifetest_server.runs import limits
from lifetest_server.runs.events import EventKind
from lifetest_server.runs.lives import run_histories, run_life_data
from lifetest_server.runs.setup import checked_name, set_up
from lifetest_server.store.records import Definition, LogEntry

_POLL_SECONDS = 0.2
_LISTED = ("id", "name", "verdict", "total_time", "failure_count", "sequence", "created_at", "time_unit")


def start_run(request: pb.StartRunRequest, context: Context) -> pb.StartRunResponse:
    run = _definition(request, _plan_as_run(request, context) if request.HasField("plan") else None)
    stored = context.store().start(run, context.caller_name)
    plans = [message and plan_definition(message) for message in (plan_message(stored), plan_message(run))]
    if replace(stored, plan="") != replace(run, plan="") or plans[0] != plans[1]:
        raise ConflictError(f"{run.id!r} is already the id of a run with other content", "run_id")
    return pb.StartRunResponse(run=_run(run.id, context))


def record_events(request: pb.RecordEventsRequest, context: Context) -> pb.RecordEventsResponse:
    limits.BATCH.check(len(request.events), "events")
    entries = [_entry(event) for event in checks.given(request.events or None, "events")]
    return respond(pb.RecordEventsResponse, context.store().record(request.run_id, entries, context.caller_name))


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
    size, filters = _page_size(request, 50), arguments(request, "page_size", "page_token", "labels")
    limits.LABELS.check(len(request.labels), "labels")
    found = context.store().matching(size + 1, _position(request.page_token), wanted_labels=request.labels, **filters)
    runs = [
        {name: getattr(head, name) for name in _LISTED} | {"closed": bool(head.closed_at), "labels": labels}
        for head, labels in found[:size]
    ]
    token = str(found[size - 1][0].number) if len(found) > size else ""
    return respond(pb.ListRunsResponse, {"runs": runs, "next_page_token": token})


def list_events(request: pb.ListEventsRequest, context: Context) -> pb.ListEventsResponse:
    after = _position(request.page_token) or checks.non_negative(request.after_sequence, "after_sequence")
    head = context.store().head(request.run_id)
    events = context.store().log(head, after, _page_size(request, limits.PAGE_SIZE.most))
    token = str(events[-1].sequence) if events and events[-1].sequence < head.sequence else ""
    return respond(pb.ListEventsResponse, {"events": events, "next_page_token": token})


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


def export_run(request: pb.ExportRunRequest, context: Context) -> pb.ExportRunResponse:
    head = context.store().head(request.run_id)
    names = ["sequence", *(field.name for field in fields(LogEntry) if field.name != "sequence")]
    parts, size = [csv_text([names])], 0
    for after in range(0, head.sequence, limits.PAGE_SIZE.most):
        entries = context.store().log(head, after, limits.PAGE_SIZE.most)
        parts.append(csv_text([getattr(entry, name) for name in names] for entry in entries))
        size += len(parts[-1])
        limits.EXPORT_BYTES.check(size, "run_id")
        context.pause(0)
    return pb.ExportRunResponse(csv="".join(parts))


def get_run_data(request: pb.GetRunDataRequest, context: Context) -> pb.GetRunDataResponse:
    with context.store().opened(request.run_id) as stored:
        data = run_life_data(stored.replay.timeline, stored.head.time_unit)
        histories = run_histories(stored.replay.timeline)
    return respond(pb.GetRunDataResponse, {"data": data, "histories": histories})


def _run(run_id: str, context: Context, level: Level | None = None) -> pb.Run:
    with context.store().opened(run_id) as stored:
        return run_message(stored, level or Level())


def _plan_as_run(request: pb.StartRunRequest, context: Context) -> plan_pb2.Plan:
    """Evaluated afresh. Risks that rest on total time hold for other units too, so the rule is restated for those."""
    plan = _evaluated(request.plan, context)
    units, defined = request.units or len(request.serial_numbers), plan_definition(plan)
    if defined.counts_trials or defined.parsed_scheme.binomial or not plan.units or units <= 0 or units == plan.units:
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
    limits.LABELS.check(len(request.labels), "labels")
    for name, value in request.labels.items():
        limits.NAME_LENGTH.check(max(len(checked_name(name, "labels")), len(value)), "labels")
    units = request.units if request.HasField("units") else None
    setup = set_up(
        plan_definition(plan) if plan else None, units, request.serial_numbers, request.scheme, request.pass_fail
    )
    return Definition(
        request.run_id or secrets.token_hex(8),
        request.name,
        dict(request.labels),
        setup.failed.value if setup.failed else "",
        request.time_unit or (plan.time_unit if plan else ""),
        setup.units,
        json_format.MessageToJson(plan, preserving_proto_field_name=True, indent=None) if plan else "",
    )


def _entry(event: pb.Event) -> LogEntry:
    entry = LogEntry(**arguments(event, "sequence", "recorded_at", "recorded_by"))
    checked_name(entry.event_id, "event_id")
    for name in ("unit", "mode", "operator"):
        limits.NAME_LENGTH.check(len(getattr(entry, name)), name)
    limits.NOTE_LENGTH.check(len(entry.note), "note")
    if checks.given(entry.kind or None, "kind") == EventKind.VOID and not entry.note.strip():
        raise InvalidInputError("is required: say why the event is void", "note")
    # Minus zero would not come back from every database as it went in.
    return entry if entry.time is None else replace(entry, time=entry.time + 0.0)


def _page_size(request: pb.ListRunsRequest | pb.ListEventsRequest, default: int) -> int:
    size = checks.positive(request.page_size, "page_size") if request.HasField("page_size") else default
    limits.PAGE_SIZE.check(size, "page_size")
    return size


def _position(token: str) -> int | None:
    if not re.fullmatch(r"[0-9]{0,9}", token):
        raise InvalidInputError("is not one that this server gave out", "page_token")
    return int(token) if token else None
