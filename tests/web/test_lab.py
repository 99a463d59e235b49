"""A lab's work on a run in Chromium: meters, dates and weekly sheets."""

import io
import re
from datetime import datetime

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.presentation.reading import NEED, Report
from tests.web.steps import MARKUP, enter, forgive, lose_an_answer, press, region, result, saved


def dialog(page, name):
    return page.get_by_role("dialog", name=name, exact=True)


def log(page, what, texts):
    form = region(page, "Log an event")
    form.get_by_label("What happened").select_option(label=what)
    enter(form, texts)
    press(form, "Log event")


def logged(page, sequence):
    expect(page.get_by_text(f"Logged as event {sequence}.")).to_be_visible()


def choose_sheet(page, name, content):
    press(page, "Import a sheet")
    page.get_by_label("drop a file").set_input_files({"name": name, "mimeType": "text/plain", "buffer": content})
    return dialog(page, "Import a sheet")


def drop(page, text):
    files = page.evaluate_handle(
        "text => { const files = new DataTransfer(); files.items.add(new File([text], 'a.csv')); return files }", text
    )
    page.locator("main").dispatch_event("drop", {"dataTransfer": files})


def workbook(rows):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(file)
    return file.getvalue()


def unit_cells(page, unit):
    return region(page, "Units").get_by_role("row", name=re.compile(f"^{unit} ")).get_by_role("cell")


@pytest.mark.slow
def test_the_whole_job(page, site_client, tmp_path):
    # No failure in 250 ln(10) = 575.6 unit-hours shows an MTBF of 250 h with 90% confidence.
    page.goto("/#/plan?acceptable_mtbf=6000&rejectable_mtbf=250&units=3&name=Pump+P7")
    press(page, "Fixed plan")
    expect(result(page)).to_contain_text("MTBF of at least 250 h, with 90% confidence")
    press(page, "Start a run")
    expect(page.get_by_role("radio").first).to_be_checked()
    expect(page.get_by_label("The test began")).to_have_value("")
    enter(page, {"Serial numbers": "A1\nA2 = 1200\nA3", "Product": "P7", "Lot": "L-0412", "Customer": "Nordwerk"})
    enter(page, {"The test began": "2025-03-03 08:00", "Time zone of the lab": "Europe/Berlin"})
    expect(page.get_by_text("3 units: A1, A2 (meter at 1,200), A3.")).to_be_visible()
    press(page, "Start the run")

    # 100 + 96 + 90 hours.
    sheet = choose_sheet(page, "week1.csv", b"Date,A1,A2,A3\n2025-03-07 16:00,100,1296,90\n")
    expect(sheet).to_contain_text("3 events would be added. This credits 286 unit-hours.")
    run_id = page.url.rpartition("/")[2]
    assert site_client.get_run(run_id).sequence == 0
    press(sheet, "Import")
    press(page, "Yes, record it")
    expect(sheet).to_have_count(0)

    log(page, "The stand was paused", {"Date and time": "2025-03-07 16:00"})
    logged(page, 4)
    expect(unit_cells(page, "A1")).to_have_text(["A1", "Paused", "100", "100", "0"])
    log(page, "The stand was resumed", {"Date and time": "2025-03-10 08:00"})
    logged(page, 5)
    failure = {"Unit": "A3", "Meter (h)": "120", "Date and time": "2025-03-11 14:00", "Failure mode": "no flow"}
    log(page, "A unit failed", failure | {"Replacement's serial number": "B1"})
    expect(dialog(page, "Is this right?")).to_contain_text("rejects")
    press(page, "Yes, record it")
    expect(page.get_by_text("Readings needed: A1, A2")).to_be_visible()
    press(page, "Close the run")
    expect(dialog(page, "Close the run")).to_contain_text(re.compile("no verdict yet.*Readings needed"))
    press(page, "Cancel")

    press(page, "Reclassify event 6")
    press(page, "Mark as not relevant")
    expect(page.get_by_label("Decided by")).to_have_accessible_description("Required.")
    enter(page, {"Decided by": "R. Okafor", "Reason": "The rig's hose had split"})
    press(page, "Mark as not relevant")
    expect(region(page, "Log")).to_contain_text("Failure, not relevant, replaced by B1")

    # The second sheet repeats the first. In all 204 + 198 + 120 + 70 = 592 hours, of which 286 + 30 were credited.
    rows = [["Date", "A1", "A2", "A3", "B1"], [datetime(2025, 3, 7, 16), 100, 1296, 90]]
    sheet = choose_sheet(page, "week2.xlsx", workbook([*rows, [datetime(2025, 3, 14, 16), 204, 1398, None, 70]]))
    expect(sheet).to_contain_text("3 events would be added; the log already held 3.")
    press(sheet, "Import")
    expect(dialog(page, "Is this right?")).to_contain_text("This credits 276 unit-hours and accepts.")
    press(page, "Yes, record it")
    conclusion = "Shown: MTBF of at least 250 h, with 90% confidence"
    expect(page.get_by_text(conclusion)).to_be_visible()
    expect(unit_cells(page, "A2")).to_have_text(["A2", "Running", "198", "1,398", "0", "0", ""])
    expect(unit_cells(page, "A3")).to_have_text(["A3", "Replaced", "120", "120", "0", "1", ""])
    expect(unit_cells(page, "B1")).to_have_text(["B1", "Running", "70", "70", "0", "0", "A3"])

    press(page, "Close the run")
    press(page, "Close for good")
    expect(region(page, "Log an event")).to_be_hidden()
    run, report = site_client.get_run(run_id), tmp_path / "report.html"
    assert run.time_on_test == 592
    report.write_text(saved(page, page, "HTML"), encoding="utf-8")
    text = Report(report.read_text(encoding="utf-8")).text
    expected = [conclusion, "Nordwerk", "L-0412", "B1", "592", "R. Okafor", run.log_hash]
    assert [part for part in expected if part not in text] == []

    press(page, "Verify")
    for printed, look in ((run.log_hash[:16], ".accept"), ("0" * 16, ".problem")):
        page.get_by_label("from a printed report").fill(printed)
        page.keyboard.press("Enter")
        expect(dialog(page, "Verify the run").locator(look)).to_be_visible()
    page.goto("/#/runs")
    expect(page.get_by_role("row", name="Pump P7")).to_contain_text("592 h")
    page.goto(report.as_uri())
    expect(page.get_by_text(conclusion).first).to_be_visible()
    assert page.pdf(format="A4").startswith(b"%PDF")


