"""Turns a request builder into a method of both the blocking and the asyncio client."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Coroutine, Mapping
from functools import cached_property, update_wrapper
from inspect import Signature
from typing import Any, Generic, ParamSpec, Self, TypeVar, overload

from google.protobuf.message import Message

from lifetest.calls.framed import Framed, holds_frame
from lifetest.calls.manual import manual, signature_of
from lifetest.result import Result, wrap
from lifetest.subjects import is_calculation

P = ParamSpec("P")
R = TypeVar("R", bound=Result)


class Blocking(ABC):
    """The base of a client whose methods return results."""

    @abstractmethod
    def call(self, request: Message) -> Any: ...


class Awaiting(ABC):
    """The base of a client whose methods return coroutines."""

    @abstractmethod
    async def call(self, request: Message) -> Any: ...


class Call(Generic[P, R]):
    def __init__(self, request: Callable[P, Message], result: type[R], meanings: Mapping[str, str]) -> None:
        self.request = request
        self._result = result
        self._meanings = meanings

    # Written when asked for, since most programs use a few of the methods.
    @cached_property
    def __doc__(self) -> str:  # type: ignore[override]
        return manual(self.request, self._result, self._meanings)

    @cached_property
    def __signature__(self) -> Signature:
        return signature_of(self.request, self._result)

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    @overload
    def __get__(self, client: None, owner: type) -> Self: ...
    @overload
    def __get__(self, client: Blocking, owner: type) -> Callable[P, R]: ...
    @overload
    def __get__(self, client: Awaiting, owner: type) -> Callable[P, Coroutine[Any, Any, R]]: ...
    def __get__(self, client: Any, owner: type) -> Any:
        if client is None:
            return self

        def blocking(*args: P.args, **kwargs: P.kwargs) -> R:
            if holds_frame(*args, *kwargs.values()):
                framed = Framed(self.request, args, kwargs)
                with framed.advising():
                    read = [client.call(reading) for reading in framed.readings]
                request = framed.request(read)
            else:
                request = self.request(*args, **kwargs)
            return self._unwrap(client.call(request), request)

        async def awaiting(*args: P.args, **kwargs: P.kwargs) -> R:
            if holds_frame(*args, *kwargs.values()):
                framed = Framed(self.request, args, kwargs)
                with framed.advising():
                    read = [await client.call(reading) for reading in framed.readings]
                request = framed.request(read)
            else:
                request = self.request(*args, **kwargs)
            return self._unwrap(await client.call(request), request)

        method: Any = awaiting if isinstance(client, Awaiting) else blocking
        update_wrapper(method, self.request, ("__name__",))
        method.__qualname__, method.__doc__, method.__signature__ = self._name, self.__doc__, self.__signature__
        client.__dict__[self._name] = method
        return method

    def _unwrap(self, response: Any, request: Message) -> R:
        """The response, or its first field where that is the declared result, such as the plan."""
        if response.DESCRIPTOR.name != self._result.__name__:
            response = getattr(response, response.DESCRIPTOR.fields[0].name)
        result: R = wrap(response, request if is_calculation(request) else None)
        return result


def returns(result: type[R], **meanings: str) -> Callable[[Callable[P, Message]], Call[P, R]]:
    """`meanings` explain, for `help`, the arguments that are not fields of the request."""
    return lambda request: Call(request, result, meanings)
