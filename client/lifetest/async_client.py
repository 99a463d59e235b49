"""The asyncio client."""

from collections.abc import AsyncIterable, AsyncIterator, Iterable, Sequence
from typing import Any, Self, TypeVar, Unpack

from google.protobuf.message import Message

from lifetest.async_transport import AsyncTransport
from lifetest.calls.binding import Awaiting
from lifetest.calls.everything import Calls
from lifetest.calls.fitting import Data, FitMany, FitOptions
from lifetest.calls.runs import Event, Watch, stream_outcome, streamed_event
from lifetest.connection import DEFAULT_TARGET, Connection, Options
from lifetest.errors import LifetestError
from lifetest.frames import rows_of
from lifetest.results.fitting import FitResponse
from lifetest.results.runs import RecordEventsResponse, WatchRunResponse

T = TypeVar("T")


class AsyncClient(Calls, Awaiting):
    """`Client` for asyncio: the same methods, awaited. Cancelling a task stops the server's work."""

    def __init__(self, target: str | Sequence[str] = DEFAULT_TARGET, **options: Unpack[Options]) -> None:
        self._transport = AsyncTransport(Connection(target, **options))

    async def call(self, request: Message) -> Any:
        return await self._transport.call(request)

    async def fit_many(
        self, samples: Iterable[Data], distribution: str = "weibull", **options: Unpack[FitOptions]
    ) -> list[FitResponse | LifetestError]:
        many = FitMany(samples, distribution, options)
        responses = self._transport.exchange(_each(many.batches()))
        return [outcome async for response in responses for outcome in many.outcomes(response)]

    async def stream_events(
        self, run_id: str, events: Iterable[Event] | AsyncIterable[Event]
    ) -> AsyncIterator[RecordEventsResponse | LifetestError]:
        async for response in self._transport.exchange(streamed_event(run_id, event) async for event in _each(events)):
            yield stream_outcome(response)

    async def watch_run(self, run_id: str, *, after_sequence: int = 0) -> AsyncIterator[WatchRunResponse]:
        watch = Watch(run_id, after_sequence)
        async for response in self._transport.follow(watch.request):
            yield watch.received(response)

    async def close(self) -> None:
        await self._transport.close()

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()


async def _each(items: Iterable[T] | AsyncIterable[T]) -> AsyncIterator[T]:
    if isinstance(items, AsyncIterable):
        async for item in items:
            yield item
    else:
        for item in rows_of(items):
            yield item
