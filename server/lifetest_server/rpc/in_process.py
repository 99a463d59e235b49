"""Carries a client's calls straight to the service, with no socket between them."""

import os
import threading
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from google.protobuf.message import Message

from lifetest import LifetestError
from lifetest.contract import method_of
from lifetest_server.basics.errors import InternalError, RefusalError
from lifetest_server.rpc.caller import Caller
from lifetest_server.rpc.conversion import error_message
from lifetest_server.rpc.service import Service, trust_everyone

if TYPE_CHECKING:
    from lifetest_server.store.run_store import RunStore


class InProcessTransport:
    def __init__(self, database: str | None) -> None:
        self._database = database or os.environ.get("LIFETEST_DATABASE")
        self._store: RunStore | None = None
        self._opening = threading.Lock()
        self._service = Service(self._opened_store, trust_everyone)
        self._caller = Caller()

    def call(self, request: Message) -> Any:
        method = method_of(request)
        with _as_client_error():
            return method.response.FromString(self._service.call(method, request.SerializeToString(), self._caller))

    def exchange(self, requests: Iterable[Message]) -> Generator[Any, None, None]:
        for request in requests:
            yield self.call(request)

    def follow(self, request: Callable[[], Message]) -> Generator[Any, None, None]:
        message = request()
        method = method_of(message)
        with _as_client_error():
            for payload in self._service.stream(method, [message.SerializeToString()], self._caller):
                yield method.response.FromString(payload)

    def close(self) -> None:
        self._service.stopping.set()
        if self._store is not None:
            self._store.database.close()

    def _opened_store(self) -> "RunStore":
        # Imported here so that a calculation does not pay for the database's libraries.
        from lifetest_server.rpc.stored_runs import open_store

        with self._opening:
            self._store = self._store or open_store(self._database)
        return self._store


@contextmanager
def _as_client_error() -> Iterator[None]:
    try:
        yield
    except RefusalError as refusal:
        cause = refusal.__cause__ if isinstance(refusal, InternalError) else None
        raise LifetestError.from_message(error_message(refusal)) from cause
