"""The FILE argument of a command, the options that say how to read it, and the commands that only read."""

import sys
from pathlib import Path
from typing import Any

import click

from lifetest import Client
from lifetest.results.tables import ReadHistoriesResponse, ReadLifeDataResponse, ReadMeasurementsResponse
from lifetest.v1 import tables_pb2
from lifetest_server.cli.commands import Given, rpc_command
from lifetest_server.cli.console import progress
from lifetest_server.cli.help import READING, Command, under
from lifetest_server.cli.options import field_option, field_options, field_values
from lifetest_server.cli.saving import as_input
from lifetest_server.cli.session import common_options, connected, raise_doubts, show, warn, with_flags

_OPTIONS = tables_pb2.ReadOptions.DESCRIPTOR
_OF_ANY_FILE = (
    *("sheet", "encoding", "delimiter", "decimal_mark", "header_row", "last_row", "skip_rows", "keep_rows"),
    *("hidden_rows", "other_columns", "strict"),
)
_STATUS = ("status_column", "failure_values", "suspension_values")
_OF_COUNTS = ("failures_column", "lower_column", "cumulative")
_BY_KIND = {
    "life_data": (
        *(*_STATUS, "time_unit", "time_column", "count_column", "lower_column", "upper_column", "entry_column"),
        *("failures_column", "suspensions_column", "survivors_column", "start_column", "end_column", "mode_column"),
        *("sample_size_column", "left_values", "suspension_mark", "cumulative", "separate_samples", "date_order"),
        *("date_unit", "end_date", "total_units", "seen_until_column", "failed_only", "sample_columns"),
    ),
    "histories": (
        *(*_STATUS, "time_unit", "time_column", "unit_column", "end_column", "times_between", *_OF_COUNTS),
        *("date_column", "start_column", "start_date", "end_date", "date_order", "date_unit"),
    ),
    "measurements": ("time_unit", "time_column", "unit_column", "value_column"),
    "events": (
        *_STATUS,
        "time_unit",
        "time_column",
        "unit_column",
        "date_column",
        "mode_column",
        "note_column",
        "date_order",
    ),
    "boundaries": ("failures_column", "accept_column", "reject_column", "multiplier"),
    "counts": ("name_column", "failures_column", "time_column", "time_unit"),
    "lots": (
        *("name_column", "count_column", "sample_size_column", "failures_column", "status_column", "date_column"),
        "date_order",
    ),
    "warranty": (
        *("name_column", "count_column", "start_column", "end_column", "unit_column", "cumulative", "date_order"),
        "end_date",
    ),
    "profile": ("time_column", "lower_column", "name_column", "time_unit", "times_between", "ramps"),
    "worksheet": (
        *("name_column", "mode_column", "cause_column", "effect_column", "severity_column", "occurrence_column"),
        *("detection_column", "category_column", "frequency_column", "rate_column", "share_column", "action_column"),
        *("effect_probability_column", "severity_after_column", "occurrence_after_column", "detection_after_column"),
        *("count_column", "time_column", "multiplier", "worst_first"),
    ),
    "faults": (
        "name_column",
        "start_column",
        "end_column",
        "weight_column",
        "rate_column",
        "probability_column",
        "cost_column",
        "failure_values",
        "multiplier",
    ),
    "screening": ("unit_column", "status_column", "feature_columns", "failure_values"),
    "parts": ("name_column", "count_column", "rate_column", "factor_columns", "multiplier"),
}
_FILE = click.Path(dir_okay=False, allow_dash=True)


def not_for(kind: str) -> list[str]:
    """The reading options that don't apply to this kind of table."""
    return [field.name for field in _OPTIONS.fields if field.name not in (*_OF_ANY_FILE, *_BY_KIND[kind])]


def reading_options(kind: str) -> list[click.Parameter]:
    return under(READING, field_options(_OPTIONS, not_for(kind)))


def file_parameters(kind: str) -> list[click.Parameter]:
    return [click.Argument(["file"], type=_FILE), *reading_options(kind)]


