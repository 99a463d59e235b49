"""`lifetest plan ...`."""

from typing import Any

import click

from lifetest import Client
from lifetest.calls.planning import boundary_rows, retyped
from lifetest.v1 import acceptance_pb2, plan_pb2, sizing_pb2
from lifetest_server.cli.commands import Given, Source, rpc_command
from lifetest_server.cli.files import read_file, reading_options
from lifetest_server.cli.numbers import NUMBER
from lifetest_server.cli.options import Listed, field_option
from lifetest_server.cli.plan_comparison import compare
from lifetest_server.cli.plan_file import read_plan
from lifetest_server.cli.session import EXISTING_FILE

_DEFINING = [
    *("scheme", "units", "duration", "total_time", "reject_failures", "acceptable_mtbf", "rejectable_mtbf"),
    *("acceptable_fraction", "rejectable_fraction", "shape", "acceleration_factor", "failures_per_unit"),
    *("sampling", "lot_size", "time_unit", "stated_as", "mission_time", "life_fraction"),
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
        rpc_command("fixed", acceptance_pb2.PlanFixedRequest),
        rpc_command("two-stage", acceptance_pb2.PlanTwoStageRequest),
        rpc_command("sequential", acceptance_pb2.PlanSequentialRequest),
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
