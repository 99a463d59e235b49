"""What the commands share: where a call goes, and how its answer or its refusal is printed."""

import re
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click
from google.protobuf.message import Message

from lifetest import Client, LifetestError
from lifetest.display import as_text
from lifetest.formatting import printable
from lifetest.life_data import STOPPING_FIELDS
from lifetest.result import json_form
from lifetest_server import local
from lifetest_server.basics.errors import RefusalError
from lifetest_server.cli.console import echo_json, text_width
from lifetest_server.cli.help import CONNECTION, OUTPUT, under
from lifetest_server.cli.rounding import rounding_advice

EXISTING_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
# A person at a terminal would rather hear soon that the server is down.
_RETRY_SECONDS = 3.0
_DOUBTS = "lifetest.doubts"
_OPTION_OF = {
    "data.resolution": "resolution",
    "data.rounding": "rounding",
    **{f"data.stopping.{field}": option for option, field in STOPPING_FIELDS.items()},
}


def common_options() -> list[click.Parameter]:
    as_json = click.Option(["--json", "as_json"], is_flag=True, help="Print the response as JSON.")
    connection = [
        click.Option(["--server"], metavar="HOST:PORT", envvar="LIFETEST_SERVER", help="Call this server."),
        click.Option(["--database"], metavar="URL", help="Without a server: where runs are kept."),
        click.Option(["--token"], envvar="LIFETEST_TOKEN", help="A bearer token; better set as LIFETEST_TOKEN."),
        click.Option(["--tls"], is_flag=True, envvar="LIFETEST_TLS", help="Call the server over TLS."),
        click.Option(["--insecure"], is_flag=True, help="Send the token to another machine without TLS."),
        click.Option(["--ca-file"], type=EXISTING_FILE, envvar="LIFETEST_CA_FILE", help="The authority to trust."),
        click.Option(["--cert-file"], type=EXISTING_FILE, envvar="LIFETEST_CERT_FILE", help="For mutual TLS."),
        click.Option(["--key-file"], type=EXISTING_FILE, envvar="LIFETEST_KEY_FILE", help="For mutual TLS."),
    ]
    return [*under(OUTPUT, [as_json]), *under(CONNECTION, connection)]


def with_flags(text: str) -> str:
    """A message names an option as the protos do, in backticks. Here it gets the running command's spelling."""
    context = click.get_current_context(silent=True)
    options = [param for param in context.command.params if isinstance(param, click.Option)] if context else []
    flags = {option.name: option for option in options}
    flags |= {"group_column": flags["group"]} if "group" in flags else {}

    def spelt(found: re.Match[str]) -> str:
        option, value = flags.get(found["name"]), found["value"]
        if option is None:
            return found[0]
        if value and option.is_flag:
            return option.opts[0] if value == "true" else (*option.secondary_opts, found[0])[0]
        return option.opts[0] + (found["rest"] or "")

    return re.sub(r"`(?P<name>\w+)`(?P<rest> to (?P<value>true|false))?", spelt, text)


def warn(text: str) -> None:
    """On the error stream, which leaves --json clean."""
    click.echo(printable(with_flags(text)), err=True)


def raise_doubts(messages: Sequence[str]) -> None:
    """They are printed when the command ends, below its answer, where they can't scroll out of sight."""
    context = click.get_current_context()
    context.meta.setdefault(_DOUBTS, []).extend(messages)
    lines = [printable(with_flags(f"DOUBT: {message}")) for message in messages]
    if lines:
        wrapper = textwrap.TextWrapper(text_width(), subsequent_indent="  ", break_on_hyphens=False)
        block = "\n".join(map(wrapper.fill, lines))
        context.call_on_close(lambda: click.secho(f"\n{block}", err=True, fg="yellow", bold=True))


def raised_doubts() -> list[str]:
    return list(click.get_current_context().meta.get(_DOUBTS, []))


def _in_own_terms(refusal: LifetestError | RefusalError) -> str:
    """The field at fault as its flag, and the request's `content` as the file that it is."""
    text, field = str(refusal), refusal.field
    if field and text.startswith(field):
        name = _OPTION_OF.get(field) or (field.rpartition(".")[2] if field.startswith("options.") else field)
        flag = "the file" if field == "content" else with_flags(f"`{name}`")
        text = text if flag.startswith("`") else flag + text.removeprefix(field)
    return with_flags(text)


@contextmanager
def plain_errors() -> Iterator[None]:
    try:
        yield
    except (LifetestError, RefusalError) as refusal:
        named = refusal.reason if refusal.reason != "INVALID_ARGUMENT" else ""
        raise click.ClickException(_in_own_terms(refusal) + f" [{named}]" * bool(named)) from None
    except OSError as problem:
        if problem.filename is None:
            raise
        raise click.ClickException(f"{problem.filename}: {problem.strerror}") from None


@contextmanager
def connected(given: Mapping[str, Any]) -> Iterator[Client]:
    with plain_errors():
        if not given["server"]:
            with local(given["database"]) as client:
                yield client
            return
        if given["database"]:
            raise click.UsageError("--database applies without a server; a server uses its own")
        security = {name: given[name] for name in ("token", "tls", "ca_file", "cert_file", "key_file", "insecure")}
        with Client(given["server"], retry_for=_RETRY_SECONDS, **security) as client:
            yield client


def show(response: Message, given: Mapping[str, Any]) -> None:
    if given["as_json"]:
        echo_json(json_form(response))
        return
    # A response that only wraps one result is shown as that result.
    fields = response.DESCRIPTOR.fields
    only = fields[0] if len(fields) == 1 and fields[0].message_type and not fields[0].is_repeated else None
    click.echo(as_text(getattr(response, only.name) if only else response) or "Nothing found.")
    if advice := rounding_advice(response):
        click.echo(f"\n{advice}")
