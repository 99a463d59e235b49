"""Warranty charts and lists as people keep them. The counts are worked by hand."""

import io
from datetime import datetime

import openpyxl
import pytest

from tests.support.refusals import refused

COUNTS = [(100, [3, 3, 5]), (140, [2, 4]), (150, [4])]
SALES = "Date sold,Quantity\n2026-01-05,60\n2026-01-20,40\n2026-02-11,140\n2026-03-30,150\n"
RETURNS = (
    "Sale date,Return date,Qty\n2026-01-05,2026-01-30,3\n2026-01-20,2026-02-02,3\n2026-01-05,2026-03-15,5\n"
    "2026-02-11,2026-02-27,2\n2026-02-11,2026-03-01,4\n2026-03-30,2026-03-31,4\n"
)


def counts(read):
    return [(shipment.units, shipment.returns) for shipment in read.shipments]


def workbook(**sheets):
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(content)
    return content.getvalue()


@pytest.mark.parametrize(
    ("text", "starts_next"),
    [
        ("Month,Shipped,Jul,Aug,Sep\n6,100,3,3,5\n7,140,,2,4\n8,150,,,4", True),
        ("Month,Shipped,Dec,Jan,Feb\nNovember,100,3,3,5\nDecember,140,0,2,4\nJanuary,150,0,0,4", True),
        ("Month,Units sold,Jan-26,Feb-26,Mar-26\nJan-26,100,3,3,5\nFeb-26,140,-,2,4\nMar-26,150,-,-,4", False),
        ("Monat;Verkauft;01/2026;02/2026;03/2026\n01/2026;100;3;3;5\n02/2026;140;;2;4\n03/2026;150;;;4", False),
        (
            "Pump returns\n\nMonth,Shipped,2026-01,2026-02,2026-03,Total,Rate %\n2026-01,100,3,3,5,11,11\n"
            "2026-02,140,,2,4,6,4.3\n2026-03,150,,,4,4,2.7\nTotal,390,3,5,13,21,5.4",
            False,
        ),
        ("Month,Shipped,Mar,Feb,Jan\nJan,100,5,3,3\nFeb,140,4,2,\nMar,150,4,,", False),
        ("Month,Shipped,Jan,Feb,Mar,Apr,May\nJan,100,3,3,5,,\nFeb,140,,2,4,,\nMar,150,,,4,,", False),
        ("Month,Shipped,Jan,Feb,Mar,Apr\nJan,100,,3,3,5\nFeb,140,,,2,4\nMar,150,,,,4", True),
        ("Month,Shipped,Returned,1,2,3\nJan,100,11,3,3,5\nFeb,140,6,2,4,\nMar,150,4,4,,", False),
        ("Lot,Shipped,1,2,3\nA,100,3,3,5\nB,140,2,4,\nC,150,4,,", False),
        ("Lot,Shipped,0,1,2\nA,100,3,3,5\nB,140,2,4,0\nC,150,4,0,0", False),
        ("Quarter,Sales,Q1,Q2,Q3\nQ1,100,3,3,5\nQ2,140,,2,4\nQ3,150,,,4", False),
        ("Shipment,Shipped,Period 2,Period 3,Period 4\nPeriod 1,100,3,3,5\nPeriod 2,140,,2,4\nPeriod 3,150,,,4", True),
        ("Month,Shipped,Month 1,Month 2,Month 3\nMonth 1,100,3,3,5\nMonth 2,140,2,4,\nMonth 3,150,4,,", False),
        ("Cumulative returns\nMonth,Shipped,Jan,Feb,Mar\nJan,100,3,6,11\nFeb,140,,2,6\nMar,150,,,4", False),
    ],
)
def test_charts(client, text, starts_next):
    read = client.read_warranty(text.encode(), strict=True)
    assert (counts(read), read.returns_start_next) == (COUNTS, starts_next)


def test_a_workbook_headed_by_dates_with_a_month_that_shipped_nothing(client):
    months = [datetime(2026, month, 1) for month in (1, 2, 3)]
    rows = [["Month", "Shipped", *months], [months[2], 150, None, None, 4], [months[0], 100, 3, None, 5]]
    read = client.read_warranty(workbook(Chart=rows), strict=True)
    assert counts(read) == [(150, [4]), (100, [3, 0, 5])] and read.time_unit == "months"


