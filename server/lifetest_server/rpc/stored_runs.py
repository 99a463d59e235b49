"""Stored runs as messages, and a stored definition as the mathematics needs it."""

import json
from dataclasses import asdict, replace
from typing import Any

from google.protobuf import json_format

from lifetest.v1 import plan_pb2, runs_pb2
from lifetest_server.basics.estimate import Level
from lifetest_server.basics.scheme import Failed
from lifetest_server.planning.shapes.ranged import at_least_shape
from lifetest_server.planning.validation import completed
from lifetest_server.rpc.conversion import respond
from lifetest_server.rpc.plan_conversion import plan_definition
from lifetest_server.runs.assumptions import run_assumptions
from lifetest_server.runs.estimate import estimate_run
from lifetest_server.runs.events import EventKind
from lifetest_server.runs.notes import run_notes
from lifetest_server.runs.setup import Setup, Timekeeping
from lifetest_server.runs.standing import decided_at, standing, steps
from lifetest_server.runs.unit_records import unit_records
from lifetest_server.runs.verdict import Decision, Verdict
from lifetest_server.store.audit import is_sealed
from lifetest_server.store.database import Database
from lifetest_server.store.records import Definition, LogEntry
from lifetest_server.store.run_store import RunStore, StoredRun

_ALTERED = "The stored run does not match its hashes: it was changed outside Lifetest, or the database is damaged."
_FROM_THE_HEAD = ("id", "sequence", "log_hash", "seal", "created_at", "created_by", "closed_at", "closed_by")


def open_store(url: str | None) -> RunStore:
    return RunStore(Database(url), _setup)


def plan_message(definition: Definition) -> plan_pb2.Plan | None:
    return json_format.Parse(definition.plan, plan_pb2.Plan()) if definition.plan else None


def timekeeping_text(keeping: Timekeeping) -> str:
    usual = asdict(Timekeeping())
    stated = {name: value for name, value in asdict(keeping).items() if value != usual[name]}
    return json.dumps(stated, sort_keys=True) if stated else ""


def event_fields(entry: LogEntry) -> dict[str, Any]:
    """An altered log can still be listed, even with a kind that there is not."""
    return vars(entry) | {"kind": entry.kind if entry.kind in list(EventKind) else None}


def run_message(stored: StoredRun, level: Level, whole: bool = True) -> runs_pb2.Run:
    head, replay = stored.head, stored.replay
    definition, timeline = replay.definition, replay.timeline
    keeping, decision = timeline.setup.keeping, timeline.progress.decision
    altered = replay.hash != head.log_hash or bool(replay.problems) or not is_sealed(head)
    history = [change for change in stored.history if change.verdict in list(Verdict)]
    assumptions = run_assumptions(timeline)
    fields = {
        **{name: getattr(head, name) for name in (*_FROM_THE_HEAD, "closing_note")},
        **{name: getattr(definition, name) for name in ("name", "labels", "scheme", "time_unit")},
        **{name: getattr(keeping, name) for name in ("started_at", "time_zone", "await_restart")},
        **vars(standing(timeline)),
        **vars(estimate_run(timeline, level)),
        "clock": keeping.clock if definition.scheme else None,
        "non_relevant_count": timeline.non_relevant,
        "decision": decision and _place(decision) | {"at": decided_at(timeline, decision)},
        "closed": bool(head.closed_at),
        "history": [vars(change) | {"decision": change.decision and _place(change.decision)} for change in history],
        "notes": [" ".join([_ALTERED, *replay.problems[:3]])] * altered + run_notes(timeline) + assumptions.notes,
        "assumptions": assumptions.sentences,
    }
    if whole:
        fields |= {"units": definition.units, "unit_records": unit_records(timeline), "plan": plan_message(definition)}
        fields |= steps(timeline)
    return respond(runs_pb2.Run, fields)


def _place(decision: Decision) -> dict[str, Any]:
    return {name: getattr(decision, name) for name in ("time", "total_time", "failure_count")}


def _setup(definition: Definition) -> Setup:
    plan = None
    if message := plan_message(definition):
        # It was evaluated as the run started, so its risk is the server's own.
        risk = message.consumer_risk if message.HasField("consumer_risk") else None
        plan = replace(completed(plan_definition(message)), consumer_risk=risk)
    failed = Failed(definition.scheme) if definition.scheme else None
    keeping = Timekeeping(**json.loads(definition.timekeeping or "{}"))
    if plan and plan.shape_range:
        plan = completed(at_least_shape(plan))
    return Setup(plan, definition.units, failed, definition.time_unit, keeping)
