"""`lifetest run ...`."""

import re
import textwrap
from contextlib import suppress
from typing import Any

import click

from lifetest import Client, LifetestError
from lifetest.calls.runs import new_id, saved_plan
from lifetest.formatting import printable
from lifetest.messages import build
from lifetest.v1 import runs_pb2, tables_pb2
from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.cli.answers import ALL, answer, show_document, summary_of, wants_fields
from lifetest_server.cli.commands import Given, Output, Source, rpc_command
from lifetest_server.cli.console import echo_json, json_text, progress, text_width
from lifetest_server.cli.files import not_for, reading_options
from lifetest_server.cli.help import OUTPUT, Command, under
from lifetest_server.cli.numbers import WHOLE_NUMBER
from lifetest_server.cli.options import field_options, field_values
from lifetest_server.cli.outputs import REPORTS
from lifetest_server.cli.plan_file import read_plan
from lifetest_server.cli.session import EXISTING_FILE, common_options, connected, raise_doubts, show, with_flags
from lifetest_server.rpc.json_input import loaded

_SET_BY_SERVER = ("sequence", "recorded_at", "recorded_by")
_RUN_ID = click.Argument(["run_id"])
_BY_ID = Source(["run_id"], [_RUN_ID], lambda client, given: {"run_id": given["run_id"]})


def _new_run(client: Client, given: Given) -> dict[str, Any]:
    fields = {"plan": read_plan(given["plan"]) if given["plan"] else None, "run_id": given["run_id"] or new_id()}
    if given["study"] is None:
        if given["revision"] is not None:
            raise click.UsageError("--revision applies only with --study ID")
        return fields
    if given["plan"]:
        raise click.UsageError("give --plan or --study, not both")
    return fields | saved_plan(client.get_study(given["study"], revision=given["revision"]), given["labels"])


def _events(client: Client, given: Given) -> dict[str, Any]:
    events = [field_values(runs_pb2.Event.DESCRIPTOR, given, _SET_BY_SERVER)]
    if given["batch"]:
        if events[0]:
            raise click.UsageError("give one event by options, or several with --batch, not both")
        try:
            lines = re.split(r"[\r\n]", json_text(given["batch"].read()))
            events = [dict(loaded(line)) for line in lines if line.strip()]
        except (InvalidInputError, ValueError, TypeError) as problem:
            raise click.BadParameter(f"each line must be a JSON object: {problem}", param_hint="--batch") from None
    return {"run_id": given["run_id"], "events": [{"event_id": new_id(), **event} for event in events]}


_IMPORT, _NOT_OPTIONS = runs_pb2.ImportEventsRequest, ("run_id", "content", *not_for("events"))
_READING = [field.name for field in tables_pb2.ReadOptions.DESCRIPTOR.fields]


@click.command(
    "import",
    cls=Command,
    params=[
        _RUN_ID,
        click.Argument(["file"], type=click.File("rb")),
        *field_options(_IMPORT.DESCRIPTOR, (*_NOT_OPTIONS, *_READING)),
        *reading_options("events"),
        *common_options(),
    ],
)
def import_(**given: Any) -> None:
    """Record the new rows of a sheet of events or meter readings: all of them, or none.

    FILE is a CSV or a workbook, or - for standard input. Try it first with --validate-only.
    """
    with connected(given) as client:
        sheet = {"run_id": given["run_id"], "content": given["file"].read()}
        with progress("Importing"):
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


@click.command(
    cls=Command, params=[_RUN_ID, *field_options(runs_pb2.VerifyRunRequest.DESCRIPTOR, ["run_id"]), *common_options()]
)
def verify(**given: Any) -> None:
    """Check a stored run: its events, its verdicts and its closing. The exit status is 1 if it is not intact."""
    with connected(given) as client, progress("Verifying"):
        response = client.verify_run(given["run_id"], expected_hash=given["expected_hash"])
    show(response.to_message(), given)
    click.get_current_context().exit(0 if response.intact else 1)


@click.command(
    cls=Command,
    params=[
        _RUN_ID,
        click.Option(["--after-sequence"], type=WHOLE_NUMBER, default=0, help="Resume here."),
        *common_options(),
    ],
)
def watch(**given: Any) -> None:
    """Print a run's state at each change, until the run is closed."""
    with connected(given) as client:
        for news in client.watch_run(given["run_id"], after_sequence=given["after_sequence"]):
            if given["as_json"]:
                echo_json(news.to_dict(), indent=None)
            elif news.run:
                click.echo(f"{news.sequence}: {news.run.summary}")


@click.command(cls=Command, params=[_RUN_ID, *common_options()])
def export(**given: Any) -> None:
    """Print a run's log as CSV."""
    with connected(given) as client:
        response = client.export_run(given["run_id"])
    if given["as_json"]:
        show(response.to_message(), given)
    else:
        click.echo(response.csv.encode(), nl=False)


def _change(client: Client, given: Given, request: Any) -> None:
    """Start or close a run, and say how it stands."""
    response = client.call(request)
    if not wants_fields(given):
        run = response.run
        state = "is closed." if run.closed else f"is open. {run.plan.rule}"
        click.echo(textwrap.fill(printable(f"Run {run.id} {state}"), text_width(), break_on_hyphens=False) + "\n")
        # The change is stored by now, so a summary that fails must not look like a change that did.
        with suppress(LifetestError):
            show_document(summary_of(client, run))
            return
    show(response, given)


_CHANGE = Output(under(OUTPUT, [ALL]), _change)
# A run is kept already, so there is no --save.
_SHOW = Output([ALL, *REPORTS], answer)
_START = Source(
    ["plan", "run_id"],
    [
        click.Option(["--plan"], type=EXISTING_FILE, help="What a `lifetest plan` command printed with --json."),
        click.Option(["--study"], metavar="ID", help="In place of that, a saved plan."),
        click.Option(["--revision"], type=WHOLE_NUMBER, help="That study's revision. Default: the latest."),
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
        click.Option(["--batch"], type=click.File("rb"), help="Events as JSON, one a line; - is stdin."),
    ],
    _events,
)

run = click.Group(
    "run",
    [
        rpc_command("start", runs_pb2.StartRunRequest, _START, _CHANGE),
        rpc_command("record", runs_pb2.RecordEventsRequest, _RECORD),
        rpc_command("show", runs_pb2.GetRunRequest, _BY_ID, _SHOW, "Show how a run stands, and what its data show."),
        rpc_command("list", runs_pb2.ListRunsRequest, about="List the runs that match every filter given."),
        rpc_command("events", runs_pb2.ListEventsRequest, _BY_ID, about="List a run's events."),
        rpc_command("close", runs_pb2.CloseRunRequest, _BY_ID, _CHANGE),
        import_,
        verify,
        watch,
        export,
    ],
    help="Start a test run, record its events and follow it to its verdict.",
)
