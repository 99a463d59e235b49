"""Writes the API reference from the comments in the protos."""

from collections.abc import Sequence

from google.protobuf.descriptor_pb2 import DescriptorProto
from google.protobuf.descriptor_pb2 import FieldDescriptorProto as Field

from tools.protos import ProtoFile

_HEAD = """\
# API reference

Generated from `proto/lifetest/v1` by `make generate`. The client and the command line use the same field
names, and write an enum value in lower case without its prefix: `DISTRIBUTION_WEIBULL` is `weibull`.
"""


def api_reference(files: list[ProtoFile]) -> str:
    lines = [_HEAD]
    for file in files:
        lines += _services(file)
    for file in files:
        if file.descriptor.message_type:
            lines += [f"## {file.stem}.proto", "", *_messages(file), *_enums(file)]
    return "\n".join(lines)


def _services(file: ProtoFile) -> list[str]:
    lines = []
    for index, service in enumerate(file.descriptor.service):
        rows = [
            (
                method.name,
                "stream " * method.client_streaming + _link(method.input_type),
                "stream " * method.server_streaming + _link(method.output_type),
                file.service_comment(index, position),
            )
            for position, method in enumerate(service.method)
        ]
        header = ("Method", "Request", "Response", "Purpose")
        lines += _section(f"## {service.name}", file.service_comment(index), header, rows)
    return lines


def _messages(file: ProtoFile) -> list[str]:
    lines = []
    for index, message in enumerate(file.descriptor.message_type):
        rows = [
            (f"`{field.name}`", _type(field, message), file.message_comment(index, position))
            for position, field in enumerate(message.field)
        ]
        lines += _section(f"### {message.name}", file.message_comment(index), ("Field", "Type", "Meaning"), rows)
    return lines


def _enums(file: ProtoFile) -> list[str]:
    lines = []
    for index, enum in enumerate(file.descriptor.enum_type):
        rows = [(f"`{value.name}`", file.enum_comment(index, at)) for at, value in enumerate(enum.value)]
        lines += _section(f"### {enum.name}", file.enum_comment(index), ("Value", "Meaning"), rows)
    return lines


def _section(title: str, comment: str, header: tuple[str, ...], rows: Sequence[tuple[str, ...]]) -> list[str]:
    table = [header, ("---",) * len(header), *rows] if rows else []
    cells = ("| " + " | ".join(cell.replace("|", "\\|") for cell in row) + " |" for row in table)
    return [title, "", comment, "", *cells, ""]


def _type(field: Field, message: DescriptorProto) -> str:
    for entry in message.nested_type:
        if field.type_name.endswith(f".{message.name}.{entry.name}"):
            return f"map of {_type(entry.field[1], entry)}"
    name = _link(field.type_name) if field.type_name else Field.Type.Name(field.type)[5:].lower()
    if field.label == Field.LABEL_REPEATED:
        return f"repeated {name}"
    return f"optional {name}" if field.proto3_optional else name


def _link(type_name: str) -> str:
    name = type_name.rpartition(".")[2]
    if type_name.startswith(".google."):
        return f"`{type_name[1:]}`"
    return f"[{name}](#{name.lower()})"
