"""--report, --plot and --csv, for any command whose request can be the subject of a report."""

import hashlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

from lifetest import Client, LifetestError
from lifetest.v1 import reports_pb2
from lifetest_server.cli.console import progress
from lifetest_server.cli.help import OUTPUT, under
from lifetest_server.cli.options import field_option
from lifetest_server.cli.saving import check_saving, save
from lifetest_server.cli.session import raised_doubts

FILES = ("report", "plot", "csv")
_FILE = click.Path(dir_okay=False, writable=True, path_type=Path)
_IMAGE_SUFFIXES = (".svg", ".png", ".pdf")
_OFFICE_FORMATS = {".docx": "docx", ".xlsx": "xlsx"}
# Any other name gets HTML. Under these, the program that opens the file would call it damaged.
_NOT_REPORTS = {
    ".pdf": "for a PDF, print one of those",
    **dict.fromkeys((".doc", ".docm", ".odt", ".rtf"), "for a word processor, end its name in .docx"),
    **dict.fromkeys((".xls", ".xlsm", ".xlsb", ".ods"), "for a spreadsheet, end its name in .xlsx"),
    **dict.fromkeys((".ppt", ".pptx", ".png", ".svg", ".jpg"), "for a chart to put on a slide, use --plot"),
    ".csv": "for a table, use --csv",
}
# Each option that chooses, and the options that it chooses for.
_CHOICES = {"title": ("report", "plot"), "chart": ("plot",), "table": ("csv",)}


def _image_file(ctx: click.Context, param: click.Parameter, path: Path | None) -> Path | None:
    if path and path.suffix.lower() not in _IMAGE_SUFFIXES:
        raise click.BadParameter(f"its name must end in {', '.join(_IMAGE_SUFFIXES)}")
    return path


def _report_file(ctx: click.Context, param: click.Parameter, path: Path | None) -> Path | None:
    if path and (advice := _NOT_REPORTS.get(path.suffix.lower())):
        raise click.BadParameter(f"a report is .html, .docx or .xlsx; {advice}")
    return path


def check_files(given: Mapping[str, Any]) -> None:
    """Before the work, which may be long."""
    for choice, outputs in _CHOICES.items():
        if given[choice] and not any(given[output] for output in outputs):
            raise click.UsageError(f"--{choice} applies only with {' or '.join(f'--{it} FILE' for it in outputs)}")
    _spare_inputs(given)
    check_saving(given)


def _spare_inputs(given: Mapping[str, Any]) -> None:
    inputs = [*(given.get(name) for name in ("file", "plan", "boundaries")), *given.get("plans", ())]
    taken = {Path(name).resolve() for name in inputs if name}
    for output in FILES:
        if path := given[output]:
            if path.resolve() in taken:
                raise click.UsageError(f"--{output} would overwrite {path}, which this command also uses")
            taken.add(path.resolve())


def write_files(client: Client, given: Mapping[str, Any], subject: Any) -> None:
    # A group's files have names of their own.
    _spare_inputs(given)
    if path := given["report"]:
        about = {"title": given["title"], "source": _source(given), "doubts": raised_doubts()}
        with progress("Writing the report"):
            report = client.create_report(subject, format=_OFFICE_FORMATS.get(path.suffix.lower()), **about)
        path.write_bytes(report.content)
    if path := given["plot"]:
        with progress("Drawing the chart"), _asked_by("plot", "chart", given):
            chart = client.draw_chart(subject, chart=given["chart"], format=path.suffix[1:], title=given["title"])
        path.write_bytes(chart.content)
    if path := given["csv"]:
        with progress("Writing the table"), _asked_by("csv", "table", given):
            table = client.export_table(subject, table=given["table"])
        path.write_bytes(table.csv.encode())
    # Last, so that a command that failed can be repeated without saving twice.
    save(client, given, subject)


@contextmanager
def _asked_by(output: str, choice: str, given: Mapping[str, Any]) -> Iterator[None]:
    """A refusal names the option that was typed."""
    try:
        yield
    except LifetestError as refusal:
        if refusal.field != choice or given[choice]:
            raise
        raise LifetestError(output + refusal.message.removeprefix(choice), refusal.reason, field=output) from None


def _source(given: Mapping[str, Any]) -> str | None:
    name = given.get("file")
    if not name or name == "-":
        return None
    path = Path(name)
    if not path.is_file():
        return str(name)
    return f"{click.format_filename(path.name)}, SHA-256 {hashlib.sha256(path.read_bytes()).hexdigest()}"


REPORTS = under(
    OUTPUT,
    [
        click.Option(["--report"], type=_FILE, callback=_report_file, help="Write a report: .html, .docx or .xlsx."),
        click.Option(["--plot"], type=_FILE, callback=_image_file, help="Write a chart: .svg, .png or .pdf."),
        click.Option(["--csv"], type=_FILE, help="Write a table as CSV."),
        click.Option(["--title"], help="The title of the report and of the chart, such as the product."),
        field_option(reports_pb2.DrawChartRequest.DESCRIPTOR.fields_by_name["chart"]),
        field_option(reports_pb2.ExportTableRequest.DESCRIPTOR.fields_by_name["table"]),
    ],
)
