"""The commands for tolerance limits, and for stress against strength."""

from typing import Any

import click

from lifetest import Client
from lifetest.v1 import margins_pb2
from lifetest_server.cli.commands import Given, Source, rpc_command
from lifetest_server.cli.files import file_parameters, read_life_file
from lifetest_server.cli.life_source import as_observed, observation_options
from lifetest_server.cli.options import LAW


def _optional_file() -> list[click.Parameter]:
    file, *reading = file_parameters("life_data")
    file.required = False
    return [file, *observation_options(), *reading]


def _sample(client: Client, given: Given) -> dict[str, Any]:
    return {"data": as_observed(read_life_file(client, given).data, given)} if given["file"] else {}


def _sides(client: Client, given: Given) -> dict[str, Any]:
    fields = {side: given[side] for side in ("stress", "strength")}
    if not given["file"]:
        return fields
    missing = [side for side, law in fields.items() if law is None]
    if not missing:
        raise click.UsageError("with both --stress and --strength given, there is no use for a FILE")
    named = [given[f"{side}_group"] for side in missing if given[f"{side}_group"]]
    as_columns = named and not (given["group"] or given["sample_columns"])
    if as_columns:
        given = {**given, "sample_columns": named}
    elif not (given["group"] or given["sample_columns"]) and len(missing) == 2:
        raise click.UsageError(
            "name the two columns with --stress-group and --strength-group, or a column of both names with --group"
        )
    read = read_life_file(client, given, given["group"])
    samples = [(it.name, it.data) for it in read.groups] or [(missing[0], read.data)]
    groups = [{"name": name, "data": as_observed(data, given)} for name, data in samples]
    if as_columns and len(groups) == len(missing):
        # A column may be given by its letter, but its group is named by its header.
        fields |= {f"{side}_group": name for side, (name, _) in zip(missing, samples, strict=True)}
    return fields | {"groups": groups}


_SIDES = [
    *(click.Option([f"--{side}"], type=LAW, help=f"A given law of the {side}.") for side in ("stress", "strength")),
    click.Option(["--group"], metavar="COLUMN", help="The column that says whether a row is a stress or a strength."),
]

tolerance = rpc_command("tolerance", margins_pb2.EstimateToleranceRequest, Source(["data"], _optional_file(), _sample))
stress_strength = rpc_command(
    "stress-strength",
    margins_pb2.AnalyzeStressStrengthRequest,
    Source(["stress", "strength", "groups"], [*_SIDES, *_optional_file()], _sides),
)
