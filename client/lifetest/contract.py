"""The API's methods, read from the descriptors so that no layer lists them again."""

import pkgutil
from dataclasses import dataclass
from functools import cache
from importlib import import_module

from google.protobuf import any_pb2
from google.protobuf.descriptor_pb2 import MethodOptions
from google.protobuf.message import Message
from google.protobuf.message_factory import GetMessageClass

import lifetest.v1
from lifetest.errors import LifetestError

MAX_MESSAGE_BYTES = 128 * 2**20


@dataclass(frozen=True)
class Method:
    service: str
    name: str
    request: type[Message]
    response: type[Message]
    streams_requests: bool
    streams_responses: bool
    only_reads: bool

    @property
    def path(self) -> str:
        return f"/{self.service}/{self.name}"


@cache
def methods() -> dict[str, Method]:
    """Every method by its path, such as /lifetest.v1.AnalysisService/Fit."""
    names = [module.name for module in pkgutil.iter_modules(lifetest.v1.__path__)]
    files = [import_module(f"lifetest.v1.{name[:-5]}").DESCRIPTOR for name in names if name.endswith("_grpc")]
    found = [
        Method(
            service.full_name,
            method.name,
            GetMessageClass(method.input_type),
            GetMessageClass(method.output_type),
            method.client_streaming,
            method.server_streaming,
            method.GetOptions().idempotency_level == MethodOptions.NO_SIDE_EFFECTS,
        )
        for file in files
        for service in file.services_by_name.values()
        for method in service.methods
    ]
    return {method.path: method for method in found}


def method_of(request: Message) -> Method:
    """The method that takes this request; each has a request type of its own."""
    try:
        return _by_request()[type(request)]
    except KeyError:
        raise TypeError(f"{type(request).__name__} is not the request of any method") from None


def response_type(type_url: str) -> type[Message]:
    """The type of a response that is packed in an Any, as in a saved study."""
    name = type_url.rpartition("/")[2]
    for method in methods().values():
        if method.response.DESCRIPTOR.full_name == name:
            return method.response
    raise LifetestError(f"this client does not know a {name}; upgrade it to the server's version")


def unpacked(packed: any_pb2.Any) -> Message:
    return response_type(packed.type_url).FromString(packed.value)


@cache
def _by_request() -> dict[type[Message], Method]:
    return {method.request: method for method in methods().values()}
