from lifetest.v1 import common_pb2
from lifetest.v1 import field_pb2 as pb
from lifetest_server.analysis.field import degradation, fit, forecast, modes
from lifetest_server.analysis.field.result import FieldOptions
from lifetest_server.analysis.life.options import FitOptions
from lifetest_server.rpc.conversion import arguments, life_data, made_into, respond, with_data
from lifetest_server.rpc.life_conversion import law_fields


def fit_field_model(request: pb.FitFieldModelRequest) -> pb.FitFieldModelResponse:
    result = fit.fit_field_model(life_data(request.data), FieldOptions(**arguments(request, "data")))
    response = respond(pb.FitFieldModelResponse, result)
    if response.HasField("model"):
        return response
    parts = [common_pb2.LifeModel(share=it.fraction, **law_fields(it.model)) for it in result.subpopulations]
    response.model.CopyFrom(
        common_pb2.LifeModel(form=common_pb2.LIFE_FORM_MIXTURE, parts=parts) if parts[1:] else parts[0]
    )
    return response


def fit_modes(request: pb.FitModesRequest) -> pb.FitModesResponse:
    result = modes.fit_modes(life_data(request.data), list(request.modes), FitOptions(**arguments(request.options)))
    response = respond(pb.FitModesResponse, result)
    if all(mode.HasField("fit") for mode in response.modes):
        parts = [mode.fit.model for mode in response.modes]
        response.model.CopyFrom(common_pb2.LifeModel(form=common_pb2.LIFE_FORM_COMPETING, parts=parts))
    return response


def forecast_failures(request: pb.ForecastFailuresRequest) -> pb.ForecastFailuresResponse:
    return respond(pb.ForecastFailuresResponse, forecast.forecast_failures(**with_data(request)))


def fit_degradation(request: pb.FitDegradationRequest) -> pb.FitDegradationResponse:
    result = degradation.fit_degradation(**arguments(request, paths=made_into(degradation.DegradationPath)))
    return respond(pb.FitDegradationResponse, result)
