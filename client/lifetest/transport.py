"""Carries blocking calls over gRPC."""

import threading
import time
from collections.abc import Callable, Generator, Iterable
from queue import SimpleQueue
from typing import Any, Protocol

import grpc
from google.protobuf.message import Message

from lifetest.connection import Connection, Retry
from lifetest.contract import Method, method_of


class Transport(Protocol):
    def call(self, request: Message) -> Any:
        """The response to one request."""

    def exchange(self, requests: Iterable[Message]) -> Generator[Any, None, None]:
        """One response per request, on a stream."""

    def follow(self, request: Callable[[], Message]) -> Generator[Any, None, None]:
        """A stream of responses. After a lost connection it asks again, with a fresh request."""

    def close(self) -> None: ...


class GrpcTransport:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._channel = connection.open(grpc)
        self._stubs: dict[type[Message], Any] = {}

    def call(self, request: Message) -> Any:
        stub = self._stub(method_of(request))
        retry = Retry(self._connection, self._connection.timeout)
        while True:
            try:
                return stub(request, timeout=retry.time_left(), metadata=self._connection.metadata)
            except grpc.RpcError as failure:
                time.sleep(retry.pause_after(failure))

    def exchange(self, requests: Iterable[Message]) -> Generator[Any, None, None]:
        # One request is in flight at a time, so after a lost connection only that one is sent again.
        retry = Retry(self._connection, None)
        outbox: SimpleQueue[Message | None] = SimpleQueue()
        stream = None
        try:
            for request in requests:
                while True:
                    if stream is None:
                        stub = self._stub(method_of(request))
                        stream = stub(iter(outbox.get, None), metadata=self._connection.metadata)
                    outbox.put(request)
                    try:
                        response = self._next_in_time(stream)
                        break
                    except grpc.RpcError as failure:
                        outbox.put(None)
                        outbox, stream = SimpleQueue(), None
                        time.sleep(retry.pause_after(failure))
                retry.succeeded()
                yield response
        finally:
            outbox.put(None)
            if stream is not None:
                stream.cancel()

    def follow(self, request: Callable[[], Message]) -> Generator[Any, None, None]:
        retry = Retry(self._connection, None)
        while True:
            message = request()
            stream = self._stub(method_of(message))(message, metadata=self._connection.metadata)
            try:
                for response in stream:
                    retry.succeeded()
                    yield response
                return
            except grpc.RpcError as failure:
                time.sleep(retry.pause_after(failure))
            finally:
                stream.cancel()

    def close(self) -> None:
        self._channel.close()

    def _stub(self, method: Method) -> Any:
        if method.request not in self._stubs:
            self._stubs[method.request] = self._connection.stub(self._channel, method)
        return self._stubs[method.request]

    def _next_in_time(self, stream: Any) -> Any:
        """A stream may stay open for weeks, so the timeout applies to each answer and not to the whole."""
        timer = threading.Timer(self._connection.timeout, stream.cancel)
        timer.start()
        try:
            return next(stream)
        except grpc.RpcError:
            if stream.cancelled():
                raise self._connection.timed_out() from None
            raise
        finally:
            timer.cancel()
