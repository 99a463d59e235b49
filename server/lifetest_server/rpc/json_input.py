"""Reads protobuf's JSON form, with an enum value also as its word.

Protobuf's own parser takes `true` for 1.0 and 2.7 for the second enum value, and drops what is not base64.
"""

import base64
import json
import math
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any, TypeVar

from google.protobuf.descriptor import FieldDescriptor
from google.protobuf.message import Message

from lifetest import enums
from lifetest.messages import build, is_map
from lifetest_server.basics.errors import InvalidInputError

M = TypeVar("M", bound=Message)
# As deep as protobuf's binary parser goes.
_DEEPEST = 100


def loaded(text: bytes | str) -> Any:
    """JSON in which no object has a key twice."""
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except (ValueError, RecursionError) as problem:
        raise InvalidInputError(f"the text is not valid JSON: {problem}") from None


def from_json(message_type: type[M], content: Any) -> M:
    """The message for what `loaded` gave. A refusal names the field as the checks of any request do."""
    if not isinstance(content, dict):
        raise InvalidInputError(f"the JSON must be an object with the fields of {message_type.DESCRIPTOR.name}")
    return build(message_type, _fields(message_type.DESCRIPTOR, content, "", 1))


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise InvalidInputError("is given twice in one object", _plain(key))
        found[key] = value
    return found


def _fields(descriptor: Any, content: dict[str, Any], path: str, depth: int) -> dict[str, Any]:
    if depth > _DEEPEST:
        raise InvalidInputError(f"the JSON is nested more than {_DEEPEST} deep")
    known = _by_either_name(descriptor)
    found: dict[str, Any] = {}
    chosen: dict[str, str] = {}
    for key, value in content.items():
        if (field := known.get(key)) is None:
            choices = ", ".join(descriptor.fields_by_name) or "none"
            raise InvalidInputError(f"is unknown; the fields of {descriptor.name} are {choices}", path + _plain(key))
        if field.name in found:
            raise InvalidInputError(f"is given twice, also as {field.json_name}", path + field.name)
        if value is not None and field.containing_oneof:
            if (other := chosen.get(field.containing_oneof.name)) is not None:
                raise InvalidInputError(f"can't be given together with {other}", path + field.name)
            chosen[field.containing_oneof.name] = field.name
        found[field.name] = None if value is None else _field(field, value, path, depth)
    return found


@cache
def _by_either_name(descriptor: Any) -> dict[str, Any]:
    return {name: field for field in descriptor.fields for name in (field.json_name, field.name)}


def _field(field: Any, value: Any, path: str, depth: int) -> Any:
    place = path + field.name

    def one(element: Any, item: Any, name: str, row: int | None = None) -> Any:
        try:
            if element.message_type is None:
                return _SCALARS[element.type](item, element)
            _expect(item, dict, "an object")
        except ValueError as problem:
            raise InvalidInputError(str(problem), name, row) from None
        inner = path if field.name in ("options", "requirement") else f"{name}{f'[{row}]' if row else ''}."
        return _fields(element.message_type, item, inner, depth + 1)

    if not field.is_repeated:
        return one(field, value, place)
    if not isinstance(value, dict if is_map(field) else list):
        raise InvalidInputError(f"must be {'an object' if is_map(field) else 'a list'}, not {_shown(value)}", place)
    if isinstance(value, dict):
        key_field, element = field.message_type.fields
        return {one(key_field, key, place): one(element, item, f"{place}.{_plain(key)}") for key, item in value.items()}
    if field.type == field.TYPE_DOUBLE:
        # A column may have a million rows, and the slow way is needed only to name a bad one.
        with suppress(ValueError):
            return list(map(_double, value))
    return [one(field, item, place, row) for row, item in enumerate(value, start=1)]


def _expect(value: Any, kind: type, wanted: str) -> Any:
    if not isinstance(value, kind):
        raise ValueError(f"must be {wanted}, not {_shown(value)}")
    return value


def _double(value: Any, _: object = None) -> float:
    try:
        if type(value) is str:
            return float(value)
        if type(value) in (float, int) and math.isfinite(value):
            return float(value)
    except (ValueError, OverflowError):
        pass
    raise ValueError(f'must be a number, or "Infinity" in quotes, not {_shown(value)}')


def _integer(value: Any, field: Any) -> int:
    most = 2**31 - 1 if field.type == field.TYPE_INT32 else 2**53
    with suppress(ValueError):
        if (number := _double(value)).is_integer() and -most - 1 <= number <= most:
            return int(number)
    raise ValueError(f"must be a whole number of at most {most:,}, not {_shown(value)}")


def _text(value: Any, _: object) -> str:
    text: str = _expect(value, str, "text in quotes")
    try:
        text.encode()
    except UnicodeError:
        raise ValueError("holds half of a surrogate pair, which is no character") from None
    return text


def _bytes(value: Any, _: object) -> bytes:
    # Either alphabet, padded or not, and broken into lines as the base64 command does.
    digits = "".join(_expect(value, str, "base64 in quotes").split()).rstrip("=")
    try:
        return base64.b64decode(digits.replace("-", "+").replace("_", "/") + "=" * (-len(digits) % 4), validate=True)
    except ValueError:
        raise ValueError(f"must be the bytes in base64, not {_shown(value)}") from None


def _enum(value: Any, field: Any) -> int:
    enum = field.enum_type
    if isinstance(value, str) and (number := enums.number_of(enum, value)) is not None:
        return number
    with suppress(ValueError):
        if (number := _integer(value, field)) in enums.numbers(enum).values():
            return number
    raise ValueError(f"unknown value {_shown(value)}; choose from {', '.join(enums.words(enum).values())}")


def _shown(value: Any) -> str:
    if isinstance(value, dict | list):
        return "an object" if isinstance(value, dict) else "a list"
    return _plain(json.dumps(value, ensure_ascii=False))


def _plain(text: str) -> str:
    """A caller's text, short and fit to be sent back."""
    return text[:80].encode(errors="replace").decode() + "…" * (len(text) > 80)


_SCALARS: dict[int, Callable[[Any, Any], Any]] = {
    FieldDescriptor.TYPE_DOUBLE: _double,
    FieldDescriptor.TYPE_INT32: _integer,
    FieldDescriptor.TYPE_INT64: _integer,
    FieldDescriptor.TYPE_BOOL: lambda value, _: _expect(value, bool, "true or false"),
    FieldDescriptor.TYPE_STRING: _text,
    FieldDescriptor.TYPE_BYTES: _bytes,
    FieldDescriptor.TYPE_ENUM: _enum,
}
