from lifetest.v1 import goodness_pb2 as pb
from lifetest_server.analysis.goodness import ranking, testing
from lifetest_server.rpc.conversion import arguments, life_data, respond, with_data


def goodness_of_fit(request: pb.GoodnessOfFitRequest) -> pb.GoodnessOfFitResponse:
    options = testing.GoodnessOptions(**arguments(request, "data"))
    return respond(pb.GoodnessOfFitResponse, testing.goodness_of_fit(life_data(request.data), options))


def rank_distributions(request: pb.RankDistributionsRequest) -> pb.RankDistributionsResponse:
    return respond(pb.RankDistributionsResponse, ranking.rank_distributions(**with_data(request, truncated=True)))
