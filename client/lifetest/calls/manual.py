"""What `help(client.fit)` shows: each argument with the proto's comment on its field, and the real result."""

import inspect
import re
import textwrap
from collections.abc import Callable, Iterator, Mapping
from typing import Any, get_args, get_origin

from lifetest import enums
from lifetest.messages import is_map
from lifetest.result import Result, result_class

_WIDTH = 100
_SUBJECT = "A result of any calculation, its request, a plan, a run, a study, a model, or life data for a Weibull fit."
# Arguments that are no field of the request, or take more than the field does. A method may have others of its own.
_COMMON = {
    "distribution": "A family's name, or a fit.",
    "parameters": "The family's parameters by name, such as {'shape': 2, 'scale': 1000}.",
    "file": "A file, by its path or its bytes, or a DataFrame.",
    "subject": f"{_SUBJECT} A list of plans or fits, or a dict of them by name, compares them.",
    "subjects": f"{_SUBJECT} Several plans or fits share the chart.",
}
# Messages whose fields a method takes as its own arguments.
_FLATTENED = ("options", "requirement", "plan", "events")


def signature_of(builder: Callable[..., Any], result: type[Result]) -> inspect.Signature:
    """With the keywords that a TypedDict stands for spelt out."""
    own, parameters = inspect.signature(builder), {}
    for name, parameter in own.parameters.items():
        if parameter.kind is not parameter.VAR_KEYWORD or get_origin(parameter.annotation) is None:
            parameters[name] = parameter
            continue
        (keywords,) = get_args(parameter.annotation)
        for key, kind in keywords.__annotations__.items():
            default = parameter.empty if key in keywords.__required_keys__ else None
            parameters.setdefault(key, inspect.Parameter(key, parameter.KEYWORD_ONLY, default=default, annotation=kind))
    return inspect.Signature(list(parameters.values()), return_annotation=result)


def meanings_of(builder: Callable[..., Any], result: type[Result], own: Mapping[str, str]) -> dict[str, str]:
    request = inspect.signature(builder).return_annotation.DESCRIPTOR
    fields = {field.name: field for field in _fields(request)} | dict(request.fields_by_name)
    return {
        name: own.get(name) or (_meaning(fields[name]) if name in fields else _COMMON.get(name, ""))
        for name in signature_of(builder, result).parameters
    } | {name: _COMMON[name] for name in ("subject", "subjects") if name in request.fields_by_name}


def manual(builder: Callable[..., Any], result: type[Result], own: Mapping[str, str]) -> str:
    arguments = [_entry(name, meaning) for name, meaning in meanings_of(builder, result, own).items()]
    returned = [_entry(name, comment) for name, comment in result._comments.items()]
    parts = [
        [inspect.cleandoc(builder.__doc__ or "")],
        ["Arguments:", *arguments] * bool(arguments),
        [f"Returns {result.__module__}.{result.__name__}, with the fields:", *returned],
    ]
    return "\n\n".join("\n".join(part) for part in parts if part)


def _fields(request: Any) -> Iterator[Any]:
    for name in _FLATTENED:
        if (field := request.fields_by_name.get(name)) and field.message_type:
            yield from field.message_type.fields


def _meaning(field: Any) -> str:
    comment = result_class(field.containing_type)._comments[field.name]
    if field.enum_type is not None:
        words = enums.words(field.enum_type).values()
        # The protos write a value in capitals.
        comment = re.sub(
            r"\b[A-Z_]{4,}\b", lambda it: f'"{it[0].lower()}"' if it[0].lower() in words else it[0], comment
        )
        return comment + " Choose from " + ", ".join(f'"{word}"' for word in words) + "."
    if field.message_type is None or is_map(field):
        return comment
    if field.message_type.name == "LifeData":
        return f"{comment} A LifeData, the `data` of a result, or a DataFrame."
    if field.message_type.name in ("Plan", "LifeModel"):
        return comment
    return f"{comment} Each has the keys {', '.join(field.message_type.fields_by_name)}."


def _entry(name: str, text: str) -> str:
    return textwrap.fill(f"{name}: {text}", _WIDTH, initial_indent="    ", subsequent_indent="        ")