def test_two_lists_in_two_files_or_two_sheets(client, lifetest, tmp_path):
    assert counts(client.read_warranty(SALES.encode(), RETURNS.encode(), end_date="2026-03-31", strict=True)) == COUNTS
    sheets = {
        name: [line.split(",") for line in text.splitlines()] for name, text in (("Sales", SALES), ("Returns", RETURNS))
    }
    read = client.read_warranty(workbook(**sheets))
    assert counts(read) == COUNTS and [doubt.choices[0].options.end_date for doubt in read.doubts] == ["2026-03-31"]
    for name, text in (("s.csv", SALES), ("r.csv", RETURNS)):
        (tmp_path / name).write_text(text)
    printed = lifetest("warranty", str(tmp_path / "s.csv"), "--returns", str(tmp_path / "r.csv"), "--periods", "1")
    assert "14.14 returns are expected in the next month" in printed


def test_units_by_serial_number_and_a_month_that_is_not_over(client):
    sales = b"Serial,Sold\nA1,05.01.2026\nA2,19.01.2026\nA3,02.02.2026\nA4,03.03.2026"
    read = client.read_warranty(sales, b"Serial,Date\nA2,20.02.2026\nA3,10.03.2026", end_date="2026-03-12")
    assert counts(read) == [(2, [0, 1]), (1, [0])] and "later than 2026-02, the last whole month: 1 return" in str(
        read.notes
    )
    one = client.read_warranty(b"Serial,Sold,Returned\nA1,2026-01-05,\nA2,2026-01-19,2026-02-20", end_date="2026-02-28")
    assert counts(one) == [(2, [0, 1])]


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        (
            "Month,Shipped,Jan,Feb,Mar\nJan,10,3,3,5\nFeb,140,,2,4",
            r'row 2: "5" in column "Mar" takes the returns above',
        ),
        ("Month,Shipped,Jan,Feb,Mar\nJan,99,3,3,5\nMar,140,,2,4", r'row 3: "2" in column "Feb" is a return before'),
        ("Month,Shipped,Jan,Feb,Mar\nJan,99,3,2.5,5", "not a whole number of units"),
        ("Sold,Returned\n2026-02-05,2026-01-30\n2026-02-06,", "row 2.*is a return before its sale"),
        (SALES, "lists sales but no returns"),
    ],
)
def test_bad_cells_are_named(client, text, problem):
    with refused(problem):
        client.read_warranty(text.encode())


def test_counts_that_never_fall_may_be_running_totals(client):
    rows = [f"L{row},900," + "," * row + ",".join(str(4 * age + 3) for age in range(6 - row)) for row in range(6)]
    (doubt,) = client.read_warranty("\n".join(["Lot,Shipped,a,b,c,d,e,f", *rows]).encode()).doubts
    assert doubt.choices[1].outcome.endswith("with 78 returns")


def test_ages_follow_the_shipments_months_and_a_stray_column_is_doubted(client):
    read = client.read_warranty(b"Month,Shipped,Price,1,2,3\n2026-03,150,19,4,,\n2026-01,100,19,3,3,5")
    assert counts(read) == [(150, [4]), (100, [3, 3, 5])] and [doubt.column for doubt in read.doubts] == ["Price"]


def test_lots_are_placed_by_a_column_of_their_months(local):
    chart = b"Month,Lot,Shipped,Jan,Feb,Mar\nJan,A,100,3,3,5\nJan,B,80,1,0,2\nMar,C,150,,,4\n"
    read = local.read_warranty(chart)
    assert counts(read) == [(100, [3, 3, 5]), (80, [1, 0, 2]), (150, [4])]
    assert [shipment.name for shipment in read.shipments] == ["A", "B", "C"]


def test_numbered_periods_take_the_stated_unit(local):
    chart = b"Shipment,Shipped,Period 1,Period 2\nPeriod 1,100,3,3\nPeriod 2,140,,2\n"
    assert local.read_warranty(chart, time_unit="weeks").time_unit == "weeks"


