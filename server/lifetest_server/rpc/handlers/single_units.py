from lifetest.v1 import single_units_pb2 as pb
from lifetest_server.analysis.field.degradation import DegradationPath
from lifetest_server.diagnosis import screening, screening_limits, unit_forecast
from lifetest_server.rpc.conversion import arguments, made_into, respond


def forecast_unit(request: pb.ForecastUnitRequest) -> pb.ForecastUnitResponse:
    given = arguments(request, paths=made_into(DegradationPath), limits=made_into(unit_forecast.ParameterLimit))
    return respond(pb.ForecastUnitResponse, unit_forecast.forecast_unit(**given))


def screen_units(request: pb.ScreenUnitsRequest) -> pb.ScreenUnitsResponse:
    return respond(
        pb.ScreenUnitsResponse, screening.screen_units(**arguments(request, units=made_into(screening.MeasuredUnit)))
    )


def plan_screen(request: pb.PlanScreenRequest) -> pb.PlanScreenResponse:
    return respond(pb.PlanScreenResponse, screening_limits.plan_screen(**arguments(request)))
