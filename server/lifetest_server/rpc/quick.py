"""Tells the calculations that cost about as much as the trip to a worker, which the server then does itself."""

from google.protobuf.message import DecodeError

from lifetest.contract import Method
from lifetest.v1 import common_pb2, fitting_pb2

_MOST_BYTES = 2048


def is_quick(method: Method, payload: bytes) -> bool:
    """A small Wald fit that needs no search: a few Newton steps, whatever its numbers are."""
    if method.request is not fitting_pb2.FitRequest or len(payload) > _MOST_BYTES:
        return False
    try:
        request = fitting_pb2.FitRequest.FromString(payload)
    except DecodeError:
        return False
    options = request.options
    searches = request.data.entry or options.distribution == common_pb2.DISTRIBUTION_GAMMA
    points = len(options.quantiles) + len(options.times)
    return options.interval_method == fitting_pb2.INTERVAL_METHOD_WALD and not searches and points <= 8
