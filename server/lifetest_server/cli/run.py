"""`lifetest run ...`."""

import json
from typing import Any

import click

from lifetest import Client
from lifetest.calls.runs import new_id
from lifetest.messages import build
from lifetest.v1 import runs_pb2
from lifetest_server.cli.commands import Given, Source, rpc_command
from lifetest_server.cli.files import not_for
from lifetest_server.cli.options import field_options, field_values
from lifetest_server.cli.outputs import REPORTS
from lifetest_server.cli.plan import read_plan
from lifetest_server.cli.session import EXISTING_FILE, common_options, connected, raise_doubts, show, with_flags

_SET_BY_SERVER = ("sequence", "recorded_at", "recorded_by")
_RUN_ID = click.Argument(["run_id"])
_BY_ID = Source(["run_id"], [_RUN_ID], lambda client, given: {"run_id": given["run_id"]})


def _new_run(client: Client, given: Given) -> dict[str, Any]:
    return {"plan": read_plan(given["plan"]) if given["plan"] else None, "run_id": given["run_id"] or new_id()}


def _events(client: Client, given: Given) -> dict[str, Any]:
    events = [field_values(runs_pb2.Event.DESCRIPTOR, given, _SET_BY_SERVER)]
    if given["batch"]:
        if events[0]:
            raise click.UsageError("give one event by options, or several with --batch, not both")
        try:
            events = [dict(json.loads(line)) for line in given["batch"] if line.strip()]
        except (ValueError, TypeError) as problem:
            raise click.BadParameter(f"each line must be a JSON object: {problem}", param_hint="--batch") from None
    return {"run_id": given["run_id"], "events": [{"event_id": new_id(), **event} for event in events]}


_IMPORT, _NOT_OPTIONS = runs_pb2.ImportEventsRequest, ("run_id", "content", *not_for("events"))


@click.command(
    "import",
    params=[
        _RUN_ID,
        click.Argument(["file"], type=click.File("rb")),
        *field_options(_IMPORT.DESCRIPTOR, _NOT_OPTIONS),
        *common_options(),
    ],
)
def import_(**given: Any) -> None:
    """Record the new rows of a sheet of events or meter readings: all of them, or none.

    FILE is a CSV or a workbook, or - for standard input. Try it first with --validate-only.
    """
    with connected(given) as client:
        sheet = {"run_id": given["run_id"], "content": given["file"].read()}
        response = client.call(build(_IMPORT, field_values(_IMPORT.DESCRIPTOR, given, _NOT_OPTIONS) | sheet))
    doubts, notes = [doubt.message for doubt in response.doubts], list(response.notes)
    if not given["as_json"]:
        # The new events stand for the preview, and are worth seeing only before they are recorded.
        for name in ("recorded", "preview", "sha256", "doubts", "notes", *["events"] * (not given["validate_only"])):
            response.ClearField(name)
        response.notes.extend(map(with_flags, notes))
        for event in response.events:
            event.ClearField("event_id")
    show(response, given)
    raise_doubts(doubts)


@click.command(params=[_RUN_ID, *field_options(runs_pb2.VerifyRunRequest.DESCRIPTOR, ["run_id"]), *common_options()])
def verify(**given: Any) -> None:
    """Check a stored run: its events, its verdicts and its closing. The exit status is 1 if it is not intact."""
    with connected(given) as client:
        response = client.verify_run(given["run_id"], expected_hash=given["expected_hash"])
    show(response.to_message(), given)
    click.get_current_context().exit(0 if response.intact else 1)


@click.command(params=[_RUN_ID, click.Option(["--after-sequence"], default=0, help="Resume here."), *common_options()])
def watch(**given: Any) -> None:
    """Print a run's state at each change, until the run is closed."""
    with connected(given) as client:
        for news in client.watch_run(given["run_id"], after_sequence=given["after_sequence"]):
            if given["as_json"]:
                click.echo(json.dumps(news.to_dict(), ensure_ascii=False))
            elif news.run:
                click.echo(f"{news.sequence}: {news.run.summary}")


@click.command(params=[_RUN_ID, *common_options()])
def export(**given: Any) -> None:
    """Print a run's log as CSV."""
    with connected(given) as client:
        response = client.export_run(given["run_id"])
    if given["as_json"]:
        show(response.to_message(), given)
    else:
        click.echo(response.csv.encode(), nl=False)


_START = Source(
    ["plan", "run_id"],
    [
        click.Option(["--plan"], type=EXISTING_FILE, help="What a `lifetest plan` command printed with --json."),
        click.Option(["--run-id"], help="An id of your own, which makes it safe to repeat the command."),
    ],
    _new_run,
)
_RECORD = Source(
    ["run_id", "events"],
    [
        _RUN_ID,
        click.Option(["--event-id"], help="An id of your own, which makes it safe to repeat the command."),
        *field_options(runs_pb2.Event.DESCRIPTOR, ("event_id", *_SET_BY_SERVER)),
        click.Option(
            ["--batch"], type=click.File(encoding="utf-8-sig"), help="Events as JSON, one a line; - is stdin."
        ),
    ],
    _events,
)

run = click.Group(
    "run",
    [
        rpc_command("start", runs_pb2.StartRunRequest, _START),
        rpc_command("record", runs_pb2.RecordEventsRequest, _RECORD),
        rpc_command("show", runs_pb2.GetRunRequest, _BY_ID, output=REPORTS),
        rpc_command("list", runs_pb2.ListRunsRequest),
        rpc_command("events", runs_pb2.ListEventsRequest, _BY_ID),
        rpc_command("close", runs_pb2.CloseRunRequest, _BY_ID),
        import_,
        verify,
        watch,
        export,
    ],
    help="Start a test run, record its events and follow it to its verdict.",
)
