"""`lifetest fit`, of a whole file or of each group in it."""

import json
import re
from pathlib import Path
from typing import Any

import click

from lifetest import LifetestError
from lifetest.messages import build
from lifetest.result import json_form
from lifetest.v1 import fitting_pb2
from lifetest_server.cli.commands import Given, rpc_command
from lifetest_server.cli.files import read_life_file
from lifetest_server.cli.life_source import as_observed, life_source
from lifetest_server.cli.options import field_values
from lifetest_server.cli.outputs import REPORTS
from lifetest_server.cli.session import connected, show, warn

_POOLED = rpc_command("fit", fitting_pb2.FitRequest, life_source(), output=REPORTS)
_GROUP = click.Option(
    ["--group"], metavar="COLUMN", help="Fit each value of this column by itself, in place of pooling."
)


def _fit(**given: Any) -> None:
    if given["group"] is None:
        assert _POOLED.callback is not None
        _POOLED.callback(**given)
    elif given["run_id"] or not given["file"]:
        raise click.UsageError("--group divides the rows of a FILE")
    else:
        _fit_groups(given)


def _fit_groups(given: Given) -> None:
    """A group that has no fit gives its reason in its place, and the exit status is 1 only if none has."""
    options = field_values(fitting_pb2.FitRequest.DESCRIPTOR, given, ["data"])
    outcomes: list[dict[str, Any]] = []
    with connected(given) as client:
        groups = read_life_file(client, given, given["group"]).groups
        for group, suffix in zip(groups, _suffixes([group.name for group in groups]), strict=True):
            request = build(fitting_pb2.FitRequest, options | {"data": as_observed(group.data, given)})
            heading = f"{given['group']}: {group.name or 'blank'}"
            if not given["as_json"]:
                click.echo("\n" * bool(outcomes) + "".join(filter(str.isprintable, f"== {heading} ==")))
            try:
                response = client.call(request)
            except LifetestError as refusal:
                if refusal.reason not in ("NO_FINITE_ESTIMATE", "NOT_APPLICABLE"):
                    raise
                warn(f"No fit for {heading}: {refusal}")
                outcomes.append({"name": group.name, "error": {"reason": refusal.reason, "message": str(refusal)}})
                continue
            outcomes.append({"name": group.name, "fit": json_form(response)})
            if not given["as_json"]:
                show(response, given)
            files = {name: _beside(given[name], suffix) for name in ("report", "plot", "csv")}
            title = ", ".join(filter(None, (given["title"], heading)))[:200] if given["report"] else given["title"]
            REPORTS.write(client, {**given, **files, "title": title}, request, response)
    if given["as_json"]:
        click.echo(json.dumps({"groups": outcomes}, indent=2, ensure_ascii=False))
    click.get_current_context().exit(0 if any("fit" in outcome for outcome in outcomes) else 1)


def _suffixes(names: list[str]) -> list[str]:
    """For the names of each group's files. Numbers serve where two names would come out alike."""
    safe = [re.sub(r"[^\w.-]+", "_", name)[:60] or "blank" for name in names]
    return safe if len({name.casefold() for name in safe}) == len(safe) else [str(n + 1) for n in range(len(safe))]


def _beside(path: Path | None, suffix: str) -> Path | None:
    return path and path.with_stem(f"{path.stem}-{suffix}")


fit = click.Command("fit", callback=_fit, params=[*_POOLED.params[:2], _GROUP, *_POOLED.params[2:]], help=_POOLED.help)
