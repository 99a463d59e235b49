"""A request as the inputs of a report."""

import hashlib
import json
from collections.abc import Collection, Iterator, Sequence
from typing import Any

from google.protobuf.message import Message

from lifetest import enums
from lifetest.messages import is_map
from lifetest.result import json_form, wrap
from lifetest_server.presentation import limits
from lifetest_server.presentation.document import Column, Facts, Fingerprint, Table
from lifetest_server.presentation.fields import about
from lifetest_server.presentation.wording import chance, described, in_full, label, words


def stated_inputs(request: Message, *left_out: str) -> Facts:
    """Every field that was set, with those of nested messages."""
    return Facts(list(_pairs(request, left_out)))


def stated_table(items: Sequence[Any]) -> Table:
    """A list of like messages, with a column for each field that any of them sets."""
    stated = [dict(item.ListFields()) for item in items]
    fields = sorted({field for row in stated for field in row}, key=lambda field: field.number)
    columns = [
        Column(
            it.name, about(it).label, str if it.type in (it.TYPE_STRING, it.TYPE_ENUM, it.TYPE_MESSAGE) else _as_it_is
        )
        for it in fields
    ]
    rows = [[_stated(field, row[field]) if field in row else None for field in fields] for row in stated]
    return Table(columns, rows, most_shown=limits.REPORT_ROWS.most)


def _as_it_is(cell: str) -> str:
    return cell


def _stated(field: Any, value: Any) -> str:
    if is_map(field):
        return "; ".join(f"{key} {_text(field, value[key])}" for key in sorted(value))
    return _listed(field, value) if field.is_repeated else _text(field, value)


def fingerprint_of(request: Message) -> Fingerprint:
    text = json.dumps(json_form(request), separators=(",", ":"))
    return Fingerprint("the request", hashlib.sha256(text.encode()).hexdigest())


def _pairs(message: Any, left_out: Collection[str]) -> Iterator[tuple[str, str]]:
    for field, value in message.ListFields():
        if field.name in left_out:
            continue
        if is_map(field):
            yield from ((label(key), _text(field, value[key])) for key in sorted(value))
        elif field.message_type is None or field.message_type.name == "LifeModel":
            yield about(field).label, _stated(field, value)
        elif not field.is_repeated:
            yield from _pairs(value, left_out)


def _listed(field: Any, values: Sequence[Any]) -> str:
    most = limits.REPORT_ROWS.most
    more = [f"and {len(values) - most:,} more"] * (len(values) > most)
    texts = [*(_text(field, value) for value in values[:most]), *more]
    # One number stays a number.
    return texts[0] if len(texts) == 1 else "; ".join(texts)


def _text(field: Any, value: Any) -> str:
    if field.enum_type is not None:
        return words(enums.words(field.enum_type).get(value))
    if isinstance(value, Message):
        return described(wrap(value), digits=10)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, str):
        return value
    return chance(value, 10) if about(field).is_fraction else in_full(value)
