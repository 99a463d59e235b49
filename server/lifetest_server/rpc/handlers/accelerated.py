from lifetest.v1 import accelerated_pb2 as pb
from lifetest_server.analysis.accelerated import fit, laws
from lifetest_server.analysis.accelerated.factors import Factor
from lifetest_server.analysis.accelerated.profiles import ProfileStep
from lifetest_server.analysis.life.options import FitOptions
from lifetest_server.rpc.conversion import arguments, life_data, made_into, respond


def fit_accelerated(request: pb.FitAcceleratedRequest) -> pb.FitAcceleratedResponse:
    records = {"stresses": made_into(laws.Stress), "factors": made_into(Factor), "profile": made_into(ProfileStep)}
    conditions = fit.Conditions(**arguments(request, "data", "options", **records))
    result = fit.fit_accelerated(life_data(request.data), conditions, FitOptions(**arguments(request.options)))
    return respond(pb.FitAcceleratedResponse, result)


def compute_acceleration(request: pb.ComputeAccelerationRequest) -> pb.ComputeAccelerationResponse:
    stresses = [laws.KnownStress(**arguments(stress)) for stress in request.stresses]
    return respond(pb.ComputeAccelerationResponse, laws.compute_acceleration(stresses))
