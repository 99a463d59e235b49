from lifetest.v1 import field_pb2 as pb
from lifetest_server.analysis.field import degradation, fit, forecast, modes
from lifetest_server.analysis.field.result import FieldOptions
from lifetest_server.analysis.life.options import FitOptions
from lifetest_server.rpc.conversion import arguments, life_data, made_into, respond, with_data


def fit_field_model(request: pb.FitFieldModelRequest) -> pb.FitFieldModelResponse:
    result = fit.fit_field_model(life_data(request.data), FieldOptions(**arguments(request, "data")))
    return respond(pb.FitFieldModelResponse, result)


def fit_modes(request: pb.FitModesRequest) -> pb.FitModesResponse:
    result = modes.fit_modes(life_data(request.data), list(request.modes), FitOptions(**arguments(request.options)))
    return respond(pb.FitModesResponse, result)


def forecast_failures(request: pb.ForecastFailuresRequest) -> pb.ForecastFailuresResponse:
    return respond(pb.ForecastFailuresResponse, forecast.forecast_failures(**with_data(request)))


def fit_degradation(request: pb.FitDegradationRequest) -> pb.FitDegradationResponse:
    result = degradation.fit_degradation(**arguments(request, paths=made_into(degradation.DegradationPath)))
    return respond(pb.FitDegradationResponse, result)
