"""The commands for maintenance, burn-in, inspections, warranties and redesigns."""

from lifetest.v1 import costs_pb2, prediction_pb2
from lifetest_server.cli.commands import rpc_command
from lifetest_server.cli.life_source import law_source

maintenance = rpc_command("maintenance", prediction_pb2.PlanMaintenanceRequest, law_source("models"))
renewals = rpc_command("renewals", costs_pb2.AnalyzeRenewalsRequest, law_source())
burn_in = rpc_command("burn-in", costs_pb2.PlanBurnInRequest, law_source())
inspections = rpc_command("inspections", costs_pb2.PlanInspectionsRequest, law_source())
redesign = rpc_command("redesign", costs_pb2.AssessRedesignRequest)
time_reserve = rpc_command("time-reserve", costs_pb2.AnalyzeTimeReserveRequest)
