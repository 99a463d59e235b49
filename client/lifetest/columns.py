"""Moves long columns of numbers into messages without importing NumPy."""

import math
import struct
from collections.abc import Iterable
from typing import Any

# Below this length a plain loop is quicker than packing bytes.
_LONG = 64


def extend_doubles(message: Any, name: str, values: Iterable[Any], missing: float = math.nan) -> None:
    """Append to a repeated double field, writing `missing` for each None or NaN."""
    array: Any = values
    if hasattr(array, "astype"):
        # Dates and durations would convert, but to nanoseconds.
        if array.ndim != 1 or array.dtype.kind in "mMc":
            kind = getattr(array, "dtype", "a table")
            raise ValueError(f"must be one column of plain numbers, got {kind} of shape {array.shape}")
        if hasattr(array, "to_numpy"):
            array = array.to_numpy(dtype=float, na_value=math.nan)
        elif hasattr(array, "filled"):
            array = array.astype(float).filled(math.nan)
        if len(array) >= _LONG:
            array = array.astype("<f8")
            array[array != array] = missing
            message.MergeFromString(_packed(message, name, array.tobytes()))
            return
        array = array.tolist()
    numbers = [missing if value is None or value != value else value for value in array]
    try:
        message.MergeFromString(_packed(message, name, struct.pack(f"<{len(numbers)}d", *numbers)))
    except struct.error:
        row = next(row for row, value in enumerate(numbers) if not hasattr(value, "__float__"))
        raise ValueError(f"row {row + 1} is {numbers[row]!r}, not a number") from None


def repeat_double(message: Any, name: str, value: float, times: int) -> None:
    message.MergeFromString(_packed(message, name, struct.pack("<d", value) * times))


def _packed(message: Any, name: str, payload: bytes) -> bytes:
    """The wire form of a packed field: its tag, its length and the raw doubles."""
    tag = message.DESCRIPTOR.fields_by_name[name].number << 3 | 2
    return _varint(tag) + _varint(len(payload)) + payload


def _varint(number: int) -> bytes:
    encoded = bytearray()
    while number > 0x7F:
        encoded.append(number & 0x7F | 0x80)
        number >>= 7
    encoded.append(number)
    return bytes(encoded)