@pytest.mark.parametrize(
    ("labels", "unit"),
    [
        ("2026-01-05 2026-01-12 2026-01-19", "weeks"),
        ("05/01/2026 12/01/2026 19/01/2026", "weeks"),
        ("2026-W53 2027-W01 2027-W02", "weeks"),
        ("Q4/25 Q1/26 Q2/26", "quarters"),
        ("2025-10-01 2026-01-01 2026-04-01", "quarters"),
        ("2023 2024 2025", "years"),
    ],
)
@pytest.mark.parametrize(
    "chart",
    [
        "When,Sold,{0},{1},{2}\n{0},100,3,3,5\n{1},140,,2,4\n{2},150,,,4",
        "When,Sold,{2},{1},{0}\n{2},150,4,,\n{0},100,5,3,3",
        "When,Sold,1,2,3\n{0},100,3,3,5\n{2},150,4,,",
        "When,{0},{1},{2},Sold\n{0},3,3,5,100\n{2},,,4,150",
    ],
)
def test_periods_other_than_months_place_their_shipments(local, labels, unit, chart):
    read = local.read_warranty(chart.format(*labels.split()).encode(), strict=True)
    assert sorted(counts(read)) == [it for it in COUNTS if str(it[0]) in chart] and read.time_unit == unit


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("Month,Sold,Jan,Feb,Apr\nJan,100,3,3,5\nFeb,140,,2,4", 'column "Apr" does not follow "Feb"'),
        ("Month,Sold,1 MIS,2 MIS,4 MIS\nJan,100,3,3,5", 'column "4 MIS" does not follow "2 MIS"'),
        ("Lot,Sold,1,2,3,4\nA,100,3,3,5,1\nB,140,2,4,,", 'row 3: the empty cell in column "3" is one of this'),
        ("Month,Sold,Jan-26,Apr-26\nJan-26,100,3,3\nFeb-26,140,1,2", "columns of quarters"),
        ("Month,Sold,Week 1,Week 2\nJan,100,3,3\nFeb,140,1,", "the columns count weeks, but the shipments months"),
        ("Month,Sold,Jan,Feb\nJan,100,3,3\nFeb,tbd,,2", 'row 3: "tbd" in column "Sold"'),
        ("Month,Volume,1,2\nJan,100,3,3\nFeb,140,2,", '"Volume", "1", "2" is known to be the count'),
        ("Month,Jan,Feb\nShipped,100,140\nJan,3,\nFeb,3,2", "turn the table"),
        ("Sale date,Shipped,Return date,Returns\n2026-01-01,100,2026-01-09,3", "counts both sales and returns"),
        ("Date sold,Quantity\n46027,60", '"46027" in column "Date sold" is not a date'),
    ],
)
def test_a_layout_that_would_be_misread_is_refused(local, text, problem):
    with refused(problem):
        local.read_warranty(text.encode())


def test_only_a_count_counts_in_a_list(local):
    def read(sales, returns):
        return counts(local.read_warranty(sales.encode(), returns.encode(), end_date="2026-03-31", strict=True))

    assert read(SALES.replace(",60", ",60 pcs"), RETURNS) == COUNTS
    with refused('row 3: in the list of returns, "#REF!" in column "Qty" .* or delete the row$'):
        read(SALES, RETURNS.replace("02-02,3", "02-02,#REF!"))
    claims = "Claim no,Sale date,Return date,Claim cost\n17,2026-01-05,2026-01-30,18\n21,2026-01-05,2026-02-03,9"
    assert read(SALES, claims)[0] == (100, [1, 1, 0])
    by_month = "Month sold,Month returned,Qty\n2026-01,2026-02,3\n2026-02,2026-02,1"
    assert read("Month,Sold\n2026-01,100\n2026-02,140", by_month) == [(100, [0, 3, 0]), (140, [1, 0])]


def test_a_serial_number_in_two_rows(local):
    with refused('row 2: in the list of returns, "A1" in column "Serial" was sold on 2026-01-05 and on'):
        local.read_warranty(b"Serial,Sold\nA1,2026-01-05\nA1,2026-02-19", b"Serial,Date\nA1,2026-02-20")
    twice = b"Serial,Sold,Returned\nA1,2026-01-05,2026-02-01\nA1,2026-01-05,2026-03-01"
    assert [doubt.column for doubt in local.read_warranty(twice, end_date="2026-03-31").doubts] == ["Serial"]


@pytest.mark.parametrize("mark", ",.")
def test_a_shipments_size_has_no_decimals(local, mark):
    chart = f"Month\tShipped\t1\t2\n2026-01-01\t1{mark}250\t3\t3\n2026-02-01\t2{mark}000\t2\t"
    read = local.read_warranty(chart.encode())
    assert [(it.name, it.units) for it in read.shipments] == [("2026-01", 1250), ("2026-02", 2000)]


def test_lots_that_look_like_years(local):
    read = local.read_warranty(b"Lot,Sold,Jan,Feb,Mar\n2011,100,3,3,5\n2012,140,,2,4\n2013,150,,,4")
    assert counts(read) == COUNTS and read.time_unit != "years"
