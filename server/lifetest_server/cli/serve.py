"""`lifetest serve`."""

import signal
import threading
from collections.abc import Mapping
from typing import Any

import click
from pydantic import ValidationError

from lifetest_server.cli.session import plain_errors
from lifetest_server.rpc.logs import configure_logs
from lifetest_server.rpc.settings import Settings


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
        problems = (f"--{str(item['loc'][0]).replace('_', '-')}: {item['msg']}" for item in error.errors())
        raise click.UsageError("; ".join(problems)) from None


@click.command(params=_setting_options())
def serve(**given: Any) -> None:
    """Start the server. Each option is also read from the variable LIFETEST_<OPTION>."""
    from lifetest_server.rpc.server import running

    settings = _settings(given)
    configure_logs(settings.log_level)
    stop = threading.Event()
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, lambda *_: stop.set())
    with plain_errors(), running(settings, stop) as server:
        click.echo(f"Lifetest is listening on {settings.address(server.port)}")
        while not stop.wait(0.2):
            pass
