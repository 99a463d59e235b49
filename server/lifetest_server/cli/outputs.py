"""--report, --plot and --csv, for any command whose request can be the subject of a report."""

import hashlib
from pathlib import Path
from typing import Any

import click

from lifetest import Client
from lifetest.v1 import reports_pb2
from lifetest_server.cli.commands import Given, Output
from lifetest_server.cli.options import field_option
from lifetest_server.cli.session import raised_doubts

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
# Each option that chooses, and the option that it chooses for.
_CHOICES = {"title": "report", "chart": "plot", "table": "csv"}


def _image_file(ctx: click.Context, param: click.Parameter, path: Path | None) -> Path | None:
    if path and path.suffix.lower() not in _IMAGE_SUFFIXES:
        raise click.BadParameter(f"its name must end in {', '.join(_IMAGE_SUFFIXES)}")
    return path


def _report_file(ctx: click.Context, param: click.Parameter, path: Path | None) -> Path | None:
    if path and (advice := _NOT_REPORTS.get(path.suffix.lower())):
        raise click.BadParameter(f"a report is .html, .docx or .xlsx; {advice}")
    return path


def _write(client: Client, given: Given, request: Any, response: Any) -> None:
    _check(given, request)
    if path := given["report"]:
        about = {"title": given["title"], "source": _source(given), "doubts": raised_doubts()}
        report = client.create_report(request, format=_OFFICE_FORMATS.get(path.suffix.lower()), **about)
        path.write_bytes(report.content)
    if path := given["plot"]:
        path.write_bytes(client.draw_chart(request, chart=given["chart"], format=path.suffix[1:]).content)
    if path := given["csv"]:
        path.write_bytes(client.export_table(request, table=given["table"]).csv.encode())


def _check(given: Given, request: Any) -> None:
    reportable = any(field.message_type is request.DESCRIPTOR for field in reports_pb2.Subject.DESCRIPTOR.fields)
    if not reportable and any(given[output] for output in _CHOICES.values()):
        raise click.UsageError("this kind of model has no report, chart or table; a block diagram has")
    for choice, output in _CHOICES.items():
        if given[choice] and not given[output]:
            raise click.UsageError(f"--{choice} applies only with --{output} FILE")
    taken = {Path(given[name]).resolve() for name in ("file", "plan", "boundaries") if given.get(name)}
    for output in _CHOICES.values():
        if path := given[output]:
            if path.resolve() in taken:
                raise click.UsageError(f"--{output} would overwrite {path}, which this command also uses")
            taken.add(path.resolve())


def _source(given: Given) -> str | None:
    name = given.get("file")
    if not name or name == "-":
        return None
    path = Path(name)
    if not path.is_file():
        return str(name)
    return f"{click.format_filename(path.name)}, SHA-256 {hashlib.sha256(path.read_bytes()).hexdigest()}"


REPORTS = Output(
    [
        click.Option(["--report"], type=_FILE, callback=_report_file, help="Write a report: .html, .docx or .xlsx."),
        field_option(reports_pb2.CreateReportRequest.DESCRIPTOR.fields_by_name["title"]),
        click.Option(["--plot"], type=_FILE, callback=_image_file, help="Write a chart: .svg, .png or .pdf."),
        field_option(reports_pb2.DrawChartRequest.DESCRIPTOR.fields_by_name["chart"]),
        click.Option(["--csv"], type=_FILE, help="Write a table as CSV."),
        field_option(reports_pb2.ExportTableRequest.DESCRIPTOR.fields_by_name["table"]),
    ],
    _write,
)
