"""Puts a stored run's lives where a request names the run, so that every analysis can take a run's id."""

from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

from google.protobuf.message import DecodeError, Message

from lifetest.contract import Method
from lifetest.messages import is_map
from lifetest.v1 import runs_pb2
from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.rpc import limits


def with_run_data(method: Method, payload: bytes, call: Callable[[Message], Any]) -> bytes:
    if not _ways_to_life_data(method.request.DESCRIPTOR):
        return payload
    try:
        request = method.request.FromString(payload)
    except DecodeError:
        return payload
    named = [data for data in _life_data_in(request) if data.run_id]
    limits.RUNS_PER_REQUEST.check(len(named), "data.run_id")
    fetch = cache(lambda run_id: call(runs_pb2.GetRunDataRequest(run_id=run_id)).data)
    for data in named:
        # A run's log does not say how its times were rounded.
        if {field.name for field, _ in data.ListFields()} - {"run_id", "resolution", "rounding"}:
            raise InvalidInputError(
                "stands for the whole of the data, so give nothing beside it but a resolution and a rounding",
                "data.run_id",
            )
        stored = fetch(data.run_id)
        data.ClearField("run_id")
        data.MergeFrom(stored)
    return request.SerializeToString() if named else payload


@cache
def _ways_to_life_data(descriptor: Any) -> list[Any]:
    return [field for field in _nested(descriptor) if _leads_to_life_data(field.message_type)]


def _nested(descriptor: Any) -> list[Any]:
    return [field for field in descriptor.fields if field.message_type and not is_map(field)]


def _leads_to_life_data(descriptor: Any) -> bool:
    """Blocks and life laws hold their own kind."""
    reached = [descriptor]
    for message in reached:
        reached += [field.message_type for field in _nested(message) if field.message_type not in reached]
    return any(message.name == "LifeData" for message in reached)


def _life_data_in(message: Any) -> Iterator[Any]:
    ways = _ways_to_life_data(message.DESCRIPTOR)
    for field, value in message.ListFields():
        for item in () if field not in ways else value if field.is_repeated else [value]:
            yield from [item] if field.message_type.name == "LifeData" else _life_data_in(item)
