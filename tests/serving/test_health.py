"""A server whose database freezes, fills or turns read-only, and one whose workers can't start."""

import os
import signal
import sqlite3
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from types import SimpleNamespace

import psutil
import psycopg
import pytest

from lifetest import Client, LifeData
from lifetest_server.basics.errors import DatabaseUnavailableError
from lifetest_server.serving.database_probe import DatabaseProbe
from lifetest_server.store.database import Database
from tests.store.test_crashes import four_writers
from tests.store.test_postgresql import set_default
from tests.support.either_client import Awaited
from tests.support.refusals import refused
from tests.support.servers import LIFETEST, Server, workers_of
from tests.support.tools import eventually, frozen, require, within
from tests.web.test_api import send

ANALYSIS, RUNS = "lifetest.v1.AnalysisService", "lifetest.v1.RunService"


@pytest.mark.slow
def test_a_frozen_database(postgres, lifetest):
    url = postgres.new_database()
    token = lifetest("token", "create", "rig", "--role", "write", "--database", url).strip()
    with (
        Server("--require-token", "--http-port", 0, database=url.replace("@", ":secret@")) as server,
        Client(server.target, token=token) as client,
        Awaited(server.target, token=token) as awaited,
        ThreadPoolExecutor(12) as pool,
    ):
        run = client.start_run(units=1, scheme="R")
        list(pool.map(lambda _: client.list_runs(), range(50)))

        def write(number):
            with refused("answer|timeout", "DATABASE_UNAVAILABLE"):
                (client, awaited)[number % 2].record(run.id, kind="failure", unit="1", time=5, event_id="once")

        with postgres.frozen(), within(15):
            writes = [pool.submit(write, number) for number in range(10)]
            assert client.fit(LifeData([1, 2, 4]), interval_method="wald").sample.failures == 3
            eventually(lambda: not server.healthy())
            assert (server.healthy(ANALYSIS), send(server, "/healthz", method="GET")[0].status) == (True, 503)
            assert [job.exception() for job in writes] == [None] * 10
        eventually(server.healthy)
        assert client.record(run.id, kind="failure", unit="1", time=5, event_id="once").failure_count == 1
        with postgres.frozen():
            pool.submit(client.list_runs)
            eventually(lambda: not server.healthy())
            with within(15):
                assert server.stop() == 0
        log = server.log.read_text()
    assert '"warning", "message": "the database can\'t be used' in log
    assert "the database is back" in log and "secret" not in log


@pytest.mark.slow
def test_no_event_is_lost_or_doubled_while_replicas_and_the_database_freeze(postgres):
    url = postgres.new_database()
    with (
        Server(database=url) as first,
        Server(database=url) as second,
        four_writers([first.target, second.target]) as progress,
    ):
        for replica in (first, second):
            progress()
            with frozen(replica.process.pid), within(15):
                # The first round may be of answers that were already on their way.
                for _ in range(3):
                    progress()
        with postgres.frozen():
            eventually(lambda: not (first.healthy() or second.healthy()))


@pytest.mark.slow
def test_a_sqlite_file_that_another_process_keeps_locked():
    with Server() as server, Client(server.target) as client, ThreadPoolExecutor(4) as pool:
        runs = [client.start_run(units=1) for _ in range(4)]

        def close(run):
            with refused("locked", "DATABASE_UNAVAILABLE"):
                client.close_run(run.id)

        with closing(sqlite3.connect(server.database.removeprefix("sqlite:///"))) as other:
            other.execute("BEGIN IMMEDIATE")
            eventually(lambda: not server.healthy())
            with within(15):
                list(pool.map(close, runs))
            assert len(client.list_runs().runs) == 4
        eventually(server.healthy)
        assert client.close_run(runs[0].id).closed


@pytest.mark.slow
def test_a_read_only_database(postgres):
    url = postgres.new_database()

    def reconnect_with(setting):
        set_default(url, setting)
        with psycopg.connect(url, autocommit=True) as connection:
            others = "datname = current_database() AND pid <> pg_backend_pid()"
            connection.execute(f"SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE {others}")

    with Server(database=url) as server, Client(server.target, retry_for=1) as client:
        run = client.start_run(units=1)
        reconnect_with("default_transaction_read_only = on")
        eventually(lambda: "read-only transaction" in server.log.read_text() and not server.healthy(RUNS))
        assert not server.healthy("lifetest.v1.StudyService")
        assert client.get_run(run.id) == run
        with refused("read-only", "DATABASE_UNAVAILABLE"):
            client.close_run(run.id)
        reconnect_with("default_transaction_read_only = off")
        eventually(server.healthy)
        assert [listed.id for listed in client.list_runs().runs] == [client.close_run(run.id).id]


