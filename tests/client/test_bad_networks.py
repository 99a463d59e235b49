"""Both clients against connections that are dropped silently, replicas that freeze, and names that move."""

import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from lifetest import Client, LifeData
from tests.client.test_client import answering
from tests.serving.test_access import certificate
from tests.serving.test_server import ENDLESS
from tests.support.either_client import either_client
from tests.support.names import NameServer
from tests.support.refusals import refused
from tests.support.relay import Relay
from tests.support.servers import Server, free_port
from tests.support.tools import eventually, frozen, within


def failure(number):
    return {"kind": "failure", "unit": "1", "time": number, "event_id": str(number)}


def logged(client, run):
    return [int(event.event_id) for event in client.list_events(run.id).events]


@pytest.fixture(scope="module")
def replicas(postgres):
    url = postgres.new_database()
    with Server(database=url) as first, Server(database=url) as second:
        yield first, second


@pytest.mark.slow
@either_client
def test_a_watch_resumes_after_a_silent_drop(server, client, connect):
    run = client.start_run(units=1, scheme="R")
    client.record(run.id, **failure(1))
    with Relay(server.port) as relay, connect(relay.target) as watcher:
        watch = watcher.watch_run(run.id)
        seen = [next(watch)]
        relay.drop()
        client.record(run.id, **failure(2))
        client.close_run(run.id)
        with within(30):
            seen += watch
    assert [event.event_id for news in seen for event in news.events] == ["1", "2"]
    assert seen[-1].run.closed


@pytest.mark.slow
@either_client
def test_a_write_whose_answer_was_dropped_is_recorded_once(server, client, connect):
    run = client.start_run(units=1, scheme="R")
    with Relay(server.port) as relay, connect(relay.target, keepalive=4) as rig:
        stream = rig.stream_events(run.id, map(failure, (1, 2, 3)))
        next(stream)
        relay.drop(answers_only=True)
        assert [answer.receipts[0].repeated for answer in stream] == [True, False]
        relay.drop(answers_only=True)
        with within(15):
            assert rig.record(run.id, **failure(4)).receipts[0].repeated
    assert logged(client, run) == [1, 2, 3, 4]


@pytest.mark.slow
@either_client
def test_writes_go_to_the_other_replica_when_one_freezes(replicas, connect):
    with connect([replica.target for replica in replicas]) as rig:
        run = rig.start_run(units=1, scheme="R")
        before = [replica.log.read_text().count("GetRun") for replica in replicas]
        eventually(
            lambda: (
                rig.get_run(run.id)
                and all(it.log.read_text().count("GetRun") > count for it, count in zip(replicas, before, strict=True))
            )
        )
        with frozen(replicas[0].process.pid), within(15):
            for number in range(1, 21):
                rig.record(run.id, **failure(number))
            with connect([replica.target for replica in replicas], retry_for=0) as newcomer:
                newcomer.record(run.id, **failure(21))
    # The thawed replica finds a write in its socket, which is by now a repeat.
    with Client(replicas[0].target) as thawed:
        assert logged(thawed, run) == list(range(1, 22))


@pytest.mark.slow
@either_client
def test_a_caller_learns_that_its_only_server_is_frozen(replicas, connect):
    with connect(replicas[0].target) as rig:
        rig.list_runs()
        with frozen(replicas[0].process.pid), within(15), refused("cannot reach", "UNAVAILABLE"):
            rig.list_runs()
        assert rig.start_run(units=1).sequence == 0


@pytest.mark.slow
def test_a_long_calculation_is_not_taken_for_silence(server):
    with Client(server.target, keepalive=2, timeout=6, retry_for=0) as client, refused("", "DEADLINE_EXCEEDED"):
        client.call(ENDLESS)


