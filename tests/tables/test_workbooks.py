"""What a grid tells of a workbook, and the bounds on opening one. workbooks/remake.py says what the fixtures hold."""

import datetime
import io
import json
import re
import struct
import subprocess
import sys
import zipfile
from pathlib import Path

import openpyxl
import pytest
import xlwt

from lifetest_server.basics.errors import InvalidInputError, LimitExceededError
from lifetest_server.tables.workbook import workbook_grid
from tests.tables.files import edited, ods, xls, xlsx

FOLDER = Path(__file__).with_name("workbooks")
SAVED = [f"{name}.{ending}" for name in ("log", "log_1904") for ending in ("xlsx", "xls", "ods")]
SMALL = [["time", "status"], [5, "F"], [7, "S"]]
SMALL_READ = [["time", "status"], ["5", "F"], ["7", "S"]]
SHEET = "xl/worksheets/sheet1.xml"


def grid_of(content, sheet=None):
    return workbook_grid(content, sheet)


def saved(book):
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def with_rows(markup):
    """An ods sheet that goes on after the small table."""
    return edited(ods(A=SMALL), "content.xml", lambda xml: xml.replace(b"</table:table>", markup + b"</table:table>"))


@pytest.fixture(scope="module", params=SAVED)
def log(request):
    return grid_of((FOLDER / request.param).read_bytes())


def test_merged_cells_are_listed_and_not_filled(log):
    assert log.merged == [(0, 0, 0, 6), (2, 0, 4, 0), (5, 0, 9, 0)]
    assert log.cells[2:, 0].tolist() == ["A", "", "", "B", "", "", "", ""]


def test_hidden_rows_columns_and_sheets_are_listed(log):
    assert (log.hidden_rows, log.hidden_columns, log.unread_sheets) == ([5, 7, 8, 9], [5], ["Old & <new>"])
    assert log.cells.shape == (10, 7)


@pytest.mark.parametrize("column", [1, 2], ids=["clock", "elapsed"])
def test_long_durations_are_hours(log, column):
    hours = ["24:00", "30:30", "1422:00", "1440:00", "1446:00", "1464:00"]
    assert log.cells[3:, column].tolist() == [*(f"{time}:00.000" for time in hours), "2000:00:01.250"]
    assert log.cells[2, column] in ("06:30:00", "6:30:00.000")


def test_dates_and_formulas_keep_their_values(log):
    assert log.cells[2:, 3].tolist() == [f"2024-02-{day} 14:30:00" for day in range(22, 30)]
    assert log.cells[2:, 5].tolist() == ["6", "8", "10", "12", "14", "16", "#DIV/0!", "54:30:00.000"]


@pytest.mark.parametrize("name", SAVED[:3])
def test_a_named_sheet_leaves_none_unread(name):
    grid = grid_of((FOLDER / name).read_bytes(), "old & <new>")
    assert grid.cells.tolist() == [["time"], ["5"], ["7"]]
    assert (grid.unread_sheets, grid.merged, grid.hidden_rows, grid.hidden_columns) == ([], [], [], [])


@pytest.mark.parametrize(
    ("rows", "is_table"),
    [
        ([[1, 2, 3]], False),
        ([["1. Open"], ["2. Close"], [True], [False]], False),
        ([["480,5"], ["900+"]], True),
        ([*[[]] * 300, [5], [7]], True),
        ([], False),
    ],
)
def test_an_unread_sheet_has_two_rows_with_a_number(rows, is_table):
    def hide(xml):
        return re.sub(rb'(name="B"[^>]*)"visible"', rb'\1"hidden"', xml)

    assert grid_of(edited(xlsx(A=SMALL, B=rows), "xl/workbook.xml", hide)).unread_sheets == ["B"] * is_table


def test_a_damaged_hidden_sheet_does_not_stop_the_reading():
    content = edited((FOLDER / "log.xlsx").read_bytes(), "xl/worksheets/sheet3.xml", lambda _: b"<worksheet")
    assert grid_of(content).unread_sheets == ["Old & <new>"]


