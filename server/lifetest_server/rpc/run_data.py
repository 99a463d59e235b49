"""Puts a stored run's lives or failure modes where a request names the run, so that an analysis can take its id."""

from collections import Counter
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
    named = [data for data in _within(request, "LifeData") if data.run_id]
    worksheets = [it for it in _within(request, "AnalyzeFailureModesRequest") if it.run_ids]
    limits.RUNS_PER_REQUEST.check(len(named) + sum(len(it.run_ids) for it in worksheets), "data.run_id")
    for worksheet in worksheets:
        _add_modes(worksheet, call)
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
    return request.SerializeToString() if named or worksheets else payload


def _add_modes(worksheet: Any, call: Callable[[Message], Any]) -> None:
    """Those of the failures that still stand, relevant or not."""
    seen = Counter[str]()
    for run_id in dict.fromkeys(worksheet.run_ids):
        page = call(runs_pb2.ListEventsRequest(run_id=run_id))
        events = list(page.events)
        while page.next_page_token:
            page = call(runs_pb2.ListEventsRequest(run_id=run_id, page_token=page.next_page_token))
            events += page.events
        voided = {event.voids for event in events if event.voids}
        seen.update(event.mode.strip() for event in events if event.mode.strip() and event.event_id not in voided)
    worksheet.ClearField("run_ids")
    for mode, failures in seen.most_common():
        worksheet.observed.add(mode=mode, failures=failures)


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


def _within(message: Any, name: str) -> Iterator[Any]:
    """The messages of one kind, among those that are or lead to life data."""
    if message.DESCRIPTOR.name == name:
        yield message
        return
    ways = _ways_to_life_data(message.DESCRIPTOR)
    for field, value in message.ListFields() if ways else ():
        for item in () if field not in ways else value if field.is_repeated else [value]:
            yield from _within(item, name)