@pytest.mark.slow
@either_client
def test_a_large_request_gets_through_a_slow_link(server, connect):
    data = LifeData(range(1, 40_001))
    with Relay(server.port, bytes_a_second=150_000) as relay, connect(relay.target, keepalive=2) as client:
        assert client.fit(data, interval_method="wald").sample.failures == 40_000
        assert client.fit_many([data], interval_method="wald")[0].sample.failures == 40_000


@pytest.mark.slow
@either_client
def test_a_server_that_refuses_pings_is_still_served(connect):
    """Earlier releases have gRPC's default, as this one does."""
    calls = []
    with (
        answering(lambda context: (calls.append(context), time.sleep(5))) as target,
        connect(target, keepalive=2, retry_for=0) as client,
    ):
        assert client.list_datasets().datasets == []
    assert len(calls) == 2


@pytest.mark.slow
def test_the_server_ends_the_stream_of_a_caller_that_vanished():
    with Server() as server, Relay(server.port) as relay, Client(relay.target, keepalive=0) as client:
        watch = client.watch_run(client.start_run(units=1).id)
        next(watch)
        relay.drop()
        eventually(lambda: "WatchRun" in server.log.read_text(), 120)


@either_client
def test_replicas_take_turns_and_a_failing_one_is_passed_over(connect):
    calls = []
    with (
        answering(lambda _: calls.append("a")) as first,
        answering(lambda _: calls.append("b")) as second,
        connect(f"{first}, 127.0.0.1:{free_port()}, {second}", retry_for=0) as client,
    ):
        eventually(lambda: client.list_datasets() is not None and set(calls) == {"a", "b"})
        for _ in range(10):
            client.list_datasets()
    assert sorted(calls[-10:]) == ["a"] * 5 + ["b"] * 5


@pytest.fixture
def names(monkeypatch):
    monkeypatch.setenv("no_grpc_proxy", ".test")
    with NameServer(a="127.0.0.1", b="127.0.0.1") as serving:
        yield serving


@pytest.mark.slow
def test_each_replica_is_checked_against_its_own_name(tmp_path, names):
    authority = certificate(tmp_path, "ca")

    def replica(name):
        certificate(tmp_path, name, authority, host=f"{name}.test")
        return Server("--tls-cert", tmp_path / f"{name}.pem", "--tls-key", tmp_path / f"{name}.key")

    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(replica, "ab")
    trust = {"ca_file": tmp_path / "ca.pem", "retry_for": 0}
    with first, second:
        with Client([names.target("a", first.port), names.target("b", second.port)], **trust) as client:
            eventually(
                lambda: client.list_runs() is not None and all("ListRuns" in s.log.read_text() for s in (first, second))
            )
        with Client([names.target("a", second.port)] * 2, **trust) as misled, refused("cannot reach", "UNAVAILABLE"):
            misled.list_runs()


@either_client
def test_a_name_that_does_not_resolve(server, names, connect):
    lost = names.target("lost", server.port)
    with connect([lost, names.target("a", server.port)]) as client:
        assert client.list_datasets().datasets
    with connect([lost, lost], retry_for=0) as client, refused("cannot reach .*lost.test.*(resol|DNS)", "UNAVAILABLE"):
        client.list_datasets()


@pytest.mark.slow
@either_client
def test_a_name_is_looked_up_again_when_its_replica_moves(server, names, connect):
    port = free_port()
    with connect([names.target("a", port), names.target("lost", port)]) as client:
        with Relay(server.port, "127.0.0.1", port):
            assert client.list_datasets().datasets
        names.addresses["a.test"] = "127.0.0.2"
        with Relay(server.port, "127.0.0.2", port):
            assert client.list_datasets().datasets


@pytest.mark.parametrize(
    ("target", "options", "message"),
    [([], {}, "target: give"), ("a:1,,b:1", {}, "none empty"), ("localhost:1", {"keepalive": 0.5}, "from 2 to 3600")],
)
def test_a_bad_target_or_keepalive_is_named(target, options, message):
    with refused(message):
        Client(target, **options)
