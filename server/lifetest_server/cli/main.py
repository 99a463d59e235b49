"""The `lifetest` command."""

import os
from importlib import import_module

import click

from lifetest.version import __version__

# Each command's module and summary. A module loads only when its command runs, which keeps --help quick.
_COMMANDS = {
    "plan": ("plan", "Size or evaluate a test plan."),
    "run": ("run", "Start a test run, record its events and follow it to its verdict."),
    "fit": ("fit", "Fit a distribution to the life data in a file."),
    "rank": ("analysis", "Rank the families on the life data in a file."),
    "goodness": ("analysis", "Test how well a family fits."),
    "survival": ("analysis", "Estimate reliability without a model."),
    "life-table": ("analysis", "Build a life table."),
    "plot-points": ("analysis", "List the points of a probability plot."),
    "compare": ("analysis", "Test whether groups have the same life."),
    "estimate": ("analysis", "Estimate from a test summary, or by ranks or moments."),
    "accelerated": ("field", "Fit life against temperature, voltage or other stresses."),
    "acceleration": ("field", "Compute an acceleration factor from known constants."),
    "repairs": ("field", "Analyse the failure histories of repairable units."),
    "field": ("field", "Fit a threshold, defective-subpopulation or mixture model."),
    "modes": ("field", "Fit competing failure modes."),
    "forecast": ("field", "Forecast the failures among the survivors."),
    "degradation": ("degradation", "Turn degradation measurements into times to failure, and fit those."),
    "distribution": ("analysis", "Evaluate a distribution from given parameters."),
    "system": ("system", "Evaluate a block diagram, Markov model or parts list from a file or sheet."),
    "indices": ("system", "Compute availability, utilisation and readiness."),
    "size": ("system", "Size spares, a stock, or redundant sections."),
    "maintenance": ("system", "Find a replacement age, maintenance period or burn-in."),
    "queue": ("system", "Analyse a repair queue, and find the cheapest crew."),
    "read": ("files", "Show how a file is understood."),
    "template": ("files", "Write an example workbook for a kind of table."),
    "datasets": ("files", "List the bundled data sets."),
    "ui": ("serve", "Open the web page."),
    "serve": ("serve", "Start the server."),
    "token": ("tokens", "Create, list and revoke bearer tokens."),
}


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        module = import_module(f"lifetest_server.cli.{_COMMANDS[cmd_name][0]}")
        command: click.Command = getattr(module, cmd_name.replace("-", "_"))
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl([(name, summary) for name, (_, summary) in _COMMANDS.items()])


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(__version__, prog_name="lifetest")
def main() -> None:
    """Reliability test plans, runs and life data analysis whose stated probabilities are true.

    Commands work in this process, or against a server with --server HOST:PORT.
    """
    # The arrays are small and each worker has a core, so threads inside BLAS only cost time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
