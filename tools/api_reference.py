"""Writes the API reference from the comments in the protos: a page for each service, and one for what they share."""

import re
from collections.abc import Iterator, Sequence

from google.protobuf.descriptor_pb2 import DescriptorProto
from google.protobuf.descriptor_pb2 import FieldDescriptorProto as Field

from tools.protos import ProtoFile

_HEAD = """\
# API reference

Generated from `proto/lifetest/v1` by `make generate`. The client and the command line use the same field
names, and write an enum value in lower case without its prefix: `DISTRIBUTION_WEIBULL` is `weibull`.
"""
_SHARED = "shared"
_ABOUT_SHARED = "The messages that several services use."
_LINK = re.compile(r"\[(\w+)\]\(#")


def api_reference(files: list[ProtoFile]) -> dict[str, str]:
    """The pages, by their paths under docs."""
    sections = {name: lines for file in files for name, lines in (*_messages(file), *_enums(file))}
    services = {file.stem: file for file in files if file.descriptor.service}
    heads = {page: _services(file) for page, file in services.items()}
    reached = {page: _reached(lines, sections) for page, lines in heads.items()}
    homes = {}
    for name in sections:
        users = [page for page in services if name in reached[page]]
        homes[name] = users[0] if len(users) == 1 else _SHARED
    homes |= {name: page for page, lines in heads.items() for name in _LINK.findall("\n".join(lines))}
    pages = {}
    for page, lines in (heads | {_SHARED: ["# Shared messages", "", _ABOUT_SHARED, ""]}).items():
        own = [name for name in (*reached.get(page, ()), *sections) if homes[name] == page]
        text = "\n".join([*lines, *(line for name in dict.fromkeys(own) for line in sections[name])])
        links = {name: f"[{name}]({f'{home}.md' * (home != page)}#" for name, home in homes.items()}
        pages[f"api/{page}.md"] = "".join(links[part] if at % 2 else part for at, part in enumerate(_LINK.split(text)))
    rows = [
        (f"[{it.descriptor.service[0].name}](api/{page}.md)", it.service_comment(0)) for page, it in services.items()
    ]
    index = _section(_HEAD, "", ("Page", "Purpose"), [*rows, (f"[Shared messages](api/{_SHARED}.md)", _ABOUT_SHARED)])
    return pages | {"api.md": "\n".join([_HEAD, *index[4:]])}


def _reached(lines: list[str], sections: dict[str, list[str]]) -> list[str]:
    """What a service's methods lead to, but not through another request: a report can hold any of them."""
    found = list(dict.fromkeys(_LINK.findall("\n".join(lines))))
    for name in found:
        linked = dict.fromkeys(_LINK.findall("\n".join(sections[name])))
        found += [it for it in linked if it not in found and not it.endswith(("Request", "Response"))]
    return found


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
        lines += _section(f"# {service.name}", file.service_comment(index), header, rows)
    return lines


def _messages(file: ProtoFile) -> Iterator[tuple[str, list[str]]]:
    for index, message in enumerate(file.descriptor.message_type):
        rows = [
            (f"`{field.name}`", _type(field, message), file.message_comment(index, position))
            for position, field in enumerate(message.field)
        ]
        header = ("Field", "Type", "Meaning")
        yield message.name, _section(f"## {message.name}", file.message_comment(index), header, rows)


def _enums(file: ProtoFile) -> Iterator[tuple[str, list[str]]]:
    for index, enum in enumerate(file.descriptor.enum_type):
        rows = [(f"`{value.name}`", file.enum_comment(index, at)) for at, value in enumerate(enum.value)]
        yield enum.name, _section(f"## {enum.name}", file.enum_comment(index), ("Value", "Meaning"), rows)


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
