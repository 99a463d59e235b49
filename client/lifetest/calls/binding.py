"""Turns a request builder into a method of both the blocking and the asyncio client."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Coroutine
from functools import update_wrapper
from typing import Any, Generic, ParamSpec, Self, TypeVar, overload

from google.protobuf.message import Message

from lifetest.result import Result, wrap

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
    def __init__(self, request: Callable[P, Message], result: type[R]) -> None:
        self.request = request
        self._result = result
        self.__doc__ = request.__doc__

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
            return self._unwrap(client.call(self.request(*args, **kwargs)))

        async def awaiting(*args: P.args, **kwargs: P.kwargs) -> R:
            return self._unwrap(await client.call(self.request(*args, **kwargs)))

        method: Callable[..., Any] = awaiting if isinstance(client, Awaiting) else blocking
        client.__dict__[self._name] = update_wrapper(method, self.request, ("__name__", "__doc__"))
        return method

    def _unwrap(self, response: Any) -> R:
        """The response, or its first field where that is the declared result, such as the plan."""
        if response.DESCRIPTOR.name != self._result.__name__:
            response = getattr(response, response.DESCRIPTOR.fields[0].name)
        result: R = wrap(response)
        return result


def returns(result: type[R]) -> Callable[[Callable[P, Message]], Call[P, R]]:
    return lambda request: Call(request, result)
