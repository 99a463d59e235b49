"""A PostgreSQL connection that gives up on a server that has fallen silent.

TCP's own timeouts don't: the kernel of a frozen server, or a proxy before it, goes on acknowledging packets.
"""

import time
from typing import Any, TypeVar

import psycopg
from psycopg.abc import PQGen

T = TypeVar("T")


class _SilenceError(psycopg.OperationalError):
    pass


class ImpatientConnection(psycopg.Connection[Any]):
    # Seconds without a byte in either direction. A long result that keeps arriving is never cut short.
    patience = 5.0

    def wait(self, gen: PQGen[T], *args: Any, **kwargs: Any) -> T:
        """psycopg passes every exchange with the server through here."""
        try:
            return super().wait(self._timed(gen), *args, **kwargs)
        except _SilenceError:
            # The answer may still come, so the connection can't serve another statement.
            self.pgconn.finish()
            raise

    def _timed(self, exchange: PQGen[T]) -> PQGen[T]:
        try:
            wanted = next(exchange)
            while True:
                heard = time.monotonic()
                # psycopg wakes us ten times a second, with nothing ready if the socket is still.
                while not (ready := (yield wanted)):
                    if time.monotonic() - heard > self.patience:
                        raise _SilenceError(f"it gave no answer for {self.patience:g} s")
                wanted = exchange.send(ready)
        except StopIteration as end:
            result: T = end.value
            return result
