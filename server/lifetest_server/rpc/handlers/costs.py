from lifetest.v1 import costs_pb2 as pb
from lifetest_server.costs import burn_in, inspections, redesign, renewals
from lifetest_server.rpc.conversion import arguments, respond
from lifetest_server.systems import time_reserve


def analyze_renewals(request: pb.AnalyzeRenewalsRequest) -> pb.AnalyzeRenewalsResponse:
    return respond(pb.AnalyzeRenewalsResponse, renewals.analyze_renewals(**arguments(request, "time_unit")))


def plan_burn_in(request: pb.PlanBurnInRequest) -> pb.PlanBurnInResponse:
    return respond(pb.PlanBurnInResponse, burn_in.plan_burn_in(**arguments(request)))


def plan_inspections(request: pb.PlanInspectionsRequest) -> pb.PlanInspectionsResponse:
    return respond(pb.PlanInspectionsResponse, inspections.plan_inspections(**arguments(request)))


def assess_redesign(request: pb.AssessRedesignRequest) -> pb.AssessRedesignResponse:
    return respond(pb.AssessRedesignResponse, redesign.assess_redesign(**arguments(request)))


def analyze_time_reserve(request: pb.AnalyzeTimeReserveRequest) -> pb.AnalyzeTimeReserveResponse:
    return respond(pb.AnalyzeTimeReserveResponse, time_reserve.analyze_time_reserve(**arguments(request, "time_unit")))
