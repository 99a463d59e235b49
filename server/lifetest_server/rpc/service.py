"""The one path that every request takes, from gRPC, HTTP or this process."""

from collections.abc import Callable, Iterable, Iterator

from lifetest.contract import Method
from lifetest_server.rpc import routing
from lifetest_server.rpc.caller import Caller

Calculator = Callable[[str, bytes, Caller], bytes]


def calculate_here(path: str, payload: bytes, caller: Caller) -> bytes:
    return routing.calculate(path, payload)


class Service:
    def __init__(self, calculator: Calculator = calculate_here) -> None:
        self._calculator = calculator

    def call(self, method: Method, payload: bytes, caller: Caller) -> bytes:
        return self._calculator(method.path, payload, caller)

    def stream(self, method: Method, payloads: Iterable[bytes], caller: Caller) -> Iterator[bytes]:
        for payload in payloads:
            yield self.call(method, payload, caller)

    def close(self) -> None:
        pass
