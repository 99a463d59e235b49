"""Carries asyncio calls over gRPC, with the same retries as the blocking transport."""

import asyncio
from collections.abc import AsyncGenerator, AsyncIterable, Callable
from contextlib import suppress
from functools import cached_property
from typing import Any

import grpc
from google.protobuf.message import Message

from lifetest.connection import Connection
from lifetest.contract import method_of
from lifetest.replicas import Replica, Replicas
from lifetest.retry import POLL_SECONDS, Retry


class AsyncTransport:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    @cached_property
    def _replicas(self) -> Replicas:
        # Opened on first use, because a channel belongs to the event loop that made it.
        return Replicas(self._connection, grpc.aio)

    async def call(self, request: Message) -> Any:
        method, retry = method_of(request), self._retry(self._connection.timeout)
        while True:
            replica = await _chosen(retry)
            stub = replica.stub(method, retry.slow)
            retry.asked()
            try:
                return await stub(request, timeout=retry.time_left(), metadata=self._connection.metadata)
            except grpc.RpcError as failure:
                await asyncio.sleep(retry.pause_after(failure, replica))

    async def exchange(self, requests: AsyncIterable[Message]) -> AsyncGenerator[Any, None]:
        retry = self._retry(None)
        stream = None
        try:
            async for request in requests:
                while True:
                    if stream is None:
                        replica = await _chosen(retry)
                        stream = replica.stub(method_of(request), retry.slow)(metadata=self._connection.metadata)
                    retry.asked()
                    try:
                        response = await self._answer(stream, request)
                        break
                    except grpc.RpcError as failure:
                        stream = None
                        await asyncio.sleep(retry.pause_after(failure, replica))
                if retry.slow:
                    # The next request goes back to the connection that notices silence soon.
                    stream.cancel()
                    stream = None
                retry.succeeded()
                yield response
        finally:
            if stream is not None:
                stream.cancel()

    async def follow(self, request: Callable[[], Message]) -> AsyncGenerator[Any, None]:
        retry = self._retry(None)
        while True:
            message, replica = request(), await _chosen(retry)
            stream = replica.stub(method_of(message), retry.slow)(message, metadata=self._connection.metadata)
            try:
                async for response in stream:
                    retry.succeeded()
                    yield response
                return
            except grpc.RpcError as failure:
                await asyncio.sleep(retry.pause_after(failure, replica))
            finally:
                stream.cancel()

    async def close(self) -> None:
        for channel in self._replicas.channels():
            await channel.close()

    def _retry(self, timeout: float | None) -> Retry:
        return Retry(self._connection, self._replicas, timeout)

    async def _answer(self, stream: Any, request: Message) -> Any:
        try:
            async with asyncio.timeout(self._connection.timeout):
                # Writing to a stream that has ended says only that; the read gives the reason.
                with suppress(asyncio.InvalidStateError):
                    await stream.write(request)
                return await stream.read()
        except TimeoutError:
            raise self._connection.timed_out() from None


async def _chosen(retry: Retry) -> Replica:
    while (replica := retry.choose()) is None:
        await asyncio.sleep(POLL_SECONDS)
    return replica
