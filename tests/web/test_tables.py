"""Users' files on the page: roles, doubts, groups, example workbooks and a contract's table."""

import re

import openpyxl
import pytest
from playwright.sync_api import expect

from lifetest import LifeData
from lifetest.formatting import readable
from lifetest.v1 import tables_pb2
from tests.web.steps import (
    FILES,
    MARKUP,
    MEANS,
    figure,
    forgive,
    paste,
    paste_table,
    press,
    region,
    result,
    saved,
    visit,
)


def give(page, name):
    page.get_by_label("drop a file").set_input_files(FILES / name)


def role(page, column):
    return page.get_by_label(f"Role of {column}", exact=True)


def expect_as_meant(page, name):
    means = MEANS[name]
    counts = rf"^{means['units']} units: {means['failures']} failures.*, {means['suspensions']} suspension"
    expect(region(page, "How it was read").get_by_role("status")).to_have_text(re.compile(counts))
    expect(page.get_by_role("button", name="Correct in a grid")).to_be_visible()


def test_every_reading_option_has_a_field(page, site_client):
    def shown(place):
        place.get_by_text("Reading options", exact=True).click()
        return set(place.locator("details [name]:visible").evaluate_all("all => all.map(it => it.name)"))

    found = set()
    for address in (
        "failures/fit",
        "accept/contract",
        "field/repairs",
        "accelerate/degradation",
        "systems/parts",
        "diagnosis/fmea",
        "diagnosis/coverage",
        "diagnosis/screen",
    ):
        visit(page, address)
        found |= shown(page)
    visit(page, "accelerate/step-stress")
    steps = {"name": "steps.csv", "mimeType": "text/csv", "buffer": b"Until (h),Volts\n100,2\n200,3\n"}
    page.get_by_label("Stress profile from a file").set_input_files(steps)
    press(page, "Read it with options")
    expect(page.get_by_role("dialog")).to_be_visible()
    found |= set(page.locator("dialog [name]:visible").evaluate_all("all => all.map(it => it.name)"))
    press(page.get_by_role("dialog"), "Cancel")
    page.goto(f"/#/runs/{site_client.start_run(units=2).id}")
    press(page, "Import a sheet")
    # The page has each doubt settled, so it needs no `strict`.
    assert found | shown(page.get_by_role("dialog")) == set(tables_pb2.ReadOptions.DESCRIPTOR.fields_by_name) - {
        "strict"
    }


def test_nothing_is_fitted_until_each_doubt_is_settled(page):
    page.goto("/#/analyse")
    give(page, "minitab_censor_1_is_failure.csv")
    expect(page.get_by_role("columnheader", name="Censor")).to_contain_text("In doubt")
    expect(page.get_by_role("group", name="Doubt")).to_contain_text("7 units: 4 failures")
    press(page, "Calculate")
    expect(page.get_by_role("group", name="Doubt").get_by_role("button").first).to_be_focused()
    press(page, "1 is a failure (as in Minitab)")
    expect_as_meant(page, "minitab_censor_1_is_failure.csv")
    page.reload()
    expect_as_meant(page, "minitab_censor_1_is_failure.csv")
    press(page, "Undo")
    expect(page.get_by_role("group", name="Doubt")).to_be_visible()

    give(page, "filtered_rows.xlsx")
    with page.expect_request(lambda sent: (sent.post_data_json or {}).get("options", {}).get("hidden_rows") is False):
        press(page, "They are no part of the data")
    expect_as_meant(page, "filtered_rows.xlsx")
    page.get_by_text("Reading options", exact=True).click()
    page.get_by_label("Hidden rows").select_option("true")
    expect(region(page, "How it was read")).to_contain_text("9 units")


@pytest.mark.slow
def test_failures_are_ticked_among_unknown_words(page, console):
    page.goto("/#/analyse")
    give(page, "removed_reason_dates.csv")
    role(page, "Reason").select_option("status")
    for word in ("Seized", "Leak"):
        page.get_by_role("checkbox", name=word).press("Space")
    press(page, "Use these")
    expect_as_meant(page, "removed_reason_dates.csv")

    page.get_by_label("paste cells").fill(f"time\tstatus\n10\tbent, badly\n25\t\n70\t{MARKUP}\n80\tF")
    for word in ("bent, badly", "(empty)"):
        page.get_by_role("checkbox", name=word).check()
    press(page, "Use these")
    expect(region(page, "How it was read")).to_contain_text('"" = failure')
    expect(region(page, "How it was read")).to_contain_text("4 units: 2 failures")
    forgive(console, 400)


