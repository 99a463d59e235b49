"""The `lifetest` command."""

import inspect
import os
from functools import cache
from importlib import import_module
from typing import Any

import click

from lifetest.version import __version__
from lifetest_server.cli.catalogue import JOBS, MODULES, examples_of
from lifetest_server.cli.console import use_utf8


class _Commands(click.Group):
    def main(self, *arguments: Any, **options: Any) -> Any:
        use_utf8()
        # On Windows click would take a * in a note for file names, and expand its ~ and %names%.
        options["windows_expand_args"] = False
        return super().main(*arguments, **options)

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(MODULES)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return _loaded(cmd_name) if cmd_name in MODULES else None

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        width = max(map(len, MODULES))
        for job, commands in JOBS.items():
            with formatter.section(job):
                formatter.write_dl([(name.ljust(width), summary) for name, (_, summary) in commands.items()])


@cache
def _loaded(name: str) -> click.Command:
    command: click.Command = getattr(import_module(f"{__package__}.{MODULES[name]}"), name.replace("-", "_"))
    _add_examples(command, name)
    return command


def _add_examples(command: click.Command, path: str) -> None:
    examples = examples_of(path)
    if isinstance(command, click.Group):
        examples = examples[:1]
        for name, inner in command.commands.items():
            # click would cut the sentence short.
            inner.short_help = inner.short_help or inner.get_short_help_str(200)
            _add_examples(inner, f"{path} {name}")
    # click leaves a paragraph that starts with \b unwrapped, so an example can be copied.
    lines = ["\b", "Examples:" if examples[1:] else "Example:", *(f"  {example}" for example in examples)]
    command.help = inspect.cleandoc(command.help or "") + "\n\n" + "\n".join(lines)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(__version__, prog_name="lifetest")
def main() -> None:
    """Reliability test plans, runs and life data analysis whose stated probabilities are true.

    Commands work in this process, or against a server with --server HOST:PORT. Each has an example in its own --help.

    \b
    To start:
      lifetest ui
      lifetest plan demonstration --mtbf 5,000 --confidence 90% --units 12
      lifetest fit genfan --report fans.docx
    """
    # The arrays are small and each worker has a core, so threads inside BLAS only cost time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
