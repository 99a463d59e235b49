from lifetest.v1 import diagram_pb2 as pb
from lifetest_server.rpc.block_conversion import block, component
from lifetest_server.rpc.conversion import arguments, respond
from lifetest_server.systems import evaluation


def evaluate_system(request: pb.EvaluateSystemRequest) -> pb.EvaluateSystemResponse:
    asked = arguments(request, "system", "name", "time_unit", components=component)
    return respond(pb.EvaluateSystemResponse, evaluation.evaluate_system(block(request.system), **asked))
