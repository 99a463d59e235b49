"""The commands for failure modes, faults against tests, and single units."""

from pathlib import Path
from typing import Any

import click

from lifetest import Client
from lifetest.calls.diagnosis import observed_modes
from lifetest.messages import build
from lifetest.v1 import failure_modes_pb2, faults_pb2, single_units_pb2, tables_pb2
from lifetest_server.cli import numbers
from lifetest_server.cli.answers import ANSWER_OPTIONS, answer
from lifetest_server.cli.commands import Given, Output, Source, rpc_command
from lifetest_server.cli.files import file_parameters, given_options, read_file
from lifetest_server.cli.options import Listed, Pair, field_option
from lifetest_server.cli.saving import input_content
from lifetest_server.cli.session import warn

_FILE = click.Path(exists=True, dir_okay=False)
_BESIDE_A_WORKSHEET = [
    click.Option(["--parts"], type=_FILE, help="A parts list, whose rates serve the items of the same names."),
    click.Option(["--life-data"], type=_FILE, help="Lives with a column of modes. Each mode is fitted, for its rate."),
    click.Option(
        ["--matrix"],
        type=Pair(Listed(click.STRING)),
        multiple=True,
        metavar="CLASS=RANK,...",
        help="A row of your own matrix, from the mildest category. Give the most frequent class first.",
    ),
]
_WRITE = click.Option(
    ["--write"],
    type=click.Path(dir_okay=False, path_type=Path),
    metavar="FILE.xlsx",
    help="Write a copy of the worksheet with the priorities added.",
)


def _worksheet(client: Client, given: Given) -> dict[str, Any]:
    target, fields = given["write"], dict[str, Any]()
    if target and (target.suffix.lower() not in (".xlsx", ".xlsm") or target.exists()):
        raise click.BadParameter("must be a new file whose name ends in .xlsx", param_hint="--write")
    if given["parts"]:
        fields["parts"] = read_file(client, {}, "parts", given["parts"]).parts
    if given["life_data"]:
        read = read_file(client, {}, "life_data", given["life_data"])
        named = [column.name for column in read.preview.columns if column.role == "mode"]
        modes = next(
            (column.texts for column in read.extra_columns if column.name in named or "mode" in column.name.lower()),
            None,
        )
        if modes is None:
            raise click.BadParameter("has no column headed Mode", param_hint="--life-data")
        fields["observed"] = observed_modes(client.fit_modes(read.data, modes, interval_method="wald"))
    # Read last, so that it is the file that a study keeps and that is written back.
    fields["modes"] = read_file(client, given, "worksheet", given["file"]).modes
    return fields | {"matrix": [{"frequency": name, "ranks": ranks} for name, ranks in given["matrix"]]}


def _answer_and_write(client: Client, given: Given, request: Any) -> None:
    answer(client, given, request)
    if target := given["write"]:
        request.ClearField("modes")
        fields = {"content": input_content(), "options": given_options(given, "worksheet"), "analysis": request}
        written = client.call(build(tables_pb2.WriteWorksheetRequest, fields))
        target = target.with_suffix(Path(written.file_name).suffix)
        with target.open("xb") as file:
            file.write(written.content)
        warn(f"Wrote {click.format_filename(target)}.")


def _faults(client: Client, given: Given) -> dict[str, Any]:
    read = read_file(client, given, "faults", given["file"])
    results = [
        {"test": test, "failed": key == "failed"} for key in ("passed", "failed") for test in given.get(key) or ()
    ]
    return {"faults": read.faults, "tests": read.tests, "links": read.links} | ({"results": results} if results else {})


def _readings(client: Client, given: Given) -> dict[str, Any]:
    read, limits = read_file(client, given, "measurements", given["file"], one_unit=True), dict[str, dict[str, Any]]()
    for end in ("minimum", "maximum"):
        for name, value in given[end]:
            limits.setdefault(name, {"name": name, "drift": given["drift"]})[end] = value
    if not limits:
        raise click.UsageError("give a --minimum or a --maximum")
    return {"paths": read.paths, "time_unit": read.time_unit, "limits": list(limits.values())}


class _Limit(Pair):
    """The name may be left out."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> tuple[str, Any]:
        return super().convert(value if "=" in value else f"={value}", param, ctx)


def _measured(client: Client, given: Given) -> dict[str, Any]:
    read = read_file(client, given, "screening", given["file"])
    return {"features": read.features, "units": read.units}


_TABLE = ["faults", "tests", "links", "results"]
_RESULTS = [
    click.Option(
        [f"--{result}"], type=Listed(click.STRING), metavar="TEST,...", help=f"The tests that have {result} so far."
    )
    for result in ("passed", "failed")
]
_LIMITS = [
    *(
        click.Option(
            [f"--{end}"],
            type=_Limit(numbers.NUMBER),
            multiple=True,
            metavar="[PARAMETER=]VALUE",
            help=f"A parameter's {word} allowed value.",
        )
        for end, word in (("minimum", "least"), ("maximum", "greatest"))
    ),
    field_option(single_units_pb2.ParameterLimit.DESCRIPTOR.fields_by_name["drift"]),
]

fmea = rpc_command(
    "fmea",
    failure_modes_pb2.AnalyzeFailureModesRequest,
    Source(["modes", "matrix", "parts", "observed"], [*file_parameters("worksheet"), *_BESIDE_A_WORKSHEET], _worksheet),
    Output([_WRITE, *ANSWER_OPTIONS], _answer_and_write),
)
coverage = rpc_command(
    "coverage", faults_pb2.AnalyzeCoverageRequest, Source(_TABLE, file_parameters("faults"), _faults)
)
fault_search = rpc_command(
    "fault-search", faults_pb2.PlanFaultSearchRequest, Source(_TABLE, [*file_parameters("faults"), *_RESULTS], _faults)
)
unit_forecast = rpc_command(
    "unit-forecast",
    single_units_pb2.ForecastUnitRequest,
    Source(["paths", "limits", "time_unit"], [*file_parameters("measurements"), *_LIMITS], _readings),
)
screen = rpc_command(
    "screen",
    single_units_pb2.ScreenUnitsRequest,
    Source(["features", "units"], file_parameters("screening"), _measured),
)
screen_limits = rpc_command("screen-limits", single_units_pb2.PlanScreenRequest)
