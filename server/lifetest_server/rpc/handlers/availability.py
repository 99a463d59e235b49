from lifetest.v1 import availability_pb2 as pb
from lifetest_server.rpc.block_conversion import block, component, standby
from lifetest_server.rpc.conversion import arguments, made_into, respond
from lifetest_server.systems import indices, markov_evaluation, queues
from lifetest_server.systems.generated import LoadSharing, RateRule, StateOutput
from lifetest_server.systems.markov_evaluation import State, Transition


def evaluate_markov(request: pb.EvaluateMarkovRequest) -> pb.EvaluateMarkovResponse:
    records = {
        "states": State,
        "transitions": Transition,
        "rules": RateRule,
        "load_sharing": LoadSharing,
        "outputs": StateOutput,
    }
    converters = {name: made_into(record) for name, record in records.items()}
    model = arguments(request, "name", "time_unit", standby=standby, system=block, components=component, **converters)
    return respond(pb.EvaluateMarkovResponse, markov_evaluation.evaluate_markov(**model))


def compute_indices(request: pb.ComputeIndicesRequest) -> pb.ComputeIndicesResponse:
    return respond(
        pb.ComputeIndicesResponse, indices.compute_indices(indices.ItemTimes(**arguments(request, "time_unit")))
    )


def analyze_queue(request: pb.AnalyzeQueueRequest) -> pb.AnalyzeQueueResponse:
    return respond(pb.AnalyzeQueueResponse, queues.analyze_queue(queues.Queue(**arguments(request, "time_unit"))))
