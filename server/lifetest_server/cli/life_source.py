"""Life data for a command: a file's rows, how the test stopped, and how its times were recorded."""

from typing import Any

import click

from lifetest import Client, LifeData
from lifetest.life_data import STOPPING_FIELDS
from lifetest.messages import build
from lifetest.results.tables import Column, ReadLifeDataResponse
from lifetest.v1 import common_pb2, life_data_pb2
from lifetest_server.cli.commands import Given, Source
from lifetest_server.cli.files import file_parameters, read_life_file
from lifetest_server.cli.help import OBSERVATION, under
from lifetest_server.cli.options import field_option, law_options, law_value

_RECORDING = ("resolution", "rounding")
_OF_THE_FIT = ("fitted_as", "known_shape")


def observation_options() -> list[click.Parameter]:
    fields = life_data_pb2.Stopping.DESCRIPTOR.fields_by_name
    options = [
        *(field_option(fields[field], option) for option, field in STOPPING_FIELDS.items()),
        *(field_option(life_data_pb2.LifeData.DESCRIPTOR.fields_by_name[name]) for name in _RECORDING),
    ]
    return under(OBSERVATION, options)


def as_observed(data: Any, given: Given) -> life_data_pb2.LifeData:
    message: life_data_pb2.LifeData = data.to_message()
    stopping = build(life_data_pb2.Stopping, {field: given[option] for option, field in STOPPING_FIELDS.items()})
    if stopping.ListFields():
        message.stopping.MergeFrom(stopping)
    message.MergeFrom(build(life_data_pb2.LifeData, {name: given[name] for name in _RECORDING}))
    return message


def _read(client: Client, given: Given) -> dict[str, Any]:
    if bool(given["file"]) == bool(given["run_id"]):
        raise click.UsageError("give a FILE, or --run-id")
    data = LifeData.from_run(given["run_id"]) if given["run_id"] else read_life_file(client, given).data
    return {"data": as_observed(data, given)}


def life_source() -> Source:
    file, *reading = file_parameters("life_data")
    file.required = False
    run = click.Option(["--run-id"], help="Analyse this stored run instead of a file.")
    return Source(["data"], [file, run, *observation_options(), *reading], _read)


def law_source(field: str = "model") -> Source:
    """A life that is given, or fitted to a file or a run. A `field` in the plural takes a list."""

    def read(client: Client, given: Given) -> dict[str, Any]:
        law, unit = law_value(given), given["time_unit"]
        if given["file"] or given["run_id"]:
            if given["life"] or given["parameters"]:
                raise click.UsageError("a life is fitted to a FILE or a run, so give no --parameters or --life")
            law = {**law, **_read(client, given), **{name: given[name] for name in _OF_THE_FIT}}
            unit = law["data"].time_unit or unit
        elif any(given[name] for name in _OF_THE_FIT):
            raise click.UsageError("--known-shape and --fitted-as need a FILE or a run to fit")
        return {"time_unit": unit} | ({field: [law] if field.endswith("s") else law} if law else {})

    fitting = [field_option(common_pb2.LifeModel.DESCRIPTOR.fields_by_name[name]) for name in _OF_THE_FIT]
    fitting[0].help = "With a FILE or a run: fit a failure-free period, a defective share or two subpopulations."
    # The file's --time-unit is the request's too.
    parameters = [*life_source().parameters, *law_options(), *fitting]
    return Source([field, "time_unit"], parameters, read)


def extra_column(read: ReadLifeDataResponse, name: str, option: str) -> Column:
    for column in read.extra_columns:
        if column.name.casefold() == name.casefold():
            return column
    others = ", ".join(column.name for column in read.extra_columns) or "none"
    raise click.BadParameter(f"the file has no column {name!r}; its other columns are: {others}", param_hint=option)
