from lifetest.v1 import availability_pb2 as pb
from lifetest_server.rpc.block_conversion import standby
from lifetest_server.rpc.conversion import arguments, made_into, respond
from lifetest_server.systems import indices, markov_evaluation, queues
from lifetest_server.systems.markov_evaluation import State, Transition


def evaluate_markov(request: pb.EvaluateMarkovRequest) -> pb.EvaluateMarkovResponse:
    model = arguments(request, states=made_into(State), transitions=made_into(Transition), standby=standby)
    return respond(pb.EvaluateMarkovResponse, markov_evaluation.evaluate_markov(**model))


def compute_indices(request: pb.ComputeIndicesRequest) -> pb.ComputeIndicesResponse:
    return respond(pb.ComputeIndicesResponse, indices.compute_indices(indices.ItemTimes(**arguments(request))))


def analyze_queue(request: pb.AnalyzeQueueRequest) -> pb.AnalyzeQueueResponse:
    return respond(pb.AnalyzeQueueResponse, queues.analyze_queue(queues.Queue(**arguments(request))))
