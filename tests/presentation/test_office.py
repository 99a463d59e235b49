"""Word and Excel reports, read back by other code than wrote them."""

import io
import math
import shutil
import subprocess
import time
import zipfile

import docx
import openpyxl
import pytest

from lifetest import Client, LifeData
from lifetest_server.basics.errors import LimitExceededError
from lifetest_server.presentation.document import Callout, Column, Document, Facts, Section, Summary, Table
from lifetest_server.presentation.formats import xlsx_tables
from lifetest_server.presentation.formats.docx import as_docx
from lifetest_server.presentation.formats.xlsx import as_xlsx
from lifetest_server.presentation.wording import chance, number, p_value, with_unit
from tests.support.fuzz import working_requests
from tests.support.tools import require

# 1 + 2 + ... + 300 = 45,150 hours over 300 failures.
FIT = Client.fit.request(LifeData(range(1, 301), time_unit="h"), "exponential", times=[100])
TYPED = ["=1+1", "+1", "@A1", "{=1+1}", "mailto:a@b.example", "007", "<r><t>x</t></r>", "<r>&</r>", "</w:t>&", "&P"]


def workbook_of(content):
    return openpyxl.load_workbook(io.BytesIO(content))


def row_of(sheet, label):
    return next([cell for cell in row[1:] if cell.value is not None] for row in sheet.rows if row[0].value == label)


def of_blocks(*blocks, heading="Data"):
    return Document("Kind", Summary("Answer."), details=[Section(heading, blocks)])


def test_word(client):
    report = client.create_report(FIT, format="docx", title="Насос P-7", source="lives.csv")
    assert report.media_type.endswith("wordprocessingml.document") and not report.html
    word = docx.Document(io.BytesIO(report.content))
    styled = [(paragraph.style.name, paragraph.text) for paragraph in word.paragraphs]
    assert {("Title", "Насос P-7"), ("Heading 1", "Results"), ("Heading 1", "Record")} <= set(styled)
    assert any(text.endswith("The first 200 of 300 rows are shown.") for _, text in styled)
    rows = [[cell.text for cell in row.cells] for table in word.tables for row in table.rows]
    assert ["Mean (h)", "150.5"] in [row[:2] for row in rows]
    assert ["Source, as the requester states", "lives.csv"] in rows
    data = next(table for table in word.tables if len(table.rows) == 201)
    assert len(data._tbl.xpath("w:tr[1]/w:trPr/w:tblHeader")) == len(data._tbl.xpath(".//w:tblHeader")) == 1
    (picture,) = word.inline_shapes
    assert picture._inline.docPr.get("descr").startswith("Насос P-7. Failures are at")
    page = word.sections[0]
    assert (round(page.page_width.mm), round(page.page_height.mm)) == (210, 297)
    assert page.footer._element.xpath(".//w:fldSimple/@w:instr") == ["PAGE", "NUMPAGES"]


def test_excel(client):
    book = workbook_of(client.create_report(FIT, format="xlsx").content)
    report = book["Report"]
    assert row_of(report, "Mean (h)")[0].value == pytest.approx(150.5, rel=1e-12)
    reliability = row_of(report, "Reliability at 100 h")[0]
    assert reliability.value == pytest.approx(math.exp(-100 / 150.5), rel=1e-12)
    assert reliability.number_format == "#,##0.00%"
    assert len(report._images) == 1
    assert [row[1] for row in book["Data"].iter_rows(min_row=5, values_only=True)] == list(range(1, 301))


@pytest.mark.parametrize(
    ("shown", "value", "number_format"),
    [
        (number(-26_296.85), -26_296.85, "#,##0"),
        (number(1.205e12), 1.205e12, "0.000E+00"),
        (with_unit(2.5e-7, "per h"), 2.5e-7, '0.0E+00" per h"'),
        (with_unit(12.5, "%"), 12.5, '#,##0.0" %"'),
        (with_unit(3, 'in";0'), '3 in";0', "General"),
        (chance(0.1), 0.1, "#,##0%"),
        (p_value(1e-9), 1e-9, '[<0.0001]"< 0.0001";#,##0.0000'),
        (number(math.inf), "∞", "General"),
        (number(math.nan), "nan", "General"),
    ],
)
def test_a_number_keeps_its_value_and_its_look(shown, value, number_format):
    (cell,) = row_of(workbook_of(as_xlsx(of_blocks(Facts([("x", shown)]))))["Report"], "x")
    assert (cell.value, cell.number_format) == (value, number_format)


