"""The JSON routes as OpenAPI 3.1, from the descriptors. The page takes its labels, help and choices from it too."""

from functools import cache
from typing import Any

from google.protobuf import any_pb2

from lifetest import enums
from lifetest.contract import Method, methods
from lifetest.messages import is_map
from lifetest.result import result_class
from lifetest.results.comments import COMMENTS
from lifetest.v1 import common_pb2
from lifetest.version import __version__
from lifetest_server.distributions.families import FAMILIES, Distribution
from lifetest_server.presentation.fields import about
from lifetest_server.presentation.wording import label

Schema = dict[str, Any]
_DESCRIPTION = (
    "Every unary method of the gRPC API, as protobuf's JSON with the protos' field names. Probabilities are fractions, "
    'and infinity is the string "Infinity". A request may give an enum value as its word, such as "weibull".'
)


@cache
def openapi() -> Schema:
    unary = [method for method in methods().values() if not method.streams_responses]
    schemas: dict[str, Schema] = {}
    paths = {method.path: {"post": _operation(method, schemas)} for method in unary}
    refusal = {"type": "object", "properties": {"error": _reference(common_pb2.Error.DESCRIPTOR, schemas)}}
    services = dict.fromkeys(_service(method) for method in unary)
    return {
        "openapi": "3.1.0",
        "info": {"title": "Lifetest", "version": __version__, "description": _DESCRIPTION},
        "tags": [{"name": name, "description": COMMENTS[name]} for name in services],
        "paths": paths,
        # A server on loopback needs no token.
        "security": [{}, {"token": []}],
        "components": {
            "schemas": dict(sorted(schemas.items())),
            "responses": {"Refusal": {"description": "Why the call failed.", **_json(refusal)}},
            "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
        },
    }


def _service(method: Method) -> str:
    return method.service.rpartition(".")[2]


def _json(schema: Schema) -> Schema:
    return {"content": {"application/json": {"schema": schema}}}


def _operation(method: Method, schemas: dict[str, Schema]) -> Schema:
    request, response = (_json(_reference(kind.DESCRIPTOR, schemas)) for kind in (method.request, method.response))
    return {
        "operationId": method.name,
        "summary": COMMENTS[method.name],
        "tags": [_service(method)],
        "requestBody": request,
        "responses": {
            "200": {"description": "The answer.", **response},
            "default": {"$ref": "#/components/responses/Refusal"},
        },
    }


def _reference(descriptor: Any, schemas: dict[str, Schema]) -> Schema:
    if descriptor.name not in schemas:
        # A block holds blocks, so the name is taken before the fields are described.
        schema = schemas[descriptor.name] = {}
        schema |= _message(descriptor, schemas) if hasattr(descriptor, "fields") else _enum(descriptor)
    return {"$ref": f"#/components/schemas/{descriptor.name}"}


def _message(descriptor: Any, schemas: dict[str, Schema]) -> Schema:
    properties = {field.name: _field(field, schemas) for field in descriptor.fields}
    return {"type": "object", "description": result_class(descriptor).__doc__, "properties": properties}


def _enum(descriptor: Any) -> Schema:
    words = enums.words(descriptor)
    choices: list[Schema] = [
        {"value": value.name, "label": label(words[value.number]), "help": COMMENTS[value.name]}
        for value in descriptor.values
        if value.number
    ]
    if descriptor is common_pb2.Distribution.DESCRIPTOR:
        for choice in choices:
            family = FAMILIES[Distribution(words[descriptor.values_by_name[choice["value"]].number])]
            choice["parameters"] = [it.name for it in family.parameters if not it.alternative]
    spellings = [*(value.name for value in descriptor.values), *words.values()]
    return {"type": "string", "description": COMMENTS[descriptor.name], "enum": spellings, "x-choices": choices}


def _field(field: Any, schemas: dict[str, Schema]) -> Schema:
    said = about(field)
    schema: Schema
    if is_map(field):
        schema = {"type": "object", "additionalProperties": _value(field.message_type.fields_by_name["value"], schemas)}
    else:
        schema = _value(field, schemas)
        # A plain number that is unset reads as 0, whatever its range.
        if field.type in (field.TYPE_DOUBLE, field.TYPE_INT32) and (field.has_presence or field.is_repeated):
            schema |= said.limits
        schema = {"type": "array", "items": schema} if field.is_repeated else schema
    extras = {
        "x-help": said.help,
        "x-default": said.default,
        "x-required": said.required,
        "x-percent": said.is_fraction,
    }
    return {**schema, "title": said.label, "description": said.comment, **{k: v for k, v in extras.items() if v}}


def _value(field: Any, schemas: dict[str, Schema]) -> Schema:
    if field.message_type is any_pb2.Any.DESCRIPTOR:
        # The packed message's own fields stand beside its type.
        return {"type": "object", "properties": {"@type": {"type": "string"}}, "required": ["@type"]}
    if named := field.message_type or field.enum_type:
        return _reference(named, schemas)
    plain: dict[int, Schema] = {
        field.TYPE_DOUBLE: {"type": ["number", "string"], "format": "double", "pattern": "^-?Infinity$"},
        field.TYPE_INT32: {"type": "integer", "format": "int32"},
        field.TYPE_INT64: {"type": ["integer", "string"], "format": "int64"},
        field.TYPE_BOOL: {"type": "boolean"},
        field.TYPE_STRING: {"type": "string"},
        field.TYPE_BYTES: {"type": "string", "contentEncoding": "base64"},
    }
    return plain[field.type]
