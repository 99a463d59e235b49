"""`lifetest degradation`: when each unit's drift reaches the limit, and the life distribution of those times."""

import json
from collections.abc import Collection
from typing import Any

import click

from lifetest import Client
from lifetest.messages import build
from lifetest.result import json_form, result_class, wrap
from lifetest.v1 import field_pb2, fitting_pb2, goodness_pb2, life_data_pb2
from lifetest_server.cli import files
from lifetest_server.cli.commands import Given
from lifetest_server.cli.options import field_option, field_options, field_values
from lifetest_server.cli.outputs import REPORTS
from lifetest_server.cli.session import common_options, connected, show, warn

_REQUEST = field_pb2.FitDegradationRequest
_FROM_THE_FILE = ("paths", "time_unit")
_FIT_OPTIONS = ("distribution", "quantiles", "times", "confidence", "sides")


def _degradation(**given: Any) -> None:
    options = {name: given[name] for name in _FIT_OPTIONS if given[name] not in (None, [])}
    with connected(given) as client:
        read = files.read_measurement_file(client, given)
        values = field_values(_REQUEST.DESCRIPTOR, given, _FROM_THE_FILE)
        request = build(_REQUEST, values | {"paths": read.paths, "time_unit": read.time_unit})
        response = client.call(request)
        if given["fit"] or options:
            _show_with_fit(response, _fit(client, response.data, options), given)
        else:
            show(response, given)
        REPORTS.write(client, given, request, response)
    for note in _notes(given, options, bool(response.data.time_errors)):
        warn(f"Note: {note}")


def _fit(client: Client, data: life_data_pb2.LifeData, options: dict[str, Any]) -> Any:
    if "distribution" not in options:
        ranking = client.call(goodness_pb2.RankDistributionsRequest(data=data, skip_tests=True))
        options = options | {"distribution": wrap(ranking).recommended}
    return client.call(build(fitting_pb2.FitRequest, {"data": data, "options": {"quantiles": [0.1]} | options}))


def _show_with_fit(response: Any, fit: Any, given: Given) -> None:
    if given["as_json"]:
        click.echo(json.dumps(json_form(response) | {"fit": json_form(fit)}, indent=2, ensure_ascii=False))
        return
    show(response, given)
    click.echo(f"\n== Life distribution{'' if given['distribution'] else ', of the recommended family'} ==")
    show(fit, given)


def _notes(given: Given, options: Collection[str], has_errors: bool) -> list[str]:
    notes = []
    if given["csv"] and given["table"] != "data" and has_errors:
        notes.append(
            "`lifetest fit` would take the CSV's times as exact. With --fit the bounds allow for their errors."
        )
    elif not (given["fit"] or options or given["as_json"]):
        notes.append("Add --fit for the life distribution and B-lives of these times.")
    if given["report"] and options:
        notes.append("The report's fit is always of the recommended family, with 90% two-sided bounds.")
    return notes


def _fit_parameters() -> list[click.Parameter]:
    options = {name: field_option(fitting_pb2.FitOptions.DESCRIPTOR.fields_by_name[name]) for name in _FIT_OPTIONS}
    options["distribution"].help = "The family to fit. Default: the recommended one."
    about = (
        "Also fit a life distribution, with bounds that allow for the times' errors. The next five options imply it."
    )
    return [click.Option(["--fit"], is_flag=True, help=about), *options.values()]


degradation = click.Command(
    "degradation",
    callback=_degradation,
    params=[
        *files.file_parameters("measurements"),
        *field_options(_REQUEST.DESCRIPTOR, _FROM_THE_FILE),
        *_fit_parameters(),
        *REPORTS.parameters,
        *common_options(),
    ],
    help=result_class(_REQUEST.DESCRIPTOR).__doc__,
)
