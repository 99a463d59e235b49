"""Refuses an oversized request from its bytes. Parsed, it could take twenty times the memory, and hold up all else.

This follows protobuf's wire format only far enough to count. Bytes that make no sense are left to the parser.
"""

import dataclasses
import re
from contextlib import suppress
from functools import cache
from typing import Any

from google.protobuf.descriptor import FieldDescriptor

from lifetest.contract import Method
from lifetest_server.rpc import limits
from lifetest_server.rpc.list_limits import DEEPEST, SMALL_BYTES, limit_of, place_of, too_long, too_many_items
from lifetest_server.rpc.screening import COLUMNS

_VARINT, _FIXED_64, _DELIMITED, _FIXED_32 = 0, 1, 2, 5
_TEXTS = (FieldDescriptor.TYPE_STRING, FieldDescriptor.TYPE_BYTES)
_WIDTHS = {FieldDescriptor.TYPE_DOUBLE: 8, FieldDescriptor.TYPE_FLOAT: 4}
_CONTINUATIONS = bytes(range(128, 256))
_RUN_ID = "lifetest.v1.LifeData.run_id"
# One bad sample of a batch fails alone, so there its handler judges the lengths.
_BATCH = "lifetest.v1.FitManyRequest.samples"
# So many bytes of its samples go uncounted, which spares an ordinary batch the cost and risks little memory.
_TRUSTED_BYTES = 2**23


def screen_bytes(method: Method, payload: bytes) -> bool:
    """Also says whether the request may name a run. A large one that does not is parsed only by its worker."""
    if len(payload) > SMALL_BYTES:
        with suppress(IndexError):
            count = _Count(payload)
            count.message(method.request.DESCRIPTOR, 0, len(payload), _Seen())
            return count.may_name_a_run
    return True


@dataclasses.dataclass
class _Seen:
    """A message. One that is not in a list may come in pieces, which the parser joins."""

    place: str = ""
    depth: int = 0
    lists_count: bool = True
    lengths: dict[int, int] = dataclasses.field(default_factory=dict)
    parts: dict[int, "_Seen"] = dataclasses.field(default_factory=dict)

    def inner(self, field: Any) -> "_Seen":
        fresh = _Seen(place_of(field, self.place), self.depth + 1, self.lists_count and field.full_name != _BATCH)
        return fresh if field.is_repeated else self.parts.setdefault(field.number, fresh)

    def add(self, field: Any, entries: int) -> None:
        self.lengths[field.number] = length = self.lengths.get(field.number, 0) + entries
        if length > limit_of(field).most:
            raise too_long(field, place_of(field, self.place))


class _Count:
    def __init__(self, payload: bytes) -> None:
        self._payload, self._items, self._trusted = payload, 0, _TRUSTED_BYTES
        self.may_name_a_run = False

    def message(self, descriptor: Any, at: int, end: int, seen: _Seen) -> None:
        fields = descriptor.fields_by_number
        while at < end:
            self._items += 1
            if self._items > limits.REQUEST_ITEMS.most:
                raise too_many_items()
            tag, start = self._varint(at)
            field, kind, entries = fields.get(tag >> 3), tag & 7, 1
            is_list = seen.lists_count and field and field.is_repeated
            if kind == _DELIMITED:
                size, start = self._varint(start)
                if (at := start + size) > end:
                    raise IndexError
                self.may_name_a_run |= bool(field and field.full_name in (_RUN_ID, _BATCH))
                if field and field.full_name == _BATCH and size <= self._trusted:
                    self._trusted -= size
                elif field and field.message_type and _is_flat(field.message_type):
                    self._flat_message(start, at)
                elif field and field.message_type and seen.depth < DEEPEST:
                    self.message(field.message_type, start, at, seen.inner(field))
                elif is_list and field.type not in _TEXTS:
                    entries = size // _WIDTHS[field.type] if field.type in _WIDTHS else self._varints(start, at)
            elif field and field.full_name in COLUMNS and (run := _unpacked(tag).match(self._payload, at, end)):
                # Some encoders tag each number of a column.
                entries = (run.end() - at) // 9 if kind == _FIXED_64 else self._varints(at, run.end()) // 2
                at = run.end()
            else:
                at = self._varint(start)[1] if kind == _VARINT else start + {_FIXED_64: 8, _FIXED_32: 4}.get(kind, 0)
            if is_list:
                seen.add(field, entries)

    def _flat_message(self, at: int, end: int) -> None:
        """A row of a table, which has only items to count. There may be many, so short varints are read in place."""
        payload, items, most = self._payload, self._items, limits.REQUEST_ITEMS.most
        while at < end:
            if (items := items + 1) > most:
                raise too_many_items()
            tag, at = (payload[at], at + 1) if payload[at] < 128 else self._varint(at)
            if (kind := tag & 7) in (_VARINT, _DELIMITED):
                value, at = (payload[at], at + 1) if payload[at] < 128 else self._varint(at)
                if kind == _DELIMITED and (at := at + value) > end:
                    raise IndexError
            else:
                at += {_FIXED_64: 8, _FIXED_32: 4}.get(kind, 0)
        self._items = items

    def _varint(self, at: int) -> tuple[int, int]:
        """Its value, and where it ends."""
        value = shift = 0
        while (byte := self._payload[at]) >= 128:
            value, shift, at = value | (byte & 127) << shift, shift + 7, at + 1
            if shift > 63:
                raise IndexError
        return value | byte << shift, at + 1

    def _varints(self, start: int, end: int) -> int:
        return len(self._payload[start:end].translate(None, _CONTINUATIONS))


@cache
def _is_flat(descriptor: Any) -> bool:
    return not any(it.is_repeated or it.message_type or it.full_name == _RUN_ID for it in descriptor.fields)


@cache
def _unpacked(tag: int) -> re.Pattern[bytes]:
    """Matches a run of numbers that each have this one-byte tag."""
    value = b".{8}" if tag & 7 == _FIXED_64 else rb"[\x80-\xff]{0,9}+[\x00-\x7f]"
    return re.compile(b"(?:%s%s)++" % (re.escape(bytes([tag])), value), re.DOTALL)
