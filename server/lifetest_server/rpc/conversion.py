"""Messages to the plain values of the mathematics, and results back. Names are the same on both sides."""

from collections.abc import Callable
from functools import cache
from importlib import import_module
from typing import Any, TypeVar

import numpy as np
from google.protobuf.message import Message

from lifetest import enums
from lifetest.messages import is_map
from lifetest.v1 import common_pb2, life_data_pb2
from lifetest_server.basics.errors import NotApplicableError, RefusalError
from lifetest_server.distributions.composed import Composed
from lifetest_server.distributions.model import LifeModel
from lifetest_server.samples.life_data import ROW_COLUMNS, LifeData, Rounding, Stopping

M = TypeVar("M", bound=Message)
_NO_STOPPING = Stopping()
_ROUNDINGS = {number: Rounding(word) for number, word in enums.words(life_data_pb2.Rounding.DESCRIPTOR).items()}


def arguments(message: Any, *left_out: str, **converters: Callable[[Any], Any]) -> dict[str, Any]:
    """The fields that are set, as keyword arguments. Enums become words, lists tuples and maps dicts.

    Life data and life models are converted; any other nested message needs a converter under its name.
    """
    found = {}
    for field, content in message.ListFields():
        if field.name in left_out:
            continue
        convert = converters.get(field.name) or _reader(field)
        if not field.is_repeated:
            found[field.name] = convert(content)
        elif is_map(field):
            found[field.name] = {key: convert(content[key]) for key in sorted(content)}
        else:
            found[field.name] = tuple(map(convert, content))
    return found


def made_into(record: Callable[..., Any]) -> Callable[[Any], Any]:
    """A converter for `arguments`, to a dataclass with the message's field names."""
    return lambda message: record(**arguments(message))


def with_data(request: Any, *left_out: str, truncated: bool = False) -> dict[str, Any]:
    """The arguments of a request whose `data` is required, so that leaving it out is refused as having no rows."""
    return {"data": life_data(request.data, truncated), **arguments(request, "data", *left_out)}


@cache
def _reader(field: Any) -> Callable[[Any], Any]:
    element = field.message_type.fields_by_name["value"] if is_map(field) else field
    if element.enum_type is not None:
        return enums.words(element.enum_type).get
    if element.message_type is None:
        return lambda value: value
    if element.message_type.name == "LifeModel":
        return lambda model: _laws().life_law(model, field.name)
    return life_data if element.message_type.name == "LifeData" else arguments


def _laws() -> Any:
    """Loaded late: it needs this module, and a command that has no life law need not wait for the fitter."""
    return import_module(f"{__package__}.life_conversion")


def life_data(message: life_data_pb2.LifeData, truncated: bool = False) -> LifeData:
    """`truncated` says that the analysis allows for right truncation. Any other would be silently wrong."""
    data = unchecked_life_data(message).check()
    if data.seen_until is not None and not truncated:
        raise NotApplicableError(
            "this analysis can't allow for data that hold only the failed units; a fit, a ranking and a probability "
            "plot can",
            "data.seen_until",
        )
    return data


def unchecked_life_data(message: life_data_pb2.LifeData) -> LifeData:
    count, entry = message.count, message.entry
    return LifeData(
        np.asarray(message.lower, dtype=float),
        np.asarray(message.upper, dtype=float),
        np.asarray(count) if count else None,
        np.asarray(entry) if entry else None,
        Stopping(**arguments(message.stopping)) if message.HasField("stopping") else _NO_STOPPING,
        message.time_unit,
        resolution=message.resolution if message.HasField("resolution") else None,
        rounding=_ROUNDINGS.get(message.rounding),
        time_errors=np.asarray(message.time_errors) if message.time_errors else None,
        seen_until=np.asarray(message.seen_until) if message.seen_until else None,
    )


def error_message(refusal: RefusalError) -> common_pb2.Error:
    return common_pb2.Error(
        code=refusal.code, reason=refusal.reason, message=str(refusal), field=refusal.field, row=refusal.row
    )


def respond(message_type: type[M], result: Any) -> M:
    """The message for a result: a dataclass, or a dict, with the message's field names."""
    return message_type(**_fields(message_type.DESCRIPTOR, result))


def _fields(descriptor: Any, result: Any) -> Any:
    if hasattr(result, "__dataclass_fields__") and not isinstance(result, (LifeModel, Composed, LifeData)):
        result = vars(result)
    elif not isinstance(result, dict):
        return _special(result)
    writers = _writers(descriptor)
    if not writers:
        return result
    result = result.copy()
    for name, write in writers:
        if (value := result.get(name)) is not None:
            result[name] = write(value)
    return result


def _special(result: Any) -> Any:
    if isinstance(result, LifeModel | Composed):
        return _laws().law_fields(result)
    if isinstance(result, LifeData):
        columns = {name: getattr(result, name) for name in ROW_COLUMNS}
        stated = result.stopping != _NO_STOPPING
        stopping = respond(life_data_pb2.Stopping, result.stopping) if stated else None
        lists = {name: column.tolist() for name, column in columns.items() if column is not None}
        return {**lists, "stopping": stopping, "time_unit": result.time_unit}
    return error_message(result) if isinstance(result, RefusalError) else result


@cache
def _writers(descriptor: Any) -> list[tuple[str, Callable[[Any], Any]]]:
    """How to rewrite each field that a message's constructor can't take as it is."""
    return [(field.name, _writer(field)) for field in descriptor.fields if _needs_writer(field)]


def _needs_writer(field: Any) -> bool:
    element = field.message_type.fields_by_name["value"] if is_map(field) else field
    return element.enum_type is not None or element.message_type is not None


def _writer(field: Any) -> Callable[[Any], Any]:
    mapped = is_map(field)
    element = field.message_type.fields_by_name["value"] if mapped else field
    nested = element.message_type
    write = (lambda value: _fields(nested, value)) if nested else enums.numbers(element.enum_type).__getitem__
    if mapped:
        return lambda values: {key: write(value) for key, value in values.items()}
    return (lambda values: [write(value) for value in values]) if field.is_repeated else write