def test_merges_are_clipped_to_the_grid():
    old, new = xlwt.Workbook(), openpyxl.Workbook()
    sheet = old.add_sheet("A")
    sheet.write_merge(1, 8, 1, 4, 5)
    sheet.merge(20, 21, 0, 0)
    new.active["B2"] = 5
    for area in ("B2:E9", "A21:A22"):
        new.active.merge_cells(area)
    assert [grid_of(saved(book)).merged for book in (old, new)] == [[(1, 1, 1, 1)]] * 2


def test_repeated_and_grouped_rows_of_ods():
    cell = b'<table:table-cell office:value-type="float" office:value="9" table:number-columns-spanned="2"/>'
    rows = b'<table:table-row table:number-rows-repeated="2">%b<table:covered-table-cell/></table:table-row>' % cell
    grid = grid_of(with_rows(rows + b'<table:table-row-group table:display="false">%b</table:table-row-group>' % rows))
    assert (grid.hidden_rows, grid.merged) == ([6, 7], [(row, 0, row, 1) for row in (3, 4, 5, 6)])


@pytest.mark.parametrize(
    "respell",
    [
        lambda xml: re.sub(rb' r="\w+"', b"", xml),
        lambda xml: re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x="),
        lambda xml: xml.replace(b'"', b"'"),
    ],
    ids=["no places", "prefixed", "single quotes"],
)
def test_xlsx_as_other_programs_spell_it(respell):
    book = openpyxl.Workbook()
    for row in ([1, 2], [3, 1.5]):
        book.active.append(row)
    book.active["B2"].number_format = "h:mm"
    book.active.row_dimensions[2].hidden = book.active.column_dimensions["A"].hidden = True
    grid = grid_of(edited(saved(book), SHEET, respell))
    assert (grid.cells[1, 1], grid.hidden_rows, grid.hidden_columns) == ("36:00:00.000", [2], [1])


FORMATTED = [
    ("h:mm", 1, "24:00:00.000"),
    ("h:mm:ss", 1 - 1e-12, "24:00:00.000"),
    ("h:mm:ss", 1.01, "24:14:24.000"),
    ("mm:ss", 2.5, "60:00:00.000"),
    ("[$-F400]h:mm:ss\\ AM/PM", 59.5, "1428:00:00.000"),
    ('h "hours daily"', 60.5, "1452:00:00.000"),
    ('[Red]h" ч "mm;@', 400, "9600:00:00.000"),
    ("[h]:mm", 45_000, "1080000:00:00.000"),
    ("[h]:mm:ss", 2 - 1e-9, "48:00:00.000"),
    ("h:mm", 45_292.5, "2024-01-01 12:00:00"),
    ("yyyy-mm-dd h:mm", 2.25, "1900-01-02 06:00:00"),
    ("d-mmm", 15, "1900-01-15"),
    ('0.0 "h"', 1.5, "1.5"),
]


def test_the_format_tells_a_duration_from_a_date():
    old, new = xlwt.Workbook(), openpyxl.Workbook()
    sheet = old.add_sheet("A")
    for column, (code, days, _) in enumerate(FORMATTED):
        sheet.write(0, column, days, xlwt.easyxf(num_format_str=code))
        new.active.cell(1, column + 1, days).number_format = code
    for book in (old, new):
        assert grid_of(saved(book)).cells[0].tolist() == [text for _, _, text in FORMATTED]


@pytest.mark.parametrize(("code", "days", "text"), FORMATTED[:2])
def test_a_lone_duration_is_found(code, days, text):
    book = openpyxl.Workbook()
    book.active.cell(1, 1, days).number_format = code
    assert grid_of(saved(book)).cells.tolist() == [[text]]


