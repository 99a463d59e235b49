"""The one path that every request takes, from gRPC, HTTP or this process."""

import pickle
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from google.protobuf.message import Message

from lifetest.contract import Method, method_of
from lifetest_server.basics.errors import CancelledError, RefusalError, UnavailableError
from lifetest_server.rpc import limits, routing
from lifetest_server.rpc.caller import Caller
from lifetest_server.rpc.context import Context
from lifetest_server.rpc.lanes import Lane
from lifetest_server.rpc.quick import quick_answer
from lifetest_server.rpc.run_data import with_run_data
from lifetest_server.rpc.wire_sizes import screen_bytes

if TYPE_CHECKING:
    from lifetest_server.store.run_store import RunStore


@dataclass
class Visit:
    """What is learnt about a call while it is served, for the log."""

    caller_name: str = ""


@contextmanager
def unobserved(method: Method, caller: Caller) -> Iterator[Visit]:
    yield Visit()


def calculate_here(path: str, payload: bytes, caller: Caller) -> bytes:
    return routing.calculate(path, payload)


def trust_everyone(caller: Caller, writes: bool) -> str:
    return "local"


@dataclass
class Service:
    store: Callable[[], "RunStore"]
    admit: Callable[[Caller, bool], str]  # the caller's name, if it may make a call that writes or not
    calculator: Callable[[str, bytes, Caller], bytes] = calculate_here
    observed: Callable[[Method, Caller], AbstractContextManager[Visit]] = unobserved
    stopping: threading.Event = field(default_factory=threading.Event)

    def __post_init__(self) -> None:
        self.calculations, self.calculation_bytes = Lane(limits.OPEN_CALCULATIONS), Lane(limits.OPEN_BYTES)
        self.store_calls, self.streams = Lane(limits.OPEN_STORE_CALLS), Lane(limits.OPEN_STREAMS)

    def call(self, method: Method, payload: bytes, caller: Caller) -> bytes:
        with self.observed(method, caller) as visit:
            visit.caller_name = self.admit(caller, routing.route(method.path).writes)
            return self._answer(method, payload, caller, visit.caller_name)

    def screen_caller(self, method: Method, caller: Caller) -> None:
        """Refuse early, and on the record, what `call` would refuse to this caller."""
        try:
            self.admit(caller, routing.route(method.path).writes)
        except RefusalError:
            with self.observed(method, caller):
                raise

    def stream(self, method: Method, payloads: Iterable[bytes], caller: Caller) -> Iterator[bytes]:
        """Access is checked again for each message, so revoking a token also ends its streams."""
        route = routing.route(method.path)
        with self.observed(method, caller) as visit:
            visit.caller_name = self.admit(caller, route.writes)
            with self.streams.room():
                for payload in payloads:
                    name = self.admit(caller, route.writes)
                    if method.streams_requests:
                        yield self._answer(method, payload, caller, name)
                    else:
                        yield from self._follow(route, payload, self._context(caller, name))

    def _answer(self, method: Method, payload: bytes, caller: Caller, name: str) -> bytes:
        route = routing.route(method.path)
        may_name_a_run = screen_bytes(method, payload)
        if not route.is_calculation:
            with self.store_calls.room(), routing.guarded():
                return routing.encode(route.handler(routing.parse(method, payload), self._context(caller, name)))
        with self.calculations.room(), self.calculation_bytes.room(len(payload)):
            if answer := quick_answer(method, payload):
                return answer
            if may_name_a_run:
                payload = with_run_data(method, payload, lambda request: self._context(caller, name).call(request))
            return self.calculator(method.path, payload, caller)

    def _follow(self, route: routing.Route, payload: bytes, context: Context) -> Iterator[bytes]:
        with routing.guarded():
            responses = route.handler(routing.parse(route.method, payload), context)
        while True:
            with routing.guarded():
                response = next(responses, None)
                if response is None:
                    return
                encoded = routing.encode(response)
            yield encoded

    def _context(self, caller: Caller, name: str) -> Context:
        def call(request: Message) -> Any:
            method = method_of(request)
            self.admit(caller, routing.route(method.path).writes)
            return method.response.FromString(self._answer(method, request.SerializeToString(), caller, name))

        def pause(seconds: float) -> None:
            if self.stopping.wait(seconds):
                raise UnavailableError("the server is stopping")
            if not caller.waiting():
                raise CancelledError("the call was cancelled")
            self.admit(caller, False)

        def in_worker(task: Callable[[], Any]) -> Any:
            payload = pickle.dumps(task)
            with self.calculations.room(), self.calculation_bytes.room(len(payload)):
                return pickle.loads(self.calculator(routing.TASK, payload, caller))

        return Context(name, self.store, call, pause, in_worker)
