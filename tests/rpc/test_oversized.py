"""Oversized requests are refused from their bytes, and all that is within the limits gets through."""

import json
import struct
from contextlib import suppress

import grpc
import psutil
import pytest
from google.protobuf import json_format
from hypothesis import given
from hypothesis import strategies as st

from lifetest import LifetestError
from lifetest.contract import method_of
from lifetest.v1 import fitting_pb2, runs_pb2
from lifetest_server.basics.errors import LimitExceededError
from lifetest_server.rpc.list_limits import SMALL_BYTES
from lifetest_server.rpc.wire_sizes import screen_bytes
from lifetest_server.web.json_sizes import screen_json
from tests.support.servers import Server
from tests.support.tools import quick_only
from tests.web.test_api import send

FIT, RECORD = method_of(fitting_pb2.FitRequest()), method_of(runs_pb2.RecordEventsRequest())
EVENT = {"event_id": "a", "unit": "1", "time": 1}


def rows(count):
    return fitting_pb2.FitRequest(data={"lower": [1.0] * count})


PADDING = rows(SMALL_BYTES // 8).SerializeToString()


@pytest.mark.slow
def test_the_server_refuses_without_parsing():
    events = runs_pb2.RecordEventsRequest(events=[EVENT]).SerializeToString() * 2_000_000
    with Server("--http-port", 0) as server, grpc.insecure_channel(server.target) as channel:
        process = psutil.Process(server.process.pid)
        before = peak_memory(process)
        with pytest.raises(grpc.RpcError) as caught:
            channel.unary_unary(RECORD.path)(events)
        answers = [
            send(server, RECORD.path, b'{"events": [' + b"{}," * 10_000_000 + b"{}]}")[1]["error"],
            send(server, FIT.path, b'{"data": {"lower": [' + b"1.5," * 3_100_000 + b"1]}}")[1]["error"],
        ]
        # Parsed, either list of events would take over 500 MB.
        assert peak_memory(process) - before < 300e6
    refusal = LifetestError.from_rpc_error(caught.value, server.target)
    assert (refusal.reason, refusal.field, "`events_per_batch`" in refusal.message) == (
        "LIMIT_EXCEEDED",
        "events",
        True,
    )
    assert [(error["reason"], error["field"]) for error in answers] == [
        ("LIMIT_EXCEEDED", "events"),
        ("LIMIT_EXCEEDED", "data"),
    ]


def peak_memory(process):
    with suppress(FileNotFoundError), open(f"/proc/{process.pid}/status") as status:
        return next(1024 * int(line.split()[1]) for line in status if line.startswith("VmHWM"))
    return process.memory_info().rss


LISTS = {
    "events_per_batch": (10_000, lambda n: runs_pb2.RecordEventsRequest(events=[EVENT] * n)),
    "samples_per_batch": (20_000, lambda n: fitting_pb2.FitManyRequest(samples=[{"lower": [1], "upper": [2]}] * n)),
    "list_length/numbers": (100_000, lambda n: fitting_pb2.FitRequest(options={"quantiles": [0.5] * n})),
    "list_length/texts": (100_000, lambda n: runs_pb2.StartRunRequest(serial_numbers=['a,"[{\\'] * n)),
    "list_length/map": (100_000, lambda n: runs_pb2.StartRunRequest(labels=dict.fromkeys(map(str, range(n)), ","))),
    "rows/varints": (3_000_000, lambda n: fitting_pb2.FitRequest(data={"file_rows": [300] * n})),
}


@pytest.mark.parametrize("name", quick_only(["events_per_batch", "list_length/numbers", "list_length/texts"], LISTS))
@pytest.mark.parametrize("form", ["protobuf", "json"])
def test_each_list_is_refused_just_past_its_limit(name, form):
    def screen(request):
        if form == "protobuf":
            screen_bytes(method_of(request), request.SerializeToString())
        elif name.startswith("rows"):
            screen_json(FIT, json.dumps({"data": {"fileRows": list(request.data.file_rows)}}).encode("utf-16"))
        else:
            screen_json(method_of(request), json_format.MessageToJson(request, indent=None).encode())

    most, request = LISTS[name]
    screen(request(most))
    with pytest.raises(LimitExceededError, match=f"`{name.partition('/')[0]}`"):
        screen(request(most + 1))


def test_a_column_counts_the_same_however_it_is_encoded():
    def unpacked(count):
        column = (b"\x09" + struct.pack("<d", 1)) * count
        # A message with one bytes field in the place of `data` frames it.
        return runs_pb2.GetRunRequest(run_id="x" * len(column)).SerializeToString()[: -len(column)] + column

    assert FIT.request.FromString(unpacked(3)) == rows(3)
    for encoded in (unpacked, lambda count: rows(count).SerializeToString()):
        screen_bytes(FIT, encoded(3_000_000))
        with pytest.raises(LimitExceededError, match=r"data: .*`rows`"):
            screen_bytes(FIT, encoded(2_000_000) + encoded(1_000_001))


def test_many_short_lists_count_together():
    request = runs_pb2.RecordEventsRequest(run_id="x")
    with pytest.raises(LimitExceededError, match="`request_items`"):
        screen_bytes(RECORD, request.SerializeToString() * 500_001)
    with pytest.raises(LimitExceededError, match="`request_items`"):
        screen_json(FIT, json.dumps({"data": {"lower": [[0] * 1000] * 1000}}).encode())


def test_a_large_request_is_parsed_in_the_server_only_if_it_names_a_run():
    named = fitting_pb2.FitRequest(data={"run_id": "a"}).SerializeToString()
    assert not screen_bytes(FIT, PADDING + PADDING)
    assert screen_bytes(FIT, PADDING + named)


@given(st.binary(max_size=40), st.text('{}[],:"\\ 1', max_size=30))
def test_nonsense_is_left_to_the_parser(noise, text):
    screen_bytes(FIT, noise + PADDING)
    assert screen_json(FIT, f'{{"data": {text}'.encode() + b" " * SMALL_BYTES) is None
