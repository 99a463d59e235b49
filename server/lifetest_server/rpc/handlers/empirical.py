from typing import Any

from lifetest.v1 import empirical_pb2 as pb
from lifetest_server.analysis.empirical import estimators, groups, life_table, plot_points, survival
from lifetest_server.basics.errors import within
from lifetest_server.rpc.conversion import arguments, life_data, respond, with_data


def estimate_survival(request: pb.EstimateSurvivalRequest) -> pb.EstimateSurvivalResponse:
    return respond(pb.EstimateSurvivalResponse, survival.estimate_survival(**with_data(request)))


def groups_of(request: Any) -> list[groups.Group]:
    samples = []
    for number, group in enumerate(request.groups, start=1):
        with within(f"groups[{number}]"):
            samples.append(groups.Group(group.name or f"group {number}", life_data(group.data)))
    return samples


def compare_groups(request: pb.CompareGroupsRequest) -> pb.CompareGroupsResponse:
    return respond(pb.CompareGroupsResponse, groups.compare_groups(groups_of(request), **arguments(request, "groups")))


def build_life_table(request: pb.BuildLifeTableRequest) -> pb.BuildLifeTableResponse:
    return respond(pb.BuildLifeTableResponse, life_table.build_life_table(**with_data(request)))


def get_plot_points(request: pb.GetPlotPointsRequest) -> pb.GetPlotPointsResponse:
    return respond(pb.GetPlotPointsResponse, plot_points.get_plot_points(**with_data(request, truncated=True)))


def estimate_parameters(request: pb.EstimateParametersRequest) -> pb.EstimateParametersResponse:
    return respond(pb.EstimateParametersResponse, estimators.estimate_parameters(**with_data(request)))