def test_3100_typed_for_310_is_asked_about_and_cancelled(page, site_client):
    run = site_client.start_run(site_client.plan_fixed(**NEED, units=12, time_unit="h"))
    site_client.record(run.id, kind="clock", time=300)
    page.goto(f"/#/runs/{run.id}")
    log(page, "All running units are good so far", {"Test clock (h)": "3100"})
    expect(dialog(page, "Is this right?")).to_contain_text("This credits 33,600 unit-hours and accepts.")
    page.keyboard.press("Enter")
    expect(page.get_by_text("Nothing was logged.")).to_be_visible()
    assert site_client.get_run(run.id).sequence == 1
    page.keyboard.press("Backspace")
    page.keyboard.press("Enter")
    logged(page, 2)
    assert site_client.get_run(run.id).time_on_test == 12 * 310


@pytest.mark.slow
def test_a_calendar_run_across_daylight_saving(page, console):
    page.goto("/#/runs")
    press(page, "Start a run without a plan")
    page.get_by_role("radio", name="Calendar").check()
    expect(page.get_by_label("The test began")).not_to_have_value("")
    enter(page, {"Serial numbers": "K1, K2, K3", "The test began": "2025-10-25 12:00"})
    enter(page, {"Time zone of the lab": "Europe/Berlin"})
    page.get_by_text("More options").click()
    enter(page, {"Units that start late": "K3"})
    press(page, "Start the run")

    log(page, "A unit failed", {"Unit": "K1", "Date and time": "2025-10-26 02:30"})
    expect(page.get_by_label("Date and time")).to_have_accessible_description(re.compile("occurs twice"))
    press(page, "Use the second")
    page.keyboard.press("Enter")
    logged(page, 1)
    log(page, "A late unit was started", {"Unit": "K3", "Date and time": "2025-10-26 08:00"})
    logged(page, 2)
    log(page, "All running units are good so far", {"Date and time": "2025-10-26 12:00"})
    # That night had an hour more.
    expect(unit_cells(page, "K2")).to_have_text(["K2", "Running", "25", "0"])
    expect(unit_cells(page, "K1")).to_have_text(["K1", "Failed", "15.5", "1"])
    expect(unit_cells(page, "K3")).to_have_text(["K3", "Running", "4", "0"])
    forgive(console, 400)


