"""Logs of repairs by date. The ages were counted on a calendar."""

import pytest

from tests.support.refusals import refused

BOTH = {"A": ([10, 45], 89), "B": ([], 58)}
LOGS = {
    "rows for the start and end": (
        "Machine,Date,Event\nA,2026-02-15,Repair\nA,2026-01-01,Installed\nB,2026-02-01,Start\nA,2026-01-11,Failure\n"
        "A,2026-03-31,End\nB,2026-03-31,End\n",
        {},
    ),
    "a column of starts": (
        "Asset;Installed;Failure date;Remarks\nA;01.01.2026;11.01.2026;seal\nA;;15.02.2026;belt\nB;01.02.2026;;\n",
        {"end_date": "2026-03-31"},
    ),
    "columns of starts and ends": (
        "Unit,Start date,Date,Observed until\nA,1/1/2026,1/11/2026,3/31/2026\nA,1/1/2026,2/15/2026,3/31/2026\n"
        "B,2/1/2026,,3/31/2026\n",
        {},
    ),
}


def histories(read):
    return {history.unit: (history.failure_times, history.end) for history in read.histories}


@pytest.mark.parametrize("layout", LOGS)
def test_layouts(local, layout):
    text, options = LOGS[layout]
    read = local.read_histories(text.encode(), **options)
    assert (histories(read), read.time_unit) == (BOTH, "days")


def test_one_unit_with_times_of_day(local):
    log = b"Date,Time\n2026-01-02,06:00\n2026-01-03,18:30\n"
    with refused("row 2.*has no start.*`start_date`"):
        local.read_histories(log)
    read = local.read_histories(log, start_date="2026-01-01", end_date="2026-01-05", date_unit="hours")
    assert histories(read) == {"1": (pytest.approx([30, 66.5]), 96)}


def test_ages_are_preferred_to_dates(local):
    read = local.read_histories(b"Unit,Date,Hours\nA,2026-01-11,120\nA,2026-02-15,500\n")
    assert histories(read) == {"A": ([120, 500], None)}


def test_impossible_dates_are_named(local):
    log = b"Unit,Date\nA,2026-01-11\nA,2026-02-15\n"
    with refused("row 2.*before its unit's start"):
        local.read_histories(log, start_date="2026-02-01")
    with refused("row 3.*after its unit's end"):
        local.read_histories(log, start_date="2026-01-01", end_date="2026-02-01")
    with refused('row 3.*second start of unit "A"'):
        local.read_histories(b"Unit,Installed,Date\nA,2026-01-01,2026-01-11\nA,2026-01-02,2026-02-15\n")


def test_a_log_without_an_end_asks_for_one(local):
    log = b"Unit,Installed,Failure date\nA,2026-01-01,2026-01-11\n"
    assert any("set `end_date`" in note for note in local.read_histories(log).notes)
    with refused('row 3.*unit "B" with no failure and no end.*`end_date`'):
        local.read_histories(log + b"B,2026-02-01,\n")


def test_an_hour_meter_beside_the_date_gives_the_ages(local):
    log = b"Machine,Date,Hour meter\nA,2026-01-01,100\nA,2026-02-01,300\nA,2026-04-01,450"
    assert list(local.read_histories(log).histories[0].failure_times) == [100, 300, 450]
    log = b"Date,Hour meter,Iron\n2026-01-01,100,4\n2026-02-01,300,7\n2026-04-01,450,9"
    assert list(local.read_measurements(log, one_unit=True).paths[0].times) == [100, 300, 450]
