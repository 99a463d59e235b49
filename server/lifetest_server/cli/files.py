"""The FILE argument of a command, and the options that say how to read it."""

import click

from lifetest import Client
from lifetest.results.tables import ReadLifeDataResponse
from lifetest_server.cli.commands import Given
from lifetest_server.cli.session import EXISTING_FILE


def life_file_parameters() -> list[click.Parameter]:
    return [click.Argument(["file"], type=EXISTING_FILE)]


def read_life_file(client: Client, given: Given) -> ReadLifeDataResponse:
    """Read the file, and say on the error stream how it was understood, which leaves --json clean."""
    read = client.read_life_data(given["file"])
    click.echo(f"{read.summary}\n", err=True)
    return read
