"""Tells the calculations that cost about as much as the trip to a worker, which the server then does itself."""

from lifetest.contract import Method
from lifetest.v1 import common_pb2, fitting_pb2
from lifetest_server.rpc import routing

_MOST_BYTES = 2048


def quick_answer(method: Method, payload: bytes) -> bytes | None:
    """Answers a small Wald fit that needs no search and no run: a few Newton steps, whatever its numbers are."""
    if method.request is not fitting_pb2.FitRequest or len(payload) > _MOST_BYTES:
        return None
    request = routing.decode(method, payload)
    data, options = request.data, request.options
    searches = data.entry or data.seen_until or options.distribution == common_pb2.DISTRIBUTION_GAMMA
    points = len(options.quantiles) + len(options.times)
    if options.interval_method != fitting_pb2.INTERVAL_METHOD_WALD or searches or data.run_id or points > 8:
        return None
    return routing.answer(routing.route(method.path), request)
