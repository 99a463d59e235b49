"""What is known of the database's failures, so that callers don't each wait to find out the same."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from lifetest_server.basics.errors import DatabaseUnavailableError

# Long enough for the largest import. A wait behind a call that fails ends with that call.
_TURN_SECONDS = 30


class LockedOutError(DatabaseUnavailableError):
    """The database works, but another transaction holds what this one needs."""


def unusable(cause: str) -> str:
    return f"the database can't be used just now: {cause}"


class Availability:
    def __init__(self) -> None:
        # Set and cleared by a server's health check. While it is set, calls are refused at once.
        self.outage: str | None = None
        self._last_failure = (-float("inf"), "")

    def failed(self, problem: str) -> None:
        self._last_failure = (time.monotonic(), problem)

    @contextmanager
    def turn(self, queue: "threading.Lock | threading.Semaphore") -> Iterator[None]:
        """Hold `queue`, unless the database fails while we wait for it."""
        since = time.monotonic()
        while not queue.acquire(timeout=0.1):
            self._refuse_after_failure(since)
            if time.monotonic() - since > _TURN_SECONDS:
                raise LockedOutError(unusable(f"other calls have kept it busy for {_TURN_SECONDS} s"))
        try:
            self._refuse_after_failure(since)
            yield
        finally:
            queue.release()

    def _refuse_after_failure(self, since: float) -> None:
        moment, problem = self._last_failure
        if self.outage or moment > since:
            raise DatabaseUnavailableError(self.outage or problem)
