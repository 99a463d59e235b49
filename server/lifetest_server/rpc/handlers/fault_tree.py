from lifetest.v1 import fault_tree_pb2 as pb
from lifetest_server.basics import checks
from lifetest_server.basics.errors import InvalidInputError, within
from lifetest_server.rpc.block_conversion import lives_of
from lifetest_server.rpc.conversion import arguments, made_into, respond
from lifetest_server.rpc.screening import screen_request
from lifetest_server.systems import tree_evaluation
from lifetest_server.systems.fault_tree import BasicEvent, CommonCause, Gate
from lifetest_server.tables.model_file import read_model


def evaluate_fault_tree(request: pb.EvaluateFaultTreeRequest) -> pb.EvaluateFaultTreeResponse:
    records = {"gates": made_into(Gate), "events": _event, "common_causes": made_into(CommonCause)}
    tree = arguments(_with_its_file(request), "name", "time_unit", "content", **records)
    return respond(pb.EvaluateFaultTreeResponse, tree_evaluation.evaluate_fault_tree(**tree))


def _event(message: pb.BasicEvent) -> BasicEvent:
    with within(f"events[{message.name}]"):
        return BasicEvent(**arguments(message, **lives_of(message.name)))


def _with_its_file(request: pb.EvaluateFaultTreeRequest) -> pb.EvaluateFaultTreeRequest:
    if not request.content:
        return request
    checks.unused("beside a file", gates=request.gates or None, events=request.events or None)
    whole = read_model(request.content, field="content").request
    if not isinstance(whole, pb.EvaluateFaultTreeRequest):
        raise InvalidInputError("holds another kind of model; a fault tree has `gates` at its top", "content")
    screen_request(whole)
    whole.MergeFrom(request)
    return whole
