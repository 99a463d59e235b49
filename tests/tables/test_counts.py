"""Counts of failures. The expected values are the sheets' own cells."""

import pytest

from tests.support.refusals import refused


def rows(read):
    return [(unit.name, unit.failures, unit.exposure) for unit in read.units]


@pytest.mark.parametrize(
    ("sheet", "expected"),
    [
        (
            "Line 3\n\nMachine,Operating hours,Failures\nM1,4100,2\nM2,3900 h,0\nM3,10,7\nTotal,8010,9",
            [("M1", 2, 4100), ("M2", 0, 3900), ("M3", 7, 10)],
        ),
        ("Monat;Ausfälle;Betriebsstunden\nJan;2;700,5\nFeb;9;650", [("Jan", 2, 700.5), ("Feb", 9, 650)]),
        ("Unit,Age (years),Failures\nA,3,1\nB,4,2", [("A", 1, 3), ("B", 2, 4)]),
        ("Unit,Failures,Time in service\na,1,\nb,9,", [("a", 1, None), ("b", 9, None)]),
        ("2\n0", [("row 1", 2, None), ("row 2", 0, None)]),
    ],
)
def test_sheets_as_they_are_kept(client, sheet, expected):
    assert rows(client.read_counts(sheet.encode(), strict=True)) == expected


@pytest.mark.parametrize("header", ["Month", "Fleet size"])
def test_numbers_that_may_be_exposures_are_asked_about(client, header):
    sheet = f"{header},Failures\n11,2\n12,5\n1,1".encode()
    (doubt,) = client.read_counts(sheet).doubts
    assert "time in use" in doubt.message
    assert [unit.exposure for unit in client.read_counts(sheet, time_column=header, strict=True).units] == [11, 12, 1]


def test_what_is_no_count(client):
    with refused("holds no count"):
        client.read_counts(b"Unit,Failures\nA,1\nB,\nC,2")
    with refused("failures_column"):
        client.read_counts(b"Unit,Hours\nA,100\nB,250")
    assert client.read_counts(b"Unit,Cumulative failures\nA,1\nB,4").doubts


def test_a_file_gives_what_its_numbers_do(client, lifetest):
    sheet = "Unit,Hours,Failures\nA,100,2\nB,300,9\nC,200,0"
    typed = client.compare_counts([2, 9, 0], [100, 300, 200])
    assert client.compare_counts(client.read_counts(sheet.encode()).units).statistic == typed.statistic
    assert typed.summary[:40] in lifetest("counts", "-", stdin=sheet)
    assert "give a FILE" in lifetest("counts", exit_code=2)
