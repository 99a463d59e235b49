"""`lifetest study ...`."""

from pathlib import Path
from typing import Any

import click

from lifetest import Client
from lifetest.display import as_text
from lifetest.document_layout import study_heading
from lifetest.formatting import printable
from lifetest.messages import build
from lifetest.result import json_form
from lifetest.results.studies import Study
from lifetest.v1 import reports_pb2, studies_pb2
from lifetest_server.cli.answers import ALL, show_document
from lifetest_server.cli.commands import Given, Output, rpc_command
from lifetest_server.cli.console import echo_json, json_text, progress
from lifetest_server.cli.help import OUTPUT, Command, under
from lifetest_server.cli.options import field_option
from lifetest_server.cli.outputs import REPORTS, check_files, write_files
from lifetest_server.cli.plan_file import read_plan
from lifetest_server.cli.saving import REVISION_OPTIONS
from lifetest_server.cli.session import EXISTING_FILE, common_options, connected, show, warn
from lifetest_server.rpc.json_input import from_json, loaded

_INPUT_FILE = click.Option(
    ["--input-file"], type=click.Path(dir_okay=False, path_type=Path), help="Write the input file here, as a new file."
)


@click.command(
    cls=Command,
    params=[
        click.Argument(["name"]),
        click.Argument(["file"], type=EXISTING_FILE),
        *REVISION_OPTIONS,
        *common_options(),
    ],
)
def save(**given: Any) -> None:
    """Save what a file describes. To save a calculation, give its own command --save NAME.

    FILE is a model in YAML or TOML, or JSON: a Subject, or what a `plan` command or `study show` printed with --json.
    """
    with connected(given) as client:
        which = {name: given[name] for name in ("study_id", "base_revision")}
        described = _described(client, given["file"])
        with progress("Saving the study"):
            saved = client.save_study(name=given["name"], **described, **which)
    _print(saved, given)


@click.command(
    "show",
    cls=Command,
    params=[
        click.Argument(["id"]),
        field_option(studies_pb2.GetStudyRequest.DESCRIPTOR.fields_by_name["revision"]),
        *under(OUTPUT, [ALL, _INPUT_FILE]),
        *REPORTS,
        *common_options(),
    ],
)
def show_(**given: Any) -> None:
    """Show a study as it was saved, and its revisions. A report, chart or table of it is computed afresh."""
    # The input file counts as a file in use, so that no report is written over it.
    files = {**given, "plan": given["input_file"]}
    check_files(files)
    with connected(given) as client:
        saved = client.get_study(given["id"], revision=given["revision"])
        _print(saved, given)
        if path := given["input_file"]:
            if not saved.file_sha256:
                raise click.ClickException("this revision was saved without an input file")
            # The file may have been edited since.
            with path.open("xb") as file:
                file.write(saved.file_content)
        write_files(client, files, saved)


def _described(client: Client, path: Path) -> dict[str, Any]:
    """The arguments of `save_study` for a file."""
    content = path.read_bytes()
    own = {"file": content, "file_name": click.format_filename(path.name)[-200:]}
    if path.suffix.lower() in (".yaml", ".yml", ".toml"):
        model = client.read_model(content, format="toml" if path.suffix.lower() == ".toml" else None)
        for note in model.notes:
            warn(f"Note: {note}")
        return own | {"subject": model}
    if path.suffix.lower() != ".json":
        raise click.UsageError(
            "FILE must end in .yaml, .toml or .json. For a table of data, choose the analysis, "
            "as in `lifetest fit FILE --save NAME`"
        )
    try:
        found = loaded(json_text(content))
    except ValueError as problem:
        raise click.ClickException(f"{path} can't be read as text: {problem}") from None
    if isinstance(found, dict) and isinstance(found.get("study"), dict):
        kept = ("subject", "file_name", "file_content", "form")
        old = from_json(studies_pb2.Study, {name: found["study"].get(name) for name in kept})
        return {"subject": old.subject, "file": old.file_content, "file_name": old.file_name, "form": old.form}
    if isinstance(found, dict) and "plan" in found:
        return {"subject": read_plan(path)}
    return {"subject": from_json(reports_pb2.Subject, found)}


def _print(saved: Study, given: Given) -> None:
    message = saved.to_message()
    if given["as_json"]:
        echo_json(json_form(build(studies_pb2.GetStudyResponse, {"study": message})))
        return
    click.echo(printable(study_heading(saved)) + "\n")
    if given.get("all_fields"):
        for response in saved.compared or [saved.response]:
            show(response.to_message(), given)
    else:
        show_document(message.document)
    if len(message.revisions) > 1:
        click.echo("\n" + _table(message.revisions, ("revision", "name", "saved_at", "saved_by")))


def _list(client: Client, given: Given, request: Any) -> None:
    response = client.call(request)
    if given["as_json"] or not response.studies:
        show(response, given)
        return
    click.echo(_table(response.studies, ("id", "revision", "name", "kind", "saved_at", "saved_by")))
    if response.next_page_token:
        click.echo(f"\nFor the next page, add --page-token {response.next_page_token}")


def _table(listings: Any, columns: tuple[str, ...]) -> str:
    brief = [studies_pb2.StudyListing(**{name: getattr(it, name) for name in columns}) for it in listings]
    return as_text(studies_pb2.ListStudiesResponse(studies=brief)).partition("\n")[2]


study = click.Group(
    "study",
    [
        save,
        rpc_command(
            "list", studies_pb2.ListStudiesRequest, None, Output([], _list), "List studies, the last saved first."
        ),
        show_,
    ],
    help="Save plans and analyses, find them and open them.",
)
