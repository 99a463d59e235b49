"""The commands for accelerated tests, repair histories and field data."""

from typing import Any

import click

from lifetest import Client, enums
from lifetest.messages import build
from lifetest.temperature import set_temperature_unit
from lifetest.v1 import accelerated_pb2, field_pb2, repairable_pb2, warranty_pb2
from lifetest_server.cli import files
from lifetest_server.cli.commands import Given, Source, rpc_command
from lifetest_server.cli.life_source import as_observed, extra_column, life_source, observation_options
from lifetest_server.cli.numbers import NUMBER
from lifetest_server.cli.options import Listed, Pair, field_option
from lifetest_server.cli.session import EXISTING_FILE

_LAWS = ", ".join(enums.words(accelerated_pb2.StressLaw.DESCRIPTOR).values())


def _shipments(client: Client, given: Given) -> dict[str, Any]:
    read = files.read_file(client, given, "warranty", given["file"], returns_file=given["returns"])
    told = {name: given[name] or getattr(read, name) for name in ("returns_start_next", "time_unit")}
    return {"shipments": read.shipments, **told}


def _stressed(client: Client, given: Given) -> dict[str, Any]:
    read, use = files.read_life_file(client, given), {name.casefold(): value for name, value in given["use"]}
    if (given["quantiles"] or given["times"]) and not use:
        raise click.UsageError("B-lives and reliability refer to the use condition; give it with --use COLUMN=VALUE")
    stresses = []
    for name, law in given["stress"]:
        column = extra_column(read, name, "--stress")
        if not column.numbers:
            raise click.BadParameter(f"the column {name!r} does not hold a number in every row", param_hint="--stress")
        stresses.append(
            {"name": column.name, "law": law, "values": column.numbers, "use_value": use.pop(name.casefold(), None)}
        )
    if use:
        raise click.BadParameter(f"{next(iter(use))!r} is not the column of any --stress", param_hint="--use")
    return {"data": as_observed(read.data, given), "stresses": _in_unit(accelerated_pb2.Stress, stresses, given)}


def _known_stresses(client: Client, given: Given) -> dict[str, Any]:
    if any(len(numbers) != 3 for _, numbers in given["stress"]):
        raise click.BadParameter("give three numbers, as in arrhenius=0.7,55,125", param_hint="--stress")
    fields = ("law", "constant", "use_value", "test_value")
    stresses = [dict(zip(fields, (law, *numbers), strict=True)) for law, numbers in given["stress"]]
    return {"stresses": _in_unit(accelerated_pb2.KnownStress, stresses, given)}


def _in_unit(message_type: Any, stresses: list[dict[str, Any]], given: Given) -> list[Any]:
    messages = [build(message_type, stress) for stress in stresses]
    set_temperature_unit(messages, given["temperature_unit"])
    return messages


def _unit_option(message_type: Any) -> click.Option:
    return field_option(message_type.DESCRIPTOR.fields_by_name["temperature_unit"])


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


_STRESS = click.Option(
    ["--stress"],
    type=Pair(click.STRING),
    multiple=True,
    required=True,
    metavar="COLUMN=LAW",
    help=f"Laws: {_LAWS}.",
)
_USE = click.Option(["--use"], type=Pair(NUMBER), multiple=True, metavar="COLUMN=VALUE", help="A stress in use.")
_KNOWN = click.Option(
    ["--stress"],
    type=Pair(Listed(NUMBER, counted=True)),
    multiple=True,
    required=True,
    metavar="LAW=CONSTANT,USE,TEST",
    help=f"For example arrhenius=0.7,55,125. Laws: {_LAWS}.",
)
_MODE = click.Option(["--mode"], default="mode", metavar="COLUMN", help="The column of failure modes. Default: mode.")

accelerated = rpc_command(
    "accelerated",
    accelerated_pb2.FitAcceleratedRequest,
    Source(
        ["data", "stresses", "age"],
        [
            _STRESS,
            _USE,
            _unit_option(accelerated_pb2.Stress),
            *observation_options(),
            *files.file_parameters("life_data"),
        ],
        _stressed,
    ),
)
acceleration = rpc_command(
    "acceleration",
    accelerated_pb2.ComputeAccelerationRequest,
    Source(["stresses"], [_KNOWN, _unit_option(accelerated_pb2.KnownStress)], _known_stresses),
)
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
