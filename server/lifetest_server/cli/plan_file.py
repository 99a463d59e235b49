"""A plan that a command printed with --json."""

import json
from pathlib import Path

import click
from google.protobuf import json_format

from lifetest.v1 import plan_pb2
from lifetest_server.cli.console import json_text


def read_plan(path: Path) -> plan_pb2.Plan:
    """A plan from what a `lifetest plan` command printed with --json, or from a Plan message in JSON."""
    try:
        content = json.loads(json_text(path.read_bytes()))
        return json_format.ParseDict(content.get("plan", content), plan_pb2.Plan())
    except (ValueError, AttributeError, TypeError, RecursionError, json_format.ParseError) as problem:
        raise click.ClickException(f"{path} is not a plan in JSON, as --json prints one: {problem}") from None
