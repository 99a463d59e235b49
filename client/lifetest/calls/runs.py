"""Test runs. Ids are made here, before the first attempt, so that a retry can't double anything."""

import secrets
from collections.abc import Iterable, Mapping
from datetime import datetime
from typing import Any, TypedDict, Unpack

from lifetest.calls.binding import returns
from lifetest.calls.tables import File, ReadOptions, table_fields
from lifetest.errors import LifetestError
from lifetest.frames import Frame, rows_of
from lifetest.messages import build, without
from lifetest.result import Result, wrap
from lifetest.results import runs
from lifetest.results.life_data import LifeData
from lifetest.results.plan import Plan
from lifetest.results.sizing import PlanDemonstrationResponse
from lifetest.results.studies import Study
from lifetest.v1 import runs_pb2


class Event(TypedDict, total=False):
    """See the Event message. Give an `event_id` of your own to make repeats harmless across restarts too."""

    kind: str
    unit: str | int | None
    time: float | None
    event_id: str | None
    mode: str | None
    note: str | None
    passed: bool | None
    voids: str | None
    operator: str | None
    at: str | datetime | None
    relevant: bool | None
    reclassifies: str | None
    replacement: str | int | None


def new_id() -> str:
    return secrets.token_hex(8)


class RunCalls:
    @returns(
        runs.Run,
        plan="A plan, or a saved study of one. Leave it out to only collect data.",
        units="The number of units, or their serial numbers. Default: the plan's number.",
        run_id="The run's id: 1 to 200 letters, digits and ._:- signs. Default: a random one.",
    )
    @staticmethod
    def start_run(
        plan: Plan | PlanDemonstrationResponse | Study | None = None,
        *,
        units: int | Iterable[str] | None = None,
        name: str | None = None,
        labels: Mapping[str, str] | None = None,
        run_id: str | None = None,
        scheme: str | None = None,
        pass_fail: bool = False,
        time_unit: str | None = None,
        clock: str | None = None,
        started_at: str | datetime | None = None,
        time_zone: str | None = None,
        await_restart: bool = False,
        late_units: Iterable[str | int] | None = None,
        meter_starts: Mapping[str, float] | None = None,
        product: str | None = None,
        lot: str | None = None,
        customer: str | None = None,
    ) -> runs_pb2.StartRunRequest:
        """Start a run from a plan, from a saved plan, or from none."""
        fields = without(locals(), "units") | {"run_id": run_id or new_id(), "plan": getattr(plan, "plan", plan)}
        if isinstance(plan, Study):
            fields |= saved_plan(plan, labels)
        return build(
            runs_pb2.StartRunRequest, fields | {"serial_numbers" if isinstance(units, Iterable) else "units": units}
        )

    @returns(runs.RecordEventsResponse)
    @staticmethod
    def record(run_id: str, *, validate_only: bool = False, **event: Unpack[Event]) -> runs_pb2.RecordEventsRequest:
        """Record one event, which is durable when this returns. With `validate_only`, only say what it would do."""
        return build(runs_pb2.RecordEventsRequest, without(locals(), "event") | {"events": [_with_id(event)]})

    @returns(runs.RecordEventsResponse)
    @staticmethod
    def record_events(
        run_id: str, events: Iterable[Event] | Frame, *, validate_only: bool = False
    ) -> runs_pb2.RecordEventsRequest:
        """Record all of these events, or none. With `validate_only`, only say what they would do."""
        return build(runs_pb2.RecordEventsRequest, locals() | {"events": map(_with_id, rows_of(events))})

    @returns(runs.ImportEventsResponse)
    @staticmethod
    def import_events(
        run_id: str,
        file: File,
        *,
        validate_only: bool = False,
        changed_rows: str | None = None,
        opening_readings: bool | None = None,
        operator: str | None = None,
        **options: Unpack[ReadOptions],
    ) -> runs_pb2.ImportEventsRequest:
        """Record the new rows of a sheet or a DataFrame: all of them, or none.

        A row that has changed is refused, unless `changed_rows` is "correct", "ignore" or "add".
        """
        return build(runs_pb2.ImportEventsRequest, without(locals(), "file") | table_fields(file, options))

    @returns(runs.VerifyRunResponse)
    @staticmethod
    def verify_run(run_id: str, *, expected_hash: str | None = None) -> runs_pb2.VerifyRunRequest:
        """Whether the stored run is `intact`: its events, its verdicts and its closing."""
        return build(runs_pb2.VerifyRunRequest, locals())

    @returns(runs.Run)
    @staticmethod
    def get_run(run_id: str, *, confidence: float | None = None) -> runs_pb2.GetRunRequest:
        """A run's verdict, totals, estimate, plan and history."""
        return build(runs_pb2.GetRunRequest, locals())

    @returns(runs.Run)
    @staticmethod
    def close_run(run_id: str, *, note: str | None = None) -> runs_pb2.CloseRunRequest:
        """Freeze a run."""
        return build(runs_pb2.CloseRunRequest, locals())

    @returns(runs.ListRunsResponse)
    @staticmethod
    def list_runs(
        *,
        verdict: str | None = None,
        closed: bool | None = None,
        labels: Mapping[str, str] | None = None,
        name_contains: str | None = None,
        page_size: int | None = None,
        page_token: str | None = None,
    ) -> runs_pb2.ListRunsRequest:
        """A page of the runs that match every filter, newest first."""
        return build(runs_pb2.ListRunsRequest, locals())

    @returns(runs.ListEventsResponse)
    @staticmethod
    def list_events(
        run_id: str, *, after_sequence: int = 0, page_size: int | None = None, page_token: str | None = None
    ) -> runs_pb2.ListEventsRequest:
        """A page of a run's log, in the order recorded."""
        return build(runs_pb2.ListEventsRequest, locals())

    @returns(runs.ExportRunResponse)
    @staticmethod
    def export_run(run_id: str) -> runs_pb2.ExportRunRequest:
        """The log as text, in the result's `csv`."""
        return build(runs_pb2.ExportRunRequest, locals())

    @returns(LifeData)
    @staticmethod
    def get_run_data(run_id: str) -> runs_pb2.GetRunDataRequest:
        """The run's lives. To analyse them without fetching them, use `LifeData.from_run`."""
        return build(runs_pb2.GetRunDataRequest, locals())

    @returns(runs.GetRunDataResponse)
    @staticmethod
    def get_run_histories(run_id: str) -> runs_pb2.GetRunDataRequest:
        """The same, with the `histories` of a run under an M scheme, which go into `analyze_repairs`."""
        return build(runs_pb2.GetRunDataRequest, locals())


