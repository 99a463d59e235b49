"""`lifetest plan compare`: saved plans side by side, or each kind of plan for one requirement."""

import re
from pathlib import Path
from typing import Any

import click

from lifetest import Client, LifetestError
from lifetest.messages import build
from lifetest.result import json_form
from lifetest.v1 import acceptance_pb2 as pb
from lifetest.v1 import document_pb2, reports_pb2
from lifetest_server.cli.answers import ANSWER_OPTIONS, show_advice, show_document, summary_of, wants_fields
from lifetest_server.cli.commands import Given
from lifetest_server.cli.console import echo_json, progress
from lifetest_server.cli.help import Command
from lifetest_server.cli.options import field_option, field_values
from lifetest_server.cli.outputs import check_files, write_files
from lifetest_server.cli.plan_file import read_plan
from lifetest_server.cli.session import EXISTING_FILE, common_options, connected, show

_IN_TIME: Any = pb.PlanFixedRequest.DESCRIPTOR.fields_by_name["requirement"].message_type
_IN_TRIALS: Any = pb.PlanAttributeRequest.DESCRIPTOR.fields_by_name["requirement"].message_type
_FIELDS = {field.name: field for need in (_IN_TRIALS, _IN_TIME) for field in need.fields}
_UNITS = click.Option(
    ["--units"],
    type=field_option(pb.PlanFixedRequest.DESCRIPTOR.fields_by_name["units"]).type,
    help="Units on test at once, which gives plans in time their durations.",
)


def _subjects(given: Given) -> list[tuple[str, dict[str, Any]]]:
    """Each plan's name, and its request under the name of its method."""
    files: tuple[Path, ...] = given["plans"]
    stated = {name for name in (*_FIELDS, "units") if given[name] not in (None, [])}
    if len(files) == 1 or bool(files) == bool(stated):
        raise click.UsageError("give two or more plans in JSON, or else a requirement by its options")
    if files:
        return [(path.stem, {"evaluate_plan": {"plan": read_plan(path)}}) for path in files]
    if stated.isdisjoint(set(_IN_TRIALS.fields_by_name) - set(_IN_TIME.fields_by_name)):
        need = {"requirement": field_values(_IN_TIME, given), "units": given["units"]}
        kinds = {"Fixed": "plan_fixed", "Two-stage": "plan_two_stage", "Sequential": "plan_sequential"}
        return [(name, {method: need}) for name, method in kinds.items()]
    if others := sorted(stated - set(_IN_TRIALS.fields_by_name)):
        raise click.UsageError(f"--{others[0].replace('_', '-')} does not apply to fractions defective")
    need = {"requirement": field_values(_IN_TRIALS, given)}
    return [
        ("Single", {"plan_attribute": need}),
        ("Double", {"plan_attribute": need | {"stages": 2}}),
        ("Sequential", {"plan_sequential_attribute": need}),
    ]


@click.command(
    cls=Command,
    params=[
        click.Argument(["plans"], type=EXISTING_FILE, nargs=-1),
        *(field_option(field) for field in _FIELDS.values()),
        _UNITS,
        *ANSWER_OPTIONS,
        *common_options(),
    ],
)
def compare(**given: Any) -> None:
    """Compare plans by their true risks and how soon they decide.

    PLANS are files that plan commands printed with --json. Given a requirement instead, it designs a fixed, a two-stage
    and a sequential plan.
    """
    check_files(given)
    with connected(given) as client:
        names, subjects = zip(*_subjects(given), strict=True)
        comparison = build(reports_pb2.Comparison, {"subjects": subjects, "names": names})
        if wants_fields(given):
            with progress("Calculating"):
                responses = [client.call(subject.ListFields()[0][1]) for subject in comparison.subjects]
            _list_plans(list(zip(names, responses, strict=True)), given)
        else:
            document = _summary(client, comparison)
            show_document(document)
            show_advice(document)
        write_files(client, given, comparison)


def _summary(client: Client, comparison: reports_pb2.Comparison) -> document_pb2.Document:
    """A refusal names the plan at fault and its field, where the service gives a place in the list."""
    try:
        with progress("Calculating"):
            return summary_of(client, comparison)
    except LifetestError as refusal:
        place = re.match(r"subjects(?:\[(\d+)\])?\.?(?:requirement\.)?([\w.]*): ", refusal.message)
        if not place:
            raise
        named = [f"“{comparison.names[int(place[1]) - 1]}”" if place[1] else "", place[2] and f"`{place[2]}`"]
        message = ": ".join(filter(None, [*named, refusal.message[place.end() :]]))
        raise LifetestError(message, refusal.reason) from None


def _list_plans(named: list[tuple[str, Any]], given: Given) -> None:
    if given["as_json"]:
        echo_json({"plans": [{"name": name} | json_form(response) for name, response in named]})
        return
    for place, (name, response) in enumerate(named):
        click.echo("\n" * bool(place) + f"== {click.format_filename(name)} ==")
        show(response, given)
