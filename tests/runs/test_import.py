"""Sheets of events and readings. Every figure is worked out by hand."""

import io
from datetime import date, datetime, time

import openpyxl
import pytest
from pytest import approx

from tests.runs.test_clocks import BERLIN, dated, hours, reading
from tests.runs.test_run_service import failure
from tests.support.reference import VALUES
from tests.support.refusals import refused

WEEK_1 = "Date,Serial,Hours,Status\n2026-03-09,A1,100,OK\n2026-03-09,A2,120,OK\n"
WEEK_2 = "2026-03-16,A1,150,Failed\n2026-03-16,A2,260,OK\n"


def workbook(*rows):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(file)
    return file.getvalue()


@pytest.fixture
def run(client):
    return client.start_run(
        units=["A1", "A2"], scheme="R", clock="meters", time_unit="h", started_at="2026-03-02", **BERLIN
    )


def test_a_plain_log(client):
    run = client.start_run(units=10, scheme="R")
    imported = client.import_events(run.id, VALUES / "files/event_log.csv")
    assert imported.summary.startswith("The sheet holds 2 failures, 1 clock reading. 3 events were added.")
    assert (imported.recorded.total_time, imported.doubts, imported.events[1].mode) == (12000, [], "bearing")


@pytest.mark.parametrize(
    "sheet",
    [
        WEEK_1 + WEEK_2,
        "Datum;S/N;Hour meter;Result\n16.3.2026;a2;260,0;\n16.3.2026;a1;150,0;F\n9.3.26;a2;120;\n9.3.26;a1;100;\n",
        "Weekly read-out, stand 4\n\nDate,A1,A2,Chamber temp\n2026-03-09,100,120,85\n2026-03-16,150 F,260,85\n",
        "Date\tUnit A1 (h)\tUnit A2 (h)\n9 Mar 2026\t100\t120\n16 Mar 2026\t150 (failed)\t260 h\n23 Mar 2026\tF\t-\n",
        "Serial,2026-03-09,2026-03-16\nA1,100,F 150\nA2,120,260\n",
        workbook(["Date", "A1", "A2"], [date(2026, 3, 9), 100, 120], [date(2026, 3, 16), "150F", 260]),
        "Serial,Date,Hours,Failed\nA1,2026-03-09,100,no\nA1,2026-03-16,150,yes\nA2,2026-03-09,120,no\nA2,2026-03-16,260,no",
    ],
    ids=range(7),
)
def test_one_lab_in_many_layouts(client, run, sheet):
    imported = client.import_events(run.id, sheet if isinstance(sheet, bytes) else sheet.encode())
    assert (hours(client, run), imported.doubts) == ({"A1": 150, "A2": 260}, [])
    # It was found at the second read-out, half a week's hours on, so A2 is taken halfway between its readings.
    assert client.get_run(run.id).failure_totals == approx([150 + 190])


@pytest.mark.parametrize(
    "sheet", ["Week,1,2,3\n1,100,90,80\n2,200,170 F,190\n", "Unit,Week 1,Week 2\n1,100,200\n2,90,170 F\n3,80,190\n"]
)
def test_numbered_units_and_undated_weeks(client, sheet):
    run = client.start_run(units=3, clock="meters")
    assert not client.import_events(run.id, sheet.encode()).doubts
    assert hours(client, run) == {"1": 200, "2": 170, "3": 190}
    assert [e.kind for e in client.list_events(run.id).events] == ["reading"] * 3 + ["failure"] + ["reading"] * 2


def test_a_calendar_log_with_the_time_of_day_apart(client):
    run = client.start_run(units=["U1", "U2"], clock="calendar", started_at="2026-03-27T08:00", **BERLIN)
    sheet = workbook(
        ["Date", "Time", "Unit", "Event", "Relevant", "Remark"],
        [datetime(2026, 3, 27), time(18), "all", "Stopped", None, "weekend"],
        [datetime(2026, 3, 30), time(6), None, "Resumed"],
        [datetime(2026, 3, 30), time(9, 30), "U2", "Failure", "no", "loose cable"],
    )
    assert client.import_events(run.id, sheet).recorded.total_time == 27
    assert client.get_run(run.id).non_relevant_count == 1


def test_trials(client):
    run = client.start_run(pass_fail=True)
    client.import_events(run.id, b"Trial,Result\n1,pass\n2,fail\n3,OK\n")
    assert (client.get_run(run.id).trials, client.get_run(run.id).failure_count) == (3, 1)


