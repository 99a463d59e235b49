"""Serves the service over gRPC. Messages pass as bytes, so a large one is parsed only where it is used."""

from collections.abc import Iterator, Sequence
from typing import Any, NoReturn

import grpc
from google.rpc import error_details_pb2, status_pb2
from grpc_reflection.v1alpha import reflection
from grpc_status import rpc_status

from lifetest.contract import Method, methods
from lifetest.errors import ERROR_TRAILER
from lifetest_server.basics.errors import RefusalError
from lifetest_server.rpc.caller import REQUEST_ID_HEADER, Caller, request_id
from lifetest_server.rpc.conversion import error_message
from lifetest_server.rpc.service import Service

# gRPC drops trailers above 8 KiB, and the text travels in them three times.
_LONGEST_MESSAGE = 1200


class GrpcFront(grpc.GenericRpcHandler):
    def __init__(self, service: Service) -> None:
        self._handlers = {path: _handler(service, method) for path, method in methods().items()}

    def service(self, handler_call_details: grpc.HandlerCallDetails) -> Any:
        return self._handlers.get(handler_call_details.method)


def caller_of(context: Any) -> Caller:
    metadata = dict(context.invocation_metadata())
    names = context.auth_context().get("x509_common_name")
    return Caller(
        metadata.get("authorization"),
        names[0].decode(errors="replace") if names else None,
        request_id(metadata.get(REQUEST_ID_HEADER)),
        context.is_active,
    )


def abort(context: Any, refusal: RefusalError, caller: Caller) -> NoReturn:
    error = error_message(refusal)
    error.message, error.field = _shortened(error.message, _LONGEST_MESSAGE), _shortened(error.field, 200)
    place = {"field": error.field} if error.field else {}
    if refusal.row is not None:
        place["row"] = str(refusal.row)
    status = status_pb2.Status(code=grpc.StatusCode[error.code].value[0], message=error.message)
    status.details.add().Pack(error_details_pb2.ErrorInfo(reason=error.reason, domain="lifetest", metadata=place))
    standard = rpc_status.to_status(status)
    own = ((ERROR_TRAILER, error.SerializeToString()), (REQUEST_ID_HEADER, caller.request_id))
    context.set_trailing_metadata((*standard.trailing_metadata, *own))
    context.abort(standard.code, standard.details)
    raise AssertionError("abort always raises")


def _shortened(text: str, most_bytes: int) -> str:
    encoded = text.encode()
    return text if len(encoded) <= most_bytes else encoded[:most_bytes].decode(errors="ignore") + "…"


def _handler(service: Service, method: Method) -> Any:
    def unary(payload: bytes, context: Any) -> bytes:
        caller = caller_of(context)
        try:
            response = service.call(method, payload, caller)
        except RefusalError as refusal:
            abort(context, refusal, caller)
        context.set_trailing_metadata(((REQUEST_ID_HEADER, caller.request_id),))
        return response

    def streaming(payloads: Any, context: Any) -> Iterator[bytes]:
        caller = caller_of(context)
        try:
            yield from service.stream(method, payloads if method.streams_requests else [payloads], caller)
        except RefusalError as refusal:
            abort(context, refusal, caller)

    if method.streams_requests:
        return grpc.stream_stream_rpc_method_handler(streaming)
    if method.streams_responses:
        return grpc.unary_stream_rpc_method_handler(streaming)
    return grpc.unary_unary_rpc_method_handler(unary)


class GuardedReflection(reflection.ReflectionServicer):  # type: ignore[misc]
    """Reflection shows the API, so it is for callers who may read."""

    def __init__(self, names: Sequence[str], service: Service) -> None:
        super().__init__(names)
        self._service = service

    def ServerReflectionInfo(self, requests: Any, context: Any) -> Iterator[Any]:  # noqa: N802
        caller = caller_of(context)
        try:
            self._service.admit(caller, False)
            with self._service.streams.room():
                yield from super().ServerReflectionInfo(requests, context)
        except RefusalError as refusal:
            abort(context, refusal, caller)
