"""What the store needs of PostgreSQL holds whatever the URL, the database's defaults or a pooler say."""

import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import psycopg
import pytest

import lifetest_server
from lifetest_server.basics.errors import DatabaseUnavailableError
from lifetest_server.store import queries
from lifetest_server.store.database import Database
from lifetest_server.store.impatient import ImpatientConnection
from tests.store import test_store
from tests.support.pooler import pooled
from tests.support.refusals import refused
from tests.support.relay import Relay
from tests.support.tools import within

NEEDED = {
    "synchronous_commit": "on",
    "lock_timeout": "3500ms",
    "idle_in_transaction_session_timeout": "1min",
    "transaction_isolation": "read committed",
    "client_encoding": "UTF8",
}


def settings(url, *names):
    with closing(Database(url)) as database, database.writing() as connection:
        return {name: connection.exec_driver_sql(f"SHOW {name}").scalar() for name in names}


def set_default(url, setting):
    with psycopg.connect(url, autocommit=True) as connection:
        connection.execute("SET default_transaction_read_only = off")
        connection.execute(f"ALTER DATABASE {connection.info.dbname} SET {setting}")


@pytest.fixture
def contrary(postgres):
    url = postgres.new_database()
    for setting in (
        "synchronous_commit = off",
        "default_transaction_isolation = serializable",
        "client_encoding = LATIN1",
        "extra_float_digits = 0",
    ):
        set_default(url, setting)
    return url


def test_options_in_the_url_add_to_the_settings(contrary):
    url = f"{contrary}?options=-c%20work_mem%3D7MB%20-c%20lock_timeout%3D0&client_encoding=LATIN1"
    assert settings(url, *NEEDED, "work_mem") == NEEDED | {"work_mem": "7MB"}
    stricter = f"{contrary}?options=-c%20synchronous_commit%3Dremote_apply"
    assert settings(stricter, "synchronous_commit") == {"synchronous_commit": "remote_apply"}


def test_the_databases_own_defaults_do_no_harm(contrary):
    test_store.test_a_run_comes_back_whole_in_another_process(contrary)
    test_store.test_writers_on_two_replicas_take_turns(contrary)


def test_transaction_pooling(contrary):
    with pooled(contrary) as url:
        assert settings(url, *NEEDED) == NEEDED
        test_store.test_a_run_comes_back_whole_in_another_process(url)
        test_store.test_writers_on_two_replicas_take_turns(url)
        # Nothing is left in the sessions that other programs share.
        with psycopg.connect(url) as other:
            left = "SELECT current_setting('lock_timeout'), (SELECT count(*) FROM pg_prepared_statements)"
            assert other.execute(left).fetchone() == ("0", 0)


def test_a_database_in_another_encoding(postgres, caplog):
    test_store.test_a_run_comes_back_whole_in_another_process(
        postgres.new_database("ENCODING SQL_ASCII TEMPLATE template0")
    )
    with lifetest_server.local(postgres.new_database("ENCODING LATIN1 TEMPLATE template0")) as client:
        assert client.start_run(units=1, name="Prüfung").name == "Prüfung"
        with refused("encoding lacks a character"):
            client.start_run(units=1, name="відмова")
    assert "encoding is LATIN1" in caplog.text


def test_a_large_write_is_given_longer(postgres, monkeypatch):
    with closing(Database(postgres.new_database())) as database:
        database.check()
        monkeypatch.setattr(ImpatientConnection, "patience", 0.5)
        with database.writing(size=100_000_000) as connection:
            connection.exec_driver_sql("SELECT pg_sleep(1)")
        with pytest.raises(DatabaseUnavailableError, match="no answer"), database.writing() as connection:
            connection.exec_driver_sql("SELECT pg_sleep(5)")


@pytest.mark.slow
def test_a_silently_dropped_connection_is_replaced(postgres):
    url = postgres.new_database()
    with (
        Relay(postgres.port) as relay,
        lifetest_server.local(url.replace(f":{postgres.port}", f":{relay.port}")) as client,
    ):
        run = client.start_run(units=1)
        relay.drop()
        with within(15):
            assert client.record(run.id, kind="clock", time=1).receipts[0].sequence == 1


@pytest.mark.slow
def test_callers_who_queue_behind_a_frozen_database_all_learn_of_it(postgres):
    with pooled(postgres.new_database()) as url, lifetest_server.local(url) as client:
        run = client.start_run(units=1)

        def write(number):
            with refused("no answer for 5 s", "DATABASE_UNAVAILABLE"):
                client.record(run.id, kind="clock", time=number) if number % 2 else client.list_runs()

        with postgres.frozen(), within(15), ThreadPoolExecutor(24) as pool:
            list(pool.map(write, range(24)))
        assert client.get_run(run.id).sequence == 0


@pytest.mark.slow
def test_a_writer_that_froze_with_a_runs_lock_loses_it(postgres):
    url = postgres.new_database()
    with (
        lifetest_server.local(url) as client,
        Relay(postgres.port) as relay,
        closing(Database(url.replace(f":{postgres.port}", f":{relay.port}"))) as cut_off,
    ):
        run = client.start_run(units=1)

        def hold():
            with cut_off.writing() as connection:
                queries.update_run(connection, queries.head(connection, run.id).number, name="never committed")
                relay.drop()
                with within(15):
                    client.record(run.id, kind="clock", time=1)

        with pytest.raises(DatabaseUnavailableError):
            hold()
        assert (client.get_run(run.id).sequence, client.get_run(run.id).name) == (1, "")


@pytest.mark.slow
def test_a_writer_that_is_only_slow_keeps_its_lock(postgres):
    url = postgres.new_database()
    with lifetest_server.local(url) as client, closing(Database(url)) as slow, ThreadPoolExecutor(1) as pool:
        run = client.start_run(units=1)
        with slow.writing() as connection:
            queries.update_run(connection, queries.head(connection, run.id).number, total_time=7)
            waiting = pool.submit(client.close_run, run.id)
            time.sleep(5)
            assert not waiting.done()
        assert waiting.result().closed
        assert client.list_runs().runs[0].total_time == 7
