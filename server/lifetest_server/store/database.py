"""The connection to SQLite or PostgreSQL: durable commits, and one error for a database that is away."""

import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from pathlib import Path
from typing import Any

import platformdirs
from sqlalchemy import URL, Connection, Engine, create_engine, event, exc, make_url, text

from lifetest_server.basics.errors import DatabaseUnavailableError, InvalidInputError
from lifetest_server.store.upgrade import upgrade

_WAIT_SECONDS = 10
_POSTGRESQL = {
    "connect_timeout": 3,
    "keepalives_idle": 10,
    "tcp_user_timeout": 1000 * _WAIT_SECONDS,
    # A replica that hangs in a transaction must not hold a run's lock for ever.
    "options": "-c synchronous_commit=on -c lock_timeout=30s -c idle_in_transaction_session_timeout=60s",
}


def default_url() -> str:
    return f"sqlite:///{platformdirs.user_data_path('lifetest') / 'runs.db'}"


class Database:
    """Opens on first use, so that calculations never wait for it."""

    def __init__(self, url: str | None) -> None:
        self.url = _parsed(url or default_url())
        self._sqlite = self.url.get_backend_name() == "sqlite"
        self._engine = _sqlite_engine(self.url) if self._sqlite else _postgresql_engine(self.url)
        self._upgraded = False
        self._opening = threading.Lock()
        # SQLite's own wait for a writer sleeps in steps; a lock hands over at once.
        self._writing: AbstractContextManager[Any] = threading.Lock() if self._sqlite else nullcontext()
        # What the last use showed.
        self.reachable = True

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        with self._guarded(), self._transaction("BEGIN") as connection:
            yield connection

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        """A transaction that is on disk when the block has ended."""
        with self._guarded(), self._writing, self._transaction("BEGIN IMMEDIATE") as connection:
            yield connection

    def check(self) -> None:
        with self.reading() as connection:
            connection.execute(text("SELECT version_num FROM alembic_version"))

    def close(self) -> None:
        self._engine.dispose()

    @contextmanager
    def _transaction(self, sqlite_begin: str) -> Iterator[Connection]:
        with self._engine.begin() as connection:
            if self._sqlite:
                connection.exec_driver_sql(sqlite_begin)
            yield connection

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        try:
            if not self._upgraded:
                self._open()
            yield
        except (exc.IntegrityError, exc.DataError):
            raise
        except (exc.DBAPIError, exc.TimeoutError, sqlite3.Error, OSError) as problem:
            self.reachable = False
            cause = str(getattr(problem, "orig", problem)).partition("\n")[0]
            raise DatabaseUnavailableError(f"the database can't be used just now: {cause}") from None
        self.reachable = True

    def _open(self) -> None:
        if not self._opening.acquire(timeout=_WAIT_SECONDS):
            raise TimeoutError("it is still being opened")
        try:
            if not self._upgraded:
                if self._sqlite:
                    Path(self.url.database or "").parent.mkdir(parents=True, exist_ok=True)
                with self._transaction("BEGIN IMMEDIATE") as connection:
                    upgrade(connection)
                self._upgraded = True
        finally:
            self._opening.release()


def _parsed(text_form: str) -> URL:
    try:
        url = make_url(text_form if "://" in text_form else f"sqlite:///{text_form}")
    except (exc.ArgumentError, ValueError):
        raise InvalidInputError(
            "is not a URL such as sqlite:///runs.db or postgresql://host/name", "database"
        ) from None
    if url.get_backend_name() in ("postgresql", "postgres"):
        return url.set(drivername="postgresql+psycopg")
    if url.get_backend_name() != "sqlite":
        raise InvalidInputError(f"must be SQLite or PostgreSQL, not {url.get_backend_name()}", "database")
    if url.database in (None, "", ":memory:"):
        raise InvalidInputError("must be a file: a database in memory would lose acknowledged events", "database")
    return url.set(database=str(Path(url.database or "").expanduser().absolute()))


def _postgresql_engine(url: URL) -> Engine:
    settings = {name: value for name, value in _POSTGRESQL.items() if name not in url.query}
    # No overflow: those connections close after each use, and opening one costs the database a process.
    return create_engine(
        url, pool_pre_ping=True, pool_size=8, max_overflow=0, pool_timeout=_WAIT_SECONDS, connect_args=settings
    )


def _sqlite_engine(url: URL) -> Engine:
    settings = {"isolation_level": None, "timeout": _WAIT_SECONDS}
    engine = create_engine(url, pool_size=8, max_overflow=8, pool_timeout=_WAIT_SECONDS, connect_args=settings)
    event.listen(engine, "connect", _make_durable)
    return engine


def _make_durable(connection: sqlite3.Connection, _: object) -> None:
    for attempts_left in range(50, -1, -1):
        try:
            connection.execute("PRAGMA journal_mode=WAL")
            break
        except sqlite3.OperationalError as problem:
            # Processes that create the file together get "locked" here at once, whatever the timeout.
            if "locked" not in str(problem) or not attempts_left:
                raise
            time.sleep(0.05)
    connection.execute("PRAGMA synchronous=FULL")
    connection.execute("PRAGMA foreign_keys=ON")
