"""The FILE argument of a command, the options that say how to read it, and the commands that only read."""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

from lifetest import Client
from lifetest.results.tables import ReadHistoriesResponse, ReadLifeDataResponse, ReadMeasurementsResponse
from lifetest.v1 import tables_pb2
from lifetest_server.cli.commands import Given, rpc_command
from lifetest_server.cli.options import field_options, field_values
from lifetest_server.cli.session import common_options, connected, show, warn

Response = TypeVar("Response", ReadLifeDataResponse, ReadHistoriesResponse, ReadMeasurementsResponse)

_OPTIONS = tables_pb2.ReadOptions.DESCRIPTOR
_FOR_LIFE_DATA_ONLY = (
    *("count_column", "lower_column", "upper_column", "entry_column", "failures_column", "suspensions_column"),
    *("survivors_column", "start_column", "date_order", "date_unit", "end_date", "total_units"),
)
_FOR_EVENTS_ONLY = ("date_column", "mode_column", "note_column")
_NOT_FOR_LIFE_DATA = (*_FOR_EVENTS_ONLY, "unit_column", "value_column")
_NOT_FOR_HISTORIES = (*_FOR_LIFE_DATA_ONLY, *_FOR_EVENTS_ONLY, "value_column")
_NOT_FOR_MEASUREMENTS = (
    *(*_FOR_LIFE_DATA_ONLY, *_FOR_EVENTS_ONLY),
    *("status_column", "end_column", "failure_values", "suspension_values"),
)
NOT_FOR_EVENTS = (*{*_FOR_LIFE_DATA_ONLY} - {"date_order"}, "end_column", "value_column")


def life_file_parameters() -> list[click.Parameter]:
    return _parameters(_NOT_FOR_LIFE_DATA)


def history_file_parameters() -> list[click.Parameter]:
    return _parameters(_NOT_FOR_HISTORIES)


def measurement_file_parameters() -> list[click.Parameter]:
    return _parameters(_NOT_FOR_MEASUREMENTS)


def read_life_file(client: Client, given: Given) -> ReadLifeDataResponse:
    return _announced(client.read_life_data, _arguments(client, given, _NOT_FOR_LIFE_DATA))


def read_history_file(client: Client, given: Given) -> ReadHistoriesResponse:
    return _announced(client.read_histories, _arguments(client, given, _NOT_FOR_HISTORIES))


def read_measurement_file(client: Client, given: Given) -> ReadMeasurementsResponse:
    return _announced(client.read_measurements, _arguments(client, given, _NOT_FOR_MEASUREMENTS))


def _parameters(left_out: tuple[str, ...]) -> list[click.Parameter]:
    file = click.Argument(["file"], type=click.Path(dir_okay=False, allow_dash=True))
    return [file, *field_options(_OPTIONS, left_out)]


def _arguments(client: Client, given: Given, left_out: tuple[str, ...]) -> dict[str, Any]:
    return _source(client, given["file"]) | field_values(_OPTIONS, given, left_out)


def _source(client: Client, name: str) -> dict[str, Any]:
    if name == "-":
        return {"file": sys.stdin.buffer.read()}
    if Path(name).exists():
        return {"file": name}
    if any(name in (dataset.name, dataset.name.rpartition("/")[2]) for dataset in client.list_datasets().datasets):
        return {"dataset": name}
    raise click.UsageError(f"{name!r} is neither a file nor a bundled data set; `lifetest datasets` lists those.")


def _announced(method: Callable[..., Response], arguments: dict[str, Any]) -> Response:
    """Read the file, and say on the error stream how it was understood, which leaves --json clean."""
    response: Response = method(**arguments)
    for line in (response.summary, *(f"Note: {note}" for note in response.notes), ""):
        warn(line)
    return response


_KIND = click.Option(
    ["--kind"],
    type=click.Choice(["life-data", "histories", "measurements"]),
    default="life-data",
    help="What the file holds. Default: life-data.",
)


@click.command(params=[*_parameters(()), _KIND, *common_options()])
def read(**given: Any) -> None:
    """Show how a file is understood. FILE may also be - for standard input, or the name of a bundled data set."""
    with connected(given) as client:
        method = getattr(client, f"read_{given['kind'].replace('-', '_')}")
        response = method(**_arguments(client, given, ())).to_message()
    if not given["as_json"]:
        # The preview stands for the data, which may be a million rows.
        for field, _ in response.ListFields():
            if field.name in ("data", "extra_columns", "histories", "paths"):
                response.ClearField(field.name)
    show(response, given)


datasets = rpc_command("datasets", tables_pb2.ListDatasetsRequest)
