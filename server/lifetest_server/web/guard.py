"""Keeps other sites from driving the server through a browser, and sets the headers that every response has."""

import ipaddress
from collections.abc import Collection
from urllib.parse import urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from lifetest_server.basics.errors import PermissionDeniedError
from lifetest_server.web.errors import error_response

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' blob:; connect-src 'self'; "
        "base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-cache",
}


class Guard:
    """`names` are the host names that may be used besides localhost and plain addresses; None allows any.

    A site can point a name of its own at this server, and so pass for the same origin. That gains it nothing
    where tokens are asked for, so only there may any name be used.
    """

    def __init__(self, app: ASGIApp, names: Collection[str] | None) -> None:
        self._app, self._names = app, names

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        problem = self._problem(Headers(scope=scope), scope.get("method", ""))
        app = error_response(PermissionDeniedError(problem)) if problem else self._app
        await app(scope, receive, send_with_headers)

    def _problem(self, headers: Headers, method: str) -> str:
        host, origin = headers.get("host", "").lower(), headers.get("origin")
        try:
            name, from_host = urlsplit(f"//{host}").hostname or "", urlsplit(origin or "").netloc.lower()
        except ValueError:
            return "the Host or Origin header is malformed"
        if self._names is not None and name not in ("localhost", *self._names) and not _is_address(name):
            return "this server does not answer to that host name; see --allowed-hosts"
        elsewhere = headers.get("sec-fetch-site") in ("cross-site", "same-site") and method not in ("GET", "HEAD")
        if elsewhere or (origin is not None and from_host != host):
            return "requests from other sites are refused"
        return ""


def _is_address(name: str) -> bool:
    try:
        ipaddress.ip_address(name)
    except ValueError:
        return False
    return True
