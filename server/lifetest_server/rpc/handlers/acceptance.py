from typing import Any

from lifetest.v1 import acceptance_pb2 as pb
from lifetest_server.planning import evaluation
from lifetest_server.planning.finishing import finished
from lifetest_server.planning.fixed import trade_off
from lifetest_server.planning.lots import design as attribute
from lifetest_server.planning.requirement import FractionRequirement, Requirement
from lifetest_server.planning.sequential import design as sequential
from lifetest_server.planning.sequential import trials as sequential_attribute
from lifetest_server.planning.shapes import unknown_design
from lifetest_server.rpc.conversion import arguments, respond
from lifetest_server.rpc.plan_conversion import plan_definition


def plan_fixed(request: pb.PlanFixedRequest) -> pb.PlanFixedResponse:
    return respond(pb.PlanFixedResponse, {"plan": finished(trade_off.plan_fixed(**timed_arguments(request)))})


def plan_two_stage(request: pb.PlanTwoStageRequest) -> pb.PlanTwoStageResponse:
    return respond(pb.PlanTwoStageResponse, {"plan": finished(sequential.plan_two_stage(**timed_arguments(request)))})


def plan_sequential(request: pb.PlanSequentialRequest) -> pb.PlanSequentialResponse:
    return respond(
        pb.PlanSequentialResponse, {"plan": finished(sequential.plan_sequential(**timed_arguments(request)))}
    )


def plan_attribute(request: pb.PlanAttributeRequest) -> pb.PlanAttributeResponse:
    return respond(pb.PlanAttributeResponse, {"plan": attribute.plan_attribute(**fraction_arguments(request))})


def plan_sequential_attribute(request: pb.PlanSequentialAttributeRequest) -> pb.PlanSequentialAttributeResponse:
    plan = sequential_attribute.plan_sequential_attribute(**fraction_arguments(request))
    return respond(pb.PlanSequentialAttributeResponse, {"plan": plan})


def evaluate_plan(request: pb.EvaluatePlanRequest) -> pb.EvaluatePlanResponse:
    plan = evaluation.evaluate(plan_definition(request.plan), list(request.levels))
    return respond(pb.EvaluatePlanResponse, {"plan": finished(plan)})


def plan_unknown_shape(request: pb.PlanUnknownShapeRequest) -> pb.PlanUnknownShapeResponse:
    plan = unknown_design.plan_unknown_shape(unknown_design.UnknownShapeRequest(**arguments(request)))
    return respond(pb.PlanUnknownShapeResponse, {"plan": finished(plan)})


def timed_arguments(request: Any) -> dict[str, Any]:
    return arguments(request) | {"requirement": Requirement(**arguments(request.requirement))}


def fraction_arguments(request: Any) -> dict[str, Any]:
    return arguments(request) | {"requirement": FractionRequirement(**arguments(request.requirement))}