@pytest.mark.slow
def test_a_file_that_can_grow_no_more():
    require(hasattr(psutil, "RLIMIT_FSIZE"), "this test limits another process's files, as only Linux can")
    with Server() as server, Client(server.target, retry_for=0) as client:
        run, process = client.start_run(units=1, scheme="R"), psutil.Process(server.process.pid)
        events = [{"kind": "failure", "unit": "1", "time": n, "note": "x" * 2000} for n in range(500)]
        unlimited = process.rlimit(psutil.RLIMIT_FSIZE)
        process.rlimit(psutil.RLIMIT_FSIZE, (500_000, unlimited[1]))
        with refused("disk", "DATABASE_UNAVAILABLE"):
            client.record_events(run.id, events)
        eventually(lambda: not server.healthy())
        assert client.get_run(run.id).sequence == 0
        process.rlimit(psutil.RLIMIT_FSIZE, unlimited)
        eventually(server.healthy)
        assert client.record_events(run.id, events).failure_count == 500
        assert len(client.list_runs().runs) == 1
        assert '"warning", "message": "the database can\'t be used just now: disk' in server.log.read_text()


def test_a_full_disk_is_noticed_before_any_write(tmp_path, monkeypatch):
    with closing(Database(str(tmp_path / "runs.db"))) as database:
        database.check()
        with closing(sqlite3.connect(tmp_path / "runs.db")) as other:
            before = other.execute("PRAGMA data_version").fetchone()
            database.check_writing()
            assert other.execute("PRAGMA data_version").fetchone() == before
        monkeypatch.setattr("shutil.disk_usage", lambda _: SimpleNamespace(total=10**9, free=4096))
        with pytest.raises(DatabaseUnavailableError, match="No space left"):
            database.check_writing()


def test_a_check_that_never_returns_is_a_failure(tmp_path, monkeypatch):
    """As on a disk that hangs, where no driver's timeout applies."""
    monkeypatch.setattr("lifetest_server.serving.database_probe._OVERDUE_SECONDS", 0.1)
    stop = threading.Event()
    with closing(Database(str(tmp_path / "runs.db"))) as database:
        probe = DatabaseProbe(database, None)
        probe.start(stop)
        assert probe.problem() is None
        monkeypatch.setattr(database, "check", lambda _: stop.wait())
        monkeypatch.setattr(database, "check_writing", lambda: None)
        try:
            eventually(probe.problem)
            with pytest.raises(DatabaseUnavailableError, match="has not answered"), database.reading():
                pass
        finally:
            stop.set()


@pytest.fixture
def breakable(tmp_path):
    """An environment in which a library that only workers import is broken while the file exists."""
    library = tmp_path / "lifelines.py"
    path = os.pathsep.join(filter(None, [str(tmp_path), os.environ.get("PYTHONPATH")]))
    return library, {"PYTHONPATH": path, "PYTHONDONTWRITEBYTECODE": "1"}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("fault", "cause"), [("import absent_part", "No module named 'absent_part'"), ("import os; os._exit(7)", "code 7")]
)
def test_a_worker_that_cannot_import_stops_the_start(breakable, fault, cause):
    library, environment = breakable
    library.write_text(fault)
    command = [*LIFETEST, "serve", "--port", "0", "--workers", "1"]
    ended = subprocess.run(command, env=os.environ | environment, capture_output=True, text=True, timeout=120)
    last = ended.stderr.splitlines()[-1]
    assert (ended.returncode, ended.stdout, "worker process can't start" in last, cause in last) == (1, "", True, True)


@pytest.mark.slow
def test_workers_that_break_later_are_reported_until_they_are_mended(breakable):
    library, environment = breakable
    with Server(env=environment) as server, Client(server.target, retry_for=1) as client:
        library.write_text("import absent_part")
        os.kill(*workers_of(server), signal.SIGKILL)
        with refused("can't start.*absent_part", "UNAVAILABLE"):
            client.fit(LifeData([1, 2, 4]))
        eventually(lambda: not server.healthy())
        assert (server.healthy(ANALYSIS), server.healthy(RUNS), client.list_runs().runs) == (False, True, [])
        library.unlink()
        eventually(server.healthy)
        assert client.fit(LifeData([1, 2, 4])).bounds.replicates