def test_a_read_out_is_one_batch_and_its_text_stays_text(page, site_client, console):
    run = site_client.start_run(units=[MARKUP, "2", "3"], clock="meters", time_unit="h", product=MARKUP)
    site_client.record(run.id, kind="reading", unit="2", time=50)
    page.goto(f"/#/runs/{run.id}")
    press(page, "Enter a read-out")
    form = dialog(page, "Read out the meters")
    expect(form.get_by_label("2", exact=True)).to_have_accessible_description("Last: 50 h")
    form.get_by_label(MARKUP).focus()
    page.keyboard.type("90\n9\n")
    press(form, "Log the readings")
    expect(form.get_by_label("2", exact=True)).to_have_accessible_description(re.compile("backwards.*void event 1"))
    assert site_client.get_run(run.id).sequence == 1

    lose_an_answer(page, "RecordEvents")
    enter(form, {"2": "95"})
    press(form, "Log the readings")
    expect(form).to_contain_text("The server can't be reached")
    press(form, "Log the readings")
    expect(page.get_by_text("Logged 2 readings.")).to_be_visible()
    assert (site_client.get_run(run.id).sequence, site_client.get_run(run.id).time_on_test) == (3, 185)
    for name in ("Units", "Log"):
        expect(region(page, name)).to_contain_text(MARKUP)
    expect(page.locator("img[src=x]")).to_have_count(0)
    console.remove("Failed to load resource: net::ERR_FAILED")
    forgive(console, 400)


def test_a_sheet_s_refusals_doubts_and_changed_rows_are_settled_on_the_page(page, site_client, console):
    run = site_client.start_run(units=["A1", "A2"], clock="meters", time_unit="h", time_zone="UTC")
    page.goto(f"/#/runs/{run.id}")
    cells = f"Date\tA1\tA2\t{MARKUP}\n01/02/2025\t5000\t7000\t1\n08/02/2025\t5100\t7090\t2"
    press(page, "Import a sheet")
    sheet = dialog(page, "Import a sheet")
    sheet.get_by_label("paste cells").fill(cells)
    press(sheet, "“Date order”")
    expect(sheet.get_by_label("Date order")).to_be_focused()
    sheet.get_by_label("Date order").select_option(label="Day first")
    expect(sheet.get_by_role("alert").first).to_contain_text("Set “Opening readings” to true")
    sheet.get_by_label("Opening readings").select_option("true")
    expect(sheet.get_by_role("group", name="Doubt")).to_contain_text(MARKUP)
    press(sheet, "Import")
    expect(sheet).to_contain_text("Settle each doubt first.")
    press(sheet, "It says nothing that the verdict depends on")
    expect(sheet.get_by_role("button", name="Undo")).to_be_visible()
    press(sheet, "Import")
    expect(unit_cells(page, "A2")).to_have_text(["A2", "Running", "90", "7,090", "0"])

    drop(page, "Date,A1,A2\n2025-02-01,5000,7000\n2025-02-08,5100,7095\n")
    expect(sheet).to_contain_text("its time was 7,090 and is now 7,095")
    press(sheet, "Import")
    expect(sheet.get_by_label("Changed rows")).to_be_focused()
    sheet.get_by_label("Changed rows").select_option("CHANGED_ROWS_CORRECT")
    expect(sheet).to_contain_text("This credits 5 unit-hours.")
    press(sheet, "Import")
    expect(unit_cells(page, "A2")).to_have_text(["A2", "Running", "95", "7,095", "0"])
    forgive(console, 400)


def test_a_second_click_does_not_pause_the_stand_again(page, site_client):
    run = site_client.start_run(units=2, clock="meters")
    page.goto(f"/#/runs/{run.id}")
    log(page, "The stand was paused", {})
    logged(page, 1)
    press(page, "Log event")
    expect(page.get_by_label("Unit", exact=True)).to_have_accessible_description("Required.")
    assert site_client.get_run(run.id).sequence == 1


@pytest.mark.slow
def test_a_sum_of_powers_is_not_shown_as_a_time(page):
    page.goto("/#/plan?basis=reliability&mission_time=100000&time_unit=cycles&shape=2&failed=U&units=40")
    press(page, "Fixed plan")
    plan = result(page)
    expect(plan).to_contain_text("reliability of at least 90% at 100,000 cycles")
    huge = re.compile(r"\d(,\d{3}){3}|\de\+")
    expect(plan).not_to_contain_text(huge)
    press(plan, "Start a run")
    press(page, "Start the run")
    log(page, "A meter was read", {"Unit": "1", "Meter (cycles)": "90000"})
    expect(unit_cells(page, "1")).to_have_text(["1", "Running", "90,000", "90,000", "0"])
    expect(page.locator("main")).not_to_contain_text(huge)
