"""`lifetest fit`, of a whole file or of each group in it."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import click

from lifetest import Client, LifetestError
from lifetest.formatting import printable
from lifetest.messages import build
from lifetest.result import json_form
from lifetest.v1 import document_pb2, empirical_pb2, fitting_pb2
from lifetest_server.cli.answers import NO_SUMMARY, calculated, show_advice, show_document, summary_of, wants_fields
from lifetest_server.cli.commands import Given, rpc_command
from lifetest_server.cli.console import echo_json, progress
from lifetest_server.cli.files import read_life_file
from lifetest_server.cli.help import Command
from lifetest_server.cli.life_source import as_observed, life_source
from lifetest_server.cli.options import field_values
from lifetest_server.cli.outputs import FILES, check_files, write_files
from lifetest_server.cli.saving import save
from lifetest_server.cli.session import connected, show, warn

_ABOUT = """Fit a distribution by maximum likelihood, and get its parameters and B-lives with their bounds.

FILE is a CSV or a workbook, - for standard input, or the name of a bundled data set."""
_POOLED = rpc_command("fit", fitting_pb2.FitRequest, life_source())
_GROUP = click.Option(
    ["--group"],
    metavar="COLUMN",
    help="Fit each value of this column by itself, in place of pooling, and compare them.",
)
_COMPARE = empirical_pb2.CompareGroupsRequest
_MOST_COMPARED = 8


def _fit(**given: Any) -> None:
    if given["group"] is None:
        assert _POOLED.callback is not None
        _POOLED.callback(**given)
    elif given["run_id"] or not given["file"]:
        raise click.UsageError("--group divides the rows of a FILE")
    else:
        check_files(given)
        with connected(given) as client:
            _fit_groups(client, given)


def _fit_groups(client: Client, given: Given) -> None:
    """A group that has no fit gives its reason in its place, and the exit status is 1 only if none has."""
    options = field_values(fitting_pb2.FitRequest.DESCRIPTOR, given, ["data"])
    groups = read_life_file(client, given, given["group"]).groups
    results: dict[str, Any] = {}
    requests = {}
    for place, (group, suffix) in enumerate(zip(groups, _suffixes([it.name for it in groups]), strict=True), start=1):
        request = build(fitting_pb2.FitRequest, options | {"data": as_observed(group.data, given)})
        requests[group.name] = request
        try:
            results[group.name] = calculated(client, given, request, f"Fitting group {place} of {len(groups)}")
        except LifetestError as refusal:
            if refusal.reason not in ("NO_FINITE_ESTIMATE", "NOT_APPLICABLE"):
                raise
            results[group.name] = refusal
            continue
        files = {name: _beside(given[name], suffix) for name in FILES}
        title = ", ".join(filter(None, (given["title"], _heading(given, group.name))))[:200]
        write_files(client, {**given, **files, "title": title, "save": None}, request)
    fitted = {name: it for name, it in requests.items() if not isinstance(results[name], LifetestError)}
    whole = _comparison(given, requests) if fitted else None
    _show_groups(results, _compare(client, given, whole) if whole and not wants_fields(given) else None, given)
    if whole and len(fitted) < len(requests):
        # A study of fits has no place for a group without one.
        save(client, given, whole)
    elif fitted:
        named = {name or "blank": request for name, request in fitted.items()}
        save(client, given, named if len(named) > 1 else next(iter(named.values())))
    click.get_current_context().exit(0 if fitted else 1)


def _comparison(given: Given, requests: Mapping[str, Any]) -> empirical_pb2.CompareGroupsRequest | None:
    """Of all groups, since one with no failure, and so no fit, may be the best."""
    options = field_values(fitting_pb2.FitOptions.DESCRIPTOR, given)
    # With any other option, the comparison would be of other fits than were asked for.
    if not (2 <= len(requests) <= _MOST_COMPARED and set(options) <= set(_COMPARE.DESCRIPTOR.fields_by_name)):
        return None
    groups = [{"name": name or "blank", "data": requests[name].data} for name in sorted(requests)]
    return build(_COMPARE, options | {"groups": groups})


def _compare(client: Client, given: Given, request: Any) -> document_pb2.Document | None:
    """The files that were named get the comparison, beside each group's own."""
    try:
        with progress("Comparing the groups"):
            document = summary_of(client, request)
    except LifetestError as refusal:
        if refusal.reason not in (*NO_SUMMARY, "INVALID_ARGUMENT"):
            raise
        warn(f"Note: the groups are not compared: {refusal}")
        return None
    table = given["csv"] if given["table"] in (None, *document.tables) else None
    try:
        write_files(client, {**given, "csv": table, "save": None}, request)
    except LifetestError as refusal:
        if refusal.reason not in NO_SUMMARY:
            raise
        warn(f"Note: the comparison's files are not all written: {refusal}")
    return document


