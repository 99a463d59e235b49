from lifetest.v1 import summary_pb2 as pb
from lifetest_server.analysis.empirical import moments
from lifetest_server.analysis.life import summary
from lifetest_server.rpc.conversion import arguments, respond, with_data


def estimate_rate(request: pb.EstimateRateRequest) -> pb.EstimateRateResponse:
    return respond(pb.EstimateRateResponse, summary.estimate_rate(summary.Summary(**arguments(request))))


def estimate_proportion(request: pb.EstimateProportionRequest) -> pb.EstimateProportionResponse:
    return respond(pb.EstimateProportionResponse, summary.estimate_proportion(**arguments(request)))


def estimate_availability(request: pb.EstimateAvailabilityRequest) -> pb.EstimateAvailabilityResponse:
    return respond(pb.EstimateAvailabilityResponse, summary.estimate_availability(**arguments(request)))


def estimate_moments(request: pb.EstimateMomentsRequest) -> pb.EstimateMomentsResponse:
    return respond(pb.EstimateMomentsResponse, moments.estimate_moments(**with_data(request)))