def test_durations_of_ods():
    texts = {"PT412H00M00S": "412:00:00.000", "P2DT3H4M5.25S": "51:04:05.250", "P3D": "72:00:00.000"}
    texts |= {"PT24H00M00S": "24:00:00.000", "PT25H59M59.9999S": "26:00:00.000", "-PT05H00M00S": "-PT05H00M00S"}
    cell = '<table:table-row><table:table-cell office:value-type="time" office:time-value="{}"/></table:table-row>'
    assert grid_of(with_rows("".join(map(cell.format, texts)).encode())).cells[3:, 0].tolist() == [*texts.values()]
    assert grid_of(ods(A=[["P3D", datetime.date(1900, 1, 2)]])).cells.tolist() == [["P3D", "1900-01-02"]]


def test_long_durations_reach_the_data(client):
    read = client.read_life_data((FOLDER / "log.xlsx").read_bytes(), header_row=2, time_column="Clock")
    assert min(read.data.lower) == 6.5 and 1422 in read.data.lower


def test_an_error_on_another_xls_sheet_stays_there():
    assert grid_of(xls(A=[[1, 2], [3]], B=[[1, 2], [3, "#DIV/0!"]]), "A").cells[1].tolist() == ["3", ""]


def test_several_visible_sheets_with_data_need_a_choice_even_if_one_is_too_large():
    with pytest.raises(InvalidInputError, match='sheets with data: "A", "Far0"'):
        grid_of(far_xls(beside=1, value=1))


def test_a_locked_xls_is_called_so():
    interface, file_pass = struct.pack("<3H", 0xE1, 2, 1200), struct.pack("<3H", 0x2F, 2, 1)
    with pytest.raises(InvalidInputError, match="protected by a password"):
        grid_of(xls(A=SMALL).replace(interface, file_pass))


def test_a_far_cell_is_named_with_what_to_do():
    message = r'"A" reaches as far as A400000 and Z1, which makes 10,400,000 cells; .*`file_cells`.* Delete the rows'
    with pytest.raises(LimitExceededError, match=message):
        grid_of(edited(xlsx(A=SMALL), SHEET, lambda xml: xml.replace(b'"A3"', b'"A400000"').replace(b'"B1"', b'"Z1"')))


def far_xlsx(place, part=SHEET):
    content = xlsx(A=SMALL, Notes=[["a"], [], [None, "b"]])
    return edited(content, part, lambda xml: xml.replace(b'r="B3"', b'r="%b"' % place))


def far_xls(beside=0, value="x", last=(65535, 255)):
    """With the far cell on the table's sheet, or on so many sheets beside it."""
    book = xlwt.Workbook()
    sheet = book.add_sheet("A")
    for row, cells in enumerate(SMALL):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell)
    others = [book.add_sheet(f"Far{number}") for number in range(beside)]
    for other in others:
        other.write(0, 0, value)
    for far in others or [sheet]:
        far.write(*last, value)
    return saved(book)


def far_rows(rows, columns):
    return (
        b'<table:table-row table:number-rows-repeated="%d"><table:table-cell/></table:table-row>'
        b'<table:table-row><table:table-cell table:number-columns-repeated="%d"/>'
        b'<table:table-cell office:value-type="string" office:string-value="x"/></table:table-row>'
    ) % (rows, columns)


def far_ods_beside():
    def add(xml):
        before, end, after = xml.rpartition(b"</table:table>")
        return before + far_rows(1_000_000, 78) + end + after

    return edited(ods(A=SMALL, Notes=[["a"]]), "content.xml", add)


def unplaced_xlsx():
    row = b'<row r="1000000">' + b"<c/>" * 78 + b"<c><v>1</v></c></row>"
    return edited(xlsx(A=SMALL), SHEET, lambda xml: xml.replace(b"</sheetData>", row + b"</sheetData>"))


def styled_xlsx():
    row = b'<row r="1048576"><c r="A1048576" s="0"/><c r="XFD1048576" s="0"></c></row></sheetData>'
    return edited(xlsx(A=SMALL), SHEET, lambda xml: xml.replace(b"</sheetData>", row).replace(b":B3", b":XFD1048576"))


def overstated_xls():
    true, declared = (struct.pack("<HHIIHH", 0x200, 14, 0, rows, 0, wide) for rows, wide in ((3, 2), (2**31, 60_000)))
    content = xls(A=SMALL)
    assert true in content
    return content.replace(true, declared)


