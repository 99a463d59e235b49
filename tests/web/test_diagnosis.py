"""Worksheets, fault searches and decisions on single units, as they are used on the page."""

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.web.steps import enter, figure, forgive, paste_table, press, region, result, visit

DOWNLOAD = "Download the worksheet with its priorities"
SHEET = [
    ["Pump FMEA, issue C"],
    [],
    ["Item", "Potential failure mode", "Owner", "SEV", "OCC", "DET", "Mode share"],
    ["Pump", "Seized", "Design", 9, 2, 3, 0.25],
    [None, "Leaks", "Quality", 4, 6, 5, 0.75],
]


def give_worksheet(page, folder):
    book = openpyxl.Workbook()
    for row in SHEET:
        book.active.append(row)
    book.save(folder / "pump.xlsx")
    visit(page, "diagnosis/fmea")
    page.get_by_label("drop a file").set_input_files(folder / "pump.xlsx")
    expect(region(page, "How it was read")).to_contain_text("2 failure modes")


def downloaded_rows(page, folder):
    with page.expect_download() as download:
        press(page, DOWNLOAD)
    download.value.save_as(folder / "ranked.xlsx")
    return list(openpyxl.load_workbook(folder / "ranked.xlsx").active.values)


def save_and_reopen(page):
    press(result(page), "Save")
    press(page.get_by_role("dialog"), "Save")
    expect(region(page, "Study")).to_be_visible()
    page.reload()


def test_a_worksheet_comes_back_with_its_own_columns(page, tmp_path):
    give_worksheet(page, tmp_path)
    press(page, "Calculate")
    expect(figure(page, "Highest RPN").first).to_have_text("120")
    save_and_reopen(page)
    rows = downloaded_rows(page, tmp_path)
    assert rows[0][0] == SHEET[0][0]
    assert list(rows[3][:11]) == [*SHEET[3], 54, 2, None, "severe"]


def test_a_corrected_worksheet_keeps_its_other_columns(page, tmp_path):
    give_worksheet(page, tmp_path)
    press(page, "Correct in a grid")
    page.get_by_role("dialog").locator("tbody tr").nth(1).locator("input").nth(3).fill("7")
    press(page, "Use these data")
    expect(region(page, "How it was read")).to_contain_text("Detection after")
    press(page, "Calculate")
    expect(figure(page, "Highest RPN").first).to_have_text(str(7 * 6 * 5))
    header, _, corrected = downloaded_rows(page, tmp_path)
    assert (list(header[:7]), corrected[:7]) == (SHEET[2], ("Pump", "Leaks", "Quality", 7, 6, 5, 0.75))


def test_a_search_is_walked_with_its_buttons(page):
    visit(page, "diagnosis/fault-search")
    press(page, "Example")
    press(page, "Supply passed")
    expect(result(page)).to_contain_text("So far: Supply passed.")
    expect(result(page)).to_be_focused()
    save_and_reopen(page)
    press(page, "Self-test failed")
    press(page, "Output passed")
    expect(figure(page, "Fault found").first).to_have_text("Memory")
    press(page, "Back")
    expect(figure(page, "Next test").first).to_have_text("Output")
    press(page, "Start again")
    expect(figure(page, "Next test").first).to_have_text("Supply")


@pytest.mark.slow
def test_a_search_saved_by_a_program_goes_on(page, site_client):
    tests = {"A": ["x"], "B": ["y"], "C": ["z"]}
    study = site_client.save_study(site_client.plan_fault_search(tests=tests, results={"A": "pass"}), "Search")
    page.goto(f"/#/studies/{study.id}")
    expect(result(page)).to_contain_text("So far: A passed.")
    page.get_by_label("Confirm the fault").check()
    press(page, "Calculate")
    press(page, "B failed")
    expect(figure(page, "Fault found").first).to_have_text("y")


@pytest.mark.slow
def test_rates_come_from_a_parts_list_and_from_lives(page, tmp_path):
    give_worksheet(page, tmp_path)
    enter(page, {"Mission time": "1000"})
    page.get_by_label("Take rates from my parts list").check()
    press(page, "Calculate")
    expect(region(page, "Inputs")).to_contain_text("Give these first under “Systems”")
    visit(page, "systems/parts")
    paste_table(page, "Part\tQty\tFIT\nPump\t2\t4000", "2 parts")
    visit(page, "diagnosis/fmea")
    expect(result(page).get_by_role("row", name="Pump: Leaks").first).to_contain_text("0.006")

    visit(page, "failures/modes")
    lives = "".join(f"\n{time}\tF\t{mode}" for time, mode in [(900, "Leaks"), (1500, "Leaks"), (2100, "Leaks")])
    paste_table(page, f"Hours\tStatus\tFailure mode{lives}\n1200\tF\tCracked\n2500\tS\t", "5 units")
    visit(page, "diagnosis/fmea")
    page.get_by_label("Take rates from my life data").check()
    press(page, "Calculate")
    expect(result(page).get_by_role("row", name="Cracked").first).to_be_visible()
    expect(result(page).get_by_role("row", name="Pump: Leaks").first).not_to_contain_text("0.006")


@pytest.mark.slow
def test_a_run_is_checked_by_its_name(page, site_client, console, tmp_path):
    run = site_client.start_run(units=["1", "2"], clock="meters", name="Pump rig 7")
    site_client.record(run.id, kind="failure", unit="1", time=50, mode="Shaft broken")
    give_worksheet(page, tmp_path)
    enter(page, {"Check against the runs": "Pump rig 8"})
    press(page, "Calculate")
    expect(region(page, "Inputs")).to_contain_text("No run has the name")
    for text in ("pump rig 7", run.id):
        enter(page, {"Check against the runs": text})
        press(page, "Calculate")
        expect(result(page).get_by_role("row", name="Shaft broken").first).to_be_visible()
    forgive(console, 404)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["fmea", "coverage", "fault-search", "unit-forecast", "screen"])
def test_the_grid_reads_as_the_table_did(page, name):
    visit(page, f"diagnosis/{name}")
    press(page, "Example")
    headline = result(page).locator(".opening > .callout").last
    before = headline.inner_text()
    press(page, "Correct in a grid")
    cell = page.get_by_role("dialog").locator("tbody tr").first.locator("input").nth(2 if name == "screen" else 1)
    text = cell.input_value()
    # The same number, written another way.
    cell.fill(f"{text}." if name == "fmea" else f"{float(text):.8f}")
    press(page, "Use these data")
    expect(headline).to_have_count(0)
    press(page, "Calculate")
    expect(headline).to_have_text(before.replace("ruptures", "ruptures."))
    expect(result(page).get_by_text("not the titles and formats")).to_have_count(int(name == "fmea"))
