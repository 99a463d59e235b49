from lifetest.v1 import prediction_pb2 as pb
from lifetest_server.rpc.conversion import arguments, made_into, respond
from lifetest_server.systems import drift, maintenance, prediction


def predict_rate(request: pb.PredictRateRequest) -> pb.PredictRateResponse:
    result = prediction.predict_rate(**arguments(request, parts=made_into(prediction.Part)))
    return respond(pb.PredictRateResponse, result)


def predict_drift(request: pb.PredictDriftRequest) -> pb.PredictDriftResponse:
    result = drift.predict_drift(**arguments(request, elements=made_into(drift.DriftingElement)))
    return respond(pb.PredictDriftResponse, result)


def plan_maintenance(request: pb.PlanMaintenanceRequest) -> pb.PlanMaintenanceResponse:
    return respond(pb.PlanMaintenanceResponse, maintenance.plan_maintenance(**arguments(request)))
