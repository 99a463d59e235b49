"""The commands for repair histories and field data."""

from typing import Any

import click

from lifetest import Client
from lifetest.v1 import field_pb2, repairable_pb2, warranty_pb2
from lifetest_server.cli import files, numbers
from lifetest_server.cli.commands import Given, Source, rpc_command
from lifetest_server.cli.life_source import as_observed, extra_column, life_source, observation_options
from lifetest_server.cli.options import Listed
from lifetest_server.cli.session import EXISTING_FILE


def _shipments(client: Client, given: Given) -> dict[str, Any]:
    read = files.read_file(client, given, "warranty", given["file"], returns_file=given["returns"])
    told = {name: given[name] or getattr(read, name) for name in ("returns_start_next", "time_unit")}
    return {"shipments": read.shipments, **told}


def _histories(client: Client, given: Given) -> dict[str, Any]:
    if bool(given["file"]) == bool(given["run_id"]):
        raise click.UsageError("give a FILE, or --run-id")
    if given["run_id"]:
        run = client.get_run_histories(given["run_id"])
        return {"histories": run.histories, "time_unit": run.data.time_unit if run.data else None}
    read = files.read_history_file(client, given)
    return {"histories": read.histories, "grouped": read.grouped, "time_unit": read.time_unit}


def _modes(client: Client, given: Given) -> dict[str, Any]:
    read = files.read_life_file(client, given)
    return {"data": as_observed(read.data, given), "modes": extra_column(read, given["mode"], "--mode").texts}


def _history_parameters() -> list[click.Parameter]:
    file, *reading = files.file_parameters("histories")
    file.required = False
    return [
        file,
        click.Option(["--run-id"], help="Analyse this stored run, of an M scheme, instead of a file."),
        *reading,
    ]


_MODE = click.Option(["--mode"], default="mode", metavar="COLUMN", help="The column of failure modes. Default: mode.")

repairs = rpc_command(
    "repairs",
    repairable_pb2.AnalyzeRepairsRequest,
    Source(["histories", "grouped", "time_unit"], _history_parameters(), _histories),
)
field = rpc_command("field", field_pb2.FitFieldModelRequest, life_source())
modes = rpc_command(
    "modes",
    field_pb2.FitModesRequest,
    Source(["data", "modes"], [_MODE, *observation_options(), *files.file_parameters("life_data")], _modes),
)
_RETURNS_FILE = click.Option(["--returns"], type=EXISTING_FILE, help="Beside a list of sales: the list of returns.")
warranty = rpc_command(
    "warranty",
    warranty_pb2.AnalyzeWarrantyRequest,
    Source(["shipments"], [*files.file_parameters("warranty"), _RETURNS_FILE], _shipments),
)
forecast = rpc_command("forecast", field_pb2.ForecastFailuresRequest, life_source())


def _counts(client: Client, given: Given) -> dict[str, Any]:
    if bool(given["file"]) == bool(given["failures"]) or (given["file"] and given["exposures"]):
        raise click.UsageError("give a FILE, or --failures and perhaps --exposures")
    if given["file"]:
        return {"units": files.read_file(client, given, "counts", given["file"]).units}
    request: Any = Client.compare_counts.request(given["failures"], given["exposures"])
    return {"units": list(request.units)}


_COUNTS = [
    click.Argument(["file"], type=click.Path(dir_okay=False, allow_dash=True), required=False),
    click.Option(
        ["--failures"], type=Listed(numbers.WHOLE_NUMBER, counted=True), help="In place of FILE: each unit's failures."
    ),
    click.Option(["--exposures"], type=Listed(numbers.NUMBER), help="Their times in use, if these differ."),
    *files.reading_options("counts"),
]
counts = rpc_command("counts", repairable_pb2.CompareCountsRequest, Source(["units"], _COUNTS, _counts))
