"""The commands that analyse one sample."""

from lifetest.v1 import distribution_pb2, fitting_pb2
from lifetest_server.cli.commands import rpc_command
from lifetest_server.cli.life_source import life_source

fit = rpc_command("fit", fitting_pb2.FitRequest, life_source())
distribution = rpc_command("distribution", distribution_pb2.EvaluateDistributionRequest)
