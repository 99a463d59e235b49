"""A plan message as the plan of the mathematics."""

from lifetest.v1 import plan_pb2
from lifetest_server.planning.plan import Boundary, Plan, Stage
from lifetest_server.rpc.conversion import arguments, made_into

_RESULTS = [
    *("rule", "producer_risk", "consumer_risk", "exceeds_risks", "mtbf_threshold", "expected_duration"),
    *("longest_time", "mean_expected_time", "average_outgoing_quality_limit", "wald_lines"),
    *("at_acceptable", "at_rejectable", "curve", "trade_offs", "notes", "requirement", "assumptions"),
    *("sensitivity", "acceleration_sensitivity", "rounded", "fewer_units", "risk_error"),
]


def plan_definition(message: plan_pb2.Plan) -> Plan:
    """Only the defining fields. Results that a caller sends are never trusted."""
    return Plan(**arguments(message, *_RESULTS, stages=made_into(Stage), boundaries=made_into(Boundary)))
