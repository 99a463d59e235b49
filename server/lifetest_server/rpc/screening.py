"""Checks that hold for every message, whatever its method."""

import math
from collections.abc import Iterator
from functools import cache
from typing import Any

from lifetest.messages import is_map
from lifetest_server.basics.errors import InvalidInputError, NumericRangeError
from lifetest_server.rpc import limits

_LARGEST = 10.0**limits.EXPONENT.most
# The mathematics checks these long columns itself, at array speed.
COLUMNS = {f"lifetest.v1.LifeData.{name}" for name in ("lower", "upper", "count", "entry", "seen_until", "file_rows")}
# Where one bad item must fail alone, its handler screens it.
_OWN_CHECKS = COLUMNS | {"lifetest.v1.FitManyRequest.samples", "lifetest.v1.StreamEventsRequest.event"}
# These texts have longer limits of their own.
_OWN_CHECKS |= {"lifetest.v1.SaveStudyRequest.form", "lifetest.v1.ReadModelRequest.text"}
_OWN_CHECKS |= {"lifetest.v1.AddTestedPartRequest.text"}
_NAN_BYTES = (b"\0\0\0\0\0\0\xf8\x7f", b"\0\0\0\0\0\0\xf8\xff")


def screen_request(request: Any, path: str = "") -> None:
    """Refuse NaN, unknown enum values, and absurd sizes, naming the field."""
    for items, (field, place, row, value) in enumerate(_values(request, path), start=1):
        if items > limits.REQUEST_ITEMS.most:
            raise limits.REQUEST_ITEMS.exceeded("the request holds too many items")
        if isinstance(value, float):
            _screen_number(value, place, row)
        elif isinstance(value, str):
            limits.TEXT_LENGTH.check(len(value), place)
            if "\0" in value:
                raise InvalidInputError("holds a NUL character", place, row)
        elif field.enum_type is not None and value not in field.enum_type.values_by_number:
            choices = ", ".join(known.name for known in field.enum_type.values if known.number)
            raise InvalidInputError(f"{value} is not a known {field.enum_type.name}; choose from {choices}", place, row)


def screen_response(response: Any, encoded: bytes) -> None:
    """A NaN means that the inputs took a calculation past the range of floating point."""
    if any(pattern in encoded for pattern in _NAN_BYTES):
        for _, place, _, value in _values(response, "", everything=True):
            if isinstance(value, float) and math.isnan(value):
                raise NumericRangeError(f"these inputs are too extreme for {place} to be computed")


def _screen_number(value: float, place: str, row: int | None) -> None:
    size = abs(value)
    if math.isnan(value):
        raise InvalidInputError("is NaN, not a number", place, row)
    if 0 < size < 1 / _LARGEST or _LARGEST < size < math.inf:
        raise limits.EXPONENT.exceeded(f"{value:g} is too extreme", place)


@cache
def _plan(field: Any) -> tuple[bool, bool, Any]:
    mapped = is_map(field)
    return (
        field.full_name in _OWN_CHECKS,
        mapped,
        field.message_type.fields_by_name["value"] if mapped else field,
    )


def _values(message: Any, path: str, everything: bool = False) -> Iterator[tuple[Any, str, int | None, Any]]:
    """Every value in the message: its field, its path, its row if in a list, and itself."""
    for field, content in message.ListFields():
        checked_elsewhere, mapped, element = _plan(field)
        if checked_elsewhere and not everything:
            continue
        # Options are flat in the client and on the command line, so they are named that way.
        place = path + field.name
        entries: Any = ((place, None, content),)
        if field.is_repeated:
            if not everything:
                limits.LIST_LENGTH.check(len(content), place)
            entries = ((place, row, value) for row, value in enumerate(content, start=1))
        if mapped:
            yield from ((field, place, None, key) for key in content)
            entries = ((f"{place}.{key}", None, value) for key, value in content.items())
        for name, row, value in entries:
            yield element, name, row, value
            if element.message_type is not None:
                inner = path if field.name in ("options", "requirement") else f"{name}{f'[{row}]' if row else ''}."
                yield from _values(value, inner, everything)
