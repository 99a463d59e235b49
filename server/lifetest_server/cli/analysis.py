"""The commands that analyse one sample, or the summary of a test."""

from typing import Any

import click

from lifetest import Client
from lifetest.v1 import distribution_pb2, empirical_pb2, goodness_pb2, summary_pb2
from lifetest_server.cli.commands import Given, Source, rpc_command
from lifetest_server.cli.files import file_parameters, read_life_file
from lifetest_server.cli.life_source import as_observed, life_source, observation_options


def _groups(client: Client, given: Given) -> dict[str, Any]:
    groups = sorted(read_life_file(client, given, given["group"]).groups, key=lambda group: group.name)
    return {"groups": [{"name": group.name, "data": as_observed(group.data, given)} for group in groups]}


_GROUP = click.Option(["--group"], required=True, metavar="COLUMN", help="The column that names each row's group.")

rank = rpc_command("rank", goodness_pb2.RankDistributionsRequest, life_source())
goodness = rpc_command("goodness", goodness_pb2.GoodnessOfFitRequest, life_source())
survival = rpc_command("survival", empirical_pb2.EstimateSurvivalRequest, life_source())
life_table = rpc_command("life-table", empirical_pb2.BuildLifeTableRequest, life_source())
plot_points = rpc_command("plot-points", empirical_pb2.GetPlotPointsRequest, life_source())
compare = rpc_command(
    "compare",
    empirical_pb2.CompareGroupsRequest,
    Source(["groups"], [*file_parameters("life_data"), _GROUP, *observation_options()], _groups),
    about="Compare the lives of groups: their B-lives, the ratios of those, and tests of any difference.",
)
distribution = rpc_command(
    "distribution", distribution_pb2.EvaluateDistributionRequest, about="Evaluate a distribution from given parameters."
)
estimate = click.Group(
    "estimate",
    [
        rpc_command("rate", summary_pb2.EstimateRateRequest),
        rpc_command("proportion", summary_pb2.EstimateProportionRequest),
        rpc_command("availability", summary_pb2.EstimateAvailabilityRequest),
        rpc_command("moments", summary_pb2.EstimateMomentsRequest, life_source()),
        rpc_command("parameters", empirical_pb2.EstimateParametersRequest, life_source()),
    ],
    help="Estimate from a test summary, or by another method than maximum likelihood.",
)
