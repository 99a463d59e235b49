from lifetest.v1 import growth_pb2 as pb
from lifetest_server.analysis.repairable import growth
from lifetest_server.analysis.repairable.grouped import IntervalCounts
from lifetest_server.analysis.repairable.histories import History
from lifetest_server.rpc.conversion import arguments, made_into, respond


def plan_growth(request: pb.PlanGrowthRequest) -> pb.PlanGrowthResponse:
    asked = arguments(request, histories=made_into(History), grouped=made_into(IntervalCounts))
    return respond(pb.PlanGrowthResponse, growth.plan_growth(**asked))
