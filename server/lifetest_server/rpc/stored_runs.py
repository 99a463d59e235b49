"""Stored runs as messages, and a stored definition as the mathematics needs it."""

from typing import Any

from google.protobuf import json_format

from lifetest.v1 import plan_pb2, runs_pb2
from lifetest_server.estimate import Level
from lifetest_server.planning.validation import completed
from lifetest_server.rpc.conversion import respond
from lifetest_server.rpc.plan_conversion import plan_definition
from lifetest_server.runs.estimate import estimate_run
from lifetest_server.runs.progress import Decision
from lifetest_server.runs.setup import Setup
from lifetest_server.runs.standing import run_notes, standing
from lifetest_server.scheme import Failed
from lifetest_server.store.database import Database
from lifetest_server.store.records import Definition
from lifetest_server.store.run_store import RunStore, StoredRun

_MOST_STEPS = 10_000
_ALTERED = "The stored log does not match its hash: it was changed outside Lifetest, or the database is damaged."


def open_store(url: str | None) -> RunStore:
    return RunStore(Database(url), _setup)


def plan_message(definition: Definition) -> plan_pb2.Plan | None:
    return json_format.Parse(definition.plan, plan_pb2.Plan()) if definition.plan else None


def run_message(stored: StoredRun, level: Level, whole: bool = True) -> runs_pb2.Run:
    head, definition, timeline = stored.head, stored.replay.definition, stored.replay.timeline
    where = standing(timeline, definition.time_unit)
    kept = ("id", "name", "scheme", "time_unit", "sequence", "log_hash", "created_at", "created_by")
    fields = {
        **{name: getattr(head, name) for name in (*kept, "closed_at", "closed_by", "closing_note")},
        **vars(where),
        **vars(estimate_run(timeline, level)),
        "decision": _place(where.decision),
        "labels": definition.labels,
        "closed": bool(head.closed_at),
        "history": [vars(change) | {"decision": _place(change.decision)} for change in stored.history],
        "notes": [_ALTERED] * (stored.replay.hash != head.log_hash) + run_notes(timeline),
    }
    if whole:
        steps = timeline.failure_totals(_MOST_STEPS)
        fields |= {"units": definition.units, "failure_totals": steps, "plan": plan_message(definition)}
    return respond(runs_pb2.Run, fields)


def _place(decision: Decision | None) -> dict[str, Any] | None:
    return {name: getattr(decision, name) for name in ("time", "total_time", "failure_count")} if decision else None


def _setup(definition: Definition) -> Setup:
    message = plan_message(definition)
    plan = completed(plan_definition(message)) if message else None
    return Setup(plan, definition.units, Failed(definition.scheme) if definition.scheme else None)
