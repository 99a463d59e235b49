from lifetest.v1 import margins_pb2 as pb
from lifetest_server.analysis.empirical import tolerance
from lifetest_server.analysis.field import interference
from lifetest_server.rpc.conversion import arguments, respond
from lifetest_server.rpc.handlers.empirical import groups_of


def estimate_tolerance(request: pb.EstimateToleranceRequest) -> pb.EstimateToleranceResponse:
    return respond(pb.EstimateToleranceResponse, tolerance.estimate_tolerance(**arguments(request)))


def analyze_stress_strength(request: pb.AnalyzeStressStrengthRequest) -> pb.AnalyzeStressStrengthResponse:
    result = interference.analyze_stress_strength(groups=groups_of(request), **arguments(request, "groups"))
    return respond(pb.AnalyzeStressStrengthResponse, result)
