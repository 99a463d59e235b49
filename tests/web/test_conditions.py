"""Step stress, factors, and stress against strength, from people's files."""

import io

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.tables.test_warranty import RETURNS, SALES
from tests.web.steps import MARKUP, enter, figure, forgive, paste_table, press, region, result, saved, visit

BROKE_DOWN = [280, 310, 330, 352, 360, 366, 371, 374, 378, 381, 385]
MINUTES = [15_000, 6_000, 1_200, 600, 600, 600]


def workbook(**sheets):
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(content)
    return {"name": "test.xlsx", "mimeType": "application/octet-stream", "buffer": content.getvalue()}


def choose(page, choices):
    for label, text in choices.items():
        page.get_by_label(label, exact=True).select_option(label=text)


def reopen(page):
    press(result(page), "Save")
    press(page.get_by_role("dialog"), "Save")
    expect(region(page, "Study")).to_be_visible()
    page.reload()


@pytest.mark.slow
def test_step_stress_from_a_workbook(page, console):
    file = workbook(
        Daten=[["Stufentest"], [], ["Zeit [h]"], *([hours] for hours in BROKE_DOWN)],
        Plan=[["Zeit [min]", "Spannung [V]"], *zip(MINUTES, range(2, 8), strict=True)],
    )
    visit(page, "accelerate/step-stress")
    page.get_by_label("drop a file").set_input_files(file)
    press(page, "Read “Daten”")
    page.get_by_label("Stress profile from a file").set_input_files(file)
    for choice in ("Plan", "They are durations"):
        page.get_by_role("radio", name=choice).check()
        press(page, "Read it so")
    expect(page.get_by_label("Until, row 2")).to_have_value("21000 min")
    choose(page, {"Law, row 1": "Power"})
    enter(page, {"Value in use, row 1": "2", "Until, row 6": "400 cycles"})
    press(page, "Calculate")
    expect(region(page, "Inputs")).to_contain_text("Row 6, “Until”: this is in cycles, but the lives are in h")

    enter(page, {"Until, row 6": "400"})
    press(page, "Calculate")
    expect(figure(page, "B10 life").first).to_contain_text("507.9 h")
    assert "in use at Spannung 2 V" in saved(page, result(page), "HTML")
    reopen(page)
    expect(figure(page, "B10 life").first).to_contain_text("507.9 h")
    forgive(console, 400)


@pytest.mark.slow
def test_a_factor_with_a_level_that_never_failed(page, console):
    rows = [*(f"A\t{hours}\tF" for hours in (210, 340, 460, 690, 820, 910)), *[f"{MARKUP}\t1000\tS"] * 6]
    visit(page, "compare/factors")
    paste_table(page, "\n".join(["Supplier\tHours\tStatus", *rows]), "12 units")
    choose(page, {"Factor, row 1": "Supplier"})
    enter(page, {"Compared with, row 1": "Z"})
    press(page, "Calculate")
    expect(region(page, "Inputs")).to_contain_text("Row 1, “Compared with”: 'Z' is none of the levels")

    enter(page, {"Compared with, row 1": "A"})
    press(page, "Calculate")
    expect(result(page)).to_contain_text(f"Units of Supplier {MARKUP} last at least")
    expect(figure(page, f"Life of Supplier {MARKUP} over A").first).to_contain_text("at least")
    assert MARKUP not in saved(page, result(page), "HTML")
    forgive(console, 400)


def test_stress_and_strength_side_by_side(page, console):
    pairs = zip([212, 247, 231, 268, 225], [342, 318, 365, 297, None], strict=True)
    visit(page, "compare/stress-strength")
    file = workbook(Data=[["Bracket 7"], [], ["Load (N)", "Breaking load (N)"], *pairs])
    page.get_by_label("drop a file").set_input_files(file)
    expect(page.get_by_text("Rows and columns")).to_be_visible()
    press(page, "A column for each group?")
    for name in ("Load (N)", "Breaking load (N)"):
        page.get_by_role("checkbox", name=name, exact=True).check()
    press(page, "Stack them")
    expect(page.get_by_label("Sample of the strength")).to_have_value("Breaking load (N)")
    press(page, "Calculate")
    expect(figure(page, "Safety factor").first).to_contain_text("1.397")
    expect(result(page)).not_to_contain_text("all of them together")
    forgive(console, 400)


@pytest.mark.slow
def test_a_given_law_stays_chosen_in_a_study(page):
    visit(page, "compare/stress-strength")
    press(page, "Example")
    expect(figure(page, "Safety factor").first).to_be_visible()
    choose(page, {"Sample of the stress": "None: its law is given", "Given law of the stress": "Normal"})
    enter(page, {"Stress mean": "200", "Stress SD": "30"})
    press(page, "Calculate")
    reopen(page)
    expect(figure(page, "Safety factor").first).to_contain_text("1.695")
    expect(page.get_by_label("Stress mean")).to_be_visible()


@pytest.mark.slow
def test_shipments_keep_their_names_in_the_grid(page):
    visit(page, "field/warranty")
    press(page, "Example")
    press(page, "Correct in a grid")
    expect(page.get_by_label("Shipment, row 3")).to_have_value("Mar")
    enter(page, {"Shipped, row 1": "1300"})
    press(page, "Use these data")
    expect(region(page, "How it was read")).to_contain_text("5 shipments of 7,000 units, with 135 returns")
    expect(region(page, "How it was read")).to_contain_text("times in months")


@pytest.mark.slow
def test_sales_and_returns_from_two_files(page, console):
    visit(page, "field/warranty")
    for label, text in (("drop a file", SALES), ("Second file", RETURNS)):
        page.get_by_label(label).set_input_files({"name": "list.csv", "mimeType": "text/csv", "buffer": text.encode()})
    page.get_by_role("button", name="complete up to 2026-03-31").click()
    enter(page, {"Periods": "1"})
    press(page, "Calculate")
    expect(figure(page, "Returns to come").first).to_contain_text("14.14")
    reopen(page)
    expect(region(page, "How it was read")).to_contain_text("3 shipments of 390 units, with 21 returns")
    forgive(console, 400)


@pytest.mark.slow
def test_a_spoilt_stress_is_named_by_its_cell(page):
    visit(page, "accelerate/life-stress")
    paste_table(page, "Hours\tVolts\n900\t5\n700\t5\n500\t\n200\t9\n150\t9", "5 units")
    choose(page, {"Column, row 1": "Volts", "Law, row 1": "Power"})
    press(page, "Calculate")
    expect(page.get_by_text('Row 4: the empty cell in column "Volts" is not a number')).to_be_visible()
    press(page, "Leave out row 4")
    press(page, "Calculate")
    expect(figure(page, "Exponent").first).to_be_visible()


@pytest.mark.slow
def test_pasted_samples_keep_their_unit(page):
    visit(page, "compare/stress-strength")
    press(page, "A column for each group?")
    cells = page.get_by_label("Cells, with each")
    cells.fill("Load (N)\tStrength (kN)\n210\t4\n250\t5")
    press(page, "Stack them")
    expect(page.get_by_role("dialog")).to_contain_text("two units, N and kN")
    cells.fill("Load (kN)\tStrength (kN)\n2\t4\n3\t5")
    press(page, "Stack them")
    expect(region(page, "How it was read")).to_contain_text("times in kN")
