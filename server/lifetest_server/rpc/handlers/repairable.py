from lifetest.v1 import repairable_pb2 as pb
from lifetest_server.analysis.repairable import dispersion, repairs
from lifetest_server.analysis.repairable.grouped import IntervalCounts
from lifetest_server.analysis.repairable.histories import History
from lifetest_server.rpc.conversion import arguments, made_into, respond


def analyze_repairs(request: pb.AnalyzeRepairsRequest) -> pb.AnalyzeRepairsResponse:
    result = repairs.analyze_repairs(
        **arguments(request, histories=made_into(History), grouped=made_into(IntervalCounts))
    )
    return respond(pb.AnalyzeRepairsResponse, result)


def compare_counts(request: pb.CompareCountsRequest) -> pb.CompareCountsResponse:
    result = dispersion.compare_counts(**arguments(request, units=made_into(dispersion.UnitCount)))
    return respond(pb.CompareCountsResponse, result)
