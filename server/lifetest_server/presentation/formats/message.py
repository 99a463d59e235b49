"""A document as the message that the page and the terminal lay out."""

from typing import Any

from lifetest.v1 import document_pb2 as pb
from lifetest_server.presentation import document as parts


def as_message(document: parts.Document) -> pb.Document:
    headline, plan = document.headline, document.summary.plan
    return pb.Document(
        kind=document.kind,
        title=document.heading,
        headline=f"{headline.heading}. {headline.text}" if headline.heading else headline.text,
        sections=[
            pb.DocumentSection(heading=it.heading, detail=it.detail, blocks=[_block(block) for block in it.blocks])
            for it in document.sections()
        ],
        plan=plan.to_message() if plan else None,
        rounding_step=document.summary.rounding_step,
    )


def _block(block: parts.Block) -> pb.DocumentBlock:
    content: dict[str, Any]
    match block:
        case parts.Callout():
            content = {"callout": vars(block)}
        case parts.KeyFigures(items):
            content = {"figures": {"items": [vars(figure) for figure in items]}}
        case parts.Facts(pairs):
            content = {"facts": {"items": [{"label": label, "value": value} for label, value in pairs]}}
        case parts.Notes(items):
            content = {"notes": {"items": items}}
        case parts.Table():
            content = {"table": _table(block)}
        case parts.Chart():
            content = {"pictures": {"items": [_picture(block)]}}
        case parts.SideBySide(charts):
            content = {"pictures": {"items": [_picture(chart) for chart in charts]}}
        case _:
            content = {"text": block}
    return pb.DocumentBlock(**content)


def _table(table: parts.Table) -> pb.DocumentTable:
    return pb.DocumentTable(
        caption=table.caption,
        headings=[column.heading for column in table.shown_columns],
        text_columns=[column.is_text for column in table.shown_columns],
        rows=[pb.Sentences(items=row) for row in table.shown_rows()],
        row_count=len(table.rows),
    )


def _picture(chart: parts.Chart) -> pb.Picture:
    # A summary has no picture, and so does not wait for matplotlib.
    from lifetest_server.presentation.charts.rendering import rendered

    return pb.Picture(title=chart.title, caption=chart.caption, svg=rendered(chart, "svg"), kind=chart.kind)
