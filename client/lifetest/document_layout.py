"""A Document for a terminal or a notebook."""

import base64
import html
import textwrap
from collections.abc import Iterator, Sequence
from typing import Any
from unicodedata import east_asian_width

from lifetest.formatting import printable
from lifetest.v1 import document_pb2 as pb

# A summary has to fit one screen. A table that was asked for is cut only when it is long by itself.
_LONG_TABLE, _SUMMARY_ROWS = 24, 12
_MOST_TURNED, _NARROWEST_TEXT = 5, 24


def document_text(document: pb.Document, width: int = 100) -> str:
    paragraphs = []
    for section in document.sections:
        most_rows = None if section.detail else _SUMMARY_ROWS
        lines = [line for block in section.blocks for line in _lines(block, most_rows, width)]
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


def _lines(block: pb.DocumentBlock, most_rows: int | None, width: int) -> Iterator[str]:
    match block.WhichOneof("content"):
        case "text":
            yield from (*_wrapped(block.text, width), "")
        case "callout":
            callout = block.callout
            heading = f"{callout.heading}. " * bool(callout.heading)
            yield from (*_wrapped("WARNING: " * (callout.tone == "warning") + heading + callout.text, width), "")
        case "figures" | "facts":
            yield from (*_columns(_labelled(block), [True, block.HasField("facts"), True], width), "")
        case "notes":
            yield from (line for note in block.notes.items for line in _wrapped(note, width, "- "))
        case "table":
            table = block.table
            rows = [list(row.items) for row in table.rows[: most_rows if table.row_count > _LONG_TABLE else None]]
            yield from _table(list(table.headings), rows, table.text_columns, width)
            yield from (*_wrapped(_caption(table, len(rows)), width), "")


def _table(headings: list[str], rows: list[list[str]], left: Sequence[bool], width: int) -> list[str]:
    """One that is too wide is turned on its side if it has few rows, or else has its headings folded."""
    layouts = [_columns([headings, *rows], left, width)]
    if len(rows) <= _MOST_TURNED and left[0]:
        layouts.append(_columns(list(zip(headings, *rows, strict=True)), [True, *[False] * len(rows)], width))
    for room in (14, 8):
        folded = [textwrap.wrap(heading, room, break_long_words=False) for heading in headings]
        stacked = [[""] * (max(map(len, folded)) - len(lines)) + lines for lines in folded]
        layouts.append(_columns([*zip(*stacked, strict=True), *rows], left, width))
    return min(layouts, key=lambda lines: max(width, *map(_cells, lines)))


def _labelled(block: pb.DocumentBlock) -> list[list[str]]:
    return [[item.label, item.value, item.remark] for item in block.figures.items or block.facts.items]


def _caption(table: pb.DocumentTable, shown: int) -> str:
    cut = f" The first {shown:,} of {table.row_count:,} rows are shown." * (shown < table.row_count)
    return (table.caption + cut).strip()


def _wrapped(text: str, width: int, bullet: str = "") -> list[str]:
    return textwrap.TextWrapper(width, bullet, " " * len(bullet), break_on_hyphens=False).wrap(printable(text))


def _columns(rows: Sequence[Sequence[str]], left: Sequence[bool], width: int) -> list[str]:
    """Words in the last column wrap within it."""
    rows = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(_cells, column)) for column in zip(*rows, strict=True)]
    room = width - sum(widths[:-1]) - 2 * len(widths)
    if left[-1] and _NARROWEST_TEXT <= room < widths[-1]:
        rows = [
            [*(cell * (place == 0) for cell in row[:-1]), line]
            for row in rows
            for place, line in enumerate(_wrapped(row[-1], room) or [""])
        ]
    return ["  " + "  ".join(map(_padded, row, widths, left)).rstrip() for row in rows]


def _padded(text: str, width: int, is_text: bool) -> str:
    padding = " " * (width - _cells(text))
    return text + padding if is_text else padding + text


def _cells(text: str) -> int:
    """A Chinese or Japanese letter takes two cells of a terminal."""
    return len(text) if text.isascii() else sum(1 + (east_asian_width(char) in "WF") for char in text)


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
