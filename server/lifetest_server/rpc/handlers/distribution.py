from lifetest.v1 import distribution_pb2 as pb
from lifetest_server.distributions import evaluation
from lifetest_server.rpc.conversion import arguments, respond
from lifetest_server.rpc.life_conversion import life_law


def evaluate_distribution(request: pb.EvaluateDistributionRequest) -> pb.EvaluateDistributionResponse:
    result = evaluation.evaluate_distribution(life_law(request.model), **arguments(request, "model", "time_unit"))
    return respond(pb.EvaluateDistributionResponse, result)
