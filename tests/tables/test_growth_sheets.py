"""Sheets of growth tests as people keep them. The expected values are sums by hand."""

import pytest

from tests.support.refusals import refused


@pytest.mark.parametrize(
    ("text", "doubted"),
    [
        ("No,TBF (h)\n1,100\n2,40\n3,200", ["No"]),
        ("Failure,Hours\n1,100\n2,140\n3,340", ["Failure"]),
        ("Time between failures (h),Cumulative time (h)\n100,100\n40,140\n200,340", []),
        ("Date,TBF (h)\n2026-03-01,200\n2026-02-01,40\n2026-01-01,100", []),
        ("No,Machine,Date,TBF (h)\n1,A,2026-02-01,40\n2,A,2026-03-01,200\n3,A,2026-01-01,100", []),
    ],
)
def test_the_failures_of_one_unit(local, text, doubted):
    read = local.read_histories(text.encode())
    assert [list(it.failure_times) for it in read.histories] == [[100, 140, 340]]
    assert [doubt.column for doubt in read.doubts] == doubted


@pytest.mark.parametrize(
    ("text", "options", "doubts"),
    [
        ("Interval (h),Failures\n0-500,12\n500-900,6\n900-1500,5", {}, 0),
        ("From,To,Failures\n0,500,12\n501,900,6\n901,1500,5", {}, 0),
        ("Week,Hours,Failures\n1,500,12\n2,400,6\n3,600,5", {}, 1),
        ("Month,Test hours,Failures\nJan,500,12\nFeb,900,6\nMar,1500,5", {}, 1),
        ("Month,Cumulative hours,Failures\nJan,500,12\nFeb,900,6\nMar,1500,5", {}, 0),
        ("Hours,Failures\n500,12\n400,6\n600,5", {"times_between": True}, 0),
    ],
)
def test_counts_by_interval(local, text, options, doubts):
    read = local.read_histories(text.encode(), **options)
    assert (list(read.grouped.ends), list(read.grouped.failures)) == ([500, 900, 1500], [12, 6, 5])
    assert len(read.doubts) == doubts


def test_a_duration_beside_a_date_is_no_age(local):
    log = b"Machine,Date,Duration (h)\nA,2026-01-10,4\nA,2026-02-10,7"
    assert list(local.read_histories(log, start_date="2026-01-01").histories[0].failure_times) == [9, 40]
    with refused('row 2: "46024" in column "Date" is not a date'):
        local.read_histories(b"Machine,Date,Event\nA,46024,start\nA,46036,failure")


def test_running_hours_beside_the_number_of_the_week(client):
    read = client.read_histories(b"Week;Cum. test hours;Failures\n1;62,5;12\n2;100;6\n3;187;15")
    assert (list(read.grouped.ends), read.doubts) == ([62.5, 100, 187], [])
