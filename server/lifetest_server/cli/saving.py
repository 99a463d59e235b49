"""--save, with which any calculation is kept as a study."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import click

from lifetest import Client
from lifetest.document_layout import study_heading
from lifetest_server.cli.console import progress
from lifetest_server.cli.help import OUTPUT, under
from lifetest_server.cli.numbers import WHOLE_NUMBER
from lifetest_server.cli.session import warn

_INPUT = "lifetest.input"
REVISION_OPTIONS = [
    click.Option(["--study-id"], help="An id of your own for the study, which makes it safe to repeat the command."),
    click.Option(["--base-revision"], type=WHOLE_NUMBER, help="To add a revision to that study: its latest one."),
]
SAVING = under(OUTPUT, [click.Option(["--save"], metavar="NAME", help="Keep this as a study."), *REVISION_OPTIONS])


def as_input(name: str | Path, content: bytes) -> bytes:
    """Note the file that the command works from. It may be a pipe, which can't be read again."""
    file_name = "standard input" if name == "-" else click.format_filename(Path(name).name)
    click.get_current_context().meta[_INPUT] = {"file": content, "file_name": file_name[-200:]}
    return content


def input_content() -> bytes:
    """That of the file that was noted last."""
    content: bytes = click.get_current_context().meta[_INPUT]["file"]
    return content


def check_saving(given: Mapping[str, Any]) -> None:
    if given.get("save") is None and (given.get("study_id") or given.get("base_revision")) and "save" in given:
        raise click.UsageError("--study-id and --base-revision apply only with --save NAME")


def save(client: Client, given: Mapping[str, Any], subject: Any) -> None:
    if given.get("save") is not None:
        which = {name: given[name] for name in ("study_id", "base_revision")}
        with progress("Saving the study"):
            study = client.save_study(
                subject, given["save"], **which, **click.get_current_context().meta.get(_INPUT, {})
            )
        warn(f"\n{study_heading(study)}")
