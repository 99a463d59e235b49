"""Writes the typed, read-only classes in which the client returns messages."""

from google.protobuf.descriptor_pb2 import DescriptorProto
from google.protobuf.descriptor_pb2 import FieldDescriptorProto as Field

from tools.protos import ProtoFile

_SCALARS = {
    Field.TYPE_DOUBLE: "float",
    Field.TYPE_INT32: "int",
    Field.TYPE_INT64: "int",
    Field.TYPE_BOOL: "bool",
    Field.TYPE_STRING: "str",
    Field.TYPE_BYTES: "bytes",
    Field.TYPE_ENUM: "str",
}


def result_module(file: ProtoFile, files: list[ProtoFile]) -> str:
    home = {message.name: other.stem for other in files for message in other.descriptor.message_type}
    imports = set()
    body = []
    for index, message in enumerate(file.descriptor.message_type):
        body += ["", "", f"class {message.name}(Result):", f"    {file.message_comment(index)!r}", ""]
        body += [f"    {field.name}: {_annotation(field, message)}" for field in message.field]
        body += ["", "    _comments = {"]
        body += [
            f"        {field.name!r}: {file.message_comment(index, position)!r},"
            for position, field in enumerate(message.field)
        ]
        body += ["    }"]
        fields = [*message.field, *(field for entry in message.nested_type for field in entry.field)]
        used = {field.type_name.rpartition(".")[2] for field in fields}
        imports |= {(home[name], name) for name in used if home.get(name, file.stem) != file.stem}
    head = [
        f"# Generated from {file.descriptor.name} by `make generate`. Do not edit.",
        "from __future__ import annotations",
        "",
        "from lifetest.result import Result",
        *(f"from lifetest.results.{stem} import {name}" for stem, name in sorted(imports)),
    ]
    return "\n".join(head + body) + "\n"


def _annotation(field: Field, message: DescriptorProto) -> str:
    name = _SCALARS.get(field.type) or field.type_name.rpartition(".")[2]
    for entry in message.nested_type:
        if entry.name == name:
            key, value = (_SCALARS.get(f.type) or f.type_name.rpartition(".")[2] for f in entry.field)
            return f"dict[{key}, {value}]"
    if field.label == Field.LABEL_REPEATED:
        return f"list[{name}]"
    optional = field.HasField("oneof_index") or field.type in (Field.TYPE_MESSAGE, Field.TYPE_ENUM)
    return f"{name} | None" if optional else name
