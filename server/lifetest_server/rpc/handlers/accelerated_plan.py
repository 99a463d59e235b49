from lifetest.v1 import accelerated_plan_pb2 as pb
from lifetest_server.planning.sizing import accelerated
from lifetest_server.rpc.conversion import arguments, made_into, respond


def plan_accelerated(request: pb.PlanAcceleratedRequest) -> pb.PlanAcceleratedResponse:
    asked = accelerated.AcceleratedRequest(**arguments(request, levels=made_into(accelerated.PlannedLevel)))
    return respond(pb.PlanAcceleratedResponse, accelerated.plan_accelerated(asked))
