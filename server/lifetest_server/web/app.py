"""The HTTP application."""

from starlette.applications import Starlette
from starlette.types import ASGIApp

from lifetest_server.serving.server import Running
from lifetest_server.serving.settings import Settings
from lifetest_server.web.api import Api
from lifetest_server.web.connections import Bounded
from lifetest_server.web.guard import Guard
from lifetest_server.web.pages import page_routes


def application(server: Running, settings: Settings) -> ASGIApp:
    names = [name.strip().lower() for name in settings.allowed_hosts.split(",") if name.strip()]
    routed = Bounded(Starlette(routes=[*Api(server).routes(), *page_routes()]))
    return Guard(routed, None if settings.checks_callers else names)
