"""The server process: its protocol, its workers, and how it behaves when it is full or stopping."""

import json
import os
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import grpc
import numpy as np
import pytest
from google.rpc import error_details_pb2
from grpc_health.v1 import health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha import reflection_pb2, reflection_pb2_grpc
from grpc_status import rpc_status

from lifetest import Client, LifeData
from lifetest.contract import methods
from lifetest.v1 import analysis_pb2_grpc, fitting_pb2, runs_pb2, runs_pb2_grpc
from tests.support.refusals import refused
from tests.support.servers import LIFETEST, Server, is_running, workers_of
from tests.support.tools import eventually, require

# Minutes of work, were it left to run.
ENDLESS = Client.rank_distributions.request(LifeData(np.arange(1.0, 100)), replicates=199_000)


def ticks(pid):
    return sum(map(int, Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:13]))


def busy(worker):
    before = ticks(worker)
    eventually(lambda: ticks(worker) > before + 5)


@pytest.fixture
def own():
    require(Path("/proc/self/stat").exists(), "these tests watch processes through /proc")
    with Server() as server, grpc.insecure_channel(server.target) as channel, Client(server.target) as client:
        yield server, channel, client


def test_plain_stubs_get_standard_errors_and_reflection(server):
    with grpc.insecure_channel(server.target) as channel:
        request = fitting_pb2.FitRequest(data={"lower": [1, -2], "upper": [1, 2]})
        with pytest.raises(grpc.RpcError) as caught:
            analysis_pb2_grpc.AnalysisServiceStub(channel).Fit(request, metadata=[("x-request-id", "trace-9")])
        listing = [reflection_pb2.ServerReflectionRequest(list_services="")]
        (answer,) = reflection_pb2_grpc.ServerReflectionStub(channel).ServerReflectionInfo(iter(listing))
        with pytest.raises(grpc.RpcError) as garbled:
            channel.unary_unary("/lifetest.v1.AnalysisService/Fit")(b"\xff\xff")
    info = error_details_pb2.ErrorInfo()
    rpc_status.from_call(caught.value).details[0].Unpack(info)
    assert (info.reason, dict(info.metadata)) == ("INVALID_ARGUMENT", {"field": "data.lower", "row": "2"})
    assert garbled.value.code() == grpc.StatusCode.INVALID_ARGUMENT
    assert {service.name for service in answer.list_services_response.service} > {m.service for m in methods().values()}
    (entry,) = (json.loads(line) for line in server.log.read_text().splitlines() if "trace-9" in line)
    assert (entry["method"], entry["code"]) == ("Fit", "INVALID_ARGUMENT")


def test_a_passed_deadline_or_a_cancel_frees_the_worker(own):
    server, channel, client = own
    (worker,) = workers_of(server)
    with Client(server.target, timeout=0.5) as impatient, refused("", "DEADLINE_EXCEEDED"):
        impatient.call(ENDLESS)
    call = analysis_pb2_grpc.AnalysisServiceStub(channel).RankDistributions.future(ENDLESS)
    busy(worker)
    call.cancel()
    assert client.fit(LifeData([1, 2, 4])).bounds.replicates
    assert server.log.read_text().count('"code": "CANCELLED"') == 2


@pytest.mark.slow
def test_a_full_server_refuses_at_once_and_still_records_and_reports_health(own):
    server, channel, client = own
    run = client.start_run(units=1, scheme="R")
    watches = [
        runs_pb2_grpc.RunServiceStub(channel).WatchRun(runs_pb2.WatchRunRequest(run_id=run.id)) for _ in range(100)
    ]
    calls = [analysis_pb2_grpc.AnalysisServiceStub(channel).RankDistributions.future(ENDLESS) for _ in range(70)]
    eventually(lambda: sum(call.done() for call in calls) == 6)
    assert {call.code() for call in calls if call.done()} == {grpc.StatusCode.RESOURCE_EXHAUSTED}
    assert health_pb2_grpc.HealthStub(channel).Check(health_pb2.HealthCheckRequest(), timeout=30).status == 1
    assert client.record(run.id, kind="failure", unit="1", time=5).failure_count == 1
    assert all(any(news.events for news in watch) for watch in watches)
    assert sum(call.done() for call in calls) == 6
    for call in calls + watches:
        call.cancel()
    eventually(lambda: server.log.read_text().count('"method": "RankDistributions"') == 70)
    assert client.fit(LifeData([1, 2, 4])).bounds.replicates


@pytest.mark.slow
def test_a_dead_worker_is_replaced_and_none_outlives_the_server(own):
    server, channel, client = own
    (first,) = workers_of(server)
    call = analysis_pb2_grpc.AnalysisServiceStub(channel).RankDistributions.future(ENDLESS)
    busy(first)
    os.kill(first, signal.SIGKILL)
    assert call.code() == grpc.StatusCode.UNAVAILABLE
    assert client.fit(LifeData([1, 2, 4])).bounds.replicates
    (second,) = workers_of(server)
    call = analysis_pb2_grpc.AnalysisServiceStub(channel).RankDistributions.future(ENDLESS)
    busy(second)
    server.stop(signal.SIGKILL)
    eventually(lambda: not is_running(second))


@pytest.mark.slow
def test_sigterm_lets_a_running_call_finish(own):
    server, _, client = own
    (worker,) = workers_of(server)
    with ThreadPoolExecutor(1) as pool:
        answer = pool.submit(client.goodness_of_fit, LifeData(np.arange(1.0, 100)), replicates=60_000)
        busy(worker)
        assert server.stop() == 0
        assert answer.result().replicates == 60_000
    assert not is_running(worker)


def test_a_port_in_use_is_a_plain_error(server):
    refusal = subprocess.run(
        [*LIFETEST, "serve", "--port", str(server.port)], capture_output=True, text=True, timeout=120
    )
    assert (refusal.returncode, "is it in use" in refusal.stderr, "Traceback" in refusal.stderr) == (1, True, False)
