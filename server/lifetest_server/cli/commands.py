"""Makes the command for a method from its request message."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import click
from google.protobuf.message import Message

from lifetest import Client
from lifetest.messages import build
from lifetest.result import result_class
from lifetest.v1 import reports_pb2
from lifetest_server.cli.answers import ANSWER_OPTIONS, answer
from lifetest_server.cli.console import progress
from lifetest_server.cli.help import Command
from lifetest_server.cli.options import field_options, field_values
from lifetest_server.cli.session import common_options, connected, show

Given = Mapping[str, Any]

_SUBJECTS = {field.message_type for field in reports_pb2.Subject.DESCRIPTOR.fields}


@dataclass(frozen=True)
class Source:
    """Fields of a request that come from files or from options of their own."""

    fields: Sequence[str]
    parameters: Sequence[click.Parameter]
    read: Callable[[Client, Given], dict[str, Any]]


@dataclass(frozen=True)
class Output:
    """What a command does with its request, and the options that this takes."""

    parameters: Sequence[click.Parameter]
    carry_out: Callable[[Client, Given, Any], None]


def _list_fields(client: Client, given: Given, request: Any) -> None:
    with progress("Working"):
        response = client.call(request)
    show(response, given)


def rpc_command(
    name: str,
    request_type: type[Message],
    source: Source | None = None,
    output: Output | None = None,
    about: str | None = None,
) -> click.Command:
    """By default a calculation prints its summary and can write a report, and any other method lists its response."""
    descriptor, left_out = request_type.DESCRIPTOR, source.fields if source else ()
    chosen = output or (Output(ANSWER_OPTIONS, answer) if descriptor in _SUBJECTS else Output([], _list_fields))

    def run(**given: Any) -> None:
        with connected(given) as client:
            values = field_values(descriptor, given, left_out) | (source.read(client, given) if source else {})
            chosen.carry_out(client, given, build(request_type, values))

    parameters = [
        *(source.parameters if source else ()),
        *field_options(descriptor, left_out),
        *chosen.parameters,
        *common_options(),
    ]
    return Command(name, callback=run, params=parameters, help=about or result_class(descriptor).__doc__)
