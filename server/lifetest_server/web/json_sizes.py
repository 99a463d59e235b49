"""Refuses an oversized JSON request from its text, by counting commas. Text that is no JSON is left to the parser."""

import json
import re
from dataclasses import dataclass
from functools import cache
from typing import Any

from lifetest.contract import Method
from lifetest.messages import is_map
from lifetest_server.rpc import limits
from lifetest_server.rpc.list_limits import DEEPEST, SMALL_BYTES, limit_of, place_of, too_long, too_many_items
from lifetest_server.rpc.screening import COLUMNS

# A string that never ends takes the rest of the text, so that no search for its end is repeated.
_TOKEN = re.compile(r'"(?:[^"\\]++|\\.)*+"?|[][{},]', re.DOTALL)
# Between two commas, valid JSON has a key, a value and a few brackets.
_MOST_TOKENS = 8 * limits.REQUEST_ITEMS.most


@dataclass
class _Open:
    """An object or list that has begun."""

    place: str
    # The field whose value it is. For a message, also its fields by name, and the one whose key came last.
    field: Any = None
    members: dict[str, Any] | None = None
    key: Any = None
    commas: int = 0


def screen_json(method: Method, body: bytes) -> None:
    if len(body) <= SMALL_BYTES:
        return
    text = body.decode(json.detect_encoding(body), "replace")
    stack: list[_Open] = []
    at = items = 0
    for _ in range(_MOST_TOKENS):
        token = _TOKEN.search(text, at)
        if token is None or len(stack) > DEEPEST or not (stack or token[0] == "{"):
            return
        sign, at = text[token.start()], token.end()
        if not stack:
            stack.append(_Open("", members=_members(method.request.DESCRIPTOR)))
        elif sign in "]}":
            stack.pop()
        elif sign in "[{":
            key = stack[-1].key
            stack.append(_opened(stack[-1], sign))
            if sign == "[" and key and key.full_name in COLUMNS:
                at = _past_column(text, at, stack[-1])
        elif sign == ",":
            items, stack[-1].key = items + 1, None
            _count(stack[-1], 1)
            if items > limits.REQUEST_ITEMS.most:
                break
        elif stack[-1].members and stack[-1].key is None:
            stack[-1].key = stack[-1].members.get(token[0])
    raise too_many_items()


def _opened(outer: _Open, sign: str) -> _Open:
    in_message = outer.members is not None
    field = outer.key if in_message else outer.field
    place = place_of(field, outer.place) if in_message else outer.place
    if field and is_map(field) and not in_message:
        field = field.message_type.fields_by_name["value"]
    if sign == "{" and field and field.message_type and not is_map(field):
        return _Open(place, members=_members(field.message_type))
    return _Open(place, field)


def _past_column(text: str, start: int, column: _Open) -> int:
    """A column holds no brackets, so it is counted at one stroke."""
    end = text.find("]", start)
    end = len(text) if end < 0 else end
    if text.find("[", start, end) >= 0 or text.find("{", start, end) >= 0:
        return start
    _count(column, text.count(",", start, end))
    return end


def _count(container: _Open, commas: int) -> None:
    container.commas += commas
    if container.commas >= limit_of(container.field).most:
        raise too_long(container.field, container.place)


@cache
def _members(descriptor: Any) -> dict[str, Any]:
    return {f'"{name}"': field for field in descriptor.fields for name in (field.name, field.json_name)}
