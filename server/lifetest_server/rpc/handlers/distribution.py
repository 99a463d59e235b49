from lifetest.v1 import distribution_pb2 as pb
from lifetest_server.distributions import evaluation
from lifetest_server.rpc.conversion import arguments, life_model, respond


def evaluate_distribution(request: pb.EvaluateDistributionRequest) -> pb.EvaluateDistributionResponse:
    result = evaluation.evaluate_distribution(life_model(request.model), **arguments(request, "model", "time_unit"))
    return respond(pb.EvaluateDistributionResponse, result)