def test_text_stays_text():
    texts = [*TYPED, "a\0b\x1b\uffffc"]
    tables = [Table([Column("note", "=A1", str)], [[text] for text in texts * times]) for times in (1, 3)]
    blocks = [*texts, *tables, Facts([(text, text) for text in texts]), *(Callout(it, "plain", it) for it in texts)]
    document, expected = of_blocks(*blocks, heading="'=[a]/b:\0'"), [*TYPED, "a b  c"]
    book = workbook_of(as_xlsx(document))
    assert book.sheetnames == ["Report", "= a  b"]
    for sheet in book:
        cells = [cell for row in sheet.rows for cell in row if cell.value is not None]
        assert {cell.data_type for cell in cells} == {"s"} and set(expected) <= {cell.value for cell in cells}
        assert not any(cell.hyperlink and cell.hyperlink.target for cell in cells)
        assert all(cell.quotePrefix for cell in cells if cell.value.startswith("="))
    assert [
        cell.text for cell in docx.Document(io.BytesIO(as_docx(document))).tables[0].column_cells(0)[1:]
    ] == expected


def test_excels_limits(monkeypatch):
    monkeypatch.setattr(xlsx_tables, "SHEET_ROWS", 24)
    long = Table([Column("n", "N")], [[n] for n in range(30)], about={"confidence": 0.9, "distribution": "weibull"})
    units = Facts([("x", with_unit(n, f"unit{n}")) for n in range(300)])
    book = workbook_of(as_xlsx(of_blocks(long, "я" * 40_000, units, heading="History")))
    report, *parts = book
    assert [sheet.title for sheet in parts] == ["History 2", "History 3"]
    assert [n for sheet in parts for (n,) in sheet.iter_rows(min_row=5, values_only=True)] == list(range(30))
    assert {sheet["A2"].value for sheet in parts} == {"Confidence: 90%. Distribution: Weibull."}
    assert max(len(cell.value or "") for cell in report["A"]) == 32_767
    assert len({cell.number_format for cell in report["B"]}) < 200
    with pytest.raises(LimitExceededError, match="export the table as CSV"):
        as_xlsx(of_blocks(Table([Column("n", "N")] * 4, [[1] * 4] * 750_001)))


@pytest.mark.parametrize("report_format", ["docx", "xlsx"])
def test_the_same_request_gives_the_same_bytes(client, local, report_format):
    request = Client.plan_demonstration.request(mtbf=100, confidence=0.9, duration=20)
    here, there = (it.create_report(request, format=report_format).content for it in (local, client))
    assert here == there
    with zipfile.ZipFile(io.BytesIO(here)) as package:
        assert {member.date_time[0] for member in package.infolist()} == {1980}
        assert time.strftime("%Y-").encode() not in package.read("docProps/core.xml")


@pytest.mark.slow
def test_libreoffice_opens_every_kind_of_report(local, tmp_path):
    require(shutil.which("soffice") and shutil.which("pdftotext"), "LibreOffice or pdftotext is not installed")
    figures = {}
    for request in working_requests(local)["CreateReport"]:
        blocks = local.get_document(request.subject).sections[0].blocks
        for kind in ("docx", "xlsx"):
            path = tmp_path / f"{request.subject.WhichOneof('request')}-{kind}.{kind}"
            path.write_bytes(local.create_report(request.subject, format=kind).content)
            figures[path] = [it.value for block in blocks if block.figures for it in block.figures.items]
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    subprocess.run(["soffice", profile, "--headless", "--convert-to", "pdf", *figures], cwd=tmp_path, check=True)
    for path, values in figures.items():
        text = subprocess.check_output(["pdftotext", "-raw", path.with_suffix(".pdf"), "-"], encoding="utf-8")
        assert "SHA-256" in text and "Page 1 of" in text and "###" not in text, path.name
        # Excel shows a power of ten in its own way.
        assert all(value in " ".join(text.split()) for value in values if "× 10" not in value), path.name
