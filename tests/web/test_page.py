"""The page's journeys in Chromium."""

import re
import zipfile

import pytest
from playwright.sync_api import expect

from lifetest import LifeData
from lifetest.formatting import readable
from tests.presentation.reading import FRACTIONS, NEED, Report
from tests.support.servers import Server
from tests.web.steps import MARKUP, figure, forgive, lose_an_answer, paste_table, press, region, result, saved, visit


def test_planning(page, site_client):
    page.goto("/")
    page.get_by_role("link", name="fixed or sequential?").click()
    press(page, "Show this example")
    expect(result(page)).to_contain_text("decides soonest")
    page.get_by_label("Acceptable MTBF").fill("3,000")
    expect(result(page)).not_to_contain_text("decides soonest")
    expect(page.get_by_label("Acceptable MTBF")).to_have_accessible_description(re.compile("Read as 3000"))
    page.get_by_label("Consumer's risk").fill("7%")
    page.get_by_label("Title").fill(MARKUP)
    page.keyboard.press("Enter")
    need = NEED | {"acceptable_mtbf": 3000, "consumer_risk": 0.07, "units": 10, "time_unit": "h"}
    fixed, sequential = site_client.plan_fixed(**need), site_client.plan_sequential(**need)
    press(page, "Fixed plan")
    expect(result(page).locator(".opening")).to_contain_text(fixed.rule)
    expect(result(page).get_by_text(fixed.assumptions[0])).to_be_visible()
    assert fixed.rule in Report(saved(page, page, "HTML")).text

    address = page.url
    page.evaluate("sessionStorage.clear()")
    page.goto("about:blank")
    page.goto(address)
    press(page, "Sequential plan")
    expect(result(page).locator(".opening")).to_contain_text(sequential.rule)
    press(page, "Start a run")
    press(page, "Start the run")
    expect(page.get_by_role("heading", level=1)).to_have_text(MARKUP)
    assert site_client.get_run(page.url.rpartition("/")[2]).plan.boundaries == sequential.boundaries


def test_errors_stand_beside_their_fields(page, console):
    page.goto("/#/plan?acceptable_mtbf=500")
    expect(page.get_by_label("Acceptable MTBF")).to_have_accessible_description(re.compile("must be better than", re.I))
    page.get_by_label("Rejectable MTBF").fill("1,5")
    page.get_by_label("Producer's risk").fill("60")
    press(page, "Calculate")
    expect(page.get_by_label("Rejectable MTBF")).to_be_focused()
    expect(page.get_by_label("Rejectable MTBF")).to_have_accessible_description(re.compile("Leave out the comma"))
    expect(page.get_by_label("Producer's risk")).to_have_accessible_description(re.compile("below 50"))
    page.get_by_label("Consumer's risk").fill("0.1")
    press(page, "Calculate")
    expect(page.get_by_label("Consumer's risk")).to_have_accessible_description(re.compile("in percent. Enter 10,"))
    forgive(console, 400)


def test_a_comma_is_not_guessed_where_it_is_the_decimal_mark(browser, site):
    with browser.new_context(base_url=site.url, locale="de-DE") as context:
        page = context.new_page()
        visit(page, "show/demonstration?mtbf=1,500&units=3")
        expect(page.get_by_label("MTBF", exact=True)).to_have_accessible_description(re.compile("Leave out the comma"))


def test_a_plan_over_its_risks_says_so(page, site_client):
    assert site_client.plan_sequential(**NEED, method="wald", max_total_time=15_000).exceeds_risks
    page.goto("/#/plan?method=WALD&max_total_time=15000")
    expect(result(page).get_by_role("alert")).to_contain_text(re.compile("Sequential plan.*exceeds", re.I))
    press(page, "Fixed plan")
    expect(page.get_by_role("button", name="Start a run")).to_be_visible()
    expect(result(page).get_by_role("alert")).to_have_count(0)