@pytest.mark.slow
def test_a_refused_file_gets_its_roles_by_keyboard(page, console):
    page.goto("/#/analyse")
    page.get_by_label("paste cells").fill("Foo\tBar\n10\t2\n20\t3\n33\t4")
    expect(region(page, "It could not be read").get_by_role("cell", name="33")).to_be_visible()
    role(page, "Foo").press("t")
    expect(region(page, "How it was read")).to_contain_text("3 units")
    expect(role(page, "Foo")).to_be_focused()
    role(page, "Bar").press("c")
    expect(region(page, "How it was read").get_by_role("status")).to_contain_text("9 units")
    role(page, "Bar").select_option("time")
    expect(role(page, "Foo")).to_have_value("other")
    forgive(console, 400)


@pytest.mark.slow
def test_a_refusal_leads_on(page, console):
    page.goto("/#/analyse")
    give(page, "star_marks_suspension.csv")
    press(page, "“Suspension mark”")
    expect(page.get_by_label("Suspension mark")).to_be_focused()
    press(page, "“*” marks a suspension")
    expect_as_meant(page, "star_marks_suspension.csv")

    paste_table(page, "Hours\n10\n0\n20\n30", "4 units")
    press(page, "Calculate")
    expect(region(page, "No answer")).to_contain_text(re.compile("Row 3: .*“Skip rows”"))
    press(region(page, "No answer"), "Leave out row 3")
    expect(region(page, "How it was read")).to_contain_text("3 units: 3 failures")

    give(page, "event_log.csv")
    expect(page.get_by_role("link", name="Import a sheet")).to_have_attribute("href", "#/runs")
    give(page, "contract_table.csv")
    page.get_by_role("link", name="A contract's table").click()
    expect(region(page, "How it was read")).to_contain_text("5 rows")
    forgive(console, 400)


@pytest.mark.slow
def test_fitting_by_a_column(page, site_client, console):
    page.goto("/#/analyse")
    give(page, "merged_groups.xlsx")
    page.get_by_label("Fit by").select_option(label="Temperature")
    expect(role(page, "Temperature")).to_have_value("group")
    press(page, "Calculate")
    choices = page.get_by_role("group", name="What to show").get_by_role("button")
    expect(choices).to_have_text(["Side by side", *MEANS["merged_groups.xlsx"]["groups"]])

    paste_table(page, "Lot,Hours\nA,10\nA,25\nA,40\nA,70+\nB,5\nB,0", "6 units")
    page.get_by_label("Fit by").select_option(label="Lot")
    expect(role(page, "Lot")).to_have_value("group")
    page.get_by_text("How the test was run").click()
    page.get_by_label("The test was stopped by").select_option("STOP_RULE_TIME")
    press(page, "Calculate")
    press(page, "B")
    expect(result(page)).to_contain_text(re.compile("Row 7: .*“Skip rows”"))
    press(page, "A")
    life = site_client.fit(LifeData([10, 25, 40], [70]), quantiles=[0.1]).quantiles[0]
    expect(figure(page, "B10 life")).to_contain_text(readable(life.value, 4))
    assert "Lot: A" in saved(page, page, "HTML")
    page.get_by_label("Fit by").select_option("")
    expect(role(page, "Lot")).to_have_value("other")
    forgive(console, 400)


@pytest.mark.slow
def test_a_workbook_is_corrected_in_a_grid(page):
    page.goto("/#/analyse")
    give(page, "merged_groups.xlsx")
    page.get_by_label("Fit by").select_option(label="Temperature")
    expect(role(page, "Temperature")).to_have_value("group")
    press(page, "Correct in a grid")
    page.keyboard.press("ArrowDown")
    page.keyboard.type("4321.5")
    press(page, "Remove row 1")
    press(page, "Use these data")
    expect(region(page, "How it was read")).to_contain_text(f"{MEANS['merged_groups.xlsx']['units'] - 1} units")
    expect(page.get_by_role("table", name="Preview").locator("tbody tr").first).to_contain_text("4321.5")
    page.get_by_label("Fit by").select_option("")
    expect(role(page, "Temperature")).to_have_value("other")
    press(page, "Calculate")
    assert "merged_groups.xlsx, as corrected on the page" in saved(page, page, "HTML")


