from collections.abc import Mapping, Sequence
from typing import Any

from lifetest.v1 import failure_modes_pb2 as pb
from lifetest_server.diagnosis import failure_modes
from lifetest_server.diagnosis.failure_modes import Priorities
from lifetest_server.diagnosis.matrix import MatrixRow
from lifetest_server.diagnosis.modes import FailureMode, ObservedMode
from lifetest_server.rpc.conversion import arguments, made_into, respond
from lifetest_server.systems.prediction import Part

_RECORDS = {"modes": FailureMode, "matrix": MatrixRow, "parts": Part, "observed": ObservedMode}


def analyze_failure_modes(request: pb.AnalyzeFailureModesRequest) -> pb.AnalyzeFailureModesResponse:
    return respond(pb.AnalyzeFailureModesResponse, priorities(request))


def priorities(request: pb.AnalyzeFailureModesRequest, rows: Sequence[Mapping[str, Any]] = ()) -> Priorities:
    """The `rows` of a file may stand for the request's modes."""
    converters = {name: made_into(record) for name, record in _RECORDS.items()}
    given = arguments(request, "time_unit", "run_ids", **converters)
    return failure_modes.analyze_failure_modes(**{"modes": [FailureMode(**row) for row in rows], **given})
