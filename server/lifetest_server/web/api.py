"""Every unary method as JSON at POST /package.Service/Method, with the handlers and checks of gRPC."""

import asyncio
import json
import threading
from collections.abc import Awaitable, Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import TypeVar

from prometheus_client import CONTENT_TYPE_LATEST
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

from lifetest.contract import Method, methods
from lifetest.result import json_form
from lifetest_server.basics.errors import CancelledError, NotFoundError, RefusalError
from lifetest_server.rpc import routing
from lifetest_server.rpc.caller import REQUEST_ID_HEADER, Caller, request_id
from lifetest_server.rpc.json_input import from_json, loaded
from lifetest_server.serving.server import Running
from lifetest_server.web import limits
from lifetest_server.web.errors import error_response
from lifetest_server.web.json_sizes import screen_json
from lifetest_server.web.openapi import openapi

T = TypeVar("T")


class Api:
    def __init__(self, server: Running) -> None:
        self._server = server
        self._threads = ThreadPoolExecutor(limits.CONNECTIONS.most)

    def routes(self) -> list[Route]:
        return [
            Route("/healthz", self._health),
            Route("/openapi.json", lambda request: JSONResponse(openapi())),
            Route("/metrics", partial(self._answered, self._metrics)),
            Route("/lifetest.{service}/{method}", partial(self._answered, self._call), methods=["POST"]),
        ]

    async def _health(self, request: Request) -> Response:
        serving = self._server.health.serving
        return JSONResponse({"status": "SERVING" if serving else "NOT_SERVING"}, 200 if serving else 503)

    async def _answered(self, answer: Callable[[Request, Caller], Awaitable[Response]], request: Request) -> Response:
        gone = threading.Event()
        identity = request_id(request.headers.get(REQUEST_ID_HEADER))
        request.state.gone = gone
        caller = Caller(request.headers.get("authorization"), None, identity, lambda: not gone.is_set())
        try:
            response = await answer(request, caller)
        except RefusalError as refusal:
            response = error_response(refusal)
        response.headers[REQUEST_ID_HEADER] = identity
        return response

    async def _metrics(self, request: Request, caller: Caller) -> Response:
        await self._in_thread(lambda: self._server.service.admit(caller, False))
        return Response(self._server.observer.metrics(), media_type=CONTENT_TYPE_LATEST)

    async def _call(self, request: Request, caller: Caller) -> Response:
        service, method = self._server.service, methods().get(request.url.path)
        if method is None or method.streams_responses:
            raise NotFoundError("there is no such unary method; streams are served only over gRPC")
        # A stranger is turned away before the body is read.
        await self._in_thread(lambda: service.screen_caller(method, caller))
        body = await _body(request)
        watching = asyncio.ensure_future(request.receive())
        watching.add_done_callback(lambda _: request.state.gone.set())
        try:
            text = await self._in_thread(lambda: _encoded(method, service.call(method, _decoded(method, body), caller)))
        finally:
            watching.cancel()
        return Response(text, media_type="application/json")

    async def _in_thread(self, work: Callable[[], T]) -> T:
        return await asyncio.get_running_loop().run_in_executor(self._threads, work)


async def _body(request: Request) -> bytes:
    declared = request.headers.get("content-length", "")
    limits.BODY_BYTES.check(float(declared) if declared.isdigit() else 0)
    body = bytearray()
    try:
        async for chunk in request.stream():
            body += chunk
            limits.BODY_BYTES.check(len(body))
    except ClientDisconnect:
        raise CancelledError("the call was cancelled") from None
    return bytes(body)


def _decoded(method: Method, body: bytes) -> bytes:
    screen_json(method, body)
    return from_json(method.request, loaded(body or b"{}")).SerializeToString()


def _encoded(method: Method, payload: bytes) -> bytes:
    with routing.guarded():
        return json.dumps(json_form(method.response.FromString(payload)), ensure_ascii=False).encode()
