from typing import Any

from lifetest.v1 import faults_pb2 as pb
from lifetest_server.diagnosis import coverage, fault_search
from lifetest_server.diagnosis.fault_table import Fault, FaultTest, SignalLink
from lifetest_server.rpc.conversion import arguments, made_into, respond

_RECORDS = {"faults": Fault, "tests": FaultTest, "links": SignalLink, "results": fault_search.TestResult}


def analyze_coverage(request: pb.AnalyzeCoverageRequest) -> pb.AnalyzeCoverageResponse:
    return respond(pb.AnalyzeCoverageResponse, coverage.analyze_coverage(**_given(request)))


def plan_fault_search(request: pb.PlanFaultSearchRequest) -> pb.PlanFaultSearchResponse:
    return respond(pb.PlanFaultSearchResponse, fault_search.plan_fault_search(**_given(request)))


def _given(request: Any) -> dict[str, Any]:
    return arguments(request, **{name: made_into(record) for name, record in _RECORDS.items()})
