"""The four things that are made of a subject: a document, a report, a chart and a table."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from importlib import import_module
from typing import Any

from lifetest.v1 import document_pb2
from lifetest_server.basics.errors import NotApplicableError
from lifetest_server.presentation.document import Callout, Chart, Document
from lifetest_server.presentation.formats.message import as_message
from lifetest_server.presentation.subjects.presenter import Ask, Presenter, unless_undefined
from lifetest_server.presentation.subjects.registry import presenter_of

_REPORT_TYPES = {
    "html": "text/html",
    "docx": "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


def document(ask: Ask, question: object, depth: str, title: str, doubts: Sequence[str]) -> document_pb2.Document:
    presenter = presenter_of(question, ask)
    message = as_message(_document(presenter, depth, title, doubts))
    message.charts[:], message.tables[:] = list(presenter.charts()), list(presenter.tables())
    return message


def report(
    ask: Ask, question: object, report_format: str, title: str, source: str, run_id: str, doubts: Sequence[str]
) -> dict[str, Any]:
    """`run_id` names the run that the question's data came from, if any."""
    presenter = presenter_of(question, ask)
    whole = _document(presenter, "full", title, doubts)
    signed = replace(
        whole, fingerprint=presenter.fingerprint(), source=source, run_id=run_id, signatories=presenter.signatories
    )
    # Each format has a heavy library of its own.
    made = getattr(import_module(f"{__package__}.formats.{report_format}"), f"as_{report_format}")(signed)
    files = {"html": made, "content": made.encode()} if isinstance(made, str) else {"content": made}
    return files | {"media_type": _REPORT_TYPES[report_format]}


def chart(ask: Ask, question: object, kind: str | None, image_format: str, title: str) -> dict[str, Any]:
    from lifetest_server.presentation.charts.rendering import MEDIA_TYPES, rendered

    presenter = presenter_of(question, ask)
    chosen = _titled(presenter.chart(_chosen(presenter.charts(), kind, "chart")), title)
    content = rendered(chosen, image_format)
    return {"content": content, "media_type": MEDIA_TYPES[image_format], "caption": chosen.caption}


def table(ask: Ask, question: object, kind: str | None) -> str:
    tables = presenter_of(question, ask).tables()
    return tables[_chosen(tables, kind, "table")]().csv()


def _document(presenter: Presenter, depth: str, title: str, doubts: Sequence[str]) -> Document:
    summary = presenter.summary()
    warnings = [Callout(doubt.replace("`", ""), "warning", "Doubt about how the file was read") for doubt in doubts]
    (main,) = [None] if depth == "summary" else unless_undefined(lambda: [presenter.main_chart()])
    return Document(
        presenter.kind,
        replace(summary, warnings=[*warnings, *summary.warnings]),
        _titled(main, title) if isinstance(main, Chart) and main.kind == "probability" else main,
        presenter.details() if depth == "full" else (),
        title,
    )


def _titled(drawn: Chart, title: str) -> Chart:
    """Under the user's title, the chart's own still says what it is."""
    if not title:
        return drawn
    return replace(drawn, title=title, subtitle=f"{drawn.title}. {drawn.subtitle}".rstrip(". "))


def _chosen(offered: Mapping[str, Callable[[], Any]], kind: str | None, field: str) -> str:
    if not offered:
        raise NotApplicableError(f"this subject has no {field}", field)
    if kind is not None and kind not in offered:
        raise NotApplicableError(f"this subject has no {kind}; choose from {', '.join(offered)}", field)
    return kind or next(iter(offered))
