"""Keeps asking the database whether it can be read and written. A question that goes unanswered is a failure too."""

import threading
import time
from collections.abc import Callable

from sqlalchemy import Connection

from lifetest_server.basics.errors import DatabaseUnavailableError, NewerSchemaError
from lifetest_server.store.availability import unusable
from lifetest_server.store.database import Database

_READ_EVERY, _WRITE_EVERY, _OVERDUE_SECONDS = 0.5, 3.0, 5.0
_OVERDUE = unusable(f"it has not answered a health check for {_OVERDUE_SECONDS:g} s")


class DatabaseProbe:
    """`refresh` reads whatever the server must remember for an outage."""

    def __init__(self, database: Database, refresh: Callable[[Connection], None] | None) -> None:
        self._database, self._refresh = database, refresh
        self._availability = database.availability
        self._write_problem: str | None = None
        self._next_write = 0.0
        # When the question now open is overdue, and whether it is a write.
        self._asking: tuple[float, bool] | None = None
        self._lock = threading.Lock()

    def start(self, stop: threading.Event) -> None:
        """A database from a newer release stops the start. One that is away does not."""
        self._ask(DatabaseUnavailableError)
        threading.Thread(target=self._keep_asking, args=(stop,), daemon=True).start()

    def problem(self) -> str | None:
        """Calls are refused at once while the database can't be read. If it only can't be written, reads go on."""
        with self._lock:
            if self._asking and time.monotonic() > self._asking[0]:
                if self._asking[1]:
                    self._write_problem = self._write_problem or _OVERDUE
                else:
                    self._availability.outage = self._availability.outage or _OVERDUE
            return self._availability.outage or self._write_problem

    def _keep_asking(self, stop: threading.Event) -> None:
        while not stop.wait(_READ_EVERY):
            self._ask(Exception)

    def _ask(self, tolerated: type[Exception]) -> None:
        self._availability.outage = self._answer(lambda: self._database.check(self._refresh), False, tolerated)
        if self._availability.outage:
            return
        if self._write_problem or self._database.doubts_writes or time.monotonic() > self._next_write:
            self._write_problem = self._answer(self._database.check_writing, True, tolerated)
            self._next_write = time.monotonic() + _WRITE_EVERY

    def _answer(self, question: Callable[[], None], writes: bool, tolerated: type[Exception]) -> str | None:
        self._asking = (time.monotonic() + _OVERDUE_SECONDS, writes)
        try:
            question()
        except tolerated as problem:
            # Any other error's text may quote data.
            known = isinstance(problem, DatabaseUnavailableError | NewerSchemaError)
            return str(problem) if known else unusable(f"its health check failed with {type(problem).__name__}")
        finally:
            with self._lock:
                self._asking = None
        return None
