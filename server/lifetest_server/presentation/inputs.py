"""A request as the inputs of a report."""

import hashlib
import json
from collections.abc import Collection, Iterator
from typing import Any

from google.protobuf.message import Message

from lifetest import enums
from lifetest.messages import is_map
from lifetest.result import json_form
from lifetest_server.presentation.document import Facts, Fingerprint
from lifetest_server.presentation.wording import in_full, label, words


def stated_inputs(request: Message, *left_out: str) -> Facts:
    """Every field that was set, with those of nested messages."""
    return Facts(list(_pairs(request, left_out)))


def fingerprint_of(request: Message) -> Fingerprint:
    text = json.dumps(json_form(request), separators=(",", ":"))
    return Fingerprint("the request", hashlib.sha256(text.encode()).hexdigest())


def _pairs(message: Any, left_out: Collection[str]) -> Iterator[tuple[str, str]]:
    for field, value in message.ListFields():
        if field.name in left_out:
            continue
        if is_map(field):
            yield from ((label(key), _text(field, value[key])) for key in sorted(value))
        elif field.message_type is None:
            yield label(field.name), "; ".join(_text(field, item) for item in (value if field.is_repeated else [value]))
        elif not field.is_repeated:
            yield from _pairs(value, left_out)


def _text(field: Any, value: Any) -> str:
    if field.enum_type is not None:
        return words(enums.words(field.enum_type).get(value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    return value if isinstance(value, str) else in_full(value)
