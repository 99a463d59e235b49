"""Work that is saved, opened elsewhere and compared."""

import re

import pytest
from playwright.sync_api import expect

from tests.presentation.reading import NEED
from tests.web.steps import FILES, MARKUP, enter, forgive, press, region, result, visit


def save(page, name=None):
    press(result(page), "Save")
    if name:
        enter(page.get_by_role("dialog"), {"Name": name})
    press(page.get_by_role("dialog"), "Save")


@pytest.mark.slow
def test_a_study_reopens_in_another_browser_with_its_file(page, browser, site_client, console):
    visit(page, "failures/fit")
    file = FILES / "minitab_censor_1_is_failure.csv"
    page.get_by_label("drop a file").set_input_files(file)
    press(page, "1 is a failure (as in Minitab)")
    expect(page.get_by_role("button", name="Correct in a grid")).to_be_visible()
    enter(page, {"Confidence, %": "80"})
    press(page, "Calculate")
    save(page, MARKUP)
    link = region(page, "Study").get_by_label("Link").input_value()
    answer = result(page).locator(".opening > .callout").last.inner_text()
    page.reload()
    expect(result(page)).to_contain_text(answer)
    assert page.url == link and site_client.get_study(link.rpartition("/")[2]).file_content == file.read_bytes()

    with browser.new_context() as elsewhere:
        other = elsewhere.new_page()
        other.goto(link)
        expect(result(other)).to_contain_text(answer)
        expect(region(other, "Study").get_by_role("heading", level=2)).to_have_text(MARKUP)
        expect(region(other, "How it was read")).to_contain_text("7 units: 4 failures")
        expect(other.get_by_text("Changed since it was saved")).to_be_hidden()
        enter(other, {"Confidence, %": "95"})
        expect(other.get_by_text("Changed since it was saved")).to_be_visible()
        press(other, "Calculate")
        save(other)
        expect(region(other, "Study")).to_contain_text("Revision 2, saved")

    enter(page, {"Confidence, %": "60"})
    page.reload()
    press(page, "Calculate")
    save(page)
    expect(page.get_by_role("dialog")).to_contain_text("has saved revision 2 since")
    press(page.get_by_role("dialog"), "Save")
    page.get_by_text("3 revisions").click()
    page.get_by_role("link", name="Revision 2").click()
    expect(region(page, "Study")).to_contain_text("an earlier revision")
    expect(page.get_by_label("Confidence, %")).to_have_value("95")
    expect(result(page)).to_contain_text("with 95% confidence")
    forgive(console, 409)


def test_a_contract_s_table_is_typed_once(page, site_client):
    visit(page, "accept/contract")
    press(page, "Example")
    save(page, "Contract 4711")
    expect(region(page, "Study")).to_be_visible()
    site_client.save_study(site_client.plan_fixed(**NEED, time_unit="h"), "Contract 4712")

    page.get_by_role("link", name="Studies").click()
    page.get_by_label("Name contains").fill("contract 4711")
    expect(page.get_by_role("table", name="Studies").locator("tbody tr")).to_have_count(1)
    press(page, "Add to comparison")
    press(page, "Start a run")
    press(page, "Start the run")
    expect(page.get_by_role("heading", level=1)).to_have_text("Contract 4711")
    assert site_client.get_run(page.url.rpartition("/")[2]).plan.boundaries[0].accept_time == 3100

    visit(page, "show/demonstration?mtbf=1000&units=10&title=No+failure")
    press(page, "Add to comparison")
    page.get_by_role("link", name="In the comparison (2)").click()
    press(page, "Add a saved study")
    press(page.get_by_role("row", name="Contract 4712"), "Add")
    expect(page.get_by_label("Name 3")).to_be_visible()
    page.reload()
    rows = result(page).get_by_role("table", name="Results").locator("tbody tr")
    expect(rows).to_have_text([re.compile(f"^{name}") for name in ("Contract 4711", "No failure", "Contract 4712")])


def test_a_study_that_is_not_there_says_so(page, console):
    page.goto("/#/studies/none")
    expect(page.get_by_role("alert")).to_contain_text("no study")
    forgive(console, 404)
