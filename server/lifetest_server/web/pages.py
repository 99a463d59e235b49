"""The web page: files from the package, the same for every caller. It holds no data, so it needs no token."""

from pathlib import Path

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

_FOLDER = Path(__file__).with_name("static")
# Not left to the system's table: on Windows it may call a script plain text, which a browser then won't run.
_MEDIA_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}


def page_routes() -> list[Route]:
    files = [path for path in sorted(_FOLDER.rglob("*")) if path.suffix in _MEDIA_TYPES]
    addresses = {f"/static/{path.relative_to(_FOLDER).as_posix()}": path for path in files}
    return [_route(address, path) for address, path in {"/": _FOLDER / "index.html", **addresses}.items()]


def _route(address: str, path: Path) -> Route:
    content = path.read_bytes()

    async def serve(request: Request) -> Response:
        return Response(content, media_type=_MEDIA_TYPES[path.suffix])

    return Route(address, serve)
