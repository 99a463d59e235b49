"""Limits, speed, and files that are not files."""

import subprocess
import sys
import time

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lifetest import LifetestError
from lifetest_server.tables import limits
from tests.support.refusals import refused
from tests.tables.files import CLEAN, edited, ods, xls, xlsx

SMALL = [["time", "status"], [5, "F"], [7, "S"]]
SHEET = "xl/worksheets/sheet1.xml"


@pytest.mark.parametrize(
    ("make", "limit"),
    [
        (lambda: b"1" * (limits.FILE_BYTES.most + 1), "file_bytes"),
        (lambda: b"1\n" * (limits.FILE_ROWS.most + 1), "file_rows"),
        (lambda: b"1," * (limits.FILE_COLUMNS.most + 1), "file_columns"),
        (lambda: b"1,1\n" * 10_000 + b"1," * 1000, "file_cells"),
        (lambda: edited(xlsx(A=SMALL), SHEET, lambda _: bytes(limits.UNPACKED_BYTES.most)), "workbook_unpacked_bytes"),
        (lambda: edited(xlsx(A=SMALL), SHEET, lambda xml: xml.replace(b'"B3"', b'"Z400000"')), "file_cells"),
        (lambda: edited(xlsx(A=SMALL), SHEET, lambda xml: xml.replace(b'"B3"', b'"XFD1048576"')), "file_columns"),
        (lambda: edited(xlsx(A=SMALL), SHEET, lambda xml: xml.replace(b'"B3"', b'"CA1000000"')), "file_cells"),
    ],
)
def test_a_limit_is_named(client, make, limit):
    with refused(f"the limit `{limit}", "LIMIT_EXCEEDED"):
        client.read_life_data(make())


def test_repeated_rows_and_cells_are_refused(client):
    def repeat(xml):
        xml = xml.replace(b"<table:table-row", b'<table:table-row table:number-rows-repeated="300000"')
        return xml.replace(b"<table:table-cell", b'<table:table-cell table:number-columns-repeated="8000"')

    with refused("16,000 columns; the limit `file_columns`", "LIMIT_EXCEEDED"):
        client.read_life_data(edited(ods(A=SMALL), "content.xml", repeat))


def test_a_million_rows_take_seconds(client):
    content = ("time,status\n" + "".join(f"{row / 4},{row % 2}\n" for row in range(1, 1_000_001))).encode()
    start = time.monotonic()
    assert client.read_life_data(content).summary.startswith("1,000,000 units: 500,000 failures")
    assert time.monotonic() - start < 20


def test_a_clean_file_loads_no_slow_module():
    script = (
        "import sys, lifetest_server\n"
        f"with lifetest_server.local() as client: client.read_life_data({CLEAN!r})\n"
        "print([name for name in ('pandas', 'scipy.stats', 'python_calamine') if name in sys.modules])"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout == "[]\n"


@st.composite
def mutated(draw, originals):
    content = bytearray(draw(st.sampled_from(originals)))
    for _ in range(draw(st.integers(1, 4))):
        place, piece = draw(st.integers(0, len(content))), draw(st.binary(max_size=4))
        content[place : place + draw(st.sampled_from([0, 1, len(piece)]))] = piece
    return bytes(content)


HEADERS = st.sampled_from(
    [
        *("time", "Time (h)", "status", "censored", "failed", "failures", "suspensions", "survivors", "count", "n"),
        *("lower", "upper", "entry", "start", "end", "unit", "value", "temp", "x", "", "failure time"),
    ]
)
CELLS = st.sampled_from(
    [
        *("0", "1", "2", "5", "7.5", "1,200", "-3", "", "F", "S", "9+", "<4", "1-2", "inf", "-inf", "NA", "1e200"),
        *("2024-01-02", "1/2/24", "2024-01-02T00:00Z", "3 h", "1:30", '"', "Total", "٣"),
    ]
)
COLUMN_OPTIONS = [f"{role}_column" for role in ("time", "status", "lower", "failures", "survivors", "end", "unit")]
OPTIONS = st.dictionaries(
    st.sampled_from([*COLUMN_OPTIONS, "header_row", "total_units"]), st.integers(0, 3), max_size=2
)


@st.composite
def tables(draw):
    width = draw(st.integers(1, 4))
    rows = [
        draw(st.lists(cells, min_size=width, max_size=width)) for cells in [HEADERS, *[CELLS] * draw(st.integers(1, 3))]
    ]
    return "\n".join(map(draw(st.sampled_from(";,\t ")).join, rows)).encode()


def assert_read_or_refused(read, content, **options):
    try:
        outcome = read(content, **options).summary
    except LifetestError as error:
        outcome = error.reason
    assert outcome in ("INVALID_ARGUMENT", "LIMIT_EXCEEDED") or outcome[0].isdigit()


@pytest.mark.parametrize("examples", [100, pytest.param(500, marks=pytest.mark.slow)])
def test_any_text_is_read_or_refused(client, examples):
    @settings(max_examples=examples)
    @given(
        content=st.binary(max_size=100) | mutated([CLEAN, CLEAN.decode().encode("utf-16")]) | tables(), options=OPTIONS
    )
    def check(content, options):
        for read in (client.read_life_data, client.read_histories, client.read_measurements):
            assert_read_or_refused(read, content)
            assert_read_or_refused(read, content, **options)

    check()


@settings(max_examples=40)
@given(content=mutated([xlsx(A=SMALL), xls(A=SMALL), ods(A=SMALL)]))
def test_any_damaged_workbook_is_read_or_refused(client, content):
    assert_read_or_refused(client.read_life_data, content)
