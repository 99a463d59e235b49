"""Lays a document out for Word."""

import io
import zipfile
from collections.abc import Sequence

from docx.document import Document as WordDocument
from docx.shared import Emu, Inches, Pt, RGBColor
from docx.text.paragraph import Paragraph

from lifetest.version import __version__
from lifetest_server.presentation import document as parts
from lifetest_server.presentation.charts.rendering import rendered
from lifetest_server.presentation.formats import docx_tables as tables
from lifetest_server.presentation.formats.docx_styles import CELL_MARGIN, TEXT_HEIGHT, TEXT_WIDTH, styled_document
from lifetest_server.presentation.formats.office import TONES, footer, overline, writable

_LONGEST_PROPERTY = 255


def as_docx(document: parts.Document) -> bytes:
    word = styled_document(footer(document))
    word.core_properties.title = writable(document.heading)[:_LONGEST_PROPERTY]
    word.add_paragraph(overline(document), "Overline")
    word.add_heading(writable(document.heading), 0)
    for section in [*document.sections(), parts.Section("Record", [document.record(__version__)])]:
        if section.heading:
            word.add_heading(writable(section.heading), 1)
        for block in section.blocks:
            _add(word, block)
    if document.signatories:
        tables.add_sign_off(word, document.signatories)
    return _undated(word)


def _add(word: WordDocument, block: parts.Block) -> None:
    match block:
        case str():
            word.add_paragraph(writable(block))
        case parts.Callout():
            _add_callout(word, block)
        case parts.Notes(items):
            for note in items:
                word.add_paragraph(writable(note), "List Bullet")
        case parts.KeyFigures():
            tables.add_figures(word, block)
        case parts.Facts():
            tables.add_facts(word, block)
        case parts.Table():
            tables.add_table(word, block)
        case parts.Chart():
            _draw(word.add_paragraph(style="Picture"), block, TEXT_WIDTH)
            word.add_paragraph(writable(block.caption), "Caption")
        case parts.SideBySide(charts) if charts:
            _add_side_by_side(word, charts)


def _add_callout(word: WordDocument, callout: parts.Callout) -> None:
    paragraph = word.add_paragraph(style=f"Callout {callout.tone.title()}")
    if callout.heading:
        heading = paragraph.add_run(writable(callout.heading), "Strong")
        heading.font.size, heading.font.color.rgb = Pt(12), RGBColor.from_string(TONES[callout.tone][0])
        heading.add_break()
    paragraph.add_run(writable(callout.text))


def _add_side_by_side(word: WordDocument, charts: Sequence[parts.Chart]) -> None:
    rows = tables.add_grid(word, "Report Layout", [0.5, 0.5], -(-len(charts) // 2))
    for cell, chart in zip((cell for row in rows for cell in row.cells), charts, strict=False):
        _draw(cell.paragraphs[0], chart, TEXT_WIDTH // 2 - 2 * CELL_MARGIN)
        cell.add_paragraph(writable(chart.caption), "Caption")


def _draw(paragraph: Paragraph, chart: parts.Chart, room: int) -> None:
    width, height = map(Inches, chart.inches)
    scale = min(1, room / width, 0.85 * TEXT_HEIGHT / height)
    picture = paragraph.add_run().add_picture(io.BytesIO(rendered(chart, "png")), width=Emu(int(scale * width)))
    picture._inline.docPr.set("title", writable(chart.title))
    picture._inline.docPr.set("descr", writable(f"{chart.title}. {chart.caption}"))


def _undated(word: WordDocument) -> bytes:
    """A zip file dates its members, and the same request must give the same bytes."""
    dated, undated = io.BytesIO(), io.BytesIO()
    word.save(dated)
    with zipfile.ZipFile(dated) as source, zipfile.ZipFile(undated, "w") as target:
        for name in source.namelist():
            target.writestr(zipfile.ZipInfo(name), source.read(name), zipfile.ZIP_DEFLATED)
    return undated.getvalue()
