"""The blocking client."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, Self, Unpack

from google.protobuf.message import Message

from lifetest.calls.binding import Blocking
from lifetest.calls.everything import Calls
from lifetest.calls.fitting import Data, FitMany, FitOptions
from lifetest.calls.runs import Event, Watch, stream_outcome, streamed_event
from lifetest.connection import DEFAULT_TARGET, Connection, Options
from lifetest.errors import LifetestError
from lifetest.frames import rows_of
from lifetest.results.fitting import FitResponse
from lifetest.results.runs import RecordEventsResponse, WatchRunResponse
from lifetest.transport import GrpcTransport, Transport


class Client(Calls, Blocking):
    """A connection to a server, or to several replicas in turn. Safe to share between threads.

    `target` is "host:port", or a list of them. See `lifetest.connection.Options` for the rest.
    """

    def __init__(self, target: str | Sequence[str] = DEFAULT_TARGET, **options: Unpack[Options]) -> None:
        self._transport: Transport = GrpcTransport(Connection(target, **options))

    @classmethod
    def over(cls, transport: Transport) -> Self:
        """A client on another carrier than gRPC, as `lifetest_server.local()` makes."""
        client = cls.__new__(cls)
        client._transport = transport
        return client

    def call(self, request: Message) -> Any:
        """Send a request message of `lifetest.v1` to its method, and return the response message."""
        return self._transport.call(request)

    def fit_many(
        self, samples: Iterable[Data], distribution: str = "weibull", **options: Unpack[FitOptions]
    ) -> list[FitResponse | LifetestError]:
        """Fit each sample as `fit` does. A sample that has no fit gives its error in its place."""
        many = FitMany(samples, distribution, options)
        responses = self._transport.exchange(many.batches())
        return [outcome for response in responses for outcome in many.outcomes(response)]

    def stream_events(self, run_id: str, events: Iterable[Event]) -> Iterator[RecordEventsResponse | LifetestError]:
        """Record events as `events` yields them, and yield each one's answer or refusal. Iterate to send."""
        requests = (streamed_event(run_id, event) for event in rows_of(events))
        return map(stream_outcome, self._transport.exchange(requests))

    def watch_run(self, run_id: str, *, after_sequence: int = 0) -> Iterator[WatchRunResponse]:
        """Yield the run now and at each change, until it is closed. A lost connection is resumed."""
        watch = Watch(run_id, after_sequence)
        yield from map(watch.received, self._transport.follow(watch.request))

    def close(self) -> None:
        self._transport.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
