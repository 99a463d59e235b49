"""A Document for a terminal or a notebook."""

import base64
import html
import textwrap
from collections.abc import Iterator, Sequence
from typing import Any

from lifetest.formatting import printable
from lifetest.v1 import document_pb2 as pb

_WIDTH = 100
# A summary has to fit one screen. A table that was asked for is cut only when it is long by itself.
_LONG_TABLE, _SUMMARY_ROWS = 24, 12


def document_text(document: pb.Document) -> str:
    paragraphs = []
    for section in document.sections:
        lines = [line for block in section.blocks for line in _lines(block, None if section.detail else _SUMMARY_ROWS)]
        heading = [printable(section.heading)] * (section.heading not in ("", "Results"))
        paragraphs += ["\n".join(heading + lines).strip("\n")] * bool(lines)
    return "\n\n".join(paragraphs).replace("\n\n\n", "\n\n")


def document_html(document: pb.Document) -> str:
    parts = [_tag("h3", document.title)]
    for section in document.sections:
        parts += [_tag("h4", section.heading)] * bool(section.heading) + [_html(block) for block in section.blocks]
    return "".join(parts)


def image_html(content: bytes, media_type: str, title: str, caption: str) -> str:
    address = f"data:{html.escape(media_type)};base64,{base64.b64encode(content).decode()}"
    # A PNG has dots enough for print, and would fill a notebook's width.
    return f'<img src="{address}" alt="{html.escape(title)}" style="max-width: min(100%, 50em)">{_tag("p", caption)}'


def study_heading(study: Any) -> str:
    source = f", from {study.file_name}" * bool(study.file_name)
    return (
        f"{study.name} (study {study.id}, revision {study.revision} of {study.latest_revision}). "
        f"Saved by {study.saved_by} at {study.saved_at} with Lifetest {study.version}{source}."
    )


def _lines(block: pb.DocumentBlock, most_rows: int | None) -> Iterator[str]:
    match block.WhichOneof("content"):
        case "text":
            yield from (*_wrapped(block.text), "")
        case "callout":
            callout = block.callout
            heading = f"{callout.heading}. " * bool(callout.heading)
            yield from (*_wrapped("WARNING: " * (callout.tone == "warning") + heading + callout.text), "")
        case "figures" | "facts":
            yield from (*_columns(_labelled(block), [True, block.HasField("facts"), True]), "")
        case "notes":
            yield from (line for note in block.notes.items for line in _wrapped(note, "- "))
        case "table":
            table = block.table
            rows = [list(row.items) for row in table.rows[: most_rows if table.row_count > _LONG_TABLE else None]]
            yield from _columns([list(table.headings), *rows], table.text_columns)
            yield from (*_wrapped(_caption(table, len(rows))), "")


def _labelled(block: pb.DocumentBlock) -> list[list[str]]:
    return [[item.label, item.value, item.remark] for item in block.figures.items or block.facts.items]


def _caption(table: pb.DocumentTable, shown: int) -> str:
    cut = f" The first {shown:,} of {table.row_count:,} rows are shown." * (shown < table.row_count)
    return (table.caption + cut).strip()


def _wrapped(text: str, bullet: str = "") -> list[str]:
    return textwrap.TextWrapper(_WIDTH, bullet, " " * len(bullet), break_on_hyphens=False).wrap(printable(text))


def _columns(rows: list[list[str]], left: Sequence[bool]) -> Iterator[str]:
    rows = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = zip(row, widths, left, strict=True)
        yield "  " + "  ".join(cell.ljust(n) if is_text else cell.rjust(n) for cell, n, is_text in cells).rstrip()


def _html(block: pb.DocumentBlock) -> str:
    match block.WhichOneof("content"):
        case "callout":
            return f"<p>{_tag('strong', block.callout.heading)} {_tag('strong', block.callout.text)}</p>"
        case "figures" | "facts":
            return f"<table>{''.join(_row('td', row) for row in _labelled(block))}</table>"
        case "notes":
            return f"<ul>{''.join(_tag('li', note) for note in block.notes.items)}</ul>"
        case "table":
            table = block.table
            rows = _row("th", table.headings) + "".join(_row("td", row.items) for row in table.rows)
            return f"<table>{rows}</table>{_tag('p', _caption(table, len(table.rows)))}"
        case "pictures":
            return "".join(map(_picture, block.pictures.items))
    return _tag("p", block.text)


def _picture(picture: pb.Picture) -> str:
    return image_html(picture.svg, "image/svg+xml", picture.title, picture.caption)


def _row(tag: str, cells: Any) -> str:
    return f"<tr>{''.join(_tag(tag, cell) for cell in cells)}</tr>"


def _tag(name: str, text: str) -> str:
    return f"<{name}>{html.escape(text)}</{name}>"
