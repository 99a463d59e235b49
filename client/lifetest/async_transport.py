"""Carries asyncio calls over gRPC, with the same retries as the blocking transport."""

import asyncio
from collections.abc import AsyncGenerator, AsyncIterable, Callable
from contextlib import suppress
from functools import cached_property
from typing import Any

import grpc
from google.protobuf.message import Message

from lifetest.connection import Connection, Retry
from lifetest.contract import method_of


class AsyncTransport:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    @cached_property
    def _channel(self) -> Any:
        # Opened on first use, because a channel belongs to the event loop that made it.
        return self._connection.open(grpc.aio)

    async def call(self, request: Message) -> Any:
        retry = Retry(self._connection, self._connection.timeout)
        while True:
            try:
                return await self._stub(request)(request, timeout=retry.time_left(), metadata=self._connection.metadata)
            except grpc.RpcError as failure:
                await asyncio.sleep(retry.pause_after(failure))

    async def exchange(self, requests: AsyncIterable[Message]) -> AsyncGenerator[Any, None]:
        retry = Retry(self._connection, None)
        stream = None
        try:
            async for request in requests:
                while True:
                    if stream is None:
                        stream = self._stub(request)(metadata=self._connection.metadata)
                    try:
                        response = await self._answer(stream, request)
                        break
                    except grpc.RpcError as failure:
                        stream = None
                        await asyncio.sleep(retry.pause_after(failure))
                retry.succeeded()
                yield response
        finally:
            if stream is not None:
                stream.cancel()

    async def follow(self, request: Callable[[], Message]) -> AsyncGenerator[Any, None]:
        retry = Retry(self._connection, None)
        while True:
            message = request()
            stream = self._stub(message)(message, metadata=self._connection.metadata)
            try:
                async for response in stream:
                    retry.succeeded()
                    yield response
                return
            except grpc.RpcError as failure:
                await asyncio.sleep(retry.pause_after(failure))
            finally:
                stream.cancel()

    async def close(self) -> None:
        await self._channel.close()

    def _stub(self, request: Message) -> Any:
        return self._connection.stub(self._channel, method_of(request))

    async def _answer(self, stream: Any, request: Message) -> Any:
        try:
            async with asyncio.timeout(self._connection.timeout):
                # Writing to a stream that has ended says only that; the read gives the reason.
                with suppress(asyncio.InvalidStateError):
                    await stream.write(request)
                return await stream.read()
        except TimeoutError:
            raise self._connection.timed_out() from None