def test_analysing(page, site_client):
    page.goto("/#/analyse")
    page.get_by_label("bundled data set").select_option("genfan")
    expect(region(page, "How it was read")).to_contain_text("70 units: 12 failures")
    paste_table(page, "Hours\n10\n25\n70+", "3 units: 2 failures")
    content = f"Time (h);Status;{MARKUP}\n480,5;F;a\n700;F;b\n900;F;c\n1300;F;d\n2000;S;e\n".encode()
    page.get_by_label("drop a file").set_input_files({"name": "rig.csv", "mimeType": "text/csv", "buffer": content})
    expect(page.get_by_role("table", name="Preview")).to_contain_text(MARKUP)

    press(page, "Calculate")
    data = LifeData([480.5, 700, 900, 1300], [2000])
    life = site_client.fit(data, quantiles=[0.1]).quantiles[0]
    expect(figure(page, "B10 life")).to_contain_text(readable(life.value, 4))
    expect(page.get_by_role("img", name="probability")).to_be_visible()
    expect(result(page)).to_contain_text(site_client.goodness_of_fit(data).summary)
    page.get_by_label("Family").select_option(label="Lognormal")
    expect(result(page)).to_contain_text("by a lognormal fit")
    page.reload()
    expect(result(page)).to_contain_text("by a lognormal fit to 5 units")
    assert "rig.csv, SHA-256" in saved(page, page, "HTML")
    assert "lognormal" in saved(page, page, "estimates")
    for name, part in (("Word", "word/document.xml"), ("Excel", "xl/workbook.xml")):
        with page.expect_download() as download:
            press(page, name)
        assert part in zipfile.ZipFile(download.value.path()).namelist()

    page.get_by_label("Confidence").fill("95")
    expect(result(page).get_by_role("table")).to_have_count(0)
    page.get_by_role("link", name="Kaplan–Meier").click()
    expect(region(page, "How it was read")).to_contain_text("5 units: 4 failures")


def test_printing_leaves_out_the_form_and_unfolds_the_detail(page):
    visit(page, "follow/proportion?trials=50&failures=1")
    result(page).locator("summary").click()
    page.evaluate("() => { window.print = () => (window.printed = dispatchEvent(new Event('beforeprint'))) }")
    press(page, "Print")
    page.wait_for_function("() => window.printed")
    page.emulate_media(media="print")
    expect(result(page).locator(".details").get_by_text("Trials", exact=True)).to_be_visible()
    expect(region(page, "Inputs")).to_be_hidden()


def test_slow_work_is_cancelled(page):
    visit(page, "failures/families")
    waiting = []
    page.route("**/GetDocument", lambda route: waiting.append(route))
    press(page, "Example")
    expect(result(page)).to_contain_text("1 s")
    with page.expect_event("requestfailed", lambda request: request.url.endswith("GetDocument")):
        press(page, "Cancel")
    expect(result(page)).to_contain_text("Cancelled")
    expect(page.get_by_role("button", name="Calculate")).to_be_focused()


@pytest.mark.slow
def test_an_example_does_not_cost_the_work_in_hand(page):
    visit(page, "failures/moments")
    paste_table(page, "Hours\n10\n20\n60", "3 units")
    page.get_by_label("Confidence").fill("80")
    page.reload()
    press(page, "Example")
    expect(result(page)).to_contain_text("23 units")
    press(page, "Put back what I had")
    expect(region(page, "How it was read")).to_contain_text("3 units: 3 failures")
    press(page, "Calculate")
    expect(result(page)).to_contain_text(re.compile("mean is 30 hours.*80%"))


@pytest.mark.slow
def test_a_refused_file_is_settled_by_an_option(page, console):
    page.goto("/#/analyse")
    page.get_by_label("paste cells").fill("time\tstatus\n10\tbroke it\n25\tF\n70\tS")
    expect(region(page, "It could not be read")).to_contain_text("broke it")
    page.get_by_text("Reading options", exact=True).click()
    page.get_by_label("Failure values").fill("broke it, F")
    page.keyboard.press("Enter")
    expect(region(page, "How it was read")).to_contain_text("3 units: 2 failures")
    forgive(console, 400)