def _show_groups(results: Mapping[str, Any], comparison: document_pb2.Document | None, given: Given) -> None:
    documents = {name: it for name, it in results.items() if isinstance(it, document_pb2.Document)}
    if comparison:
        _gather(documents, comparison)
    for place, (name, result) in enumerate(results.items()):
        if not given["as_json"]:
            click.echo("\n" * bool(place) + printable(f"== {_heading(given, name)} =="))
        if isinstance(result, LifetestError):
            warn(f"No fit for {_heading(given, name)}: {result}")
        elif name in documents:
            show_document(result)
        elif not given["as_json"]:
            show(result, given)
    if given["as_json"]:
        echo_json({"groups": [{"name": name} | _outcome(result) for name, result in results.items()]})
    if comparison:
        click.echo("\n== Groups compared ==")
        show_document(comparison)
    if documents:
        show_advice(*documents.values())


def _gather(documents: Mapping[str, document_pb2.Document], comparison: document_pb2.Document) -> None:
    """Each group keeps its figures and its warnings. The comparison has the B-lives, and gets the rest once."""
    for heading in ("Notes", "Assumptions"):
        said = {name: _sentences(document, heading) for name, document in documents.items()}
        joint = _sentences(comparison, heading)
        for name, sentences in said.items():
            for sentence in sentences:
                shared = sentence in joint or all(sentence in others for others in said.values())
                joint.append(sentence if shared else f"{name or 'blank'}: {sentence}")
        for section in [it for it in comparison.sections if it.heading == heading]:
            comparison.sections.remove(section)
        comparison.sections.add(heading=heading).blocks.add().notes.items.extend(dict.fromkeys(joint))
    for document in documents.values():
        del document.sections[1:]
        for block in [it for it in document.sections[0].blocks if it.callout.tone == "plain"]:
            document.sections[0].blocks.remove(block)


def _sentences(document: document_pb2.Document, heading: str) -> list[str]:
    blocks = [block for section in document.sections if section.heading == heading for block in section.blocks]
    return [sentence for block in blocks for sentence in block.notes.items]


def _outcome(result: Any) -> dict[str, Any]:
    if isinstance(result, LifetestError):
        return {"error": {"reason": result.reason, "message": str(result)}}
    return {"fit": json_form(result)}


def _heading(given: Given, name: str) -> str:
    return f"{given['group']}: {name or 'blank'}"


def _suffixes(names: list[str]) -> list[str]:
    """For the names of each group's files. Numbers serve where two names would come out alike."""
    safe = [re.sub(r"[^\w.-]+", "_", name)[:60] or "blank" for name in names]
    return safe if len({name.casefold() for name in safe}) == len(safe) else [str(n + 1) for n in range(len(safe))]


def _beside(path: Path | None, suffix: str) -> Path | None:
    return path and path.with_stem(f"{path.stem}-{suffix}")


fit = Command("fit", callback=_fit, params=[*_POOLED.params[:2], _GROUP, *_POOLED.params[2:]], help=_ABOUT)
