from lifetest.v1 import sizing_pb2 as pb
from lifetest_server.planning.demonstration.design import plan_demonstration as demonstrate
from lifetest_server.planning.demonstration.terms import DemonstrationRequest
from lifetest_server.planning.finishing import finished_demonstration
from lifetest_server.planning.lots import variables
from lifetest_server.planning.sizing import estimation, life_estimation, mean_estimation
from lifetest_server.rpc.conversion import arguments, respond
from lifetest_server.rpc.handlers.acceptance import fraction_arguments
from lifetest_server.rpc.life_conversion import one_family


def plan_demonstration(request: pb.PlanDemonstrationRequest) -> pb.PlanDemonstrationResponse:
    asked = DemonstrationRequest(**arguments(request))
    return respond(pb.PlanDemonstrationResponse, finished_demonstration(demonstrate(asked)))


def plan_estimation(request: pb.PlanEstimationRequest) -> pb.PlanEstimationResponse:
    asked = estimation.EstimationRequest(**arguments(request, model=one_family))
    size = mean_estimation.plan_for_mean if asked.quantile is None else life_estimation.plan_for_life
    return respond(pb.PlanEstimationResponse, size(asked))


def plan_variables(request: pb.PlanVariablesRequest) -> pb.PlanVariablesResponse:
    return respond(pb.PlanVariablesResponse, variables.plan_variables(**fraction_arguments(request)))