def saved_plan(study: Study, labels: Mapping[str, str] | None) -> dict[str, Any]:
    """The `plan` of a run that follows a study, and `labels` that say which."""
    if study.document is None or study.document.plan is None:
        raise LifetestError(f"plan: the study {study.name!r} is not a plan that a run can follow", field="plan")
    origin = {"study": study.id, "study_revision": str(study.revision)}
    return {"plan": study.document.plan, "labels": origin | dict(labels or {})}


def streamed_event(run_id: str, event: Event) -> runs_pb2.StreamEventsRequest:
    return build(runs_pb2.StreamEventsRequest, {"run_id": run_id, "event": _with_id(event)})


def stream_outcome(response: runs_pb2.StreamEventsResponse) -> runs.RecordEventsResponse | LifetestError:
    return LifetestError.from_message(response.error) if response.HasField("error") else wrap(response.recorded)


class Watch:
    """Remembers how far a watch has come, so that it resumes there after a lost connection."""

    def __init__(self, run_id: str, after_sequence: int) -> None:
        self._request = build(runs_pb2.WatchRunRequest, {"run_id": run_id, "after_sequence": after_sequence})

    def request(self) -> runs_pb2.WatchRunRequest:
        return runs_pb2.WatchRunRequest(run_id=self._request.run_id, after_sequence=self._request.after_sequence)

    def received(self, response: runs_pb2.WatchRunResponse) -> runs.WatchRunResponse:
        self._request.after_sequence = response.sequence
        news: runs.WatchRunResponse = wrap(response)
        return news


def _with_id(event: Event | Result) -> Any:
    return event if isinstance(event, Result) else {**event, "event_id": event.get("event_id") or new_id()}