def test_running(page, site_client):
    run = site_client.start_run(site_client.plan_sequential(**NEED, units=10, time_unit="h"), name="Lot 12")
    page.goto("/#/runs")
    page.get_by_role("link", name="Lot 12").click()
    staircase = page.get_by_role("img", name="boundaries")
    before = staircase.get_attribute("src")
    page.get_by_label("Test clock").fill("41.5")
    page.get_by_label("Unit", exact=True).fill("3")
    page.get_by_label("Note", exact=True).fill(MARKUP)
    page.get_by_role("button", name="Log event").dblclick()
    expect(region(page, "Log")).to_contain_text(MARKUP)
    expect(staircase).not_to_have_attribute("src", before)
    assert site_client.get_run(run.id).sequence == 1

    site_client.record(run.id, kind="clock", time=550)
    expect(page.get_by_text("1 failure in 5,500 h")).to_be_visible()
    press(page, "Void event 1")
    page.get_by_label("Reason").fill("wrong rig")
    page.keyboard.press("Enter")
    press(page, "Yes, record it")
    expect(page.get_by_text("Verdict: accept")).to_be_visible()

    press(page, "Close the run")
    press(page, "Close for good")
    expect(region(page, "Log an event")).to_be_hidden()
    assert saved(page, page, "Export CSV").splitlines() == site_client.export_run(run.id).csv.splitlines()
    assert site_client.get_run(run.id).log_hash in saved(page, page, "HTML")
    page.get_by_role("link", name="Analyse its lives").click()
    expect(region(page, "The data")).to_contain_text(run.id)
    site_client.record(site_client.start_run(units=2, run_id="other").id, kind="failure", unit="1", time=9)
    page.goto("/#/analyse?run=other")
    expect(region(page, "The data")).to_contain_text("the run other")


def test_an_entry_whose_answer_was_lost_is_logged_once(page, site_client, console):
    run = site_client.start_run(site_client.plan_attribute(**FRACTIONS))
    page.goto(f"/#/runs/{run.id}")
    lose_an_answer(page, "RecordEvents")
    page.get_by_label("Result").select_option("Failed")
    press(page, "Log event")
    expect(page.get_by_text("The server can't be reached")).to_be_visible()
    expect(region(page, "Log")).to_contain_text("Failed")
    press(page, "Log event")
    expect(page.get_by_text("Logged as event 1")).to_be_visible()
    expect(page.get_by_label("Trial number")).to_have_value("2")
    assert site_client.get_run(run.id).trials == 1
    console.remove("Failed to load resource: net::ERR_FAILED")


@pytest.mark.slow
def test_pass_fail_plans_fit_a_tablet(page, site_client):
    page.set_viewport_size({"width": 768, "height": 1024})
    page.goto("/#/plan?basis=fraction&producer_risk=5")
    expect(result(page)).to_contain_text(site_client.plan_attribute(**FRACTIONS).rule)
    assert page.evaluate("document.documentElement.scrollWidth") <= 768


@pytest.mark.slow
def test_a_token_is_asked_for_and_kept_for_the_tab(page, console, lifetest, tmp_path):
    database = f"sqlite:///{tmp_path}/runs.db"
    token = lifetest("token", "create", "reader", "--database", database).strip()
    with Server("--http-port", 0, "--require-token", database=database) as guarded:
        page.goto(f"{guarded.url}/#/accept/sample?acceptable_fraction=1&rejectable_fraction=6")
        for attempt in ("wrong", token):
            page.get_by_label("Token", exact=True).fill(attempt)
            page.keyboard.press("Enter")
            if attempt == "wrong":
                expect(page.get_by_role("dialog")).to_contain_text("not valid")
        expect(result(page)).to_contain_text("Test 88 units")
        page.reload()
        press(page, "Start a run")
        press(page, "Start the run")
        expect(page.get_by_role("dialog")).to_contain_text("but not write")
        assert page.evaluate("localStorage.length") == 0 and token not in page.url
        page.close()
    forgive(console, 401)
    forgive(console, 403)
