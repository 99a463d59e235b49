"""Whatever is asked of any method, the answer is a result without NaN or a plain refusal."""

import random

import grpc
import pytest

from lifetest.contract import methods
from lifetest.result import json_form
from tests.support.fuzz import spoilt_requests, working_requests

FAULTS = {
    grpc.StatusCode.INTERNAL,
    grpc.StatusCode.UNKNOWN,
    grpc.StatusCode.DEADLINE_EXCEEDED,
    grpc.StatusCode.UNAVAILABLE,
}


@pytest.fixture(scope="module")
def working(client):
    return working_requests(client)


@pytest.mark.parametrize("effort", [1, pytest.param(5, marks=pytest.mark.slow)])
@pytest.mark.parametrize("method", methods().values(), ids=lambda method: method.name)
def test_no_request_breaks_the_server(server, working, method, effort):
    answered, count = 0, effort * (3 if "Report" in method.service else 12)
    with grpc.insecure_channel(server.target) as channel:
        call = channel.stream_stream(method.path, method.request.SerializeToString, method.response.FromString)
        for request in [*working[method.name][:1], *spoilt_requests(random.Random(1), working[method.name], count)]:
            stream = call(iter([request]), timeout=100)
            try:
                assert "'NaN'" not in str(json_form(next(stream))), request
                answered += 1
            except grpc.RpcError:
                assert stream.code() not in FAULTS, request
            stream.cancel()
    assert answered