def read_life_file(client: Client, given: Given, group: str | None = None) -> ReadLifeDataResponse:
    response: ReadLifeDataResponse = read_file(client, given, "life_data", given["file"], group_column=group)
    return response


def read_history_file(client: Client, given: Given) -> ReadHistoriesResponse:
    response: ReadHistoriesResponse = read_file(client, given, "histories", given["file"])
    return response


def read_measurement_file(client: Client, given: Given) -> ReadMeasurementsResponse:
    response: ReadMeasurementsResponse = read_file(client, given, "measurements", given["file"])
    return response


def given_options(given: Given, kind: str) -> dict[str, Any]:
    return field_values(_OPTIONS, given, not_for(kind))


def read_file(client: Client, given: Given, kind: str, name: str, **more: Any) -> Any:
    """Read the file, and say on the error stream how it was understood, which leaves --json clean."""
    options, source = given_options(given, kind), _source(client, name)
    with progress("Reading the file"):
        response = getattr(client, f"read_{kind}")(**source, **options, **more)
    for line in (response.summary, *(f"Note: {note}" for note in response.notes), ""):
        warn(line)
    raise_doubts([doubt.message for doubt in response.doubts])
    return response


def _source(client: Client, name: str) -> dict[str, Any]:
    if name == "-":
        return {"file": as_input(name, sys.stdin.buffer.read())}
    if Path(name).exists():
        return {"file": as_input(name, Path(name).read_bytes())}
    if any(name in (dataset.name, dataset.name.rpartition("/")[2]) for dataset in client.list_datasets().datasets):
        return {"dataset": name}
    raise click.UsageError(f"{name!r} is neither a file nor a bundled data set; `lifetest datasets` lists those.")


_KIND = click.Option(
    ["--kind"],
    type=click.Choice([kind.replace("_", "-") for kind in _BY_KIND if kind != "events"]),
    default="life-data",
    help="What the file holds. Default: life-data.",
)


@click.command(
    cls=Command,
    params=[click.Argument(["file"], type=_FILE), *under(READING, field_options(_OPTIONS)), _KIND, *common_options()],
)
def read(**given: Any) -> None:
    """Show how a file is understood. FILE may also be - for standard input, or the name of a bundled data set."""
    with connected(given) as client:
        method = getattr(client, f"read_{given['kind'].replace('-', '_')}")
        source = _source(client, given["file"])
        with progress("Reading the file"):
            response = method(**source, **field_values(_OPTIONS, given)).to_message()
    raise_doubts([doubt.message for doubt in response.doubts])
    if not given["as_json"]:
        # The preview stands for the data, which may be a million rows.
        for field, _ in response.ListFields():
            if field.name not in ("summary", "sha256", "preview", "time_unit", "notes"):
                response.ClearField(field.name)
        response.notes[:] = map(with_flags, list(response.notes))
    show(response, given)


@click.command(
    cls=Command,
    params=[
        click.Argument(["kind"], type=field_option(tables_pb2.GetTemplateRequest.DESCRIPTOR.fields[0]).type),
        click.Argument(["file"], type=click.Path(dir_okay=False, path_type=Path), required=False),
        *common_options(),
    ],
)
def template(**given: Any) -> None:
    """Write an example workbook of this kind of table, to fill in. FILE is by default named after the kind."""
    with connected(given) as client:
        example = client.get_template(given["kind"])
        path = given["file"] or Path(example.file_name)
        if path.suffix.lower() != ".xlsx":
            raise click.BadParameter("its name must end in .xlsx", param_hint="FILE")
        # It may be last week's, filled in.
        with path.open("xb") as file:
            file.write(example.content)
    if given["as_json"]:
        show(tables_pb2.GetTemplateResponse(media_type=example.media_type, file_name=str(path)), given)
    else:
        click.echo(f"Wrote {click.format_filename(path)}. Its sheet Guide explains the columns.")


datasets = rpc_command("datasets", tables_pb2.ListDatasetsRequest, about="List the bundled data sets.")