def styled_ods():
    cells = b'<table:table-cell table:style-name="a" table:number-columns-repeated="16384"/>'
    return with_rows(b'<table:table-row table:number-rows-repeated="1048573">%b</table:table-row>' % cells)


# A new process, whose only child is the one that opens the workbook.
WITHOUT_CAP = """
import dataclasses, json, resource, sys
from lifetest_server.basics.errors import LimitExceededError
from lifetest_server.tables import limits, workbook
workbook._HAS_MEMORY_CAP = False
limits.WORKBOOK_MEMORY = dataclasses.replace(limits.WORKBOOK_MEMORY, most=int(sys.argv[1]))
try:
    outcome = workbook.workbook_grid(sys.stdin.buffer.read(), None).cells.tolist()
except LimitExceededError as error:
    outcome = str(error)
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
print(json.dumps([outcome, peak / 1e6]))
"""


def without_cap(content, most=1_500_000_000):
    """The cells or the refusal, and the megabytes that opening the workbook took."""
    pytest.importorskip("resource")
    command = [sys.executable, "-c", WITHOUT_CAP, str(most)]
    return json.loads(subprocess.run(command, input=content, stdout=subprocess.PIPE, check=True).stdout)


@pytest.mark.parametrize(
    ("make", "place", "limit"),
    [
        (lambda: far_xlsx(b"XFD1048576"), "XFD1048576", "file_columns"),
        (lambda: far_xlsx(b"CA1000000"), "CA1000000", "file_cells"),
        (unplaced_xlsx, "CA1000000", "file_cells"),
        (far_xls, "IV65536", "file_cells"),
        (lambda: with_rows(far_rows(999_996, 78)), "CA1000000", "file_cells"),
        (lambda: with_rows(far_rows(1_048_572, 16_383)), "XFD1048576", "file_columns"),
        (lambda: with_rows(far_rows(1_999_996, 1)), "B2000000", "file_rows"),
    ],
)
def test_a_far_cell_is_refused_before_it_takes_memory(make, place, limit):
    refusal, megabytes = without_cap(make())
    assert f"as far as {place}, " in refusal and f"`{limit}`" in refusal
    assert megabytes < 150


@pytest.mark.parametrize(
    "make",
    [
        lambda: far_xlsx(b"CA1000000", "xl/worksheets/sheet2.xml"),
        lambda: far_xls(beside=3),
        far_ods_beside,
        styled_xlsx,
        overstated_xls,
        styled_ods,
    ],
)
def test_far_cells_that_are_empty_or_on_another_sheet_cost_nothing(make):
    cells, megabytes = without_cap(make())
    assert cells == SMALL_READ
    assert megabytes < 150


def test_sheets_that_fit_only_one_at_a_time_are_parsed_so():
    cells, megabytes = without_cap(far_xls(beside=12, last=(4000, 255)))  # 32 MB each
    assert cells == SMALL_READ
    assert megabytes < 150


def test_memory_is_bounded_for_a_sheet_of_few_cells_too():
    cell = b'<table:table-cell office:value-type="string" office:string-value="%b"/>' % (b"x" * 100_000)
    content = with_rows(b'<table:table-row table:number-rows-repeated="8000">%b</table:table-row>' % cell)
    refusal, megabytes = without_cap(content, most=200_000_000)
    assert "`workbook_memory_bytes`" in refusal
    assert megabytes < 600


def test_the_ods_fixture_has_a_million_empty_rows_and_a_filter():
    xml = zipfile.ZipFile(FOLDER / "log.ods").read("content.xml")
    assert re.search(rb'number-rows-repeated="10\d{5}"', xml) and b'visibility="filter"' in xml


def test_the_process_loads_no_numpy():
    script = "import sys, lifetest_server.tables.workbook_process; sys.exit('numpy' in sys.modules)"
    subprocess.run([sys.executable, "-c", script], check=True)