def test_a_preview_stores_nothing_and_a_repeat_adds_only_new_rows(client, run):
    preview = client.import_events(run.id, WEEK_1.encode(), validate_only=True)
    assert (preview.added, preview.recorded.total_time, client.get_run(run.id).sequence) == (2, 220, 0)
    assert [column.role for column in preview.preview.columns] == ["date", "unit", "time", "status"]
    week_3 = "2026-03-23,A1,150,Failed\n2026-03-23,A2,400,OK\n"
    header = WEEK_1.partition("\n")[0] + "\n"
    sheets = [WEEK_1, WEEK_1, WEEK_1 + WEEK_2, WEEK_1 + WEEK_2, header + WEEK_2 + week_3, WEEK_1 + WEEK_2 + week_3]
    counts = [(i.added, i.repeated) for i in (client.import_events(run.id, sheet.encode()) for sheet in sheets)]
    assert counts == [(2, 0), (0, 2), (2, 2), (0, 4), (2, 2), (0, 6)]
    assert client.get_run(run.id).failure_count == 1


def test_a_failure_that_was_logged_by_hand_is_not_doubled(client, run):
    client.import_events(run.id, WEEK_1.encode())
    client.record(run.id, **failure("A1", 150, at="2026-03-12T14:10"))
    imported = client.import_events(run.id, (WEEK_1 + WEEK_2).encode())
    assert (imported.added, imported.recorded.failure_count) == (1, 1)


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("A2,260", "A2,206", "its time was 260 and is now 206"),
        ("A1,150", "A1,155", "its time was 150 and is now 155"),
        ("150,Failed", "150,OK", "its kind was 'failure' and is now 'reading'"),
        ("260,OK", "260,Failed", "its kind was 'reading' and is now 'failure'"),
        ("2026-03-09,A1", "2026-03-10,A1", "its date was 2026-03-09 and is now 2026-03-10"),
    ],
)
def test_a_changed_row_is_reported_and_can_be_corrected(client, run, old, new, said):
    client.import_events(run.id, (WEEK_1 + WEEK_2).encode())
    sheet = ((WEEK_1 + WEEK_2).replace(old, new) + "2026-03-23,A2,400,OK\n").encode()
    (changed,) = client.import_events(run.id, sheet, validate_only=True).changed
    assert said in changed.message and new in sheet.decode().splitlines()[changed.row - 1]
    with refused("`changed_rows` to correct", "ID_CONFLICT"):
        client.import_events(run.id, sheet)
    assert client.get_run(run.id).sequence == 4
    assert client.import_events(run.id, sheet, changed_rows="ignore", validate_only=True).added == 1
    client.import_events(run.id, sheet, changed_rows="correct")
    assert client.import_events(run.id, sheet).added == 0
    fresh = client.start_run(units=["A1", "A2"], scheme="R", clock="meters", **BERLIN)
    client.import_events(fresh.id, sheet)
    assert client.get_run(run.id).unit_records == client.get_run(fresh.id).unit_records


def test_a_changed_row_of_an_undated_log(client):
    run, sheet = client.start_run(units=10, scheme="R"), (VALUES / "files/event_log.csv").read_bytes()
    client.import_events(run.id, sheet)
    for old, new in ((b"410", b"415"), (b"failure,5", b"failure,6"), (b"seal", b"gasket"), (b"1200", b"1250")):
        assert len(client.import_events(run.id, sheet.replace(old, new), validate_only=True).changed) == 1
    assert client.import_events(run.id, b"kind,unit,time\nfailure,3,1500\nclock,,1600\n").added == 2


def test_a_row_that_was_voided_stays_void(client, run):
    first = client.import_events(run.id, (WEEK_1 + WEEK_2).encode()).events[2]
    client.record(run.id, kind="void", voids=first.event_id, note="wrong stand")
    again = client.import_events(run.id, (WEEK_1 + WEEK_2).encode())
    assert (again.added, again.recorded.failure_count) == (0, 0) and any("void" in note for note in again.notes)


@pytest.mark.parametrize(
    ("row", "message", "reason"),
    [
        ("2026-03-16,A7,150,OK", "row 4: 'A7' is not one of this run's units", "IMPOSSIBLE_EVENT"),
        ("2026-03-16,A1,90,OK", "row [24]: the meter of unit A1 would run backwards", "IMPOSSIBLE_EVENT"),
        ("2999-03-16,A1,150,OK", "row 4: .* in the future", "INVALID_ARGUMENT"),
        ("2026-03-16,A1,150,smoking", 'row 4: "smoking" in column "Status" is not an event', "INVALID_ARGUMENT"),
        ("2026-03-16,A1,,Failed", "row 4: time is required", "IMPOSSIBLE_EVENT"),
    ],
)
def test_one_bad_row_imports_nothing(client, run, row, message, reason):
    with refused(message, reason):
        client.import_events(run.id, (WEEK_1 + row).encode())
    assert client.get_run(run.id).sequence == 0


