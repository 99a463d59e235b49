"""Users' files on the page: roles, doubts, groups, example workbooks and a contract's table."""

import json
import re
from pathlib import Path

import openpyxl
from playwright.sync_api import expect

from lifetest import LifeData
from lifetest.formatting import readable
from lifetest.v1 import tables_pb2
from tests.web.steps import MARKUP, forgive, press, region, saved

FILES = Path(__file__).parents[1] / "values" / "files"
MEANS = {entry["file"]: entry["means"] for entry in json.loads((FILES / "expected.json").read_text(encoding="utf-8"))}
# The page has each doubt settled, so it needs no `strict`. The others are for tables that it does not read.
WITHOUT_FIELD = {"strict", "value_column", "times_between", "name_column", "rate_column", "factor_columns"}


def give(page, name):
    page.get_by_label("drop a file").set_input_files(FILES / name)


def role(page, column):
    return page.get_by_label(f"Role of {column}", exact=True)


def expect_as_meant(page, name):
    means = MEANS[name]
    counts = rf"^{means['units']} units: {means['failures']} failures.*, {means['suspensions']} suspension"
    expect(region(page, "How it was read").get_by_role("status")).to_have_text(re.compile(counts))
    expect(region(page, "Fit")).to_be_visible()


def test_every_reading_option_has_a_field(page, site_client):
    def shown(place):
        place.get_by_text("Reading options", exact=True).click()
        return set(place.locator("details [name]:visible").evaluate_all("all => all.map(it => it.name)"))

    page.goto("/#/analyse")
    life = shown(page)
    page.goto("/#/plan?basis=contract")
    expect(page.get_by_role("heading", name="Plan a test")).to_be_visible()
    contract = shown(page)
    page.goto(f"/#/runs/{site_client.start_run(units=2).id}")
    press(page, "Import a sheet")
    events = shown(page.get_by_role("dialog"))

    wanted = set(tables_pb2.ReadOptions.DESCRIPTOR.fields_by_name) - WITHOUT_FIELD
    of_events, of_contracts = {"unit_column", "date_column", "note_column"}, {"accept_column", "reject_column"}
    assert life == wanted - of_events - of_contracts - {"multiplier"}
    assert events >= of_events | {"keep_rows", "hidden_rows", "mode_column", "failure_values", "date_order"}
    assert contract >= of_contracts | {"multiplier", "failures_column"}


def test_nothing_is_fitted_until_each_doubt_is_settled(page):
    page.goto("/#/analyse")
    give(page, "minitab_censor_1_is_failure.csv")
    expect(page.get_by_role("columnheader", name="Censor")).to_contain_text("In doubt")
    expect(page.get_by_role("group", name="Doubt")).to_contain_text("7 units: 4 failures")
    expect(region(page, "Fit")).to_be_hidden()
    press(page, "1 is a failure (as in Minitab)")
    expect_as_meant(page, "minitab_censor_1_is_failure.csv")
    press(page, "Undo")
    expect(region(page, "Fit")).to_be_hidden()

    give(page, "filtered_rows.xlsx")
    with page.expect_request(lambda sent: (sent.post_data_json or {}).get("options", {}).get("hidden_rows") is False):
        press(page, "They are no part of the data")
    expect_as_meant(page, "filtered_rows.xlsx")
    page.get_by_text("Reading options", exact=True).click()
    page.get_by_label("Hidden rows").select_option("true")
    expect(region(page, "How it was read")).to_contain_text("9 units")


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


def test_a_refusal_leads_on(page, console):
    page.goto("/#/analyse")
    give(page, "star_marks_suspension.csv")
    press(page, "“Suspension mark”")
    expect(page.get_by_label("Suspension mark")).to_be_focused()
    press(page, "“*” marks a suspension")
    expect_as_meant(page, "star_marks_suspension.csv")

    page.get_by_label("paste cells").fill("Hours\n10\n0\n20\n30")
    press(page, "Analyse")
    expect(region(page, "No fit")).to_contain_text(re.compile("Row 3: .*“Skip rows”"))
    press(region(page, "No fit"), "Leave out row 3")
    expect(region(page, "How it was read")).to_contain_text("3 units: 3 failures")

    give(page, "event_log.csv")
    expect(page.get_by_role("link", name="Import a sheet")).to_have_attribute("href", "#/runs")
    give(page, "contract_table.csv")
    page.get_by_role("link", name="A contract's table").click()
    expect(page.get_by_label("Requirement stated as")).to_have_value("contract")
    forgive(console, 400)


