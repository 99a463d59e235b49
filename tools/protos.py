"""Compiles the protos and reads their comments."""

import sys
from dataclasses import dataclass
from pathlib import Path

from google.protobuf.descriptor_pb2 import FileDescriptorProto, FileDescriptorSet
from grpc_tools import protoc

ROOT = Path(__file__).resolve().parent.parent


@dataclass(frozen=True)
class ProtoFile:
    descriptor: FileDescriptorProto
    comments: dict[tuple[int, ...], str]

    @property
    def stem(self) -> str:
        return Path(self.descriptor.name).stem

    # The numbers are those of the fields in descriptor.proto that lead to each item.
    def message_comment(self, message: int, field: int | None = None) -> str:
        return self._comment(4, message, field)

    def enum_comment(self, enum: int, value: int | None = None) -> str:
        return self._comment(5, enum, value)

    def service_comment(self, service: int, method: int | None = None) -> str:
        return self._comment(6, service, method)

    def _comment(self, kind: int, item: int, member: int | None) -> str:
        return self.comments.get((kind, item) if member is None else (kind, item, 2, member), "")


def compile_protos(target: Path) -> list[ProtoFile]:
    """Write the Python messages, stubs and type stubs under `target`."""
    image = target / "image.binpb"
    sources = sorted((ROOT / "proto").rglob("*.proto"))
    common = ["protoc", f"-I{ROOT / 'proto'}", f"-I{Path(protoc.__file__).with_name('_proto')}"]
    messages = [
        f"--plugin=protoc-gen-mypy={Path(sys.executable).with_name('protoc-gen-mypy')}",
        f"--python_out={target}",
        f"--mypy_out=quiet:{target}",
        f"--descriptor_set_out={image}",
        "--include_source_info",
        *map(str, sources),
    ]
    stubs = [f"--grpc_python_out={target}", *(str(s) for s in sources if "\nservice " in s.read_text())]
    if protoc.main(common + messages) or protoc.main(common + stubs):
        raise SystemExit("protoc failed")
    files = FileDescriptorSet.FromString(image.read_bytes()).file
    return [ProtoFile(file, _comments(file)) for file in sorted(files, key=lambda file: file.name)]


def _comments(file: FileDescriptorProto) -> dict[tuple[int, ...], str]:
    return {tuple(place.path): " ".join(place.leading_comments.split()) for place in file.source_code_info.location}
