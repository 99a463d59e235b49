from lifetest.v1 import prediction_pb2 as pb
from lifetest_server.costs import maintenance
from lifetest_server.rpc.conversion import arguments, made_into, respond
from lifetest_server.systems import drift, prediction
from lifetest_server.systems.drift_outputs import DriftOutput


def predict_rate(request: pb.PredictRateRequest) -> pb.PredictRateResponse:
    result = prediction.predict_rate(
        **arguments(request, "time_unit", parts=made_into(prediction.Part), phases=made_into(prediction.Phase))
    )
    return respond(pb.PredictRateResponse, result)


def predict_drift(request: pb.PredictDriftRequest) -> pb.PredictDriftResponse:
    rows = {"elements": made_into(drift.DriftingElement), "correlations": made_into(drift.Correlation)}
    result = drift.predict_drift(**arguments(request, outputs=made_into(DriftOutput), **rows))
    return respond(pb.PredictDriftResponse, result)


def plan_maintenance(request: pb.PlanMaintenanceRequest) -> pb.PlanMaintenanceResponse:
    return respond(pb.PlanMaintenanceResponse, maintenance.plan_maintenance(**arguments(request)))