def test_fitting_by_a_column(page, site_client, console):
    page.goto("/#/analyse")
    give(page, "merged_groups.xlsx")
    page.get_by_label("Fit by").select_option(label="Temperature")
    expect(role(page, "Temperature")).to_have_value("group")
    press(page, "Analyse")
    rows = page.get_by_role("table", name="Groups").locator("tbody tr")
    expect(rows).to_have_text([re.compile(f"^{name}{n}") for name, n in MEANS["merged_groups.xlsx"]["groups"].items()])

    page.get_by_label("paste cells").fill("Lot,Hours\nA,10\nA,25\nA,40\nA,70+\nB,5\nB,0")
    role(page, "Lot").select_option("group")
    page.get_by_label("The test stopped").select_option("STOP_RULE_TIME")
    press(page, "Analyse")
    life = site_client.fit(LifeData([10, 25, 40], [70]), quantiles=[0.1]).quantiles[0]
    expect(rows.first).to_contain_text(readable(life.value, 4))
    expect(rows.last).to_contain_text(re.compile("No fit. Row 7: .*“Skip rows”"))
    press(rows.first, "A")
    expect(region(page, "Weibull estimates")).to_contain_text("Stopping rule: time.")
    assert "Lot: A" in saved(page, region(page, "Weibull estimates"), "Report")
    page.get_by_label("Fit by").select_option("")
    expect(role(page, "Lot")).to_have_value("other")
    forgive(console, 400)


def test_example_workbooks(page, tmp_path):
    page.goto("/#/analyse")
    with page.expect_download() as download:
        press(page, "read-outs")
    download.value.save_as(path := tmp_path / download.value.suggested_filename)
    assert openpyxl.load_workbook(path).sheetnames == ["Data", "Guide"]
    page.get_by_label("drop a file").set_input_files(path)
    expect(region(page, "How it was read")).to_contain_text("77 units: 6 failures")

    press(page, "all kinds…")
    kinds = page.get_by_role("table", name="Example workbooks").get_by_role("button")
    expect(kinds).to_have_count(len(tables_pb2.TemplateKind.keys()) - 1)


def test_a_contract_s_table(page, site_client, console):
    page.goto("/#/plan?basis=contract")
    page.get_by_label("paste cells").fill("Failures,Reject (x MTBF),Accept (x MTBF)\n0,,2.5\n1,2.5,")
    press(page, "“Multiplier”")
    page.keyboard.type("1000\n")
    expect(region(page, "How it was read")).to_contain_text("accepting at 2,500")
    press(page, "Calculate its risks")
    # No failure in 2,500 h at an MTBF of 1,000 h has the chance exp(-2.5).
    expect(region(page, "Contract plan")).to_contain_text("8.2085%")
    page.get_by_text("More options", exact=True).click()
    page.get_by_label("Nominal risk to the consumer").fill("5")
    page.keyboard.press("Enter")
    expect(region(page, "Contract plan").get_by_role("alert")).to_contain_text("exceeds the risks")

    page.get_by_label("paste cells").fill("Failures,Reject (trials),Accept (trials)\n0,,20\n1,20,")
    expect(page.get_by_label("Rejectable, %")).to_be_visible()
    press(page, "Calculate its risks")
    expect(region(page, "Contract plan")).to_contain_text(f"{100 * 0.94**20:.3f}%")

    give(page, "contract_table.csv")
    expect(region(page, "How it was read")).to_contain_text("5 rows")
    page.get_by_label("Acceptable MTBF").press("Enter")
    expect(page.locator("figure img")).to_have_count(3)
    assert "5,390" in saved(page, region(page, "Contract plan"), "Report")
    press(page, "Start a run")
    press(page, "Start the run")
    expect(region(page, "Log")).to_be_visible()
    rows = site_client.get_run(page.url.rpartition("/")[2]).plan.boundaries
    assert [row.accept_time for row in rows if row.accept_time] == MEANS["contract_table.csv"]["accept_times"]
    assert [row.reject_time or 0 for row in rows] == MEANS["contract_table.csv"]["reject_times"]
    forgive(console, 400)
