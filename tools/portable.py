"""Lets the generated code run on older protobuf and grpcio than the generator's own.

protoc makes each module refuse a runtime older than itself, though what it writes has not changed since protobuf 5.26
and grpcio 1.64. The check is taken out, and a test runs the client on the oldest versions that it declares.
"""

import re

_CHECKS = {
    "_pb2.py": (
        r"from google\.protobuf import runtime_version as _runtime_version\n",
        r"_runtime_version\.ValidateProtobufRuntimeVersion\(\n.*?\n\)\n",
    ),
    "_pb2_grpc.py": (r"import warnings\n", r"\nGRPC_GENERATED_VERSION = .*?\n    \)\n"),
}


def without_version_check(name: str, code: str) -> str:
    for pattern in next((patterns for ending, patterns in _CHECKS.items() if name.endswith(ending)), ()):
        code, count = re.subn(pattern, "", code, flags=re.DOTALL)
        if count != 1:
            raise SystemExit(f"{name}: protoc now writes its version check another way; see tools/portable.py")
    return code
