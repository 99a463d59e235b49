"""`lifetest plan ...`."""

from typing import Any

import click

from lifetest import Client
from lifetest.calls.planning import boundary_rows, retyped
from lifetest.v1 import (
    accelerated_plan_pb2,
    acceptance_pb2,
    growth_pb2,
    plan_pb2,
    sizing_pb2,
    standards_pb2,
    suggestions_pb2,
)
from lifetest_server.cli.commands import Given, Source, rpc_command
from lifetest_server.cli.files import read_file, reading_options
from lifetest_server.cli.numbers import NUMBER, WHOLE_NUMBER
from lifetest_server.cli.options import Listed, Pair, field_option
from lifetest_server.cli.plan_comparison import compare
from lifetest_server.cli.plan_file import read_plan
from lifetest_server.cli.session import EXISTING_FILE

_DEFINING = [
    *("scheme", "units", "duration", "total_time", "reject_failures", "acceptable_mtbf", "rejectable_mtbf"),
    *("acceptable_fraction", "rejectable_fraction", "shape", "acceleration_factor", "failures_per_unit"),
    *("sampling", "lot_size", "time_unit", "stated_as", "mission_time", "life_fraction"),
    *("shape_range", "sensitivity_shapes", "distribution", "failures", "k", "planning_shape"),
]
_COLUMNS = ("accept_times", "reject_times", "accept_trials", "reject_trials")


def _typed_plan(client: Client, given: Given) -> dict[str, Any]:
    plan = read_plan(given["plan"]) if given["plan"] else plan_pb2.Plan()
    rows = boundary_rows(*(given[column] or () for column in _COLUMNS))
    if given["boundaries"]:
        if rows:
            raise click.UsageError("give the table by --boundaries or by its columns, not both")
        table = read_file(client, given, "boundaries", str(given["boundaries"])).plan.to_message()
        plan = retyped(plan, {f.name: list(value) if f.is_repeated else value for f, value in table.ListFields()})
    return {"plan": retyped(plan, {name: given[name] for name in _DEFINING} | {"boundaries": rows})}


def _levels(client: Client, given: Given) -> dict[str, Any]:
    pairs = given["levels"] or ()
    return {"levels": [{"value": NUMBER.convert(value, None, None), "units": units} for value, units in pairs]}


def _lots(client: Client, given: Given) -> dict[str, Any]:
    if given["file"] and given["defectives"]:
        raise click.UsageError("give the lots by FILE or by --defectives, not both")
    if given["file"]:
        return {"lots": read_file(client, given, "lots", given["file"]).lots}
    return {"lots": [{"defectives": count} for count in given["defectives"] or ()]}


def _observed(client: Client, given: Given) -> dict[str, Any]:
    if not given["observed"]:
        return {"time_unit": given["time_unit"]}
    read = read_file(client, given, "histories", str(given["observed"]))
    return {"histories": read.histories, "grouped": read.grouped, "time_unit": read.time_unit}


_OBSERVED = [
    click.Option(["--observed"], type=EXISTING_FILE, help="The test so far: its failure times, or counts by interval."),
    *reading_options("histories"),
]
_LEVELS = click.Option(
    ["--levels"],
    type=Listed(Pair(WHOLE_NUMBER)),
    metavar="STRESS=UNITS,...",
    help="In place of a design: your own levels, to be evaluated, such as 95=200,120=100.",
)
_LOTS = [
    click.Argument(["file"], type=click.Path(dir_okay=False, allow_dash=True), required=False),
    click.Option(["--defectives"], type=Listed(WHOLE_NUMBER, counted=True), help="In place of FILE: each lot's count."),
    *reading_options("lots"),
]


def _plan_options() -> list[click.Parameter]:
    fields = plan_pb2.Plan.DESCRIPTOR.fields_by_name
    return [
        click.Option(["--plan"], type=EXISTING_FILE, help="A plan in JSON; the other options override its fields."),
        click.Option(["--boundaries"], type=EXISTING_FILE, help="A contract's sequential table, as CSV or a workbook."),
        *(field_option(fields[name]) for name in _DEFINING),
        *reading_options("boundaries"),
        *(
            click.Option(
                ["--" + column.replace("_", "-")],
                type=Listed(NUMBER),
                help="A column of a sequential table, from 0 failures up; 0 where a row has none.",
            )
            for column in _COLUMNS
        ),
    ]


plan = click.Group(
    "plan",
    [
        rpc_command("suggest", suggestions_pb2.SuggestPlansRequest),
        rpc_command("fixed", acceptance_pb2.PlanFixedRequest),
        rpc_command("two-stage", acceptance_pb2.PlanTwoStageRequest),
        rpc_command("sequential", acceptance_pb2.PlanSequentialRequest),
        rpc_command("unknown-shape", acceptance_pb2.PlanUnknownShapeRequest),
        rpc_command("standard", standards_pb2.PlanStandardRequest),
        rpc_command("inspection", standards_pb2.FollowInspectionRequest, Source(["lots"], _LOTS, _lots)),
        rpc_command("accelerated", accelerated_plan_pb2.PlanAcceleratedRequest, Source(["levels"], [_LEVELS], _levels)),
        rpc_command(
            "growth", growth_pb2.PlanGrowthRequest, Source(["histories", "grouped", "time_unit"], _OBSERVED, _observed)
        ),
        rpc_command("attribute", acceptance_pb2.PlanAttributeRequest),
        rpc_command("sequential-attribute", acceptance_pb2.PlanSequentialAttributeRequest),
        rpc_command("variables", sizing_pb2.PlanVariablesRequest),
        rpc_command("demonstration", sizing_pb2.PlanDemonstrationRequest),
        rpc_command("estimation", sizing_pb2.PlanEstimationRequest),
        rpc_command(
            "evaluate",
            acceptance_pb2.EvaluatePlanRequest,
            Source(["plan"], _plan_options(), _typed_plan),
        ),
        compare,
    ],
    help="Size, evaluate or compare test plans.",
)
