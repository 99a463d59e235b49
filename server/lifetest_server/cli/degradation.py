"""`lifetest degradation`: when each unit's drift reaches the limit, and the life distribution of those times."""

from collections.abc import Collection
from typing import Any

import click

from lifetest import Client
from lifetest.messages import build
from lifetest.result import json_form, result_class, wrap
from lifetest.v1 import document_pb2, field_pb2, fitting_pb2, goodness_pb2, life_data_pb2
from lifetest_server.cli import files
from lifetest_server.cli.answers import ANSWER_OPTIONS, answer, calculated, show_advice, show_document, wants_fields
from lifetest_server.cli.commands import Given
from lifetest_server.cli.console import echo_json, progress
from lifetest_server.cli.help import Command
from lifetest_server.cli.options import field_option, field_options, field_values
from lifetest_server.cli.outputs import check_files, write_files
from lifetest_server.cli.session import common_options, connected, show, warn

_REQUEST = field_pb2.FitDegradationRequest
_FROM_THE_FILE = ("paths", "time_unit")
_FIT_OPTIONS = ("distribution", "quantiles", "times", "confidence", "sides")


def _degradation(**given: Any) -> None:
    options = {name: given[name] for name in _FIT_OPTIONS if given[name] not in (None, [])}
    check_files(given)
    with connected(given) as client:
        read = files.read_measurement_file(client, given)
        values = field_values(_REQUEST.DESCRIPTOR, given, _FROM_THE_FILE)
        request = build(_REQUEST, values | {"paths": read.paths, "time_unit": read.time_unit})
        # The summary has the recommended family's fit already.
        if options or (given["fit"] and wants_fields(given)):
            _show_with_fit(client, given, request, options)
            write_files(client, given, request)
        else:
            answer(client, given, request)
        has_errors = bool(given["csv"] and given["table"] != "data" and client.call(request).data.time_errors)
    for note in _notes(given, options, has_errors):
        warn(f"Note: {note}")


def _fit_request(client: Client, data: life_data_pb2.LifeData, options: dict[str, Any]) -> Any:
    if "distribution" not in options:
        ranking = client.call(goodness_pb2.RankDistributionsRequest(data=data, skip_tests=True))
        options = options | {"distribution": wrap(ranking).recommended}
    return build(fitting_pb2.FitRequest, {"data": data, "options": options})


def _show_with_fit(client: Client, given: Given, request: Any, options: dict[str, Any]) -> None:
    with progress("Calculating"):
        drift = client.call(request)
        fit_request = _fit_request(client, drift.data, {"quantiles": [0.1]} | options)
    fit = calculated(client, given, fit_request)
    if given["as_json"]:
        echo_json(json_form(drift) | {"fit": json_form(fit)})
    elif isinstance(fit, document_pb2.Document):
        fit.sections.add(heading="The drift").blocks.add().notes.items.extend([*drift.notes, *drift.assumptions])
        show_document(fit)
        show_advice()
    else:
        show(drift, given)
        click.echo(f"\n== Life distribution{'' if given['distribution'] else ', of the recommended family'} ==")
        show(fit, given)


def _notes(given: Given, options: Collection[str], csv_lacks_errors: bool) -> list[str]:
    notes = []
    if csv_lacks_errors:
        notes.append(
            "`lifetest fit` would take the CSV's times as exact. This command's bounds allow for their errors."
        )
    elif given["all_fields"] and not (given["fit"] or options or given["as_json"]):
        notes.append("Add --fit for the life distribution and B-lives of these times.")
    if given["save"] and options:
        notes.append("The study's fit is always of the recommended family, with 90% two-sided bounds.")
    if given["report"] and options:
        notes.append("The report's fit is always of the recommended family, with 90% two-sided bounds.")
    return notes


def _fit_parameters() -> list[click.Parameter]:
    options = {name: field_option(fitting_pb2.FitOptions.DESCRIPTOR.fields_by_name[name]) for name in _FIT_OPTIONS}
    options["distribution"].help = "The family to fit. Default: the recommended one."
    about = "With --all or --json, add the life distribution that the summary has. The next five options imply it."
    return [click.Option(["--fit"], is_flag=True, help=about), *options.values()]


degradation = Command(
    "degradation",
    callback=_degradation,
    params=[
        *files.file_parameters("measurements"),
        *field_options(_REQUEST.DESCRIPTOR, _FROM_THE_FILE),
        *_fit_parameters(),
        *ANSWER_OPTIONS,
        *common_options(),
    ],
    help=result_class(_REQUEST.DESCRIPTOR).__doc__,
)
