from lifetest.v1 import failure_modes_pb2 as pb
from lifetest_server.diagnosis import failure_modes
from lifetest_server.diagnosis.failure_modes import FailureMode, ObservedMode, Priorities
from lifetest_server.diagnosis.matrix import MatrixRow
from lifetest_server.rpc.conversion import arguments, made_into, respond
from lifetest_server.systems.prediction import Part

_RECORDS = {"modes": FailureMode, "matrix": MatrixRow, "parts": Part, "observed": ObservedMode}


def analyze_failure_modes(request: pb.AnalyzeFailureModesRequest) -> pb.AnalyzeFailureModesResponse:
    return respond(pb.AnalyzeFailureModesResponse, priorities(request))


def priorities(request: pb.AnalyzeFailureModesRequest) -> Priorities:
    converters = {name: made_into(record) for name, record in _RECORDS.items()}
    return failure_modes.analyze_failure_modes(**arguments(request, "time_unit", "run_ids", **converters))
