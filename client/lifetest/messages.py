"""Builds protobuf messages from plain Python values, guided by the descriptors."""

import dataclasses
import operator
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any, TypeVar

from google.protobuf.descriptor import FieldDescriptor
from google.protobuf.message import Message

from lifetest import enums
from lifetest.columns import extend_doubles
from lifetest.errors import LifetestError
from lifetest.frames import is_frame, rows_of

M = TypeVar("M", bound=Message)
Setter = Callable[[Any, Any], None]


def build(message_type: type[M], source: Any) -> M:
    """A message from a mapping or dataclass with the same names; None leaves a field unset.

    Enums are words, lists are any iterable, and a nested message is a mapping, a dataclass, a message
    or an object with `to_message()`.
    """
    message = message_type()
    _fill(message, source)
    return message


def without(arguments: Mapping[str, Any], *names: str) -> dict[str, Any]:
    """A method's arguments, less those that are not fields of its request."""
    return {name: value for name, value in arguments.items() if name not in names}


def is_map(field: Any) -> bool:
    return field.message_type is not None and bool(field.message_type.GetOptions().map_entry)


def is_repeated(field: Any) -> bool:
    """Protobuf 5 has only `label`, and 7 only `is_repeated`."""
    return bool(field.is_repeated if hasattr(field, "is_repeated") else field.label == field.LABEL_REPEATED)


def _fill(message: Any, source: Any) -> None:
    if hasattr(source, "to_message"):
        source = source.to_message()
    if isinstance(source, Message):
        if source.DESCRIPTOR is not message.DESCRIPTOR:
            inner = [field.name for field in source.DESCRIPTOR.fields if field.message_type is message.DESCRIPTOR]
            advice = f"; pass its .{inner[0]}" if inner else ""
            raise TypeError(f"expected a {message.DESCRIPTOR.name}, got a {source.DESCRIPTOR.name}{advice}")
        message.MergeFrom(source)
        return
    if dataclasses.is_dataclass(source):
        source = vars(source)
    elif not isinstance(source, Mapping):
        advice = "; read it first, as with read_life_data(frame).data" * is_frame(source)
        raise TypeError(f"expected a {message.DESCRIPTOR.name}, got a {type(source).__name__}{advice}")
    setters = _setters(message.DESCRIPTOR)
    for name, value in source.items():
        if name not in setters:
            raise LifetestError(f"{name}: unknown; expected one of {', '.join(setters)}", field=name)
        if value is None:
            continue
        try:
            setters[name](message, value)
        except (TypeError, ValueError, OverflowError) as problem:
            raise LifetestError(f"{name}: {problem}", field=name) from None


@cache
def _setters(descriptor: Any) -> dict[str, Setter]:
    return {field.name: _setter(field) for field in descriptor.fields}


def _setter(field: Any) -> Setter:
    name = field.name
    mapped = is_map(field)
    element = field.message_type.fields_by_name["value"] if mapped else field
    nested = element.message_type is not None
    convert = _converter(element)

    def set_map(message: Any, values: Any) -> None:
        target = getattr(message, name)
        for key, value in dict(values).items():
            if nested:
                _fill(target[str(key)], value)
            else:
                target[str(key)] = convert(value)

    def set_list(message: Any, values: Any) -> None:
        if isinstance(values, str | Mapping) or not hasattr(values, "__iter__"):
            values = [values]
        if nested:
            for value in rows_of(values):
                _fill(getattr(message, name).add(), value)
        elif field.type == FieldDescriptor.TYPE_DOUBLE:
            extend_doubles(message, name, values)
        else:
            getattr(message, name).extend(map(convert, values))

    def set_message(message: Any, value: Any) -> None:
        target = getattr(message, name)
        target.SetInParent()
        _fill(target, value)

    def set_scalar(message: Any, value: Any) -> None:
        setattr(message, name, convert(value))

    if is_repeated(field):
        return set_map if mapped else set_list
    return set_message if nested else set_scalar


def _converter(field: Any) -> Callable[[Any], Any]:
    if field.enum_type is not None:
        return lambda value: _enum_number(field.enum_type, value)
    converters: dict[int, Callable[[Any], Any]] = {
        FieldDescriptor.TYPE_DOUBLE: lambda value: float(_not_a_truth(value)),
        FieldDescriptor.TYPE_INT32: _whole_number,
        FieldDescriptor.TYPE_INT64: _whole_number,
        FieldDescriptor.TYPE_BOOL: _truth,
        FieldDescriptor.TYPE_STRING: _text,
    }
    return converters.get(field.type, lambda value: value)


def _text(value: Any) -> str:
    if hasattr(value, "to_message"):
        raise TypeError(f"expected text, got a {type(value).__name__}" + "; pass its .id" * hasattr(value, "id"))
    return str(value)


def _truth(value: Any) -> bool:
    """Not `bool`, to which the text "false" is true."""
    if value not in (True, False):
        raise ValueError(f"must be True or False, got {value!r}")
    return bool(value)


def _not_a_truth(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError(f"must be a number, got {value}")
    return value


def _whole_number(value: Any) -> int:
    if isinstance(value, float):
        if not value.is_integer():
            raise ValueError(f"must be a whole number, got {value}")
        return int(value)
    return operator.index(_not_a_truth(value))


def _enum_number(enum: Any, value: Any) -> int:
    if isinstance(value, int) and not isinstance(value, bool):
        return value
    number = enums.number_of(enum, str(value))
    if number is None:
        raise ValueError(f"unknown value {value!r}; choose from {', '.join(enums.words(enum).values())}")
    return number
