"""An empty Word document with the report's page and styles. All of the look is here, so that a user can restyle it."""

from typing import Any

import docx
from docx.document import Document as WordDocument
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Mm, Pt, RGBColor

from lifetest_server.presentation.formats.office import BLUE, BOX, FONT, INK, MUTED, RULE, TONES

TEXT_WIDTH, TEXT_HEIGHT = Mm(176), Mm(259)
TABLE_POINTS, CELL_MARGIN = 8.5, Pt(5)

# Points, colour, bold, space before, space after. Word's own styles keep their names, which its outline knows.
_PARAGRAPHS = {
    "Normal": (9.5, INK, False, 3, 3),
    "Title": (18, INK, True, 0, 10),
    "Heading 1": (11.5, BLUE, True, 12, 3),
    "Caption": (8.5, MUTED, False, 4, 4),
    "List Bullet": (9.5, INK, False, 0, 2),
    "Footer": (8, MUTED, False, 0, 0),
    "Overline": (9.5, MUTED, False, 0, 0),
    "Picture": (9.5, INK, False, 6, 0),
    "After Table": (5, INK, False, 0, 0),
    "Table Text": (TABLE_POINTS, INK, False, 1.5, 1.5),
    "Table Number": (TABLE_POINTS, INK, False, 1.5, 1.5),
    "Table Label": (TABLE_POINTS, MUTED, False, 1.5, 1.5),
    "Key Figure": (13, INK, True, 0, 0),
    **{f"Callout {tone.title()}": (10.5, INK, False, 8, 8) for tone in TONES},
}
_AROUND = ("top", "left", "bottom", "right")


def styled_document(footer: str) -> WordDocument:
    word = docx.Document()
    _drop_template_traces(word)
    for name, look in _PARAGRAPHS.items():
        _paragraph_style(word, name, *look)
    styles: Any = word.styles
    styles["Table Number"].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    styles["Picture"].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.CENTER
    for name in ("Title", "Heading 1", "Picture"):
        styles[name].paragraph_format.keep_with_next = True
    _table_style(word, "Report Table", _edges(("bottom", "insideH"), RULE, 4))
    _table_style(word, "Report Form", _edges((*_AROUND, "insideH", "insideV"), BOX, 4))
    _table_style(word, "Report Layout", "")
    _lay_out_page(word, footer)
    return word


def element(tag: str, content: str = "", **attributes: object) -> Any:
    """WordprocessingML for what python-docx has no call for. Users' text never comes this way."""
    stated = " ".join(f'w:{name}="{value}"' for name, value in attributes.items())
    return parse_xml(f"<w:{tag} {nsdecls('w')} {stated}>{content}</w:{tag}>")


def _paragraph_style(
    word: WordDocument, name: str, points: float, colour: str, bold: bool, before: float, after: float
) -> None:
    styles: Any = word.styles
    style = styles[name] if name in styles else styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
    # The template's theme fonts and borders would win over what is set here.
    for old in style.element.xpath("w:rPr | w:pPr/w:pBdr | w:pPr/w:contextualSpacing | w:pPr/w:tabs"):
        old.getparent().remove(old)
    style.font.name, style.font.size, style.font.bold = FONT, Pt(points), bold
    style.font.color.rgb = RGBColor.from_string(colour)
    for decoration in _decorations(name):
        style.element.get_or_add_pPr().insert_element_before(decoration, "w:spacing")
    layout = style.paragraph_format
    layout.space_before, layout.space_after, layout.line_spacing = Pt(before), Pt(after), 1.08
    if name.startswith("Callout"):
        layout.keep_together, layout.left_indent, layout.right_indent = True, Pt(8), Pt(6)


def _decorations(name: str) -> list[Any]:
    if name == "Title":
        return [element("pBdr", _edges(["bottom"], BLUE, 12, 4))]
    if not name.startswith("Callout"):
        return []
    tone = name.split()[1].lower()
    edge, ground = TONES[tone]
    # Borders in the ground's colour are the only padding that a paragraph can have.
    sides = [(side, edge if tone == "warning" or side == "left" else ground) for side in _AROUND]
    borders = "".join(_edges([side], colour, 18, 4) for side, colour in sides)
    return [element("pBdr", borders), element("shd", val="clear", color="auto", fill=ground)]


def _edges(sides: Any, colour: str, eighths: int, gap: int = 0) -> str:
    return "".join(f'<w:{side} w:val="single" w:sz="{eighths}" w:space="{gap}" w:color="{colour}"/>' for side in sides)


def _table_style(word: WordDocument, name: str, borders: str) -> None:
    margins = "".join(f'<w:{side} w:w="{CELL_MARGIN.twips}" w:type="dxa"/>' for side in ("left", "right"))
    style = word.styles.add_style(name, WD_STYLE_TYPE.TABLE).element
    style.append(element("tblPr", f"<w:tblBorders>{borders}</w:tblBorders><w:tblCellMar>{margins}</w:tblCellMar>"))
    if borders:
        header = f"<w:tcPr><w:tcBorders>{_edges(['bottom'], MUTED, 6)}</w:tcBorders></w:tcPr>"
        style.append(element("tblStylePr", header, type="firstRow"))


def _lay_out_page(word: WordDocument, footer: str) -> None:
    page = word.sections[0]
    page.page_width, page.page_height = Mm(210), Mm(297)
    page.left_margin = page.right_margin = Mm(17)
    page.top_margin, page.bottom_margin, page.footer_distance = Mm(18), Mm(20), Mm(10)
    line = page.footer.paragraphs[0]
    line.paragraph_format.tab_stops.add_tab_stop(TEXT_WIDTH, WD_TAB_ALIGNMENT.RIGHT)
    for words, field in ((f"{footer}\tPage ", "PAGE"), (" of ", "NUMPAGES")):
        line.add_run(words)
        line._p.append(element("fldSimple", "<w:r><w:t>1</w:t></w:r>", instr=field))


def _drop_template_traces(word: WordDocument) -> None:
    """python-docx's template has a date, an author and a thumbnail, and opens in Word's compatibility mode."""
    word.core_properties._element.clear()
    package: Any = word.part.package
    for key in [key for key, link in package.rels.items() if link.reltype == RELATIONSHIP_TYPE.THUMBNAIL]:
        del package.rels[key]
    for setting in word.settings.element.xpath("w:compat/w:compatSetting[@w:name='compatibilityMode']"):
        setting.set(qn("w:val"), "15")
