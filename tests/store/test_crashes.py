"""Servers and databases are killed while writers retry. Every acknowledged event must be there exactly once."""

import itertools
import random
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import grpc
import pytest
from grpc_health.v1 import health_pb2, health_pb2_grpc

from lifetest import Client, LifeData
from tests.support.refusals import refused
from tests.support.servers import Server, free_port
from tests.support.tools import eventually

_MOST_EVENTS = 20_000


@contextmanager
def four_writers(target):
    """Yields a function that waits until each writer has had one more event acknowledged."""
    acknowledged, stop = [[] for _ in range(4)], threading.Event()

    def events(writer):
        numbers = itertools.takewhile(lambda _: not stop.is_set(), range(_MOST_EVENTS))
        return ({"kind": "failure", "unit": str(writer + 1), "time": n, "event_id": f"{writer}-{n}"} for n in numbers)

    def write(writer):
        with Client(target, retry_for=60) as client:
            singly = (client.record(run.id, **event) for event in events(writer))
            for answer in client.stream_events(run.id, events(writer)) if writer == 0 else singly:
                acknowledged[writer].append(answer.receipts[0])

    def progress():
        before = [len(own) for own in acknowledged]
        eventually(
            lambda: all(
                len(own) > count or job.done() for own, count, job in zip(acknowledged, before, jobs, strict=True)
            )
        )

    with Client(target, retry_for=60) as reader, ThreadPoolExecutor(5) as pool:
        run = reader.start_run(units=4, scheme="R")
        watched = pool.submit(lambda: [e.event_id for news in reader.watch_run(run.id) for e in news.events])
        jobs = [pool.submit(write, writer) for writer in range(4)]
        try:
            yield progress
            progress()
        finally:
            stop.set()
            errors = [job.exception() for job in jobs]
            final = reader.close_run(run.id)
        receipts = sorted(itertools.chain(*acknowledged), key=lambda receipt: receipt.sequence)
        assert errors == [None] * 4
        assert watched.result() == [receipt.event_id for receipt in receipts]
        # The writers get through unequal numbers of events, which may rightly look like a trend.
        notes = [note for note in final.notes if "MIL-HDBK-189" not in note]
        assert (final.failure_count, notes) == (len(receipts), [])


@pytest.mark.slow
def test_a_server_killed_twenty_times(tmp_path):
    options, draw = {"port": free_port(), "database": f"sqlite:///{tmp_path}/runs.db"}, random.Random(1)
    server = Server(**options)
    try:
        with four_writers(server.target) as progress:
            for _ in range(20):
                progress()
                time.sleep(draw.uniform(0, 0.05))
                server.stop(signal.SIGKILL)
                server = Server(**options)
    finally:
        server.stop()


@pytest.mark.slow
def test_two_replicas_with_one_killed_and_the_database_restarted(postgres):
    url = postgres.new_database()
    with (
        Server(database=url) as first,
        Server(database=url) as second,
        four_writers([first.target, second.target]) as progress,
    ):
        eventually(lambda: all("RecordEvents" in server.log.read_text() for server in (first, second)))
        postgres.crash()
        postgres.start()
        progress()
        first.stop(signal.SIGKILL)
        progress()
        postgres.crash()
        postgres.start()


@pytest.mark.slow
def test_calculations_go_on_while_the_database_is_away(postgres, lifetest):
    url = postgres.new_database()
    token = lifetest("token", "create", "rig", "--role", "write", "--database", url).strip()
    with Server("--require-token", database=url) as server, grpc.insecure_channel(server.target) as channel:

        def healthy(service=""):
            return health_pb2_grpc.HealthStub(channel).Check(health_pb2.HealthCheckRequest(service=service)).status == 1

        with Client(server.target, token=token, retry_for=0) as client:
            run = client.start_run(units=1)
            postgres.crash()
            try:
                with refused("database", "DATABASE_UNAVAILABLE") as caught:
                    client.record(run.id, kind="clock", time=1)
                assert caught.value.code == grpc.StatusCode.UNAVAILABLE
                assert client.fit(LifeData([1, 2, 4])).sample.failures == 3
                eventually(lambda: not healthy())
                assert (healthy("lifetest.v1.RunService"), healthy("lifetest.v1.AnalysisService")) == (False, True)
            finally:
                postgres.start()
            eventually(healthy)
            assert client.record(run.id, kind="clock", time=2).total_time == 2
