"""Transactions on SQLite or PostgreSQL: durable commits, bounded waits, and one error for a database that is away."""

import logging
import sqlite3
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress

from sqlalchemy import URL, Connection, NullPool, create_engine, exc, text

from lifetest_server.basics.errors import DatabaseUnavailableError, InvalidInputError
from lifetest_server.store import upgrade
from lifetest_server.store.availability import Availability, LockedOutError, unusable
from lifetest_server.store.backend import Backend
from lifetest_server.store.location import located, shown
from lifetest_server.store.schema import metadata

_log = logging.getLogger("lifetest")
_FAILURES = (exc.DBAPIError, exc.TimeoutError, sqlite3.Error, OSError)
_UNTRANSLATABLE_CHARACTER = "22P05"
# A nearly full disk still takes a small write, so after a write has failed the trial is a large one.
_LARGE_TRIAL = 2**20
# A slow disk takes this much, and says nothing meanwhile.
_BYTES_A_SECOND = 5_000_000


class Database:
    """Opens on first use, so that calculations never wait for it. Only what adds to it creates it."""

    def __init__(self, setting: str | None) -> None:
        self.url = located(setting)
        self.name = shown(self.url)
        self.availability = Availability()
        # Whether a write has failed since the last trial that succeeded.
        self.doubts_writes = False
        self._backend = _backend(self.url)
        self._opened = False
        # Nobody mistyped the default, so there is no need to say that it is absent.
        self._say_if_absent = bool(setting)
        self._opening = threading.Lock()
        # One connection is kept for the health check, so that a busy server does not look like a dead database.
        self._connections = threading.Semaphore(self._backend.connections - 1)
        self._writers = threading.Semaphore(self._backend.writers)

    def reading(self) -> AbstractContextManager[Connection]:
        return self._call(writes=False, creates=False)

    @contextmanager
    def writing(self, creates: bool = True, size: int = 0) -> Iterator[Connection]:
        """A transaction that is on disk when the block has ended.

        `creates` is false if it needs a row to be there. `size` is the bytes that one statement may have to store.
        """
        with self._call(True, creates) as connection:
            extra_seconds = size // _BYTES_A_SECOND
            with self._backend.unhurried(connection, extra_seconds) if extra_seconds else nullcontext():
                yield connection

    def check(self, read: Callable[[Connection], None] | None = None) -> None:
        """Create or migrate the database if need be, and read from it. This is tried even in an outage."""
        with self._guarded(writes=False):
            if not self._opened:
                with self._opening:
                    self._open(creates=True)
            with self._transaction(writes=False) as connection:
                connection.execute(text("SELECT version_num FROM alembic_version"))
                if read:
                    read(connection)

    def check_writing(self) -> None:
        """Fail if the database is read-only or its disk is full."""
        # Where all the turns to write are taken, the calls that hold them will tell.
        if not self._writers.acquire(timeout=1):
            return
        try:
            with self._guarded(writes=True), self._transaction(writes=True) as connection:
                self._backend.try_writing(connection, _LARGE_TRIAL * self.doubts_writes)
            self.doubts_writes = False
        finally:
            self._writers.release()

    def close(self) -> None:
        self._backend.engine.dispose()

    @contextmanager
    def _call(self, writes: bool, creates: bool) -> Iterator[Connection]:
        turn = self.availability.turn
        with turn(self._writers) if writes else nullcontext(), turn(self._connections), self._guarded(writes):
            if not self._opened:
                with turn(self._opening):
                    self._open(creates)
            with self._transaction(writes) if self._opened else self._empty_stand_in() as connection:
                yield connection

    @contextmanager
    def _transaction(self, writes: bool) -> Iterator[Connection]:
        """BEGIN also tests a pooled connection. If that has died, the pool is renewed and BEGIN is sent once more."""
        for last in (False, True):
            begun = False
            try:
                with self._backend.engine.begin() as connection, self._backend.begun(connection, writes):
                    begun = True
                    yield connection
                return
            except exc.DBAPIError as problem:
                if begun or last or not problem.connection_invalidated:
                    raise

    @contextmanager
    def _guarded(self, writes: bool) -> Iterator[None]:
        started = time.monotonic()
        try:
            yield
        except exc.IntegrityError:
            raise
        except exc.DataError as problem:
            if getattr(problem.orig, "sqlstate", None) == _UNTRANSLATABLE_CHARACTER:
                raise InvalidInputError("the database's encoding lacks a character of this text; use UTF8") from None
            raise
        except _FAILURES as problem:
            raise self._refusal(getattr(problem, "orig", None) or problem, writes, time.monotonic() - started) from None

    def _refusal(self, problem: BaseException, writes: bool, seconds: float) -> DatabaseUnavailableError:
        message = unusable(str(problem).partition("\n")[0])
        locked_out = self._backend.was_locked_out(problem)
        # Spare those who queue the same wait. A lock stops them all only where one writes at a time.
        if seconds > 1 and (not locked_out or self._backend.writers == 1):
            self.availability.failed(message)
        if locked_out:
            with suppress(*_FAILURES):
                self._backend.free_locks()
            return LockedOutError(message)
        self.doubts_writes |= writes
        return DatabaseUnavailableError(message)

    def _open(self, creates: bool) -> None:
        if self._opened or (self._backend.is_absent() and not creates):
            return
        self._backend.make_room()
        with self._transaction(writes=False) as connection:
            version, warnings = upgrade.known_version(connection), self._backend.warnings(connection)
        if version is None and not creates:
            return
        if version != upgrade.latest_version():
            with self._transaction(writes=True) as connection, self._backend.migrating(connection):
                upgrade.upgrade(connection)
        for warning in warnings:
            _log.warning(warning)
        self._opened = True

    @contextmanager
    def _empty_stand_in(self) -> Iterator[Connection]:
        """Answers for a database that is not there yet, as that database would."""
        if self._say_if_absent:
            self._say_if_absent = False
            _log.warning("There is no Lifetest database at %s yet.", self.name)
        with create_engine("sqlite://", poolclass=NullPool).begin() as connection:
            metadata.create_all(connection)
            connection.exec_driver_sql("PRAGMA query_only=ON")
            yield connection


def _backend(url: URL) -> Backend:
    # Each is imported only if used: PostgreSQL's driver is slow to load.
    if url.get_backend_name() == "sqlite":
        from lifetest_server.store.sqlite import Sqlite

        return Sqlite(url)
    from lifetest_server.store.postgresql import Postgresql

    return Postgresql(url)
