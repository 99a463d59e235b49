"""The blocking client."""

from collections.abc import Iterable, Sequence
from typing import Any, Self, Unpack

from google.protobuf.message import Message

from lifetest.calls.binding import Blocking
from lifetest.calls.everything import Calls
from lifetest.calls.fitting import Data, FitOptions, fit_batches, fit_outcomes
from lifetest.connection import DEFAULT_TARGET, Connection, Options
from lifetest.errors import LifetestError
from lifetest.results.fitting import FitResponse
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
        responses = self._transport.exchange(fit_batches(samples, distribution, options))
        return [outcome for response in responses for outcome in fit_outcomes(response)]

    def close(self) -> None:
        self._transport.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
