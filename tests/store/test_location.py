"""How the `database` setting is read, and what is created."""

import logging
import sqlite3
from contextlib import closing
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest
from sqlalchemy import create_engine, inspect

import lifetest_server
from lifetest_server.store.database import Database
from tests.support.refusals import refused


@pytest.fixture
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize(
    "setting",
    [
        "postgresql:/user:secret@host/runs",
        "postgresql:user:secret@host/runs",
        "postgresql//user:secret@host/runs",
        "postgresql;//user:secret@host/runs",
        "postgresql/user:secret@host/runs",
        "postgresql:\\\\user:secret@host\\runs",
        "postgresql+psycopg:/user:secret@host/runs",
        "postgresql:///user:secret@host/runs",
        "postgresql://user:very@secret@host/runs",
        "postgersql:/user:secret@host/runs",
        "postgersql://user:secret@host/runs",
        "'postgresql://user:secret@host/runs'",
        "user:secret@host/runs",
        "host:5432/runs",
        "host=db user=lab password=secret",
        "sqlite:/runs.db",
        "sqlite:runs.db",
        "sqlite://data/runs.db",
        "sqlite:///:memory:",
        ".",
    ],
)
def test_a_mistyped_url_is_refused_without_showing_it(setting, here, lifetest):
    for command in (["run", "start", "--units", 1], ["token", "create", "rig"]):
        printed = lifetest(*command, "--database", setting, exit_code=1)
        assert "database: " in printed and "secret" not in printed
    assert list(here.iterdir()) == []


@pytest.mark.parametrize("form", ["{}", "sqlite:///{}"])
@pytest.mark.parametrize(
    "name", ["why?.db", "100%.db", "a%20b/runs.db", "what?/r#1.db", "postgres/runs.db", "lab@site/08:30.db"]
)
def test_a_path_is_a_path(form, name, here):
    with lifetest_server.local(form.format(name)) as client:
        client.start_run(units=1)
    assert [path for path in here.rglob("*") if path.is_file()] == [here / name]


@pytest.mark.parametrize("path", ["C:\\lab\\runs.db", "c:/lab@site/runs.db", "\\\\?\\C:\\lab\\runs.db"])
def test_a_windows_path_is_not_taken_for_a_url(path, here):
    assert Database(path).name.endswith(path)


@pytest.mark.parametrize(
    ("setting", "made"), [("why?.db", "why"), ("sqlite:///a%20b.db", "a b.db"), ("sqlite:///r.db?timeout=9", "r.db")]
)
def test_the_file_that_an_earlier_release_made_of_a_setting_is_found(setting, made, here):
    with lifetest_server.local(made) as client:
        run = client.start_run(units=1)
    with lifetest_server.local(setting) as client:
        assert client.get_run(run.id) == run


def test_the_name_has_no_password():
    database = Database("postgres://lab:secret@db.example:6432/runs?password=secret&sslpassword=secret")
    assert database.name == "postgresql://lab@db.example:6432/runs"


def test_the_server_names_its_database_at_start(server):
    path = server.database.removeprefix("sqlite:///")
    assert server.process.stdout.readline() == f"Its database is {path}\n"
    assert path in server.log.read_text().splitlines()[0]


def test_only_what_adds_to_a_database_creates_it(database, here, lifetest, caplog):
    database = database.replace("runs.db", "new/runs.db")
    assert lifetest("token", "list", "--database", database) == ""
    assert "no token" in lifetest("token", "revoke", "rig", "--database", database, exit_code=1)
    with lifetest_server.local(database) as client:
        assert client.list_runs().runs == []
        for call in (client.get_run, client.close_run, lambda run: client.record(run, kind="clock", time=1)):
            with refused("no run", "NOT_FOUND"):
                call("lost")
        assert f"There is no Lifetest database at {Database(database).name} yet." in caplog.messages
        assert list(here.iterdir()) == []
        if database.startswith("postgresql"):
            engine = create_engine(Database(database).url)
            assert inspect(engine).get_table_names() == []
            engine.dispose()
        with lifetest_server.local(database) as other:
            run = other.start_run(units=1)
        assert client.get_run(run.id) == run


def test_sqlite_flushes_through_the_drives_cache(here):
    with closing(Database("runs.db")) as database, database.writing() as connection:
        settings = [connection.exec_driver_sql(f"PRAGMA {name}").scalar() for name in ("fullfsync", "synchronous")]
    assert settings == [1, 2]
    with closing(sqlite3.connect("runs.db")) as plain:
        assert plain.execute("PRAGMA journal_mode").fetchone() == ("wal",)


@pytest.mark.parametrize(("folder", "warned"), [("share", True), ("share/local", False), ("shared", False)])
def test_a_network_drive_draws_a_warning(folder, warned, here, monkeypatch, caplog):
    mounts = {Path("/"): "ext4", here / "share": "nfs4", here / "share/local": "ext4"}
    listed = [SimpleNamespace(mountpoint=str(place), fstype=kind) for place, kind in mounts.items()]
    monkeypatch.setattr(psutil, "disk_partitions", lambda all: listed)
    with caplog.at_level(logging.WARNING), lifetest_server.local(f"{folder}/runs.db") as client:
        client.start_run(units=1)
    assert ("network drive" in caplog.text) == warned
