from lifetest.v1 import standards_pb2 as pb
from lifetest_server.planning.finishing import finished
from lifetest_server.planning.standards import named, switching
from lifetest_server.rpc.conversion import arguments, made_into, respond


def plan_standard(request: pb.PlanStandardRequest) -> pb.PlanStandardResponse:
    plan = named.plan_standard(named.StandardRequest(**arguments(request)))
    return respond(pb.PlanStandardResponse, {"plan": finished(plan)})


def follow_inspection(request: pb.FollowInspectionRequest) -> pb.FollowInspectionResponse:
    asked = arguments(request, lots=made_into(switching.InspectedLot))
    return respond(pb.FollowInspectionResponse, switching.follow_inspection(**asked))
