"""Read-only views of responses, with plain Python values."""

from collections.abc import Callable
from functools import cache
from importlib import import_module
from pathlib import PurePosixPath
from typing import Any, ClassVar, Literal

from google.protobuf import any_pb2, json_format
from google.protobuf.message import Message

from lifetest import enums
from lifetest.contract import response_type, unpacked
from lifetest.display import as_html, as_text
from lifetest.messages import is_map, is_repeated
from lifetest.tabulation import as_frame

# A request, or a function that makes it when it is wanted.
Asked = Message | Callable[[], Message] | None


class Result:
    """A message whose fields read as Python values: enums are words, and an unset field is None.

    It prints as a table in a terminal or a notebook, and can be passed back into any call. The result of a
    calculation remembers its request, so it can be charted, reported and saved.
    """

    _comments: ClassVar[dict[str, str]] = {}
    _message: Message
    _request: Asked

    def __init__(self, message: Message, request: Asked = None) -> None:
        # Not through __dict__, which would make one more object for each row of a long list.
        object.__setattr__(self, "_message", message)
        object.__setattr__(self, "_request", request)

    def to_message(self) -> Any:
        """The protobuf message itself."""
        return self._message

    def to_dict(self) -> dict[str, Any]:
        """Protobuf's JSON form, with the proto's field names."""
        return json_form(self.to_message())

    def to_pandas(self, table: str | None = None) -> Any:
        """Its main table as a DataFrame, or the `table` that is named.

        That is a field that holds a list, "estimates" for all its estimates with their bounds, or "values" for its
        single values in one row.
        """
        return as_frame(self.to_message(), table)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("results are read-only")

    def __bool__(self) -> Literal[True]:
        """As any object is. Said here, it lets a type checker follow `result and result.field`."""
        return True

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Result) and bool(self.to_message() == other.to_message())

    def __repr__(self) -> str:
        return as_text(self.to_message())

    def _repr_html_(self) -> str:
        return as_html(self.to_message())

    def __reduce__(self) -> tuple[Any, ...]:
        return wrap, (self.to_message(), request_of(self))


def wrap(message: Message, request: Asked = None) -> Any:
    if isinstance(message, any_pb2.Any):
        message = unpacked(message)
    return result_class(message.DESCRIPTOR)(message, request)


def request_of(result: Result) -> Message | None:
    """The calculation that gave this result. A part of a result has none."""
    request = result._request
    return request() if callable(request) else request


def json_form(message: Message) -> dict[str, Any]:
    form = json_format.MessageToDict(
        message, preserving_proto_field_name=True, always_print_fields_with_no_presence=True
    )
    return dict(_ordered(form, message.DESCRIPTOR))


def _ordered(form: Any, descriptor: Any) -> Any:
    """Put fields in the proto's order and map keys in alphabetical order, so that output is repeatable."""
    if descriptor is None:
        return form
    if isinstance(form, list):
        return [_ordered(item, descriptor) for item in form]
    if descriptor is any_pb2.Any.DESCRIPTOR:
        return {"@type": form["@type"], **_ordered(form, response_type(form["@type"]).DESCRIPTOR)}
    if descriptor.GetOptions().map_entry:
        return {key: _ordered(form[key], descriptor.fields_by_name["value"].message_type) for key in sorted(form)}
    return {f.name: _ordered(form[f.name], f.message_type) for f in descriptor.fields if f.name in form}


@cache
def result_class(descriptor: Any) -> type[Result]:
    """The generated class for a message type, given a property for each field on first use."""
    module = import_module(f"lifetest.results.{PurePosixPath(descriptor.file.name).stem}")
    found: type[Result] = getattr(module, descriptor.name)
    for field in descriptor.fields:
        setattr(found, field.name, property(_reader(field), doc=found._comments[field.name]))
    return found


def _reader(field: Any) -> Callable[[Result], Any]:
    name, mapped, repeated = field.name, is_map(field), is_repeated(field)
    element = field.message_type.fields_by_name["value"] if mapped else field
    convert: Callable[[Any], Any] = wrap if element.message_type else lambda value: value
    if element.enum_type:
        convert = enums.words(element.enum_type).get

    def read(result: Result) -> Any:
        message = result.to_message()
        value = getattr(message, name)
        if mapped:
            return {key: convert(value[key]) for key in sorted(value)}
        if repeated:
            return [convert(item) for item in value]
        return None if field.has_presence and not message.HasField(name) else convert(value)

    return read
