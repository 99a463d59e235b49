"""The tables of a Word report."""

from collections.abc import Sequence
from typing import Any

from docx.document import Document as WordDocument
from docx.enum.table import WD_CELL_VERTICAL_ALIGNMENT
from docx.shared import Emu, Mm, Pt

from lifetest_server.presentation.document import Facts, KeyFigures, Table
from lifetest_server.presentation.formats.docx_styles import CELL_MARGIN, TABLE_POINTS, TEXT_WIDTH, element
from lifetest_server.presentation.formats.office import SIGN_OFF, needed_widths, writable

# A longer table may break across pages.
_KEPT_WHOLE = 25
_FIGURES_ACROSS = 4
_DIGIT_WIDTH = 0.59  # of the font's size
_LONGEST_WORD, _LONGEST_LINE, _LEAST_POINTS = 22, 60, 6.5


def add_table(word: WordDocument, table: Table) -> None:
    columns, rows = table.shown_columns, list(table.shown_rows())
    cut = f" The first {len(rows):,} of {len(table.rows):,} rows are shown." * (len(rows) < len(table.rows))
    if caption := (table.caption + cut).strip():
        word.add_paragraph(writable(caption), "Caption").paragraph_format.keep_with_next = True
    widths, points = _fitted(needed_widths(table, rows))
    styles = ["TableText" if column.is_text else "TableNumber" for column in columns]
    _fill(word, "Report Table", widths, styles, [[column.heading for column in columns], *rows], True, points)


def add_facts(word: WordDocument, facts: Facts) -> None:
    _fill(word, "Report Table", [0.34, 0.66], ["TableLabel", "TableText"], facts.pairs, False)


def add_sign_off(word: WordDocument, roles: Sequence[str]) -> None:
    """It shares a page with the table before it, the record, since a signature on a page by itself signs nothing."""
    for paragraph in (*(cell.paragraphs[0] for cell in word.tables[-1].rows[-1].cells), word.paragraphs[-1]):
        paragraph.paragraph_format.keep_with_next = True
    word.add_heading("Sign-off", 1)
    rows = [SIGN_OFF, *([role, "", "", ""] for role in roles)]
    for row in _fill(word, "Report Form", [0.24, 0.32, 0.28, 0.16], ["TableText"] * 4, rows, True)[1:]:
        row.height = Mm(11)
        row.cells[0].vertical_alignment = WD_CELL_VERTICAL_ALIGNMENT.CENTER


def add_figures(word: WordDocument, figures: KeyFigures) -> None:
    lines = -(-len(figures.items) // _FIGURES_ACROSS)
    across = -(-len(figures.items) // lines)
    rows = add_grid(word, "Report Layout", [1 / across] * across, lines)
    for cell, figure in zip((cell for row in rows for cell in row.cells), figures.items, strict=False):
        _write(cell.paragraphs[0], figure.label, "TableLabel")
        _write(cell.add_paragraph(), figure.value or "", "KeyFigure")
        _write(cell.add_paragraph(), figure.remark, "TableLabel")


def add_grid(word: WordDocument, style: str, shares: Sequence[float], count: int, header: bool = False) -> list[Any]:
    """The rows of an empty table, whose columns have these shares of the text's width."""
    table: Any = word.add_table(0, len(shares), style)
    table.autofit = False
    for column, share in zip(table.columns, shares, strict=True):
        column.width = Emu(int(share * TEXT_WIDTH))
    # LibreOffice reads only the older form, a bit mask.
    look = element("tblLook", val="0620" if header else "0600", firstRow=int(header), noHBand=1, noVBand=1)
    table._tbl.tblPr.replace(table._tbl.tblPr.xpath("w:tblLook")[0], look)
    rows = [table.add_row() for _ in range(count)]
    for row in rows:
        row._tr.get_or_add_trPr().append(element("cantSplit"))
    if header:
        rows[0]._tr.trPr.append(element("tblHeader"))
    # Word joins two tables that touch.
    word.add_paragraph(style="After Table")
    return rows


def _fitted(needs: Sequence[tuple[float, float]]) -> tuple[list[float], float]:
    """Each column's share of the page, and a font small enough to break no number."""
    least = [min(unbroken, _LONGEST_WORD) for unbroken, _ in needs]
    wanted = [min(whole, _LONGEST_LINE) for _, whole in needs]
    room = (TEXT_WIDTH.pt - 2 * CELL_MARGIN.pt * len(needs)) / _DIGIT_WIDTH
    points = max(_LEAST_POINTS, min(TABLE_POINTS, int(2 * room / sum(least)) / 2))
    granted = min(1, max(0, room / points - sum(least)) / max(1, sum(wanted) - sum(least)))
    letters = [low + granted * (high - low) for low, high in zip(least, wanted, strict=True)]
    widths = [count * points * _DIGIT_WIDTH + 2 * CELL_MARGIN.pt for count in letters]
    # A few short columns would lie too far apart across the whole page.
    whole = max(sum(widths), TEXT_WIDTH.pt / 1.6)
    return [width / whole for width in widths], points


def _fill(
    word: WordDocument,
    style: str,
    shares: Sequence[float],
    styles: Sequence[str],
    texts: Sequence[Sequence[str | None]],
    header: bool,
    points: float = TABLE_POINTS,
) -> list[Any]:
    rows = add_grid(word, style, shares, len(texts), header)
    kept = len(rows) - 1 if len(rows) <= _KEPT_WHOLE else 2
    for place, (row, line) in enumerate(zip(rows, texts, strict=True)):
        for cell, text, cell_style in zip(row.cells, line, styles, strict=True):
            paragraph = cell.paragraphs[0]
            run = _write(paragraph, text or "", cell_style)
            if points != TABLE_POINTS:
                run.font.size = Pt(points)
            if place < kept:
                paragraph.paragraph_format.keep_with_next = True
            if header and place == 0:
                run.bold, cell.vertical_alignment = True, WD_CELL_VERTICAL_ALIGNMENT.BOTTOM
    return rows


def _write(paragraph: Any, text: str, style_id: str) -> Any:
    # By its id: finding a style by its name, for each cell, takes most of the time of a long table.
    paragraph._p.style = style_id
    return paragraph.add_run(writable(text))
