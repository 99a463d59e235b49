"""A command's help: its options under headings."""

from collections.abc import Iterable
from weakref import WeakKeyDictionary

import click

OUTPUT, OBSERVATION, READING, CONNECTION = "Output", "How the test was observed", "Reading the file", "Where it runs"
_ORDER = ("Options", OUTPUT, OBSERVATION, READING, CONNECTION)
_headings: WeakKeyDictionary[click.Parameter, str] = WeakKeyDictionary()


def under(heading: str, options: Iterable[click.Parameter]) -> list[click.Parameter]:
    listed = list(options)
    _headings.update(dict.fromkeys(listed, heading))
    return listed


class Command(click.Command):
    """Some have seventy options, of which a user needs five."""

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        options = [param for param in self.get_params(ctx) if isinstance(param, click.Option)]
        for heading in _ORDER:
            own = (it.get_help_record(ctx) for it in options if _headings.get(it, "Options") == heading)
            if records := [record for record in own if record]:
                with formatter.section(heading):
                    formatter.write_dl(records)
