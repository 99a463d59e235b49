from lifetest.v1 import suggestions_pb2 as pb
from lifetest_server.planning import suggestions
from lifetest_server.rpc.conversion import respond
from lifetest_server.rpc.handlers.acceptance import timed_arguments


def suggest_plans(request: pb.SuggestPlansRequest) -> pb.SuggestPlansResponse:
    return respond(pb.SuggestPlansResponse, suggestions.suggest_plans(**timed_arguments(request)))
