"""How a calculation's answer is printed: as its Document's summary, as every field with --all, or as --json."""

import sys
from collections.abc import Mapping
from typing import Any

import click

from lifetest import Client, LifetestError
from lifetest.document_layout import document_text
from lifetest.formatting import printable
from lifetest.v1 import document_pb2
from lifetest_server.cli.console import progress, text_width
from lifetest_server.cli.help import OUTPUT, under
from lifetest_server.cli.outputs import REPORTS, check_files, write_files
from lifetest_server.cli.rounding import rounding_advice_for
from lifetest_server.cli.saving import SAVING
from lifetest_server.cli.session import raised_doubts, show, warn

# A summary may need more than the calculation alone does, such as B-lives, and an older server has none.
NO_SUMMARY = ("NOT_APPLICABLE", "NO_FINITE_ESTIMATE", "LIMIT_EXCEEDED", "NUMERIC_RANGE", "UNIMPLEMENTED")
# A field that asks for what lies beyond the summary, and how the headings of those sections start.
_ASKS_FOR = {"minimal_sets": "Minimal", "width": "Failure flow", "bin_edges": "Cells"}
_MORE = "--all lists every field. --report FILE.docx, .xlsx or .html writes a report."

ALL = click.Option(["--all", "all_fields"], is_flag=True, help="Print every field, in place of the summary.")
ANSWER_OPTIONS = [*under(OUTPUT, [ALL]), *REPORTS, *SAVING]


def wants_fields(given: Mapping[str, Any]) -> bool:
    return bool(given["as_json"] or given["all_fields"])


def answer(client: Client, given: Mapping[str, Any], request: Any) -> None:
    """Print the answer to a request that can be a subject, and write the files that were asked for."""
    check_files(given)
    result = calculated(client, given, request)
    if isinstance(result, document_pb2.Document):
        show_document(result)
        show_advice(result)
    else:
        show(result, given)
    write_files(client, given, request)


def calculated(client: Client, given: Mapping[str, Any], request: Any, doing: str = "Calculating") -> Any:
    """The request's Document, or its own response where that is wanted or there is no other."""
    with progress(doing):
        if wants_fields(given):
            return client.call(request)
        try:
            return summary_of(client, request)
        except LifetestError as refusal:
            if refusal.reason not in NO_SUMMARY:
                raise
            response, reason = client.call(request), refusal.message
    warn(f"Note: every field is listed, since there is no summary: {reason}")
    return response


def summary_of(client: Client, subject: Any) -> document_pb2.Document:
    asked = tuple(heading for field, heading in _ASKS_FOR.items() if getattr(subject, field, None))
    document: document_pb2.Document = client.get_document(subject, depth="full" if asked else None).to_message()
    for section in list(document.sections):
        if section.detail and not section.heading.startswith(asked):
            document.sections.remove(section)
    return document


def show_document(document: document_pb2.Document) -> None:
    if document.title != document.kind:
        click.secho(printable(document.title), bold=True)
    click.echo(document_text(_without_doubts(document) if sys.stdout.isatty() else document, text_width()))


def show_advice(*documents: document_pb2.Document) -> None:
    if advice := rounding_advice_for(*documents):
        click.echo(f"\n{advice}")
    if sys.stdout.isatty():
        click.secho(f"\n{_MORE}", dim=True)


def _without_doubts(document: document_pb2.Document) -> document_pb2.Document:
    """A terminal gets them once, at the end and with the flags that settle them. A file keeps them."""
    doubts, shown = {doubt.replace("`", "") for doubt in raised_doubts()}, document_pb2.Document()
    for section in document.sections:
        blocks = [block for block in section.blocks if block.callout.text not in doubts]
        shown.sections.add(heading=section.heading, detail=section.detail, blocks=blocks)
    return shown
