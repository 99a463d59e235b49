"""Carries blocking calls over gRPC."""

import threading
from collections.abc import Callable, Generator, Iterable
from queue import SimpleQueue
from typing import Any, Protocol

import grpc
from google.protobuf.message import Message

from lifetest.connection import Connection
from lifetest.contract import method_of
from lifetest.replicas import Replica, Replicas
from lifetest.retry import POLL_SECONDS, Retry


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
        self._replicas = Replicas(connection, grpc)

    def call(self, request: Message) -> Any:
        method, retry = method_of(request), self._retry(self._connection.timeout)
        while True:
            replica = self._chosen(retry)
            retry.asked()
            try:
                return replica.stub(method, retry.slow)(
                    request, timeout=retry.time_left(), metadata=self._connection.metadata
                )
            except grpc.RpcError as failure:
                self._pause(retry, failure, replica)

    def exchange(self, requests: Iterable[Message]) -> Generator[Any, None, None]:
        # One request is in flight at a time, so after a lost connection only that one is sent again.
        retry = self._retry(None)
        outbox: SimpleQueue[Message | None] = SimpleQueue()
        stream = None
        try:
            for request in requests:
                while True:
                    if stream is None:
                        replica = self._chosen(retry)
                        stub = replica.stub(method_of(request), retry.slow)
                        stream = stub(iter(outbox.get, None), metadata=self._connection.metadata)
                    retry.asked()
                    outbox.put(request)
                    try:
                        response = self._next_in_time(stream)
                        break
                    except grpc.RpcError as failure:
                        outbox.put(None)
                        outbox, stream = SimpleQueue(), None
                        self._pause(retry, failure, replica)
                if retry.slow:
                    # The next request goes back to the connection that notices silence soon.
                    outbox.put(None)
                    stream.cancel()
                    outbox, stream = SimpleQueue(), None
                retry.succeeded()
                yield response
        finally:
            outbox.put(None)
            if stream is not None:
                stream.cancel()

    def follow(self, request: Callable[[], Message]) -> Generator[Any, None, None]:
        retry = self._retry(None)
        while True:
            message, replica = request(), self._chosen(retry)
            stream = replica.stub(method_of(message), retry.slow)(message, metadata=self._connection.metadata)
            try:
                for response in stream:
                    retry.succeeded()
                    yield response
                return
            except grpc.RpcError as failure:
                self._pause(retry, failure, replica)
            finally:
                stream.cancel()

    def close(self) -> None:
        for channel in self._replicas.channels():
            channel.close()

    def _retry(self, timeout: float | None) -> Retry:
        return Retry(self._connection, self._replicas, timeout)

    def _chosen(self, retry: Retry) -> Replica:
        while (replica := retry.choose()) is None:
            self._replicas.wait(POLL_SECONDS)
        return replica

    def _pause(self, retry: Retry, failure: Any, replica: Replica) -> None:
        if failure.code() == grpc.StatusCode.UNAVAILABLE:
            # Even if this call gives up, the next one should find the connection made.
            replica.wait(POLL_SECONDS)
        self._replicas.wait(retry.pause_after(failure, replica))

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
