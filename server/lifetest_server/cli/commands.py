"""Makes the command for a method from its request message."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import click
from google.protobuf.message import Message

from lifetest import Client
from lifetest.messages import build
from lifetest.result import result_class
from lifetest_server.cli.options import field_options, field_values
from lifetest_server.cli.session import common_options, connected, show

Given = Mapping[str, Any]


@dataclass(frozen=True)
class Source:
    """Fields of a request that come from files or from options of their own."""

    fields: Sequence[str]
    parameters: Sequence[click.Parameter]
    read: Callable[[Client, Given], dict[str, Any]]


@dataclass(frozen=True)
class Output:
    """Something made from a call besides its printed response, such as a report."""

    parameters: Sequence[click.Parameter]
    write: Callable[[Client, Given, Any, Any], None]  # client, options, request, response


def rpc_command(
    name: str,
    request_type: type[Message],
    source: Source | None = None,
    output: Output | None = None,
) -> click.Command:
    descriptor, left_out = request_type.DESCRIPTOR, source.fields if source else ()

    def run(**given: Any) -> None:
        with connected(given) as client:
            values = field_values(descriptor, given, left_out) | (source.read(client, given) if source else {})
            request = build(request_type, values)
            response = client.call(request)
            show(response, given)
            if output:
                output.write(client, given, request, response)

    parameters = [
        *(source.parameters if source else ()),
        *field_options(descriptor, left_out),
        *(output.parameters if output else ()),
        *common_options(),
    ]
    return click.Command(name, callback=run, params=parameters, help=result_class(descriptor).__doc__)