def test_readings_do_not_go_into_a_shared_clock_nor_cycles_into_hours(client, run):
    with refused("row 2: a reading is of one unit's meter", "IMPOSSIBLE_EVENT"):
        client.import_events(client.start_run(units=["A1", "A2"]).id, WEEK_1.encode())
    with refused('in "cycles", but the run\'s in "h"'):
        client.import_events(run.id, WEEK_1.replace("Hours", "Cycles").encode())


def test_meters_that_came_with_hours_on_them(client, run):
    sheet = b"Date,A1,A2\n2026-03-02,12400,310\n2026-03-09,12500,430\n"
    with refused("`opening_readings`"):
        client.import_events(run.id, sheet)
    assert client.import_events(run.id, sheet, opening_readings=True).recorded.total_time == 220
    assert client.import_events(run.id, sheet + b"2026-03-16,12600,440\n").recorded.total_time == 330


@pytest.mark.parametrize(
    ("sheet", "column"),
    [
        ("Serial,Hours,Remark\nA1,100,no failure\nA2,90,failed on Tuesday\n", "Remark"),
        ("Serial,Hours,Stav\nA1,100,bezi\nA2,90,porucha\n", "Stav"),
        ("Date,A1,A2,A33\n2026-03-09,100,120,90\n", "A33"),
    ],
)
def test_what_is_set_aside_is_a_doubt(client, run, sheet, column):
    (doubt,) = client.import_events(run.id, sheet.encode(), validate_only=True).doubts
    assert doubt.column == column
    with refused(column):
        client.import_events(run.id, sheet.encode(), strict=True)
    assert not client.import_events(run.id, sheet.encode(), strict=True, other_columns=[column]).doubts


@pytest.mark.parametrize("clock", ["shared", "meters", "calendar"])
def test_an_export_imports_into_a_fresh_run_with_the_same_verdict(client, clock):
    plan = client.evaluate_plan(accept_times=[300, 420, 600], reject_times=[None, 5, 60], rejectable_mtbf=200)
    start = {"units": ["=A", "007"], "clock": clock, "started_at": "2026-03-27T00:00", **BERLIN}

    def at(kind, day, unit=None, **more):
        meter = None if clock == "calendar" or (clock == "meters" and not unit) else 24.0 * day + 1 / 3
        return dated(kind, f"2026-04-{day:02}T00:00", unit, time=meter, **more)

    log = [at("failure", 2, "=A", event_id="x", note='-"так",\n@2', replacement="+B"), at("pause", 3), at("resume", 4)]
    log += [at("failure", 5, "007", event_id="y"), at("failure", 6, "007", event_id="z", mode="none")]
    log += [{"kind": "void", "voids": "y", "note": "twice"}]
    log += [{"kind": "reclassify", "reclassifies": "z", "relevant": False, "note": "rig", "operator": "board"}]
    log += [reading("007", 700), reading("+B", 90)] if clock == "meters" else [at("clock", 20)]
    first, second = (client.start_run(plan, **start) for _ in range(2))
    for entry in log:
        client.record(first.id, **entry)
    export = client.export_run(first.id).csv.encode()
    assert (client.import_events(second.id, export).added, client.import_events(first.id, export).added) == (
        len(log),
        0,
    )
    first, second = client.get_run(first.id), client.get_run(second.id)
    assert (second.verdict, second.decision, second.unit_records) == ("accept", first.decision, first.unit_records)
    for one, other in zip(*(client.list_events(run.id).to_dict()["events"] for run in (first, second)), strict=True):
        assert one | {"recorded_at": ""} == other | {"recorded_at": ""}


def test_an_export_of_the_released_format(client):
    run = client.start_run(units=10, scheme="R")
    imported = client.import_events(run.id, VALUES / "files/run_export.csv")
    assert (imported.recorded.failure_count, imported.recorded.total_time) == (3, 12000)
    header = (VALUES / "files/run_export.csv").read_text().splitlines()[0]
    assert client.export_run(run.id).csv.splitlines()[0] == header


def test_on_the_command_line(lifetest, tmp_path):
    database, sheet = ["--database", tmp_path / "runs.db"], tmp_path / "week.csv"
    sheet.write_text(WEEK_1)
    lifetest("run", "start", "--run-id", "r", "--serial-numbers", "A1,A2", "--clock", "meters", *database)
    assert "2 events would be added" in lifetest("run", "import", "r", sheet, "--validate-only", *database)
    assert "2 events were added" in lifetest("run", "import", "r", "-", *database, stdin=WEEK_1)
    sheet.write_text(WEEK_1.replace("120", "125"))
    assert "--changed-rows to correct" in lifetest("run", "import", "r", sheet, *database, exit_code=1)
    lifetest("run", "record", "r", "--kind", "failure", "--unit", "A1", "--time", 110, "--not-relevant", *database)
    assert lifetest("run", "verify", "r", *database).startswith("Intact")
    assert "never had" in lifetest("run", "verify", "r", "--expected-hash", "0" * 16, *database, exit_code=1)
