"""`lifetest serve`."""

import signal
import socket
import threading
import time
import webbrowser
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from typing import Any

import click
from pydantic import ValidationError

from lifetest_server.cli.session import plain_errors
from lifetest_server.serving.logs import configure_logs
from lifetest_server.serving.settings import Settings

_USUAL_HTTP_PORT = 8080


def _setting_options() -> list[click.Parameter]:
    return [
        click.Option(
            ["--" + name.replace("_", "-")],
            is_flag=field.annotation is bool,
            default=None,
            metavar=name.rpartition("_")[2].upper(),
            help=f"{field.description}" + (f" Default: {field.default}." if field.default else ""),
        )
        for name, field in Settings.model_fields.items()
    ]


def _settings(given: Mapping[str, Any]) -> Settings:
    try:
        return Settings(**{name: value for name, value in given.items() if value is not None})
    except ValidationError as error:
        problems = (
            "".join(f"--{name}: ".replace("_", "-") for name in item["loc"]) + item["msg"].removeprefix("Value error, ")
            for item in error.errors()
        )
        raise click.UsageError("; ".join(problems)) from None


def _serve(settings: Settings, on_start: Callable[[str], object] = lambda url: None) -> None:
    from lifetest_server.serving.server import running

    configure_logs(settings.log_level)
    stop = threading.Event()
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, lambda *_: stop.set())
    with plain_errors(), running(settings, stop) as server, ExitStack() as http:
        url = ""
        if settings.http_port is not None:
            from lifetest_server.web.serving import serving_http

            url = http.enter_context(serving_http(server, settings))
        addresses = settings.address(server.port) + f", and on {url}" * bool(url)
        click.echo(f"Lifetest is listening on {addresses}\nIts database is {server.database_name}")
        on_start(url)
        while not stop.is_set():
            time.sleep(0.1)


@click.command(params=_setting_options())
def serve(**given: Any) -> None:
    """Start the server. Each option is also read from the variable LIFETEST_<OPTION>."""
    _serve(_settings(given))


@click.command(
    params=[click.Option(["--no-browser"], is_flag=True, help="Only print the address."), *_setting_options()]
)
def ui(no_browser: bool, **given: Any) -> None:
    """Start the server with its web page, and open the page. A usual port that is taken gives way to a free one."""
    settings = _settings(given)
    usual = {"port": settings.port, "http_port": _USUAL_HTTP_PORT}
    ports = {name: port if _is_free(settings.host, port) else 0 for name, port in usual.items()}
    quiet = {
        name: value
        for name, value in (ports | {"log_level": "warning"}).items()
        if name not in settings.model_fields_set
    }

    def open_page(url: str) -> None:
        if not no_browser:
            threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()

    _serve(settings.model_copy(update=quiet), open_page)


def _is_free(host: str, port: int) -> bool:
    try:
        socket.create_server((host, port)).close()
    except OSError:
        return False
    return True
