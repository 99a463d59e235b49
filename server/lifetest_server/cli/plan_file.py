"""A plan that a command printed with --json."""

from pathlib import Path

import click

from lifetest.v1 import plan_pb2
from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.cli.console import json_text
from lifetest_server.rpc.json_input import from_json, loaded


def read_plan(path: Path) -> plan_pb2.Plan:
    """A plan from what a `lifetest plan` command printed with --json, or from a Plan message in JSON."""
    try:
        content = loaded(json_text(path.read_bytes()))
        return from_json(plan_pb2.Plan, content.get("plan", content))
    except (InvalidInputError, ValueError, AttributeError) as problem:
        raise click.ClickException(f"{path} is not a plan in JSON, as --json prints one: {problem}") from None