@pytest.mark.slow
def test_typed_data_that_are_refused_are_mended_where_they_were_typed(page, console):
    visit(page, "systems/parts")
    press(page, "Type in a grid")
    paste(page.get_by_label("Part, row 1"), "Fan\t2\t5e-6\nSupply\tone\t1e-5")
    press(page, "Use these data")
    expect(region(page, "It could not be read")).to_contain_text("Row 3")
    press(page, "Correct in a grid")
    page.get_by_label("B, row 3").fill("1")
    press(page, "Use these data")
    press(page, "Calculate")
    expect(result(page)).to_contain_text("The predicted MTBF is 50,000")
    forgive(console, 400)


def test_a_grid_takes_pasted_cells_and_names_the_row_at_fault(page, console):
    visit(page, "systems/redundancy")
    paste(
        page.get_by_label("Name, row 1"), f"Name\tReliability\tCost\r\n{MARKUP}\t90%\t2\r\n\t\t\r\nDrive\t80\tfive\r\n"
    )
    page.get_by_label("Target").fill("99")
    press(page, "Calculate")
    expect(page.get_by_text("Row 3, “Cost”: Enter a number.")).to_be_visible()
    page.get_by_label("Cost, row 3").fill("-5")
    press(page, "Calculate")
    expect(page.get_by_text("Row 3, “Cost”: must be")).to_be_visible()
    page.get_by_label("Cost, row 3").fill("5")
    press(page, "Calculate")
    # 0.999 × 0.992 is the cheapest product that reaches 0.99.
    expect(result(page)).to_contain_text(f"3 of {MARKUP} and 3 of Drive")
    forgive(console, 400)


@pytest.mark.slow
def test_example_workbooks(page, tmp_path):
    page.goto("/#/analyse")
    with page.expect_download() as download:
        press(page, "read outs")
    download.value.save_as(path := tmp_path / download.value.suggested_filename)
    assert openpyxl.load_workbook(path).sheetnames == ["Data", "Guide"]
    page.get_by_label("drop a file").set_input_files(path)
    expect(region(page, "How it was read")).to_contain_text("77 units: 6 failures")

    press(page, "all kinds…")
    kinds = page.get_by_role("table", name="Example workbooks").get_by_role("button")
    expect(kinds).to_have_count(len(tables_pb2.TemplateKind.keys()) - 1)


@pytest.mark.slow
def test_a_contract_s_table(page, site_client, console):
    page.goto("/#/plan?basis=contract")
    page.get_by_label("paste cells").fill("Failures,Reject (x MTBF),Accept (x MTBF)\n0,,2.5\n1,2.5,")
    press(page, "“Multiplier”")
    page.keyboard.type("1000\n")
    expect(region(page, "How it was read")).to_contain_text("accepting at 2,500")
    press(page, "Calculate")
    # No failure in 2,500 h at an MTBF of 1,000 h has the chance exp(-2.5).
    expect(result(page)).to_contain_text("8.208%")
    page.get_by_text("More options", exact=True).click()
    page.get_by_label("Nominal consumer's risk").fill("5")
    page.keyboard.press("Enter")
    expect(result(page).get_by_role("alert")).to_contain_text("exceeds the risks")

    page.get_by_label("paste cells").fill("Failures,Reject (trials),Accept (trials)\n0,,20\n1,20,")
    expect(page.get_by_label("Rejectable fraction")).to_be_visible()
    press(page, "Calculate")
    expect(result(page)).to_contain_text(f"{100 * 0.94**20:.2f}%")

    give(page, "contract_table.csv")
    expect(region(page, "How it was read")).to_contain_text("5 rows")
    page.get_by_label("Acceptable MTBF").press("Enter")
    assert "5,390" in saved(page, page, "HTML")
    press(page, "Start a run")
    press(page, "Start the run")
    expect(region(page, "Log")).to_be_visible()
    rows = site_client.get_run(page.url.rpartition("/")[2]).plan.boundaries
    assert [row.accept_time for row in rows if row.accept_time] == MEANS["contract_table.csv"]["accept_times"]
    assert [row.reject_time or 0 for row in rows] == MEANS["contract_table.csv"]["reject_times"]
    forgive(console, 400)
