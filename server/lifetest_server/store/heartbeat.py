"""Shows PostgreSQL that a transaction's owner is alive while it computes, so that a frozen one can be told apart."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import psycopg
from psycopg.pq import TransactionStatus

_BEAT_SECONDS = 0.5


@dataclass(eq=False)
class _Transaction:
    connection: psycopg.Connection[Any]
    begun: float = field(default_factory=time.monotonic)
    lock: threading.Lock = field(default_factory=threading.Lock)
    ended: bool = False


class Heartbeat:
    def __init__(self) -> None:
        self._open: set[_Transaction] = set()
        self._lock = threading.Lock()
        self._running = False

    @contextmanager
    def kept_for(self, connection: psycopg.Connection[Any]) -> Iterator[None]:
        transaction = _Transaction(connection)
        with self._lock:
            self._open.add(transaction)
            if not self._running:
                threading.Thread(target=self._run, daemon=True).start()
                self._running = True
        try:
            yield
        finally:
            with transaction.lock, self._lock:
                transaction.ended = True
                self._open.remove(transaction)

    def _run(self) -> None:
        while True:
            time.sleep(_BEAT_SECONDS)
            with self._lock:
                if not self._open:
                    self._running = False
                    return
                lasting = [it for it in self._open if time.monotonic() - it.begun > _BEAT_SECONDS]
            for transaction in lasting:
                _beat(transaction)


def _beat(transaction: _Transaction) -> None:
    connection = transaction.connection
    with transaction.lock:
        if transaction.ended or connection.pgconn.transaction_status != TransactionStatus.INTRANS:
            return
        try:
            connection.execute("SELECT 1", prepare=False)
        except psycopg.Error:
            # PostgreSQL answers the COMMIT of a failed transaction with a quiet rollback. This makes it an error.
            with connection.lock:
                connection.pgconn.finish()
