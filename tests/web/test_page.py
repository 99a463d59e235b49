"""The page's journeys in Chromium."""

import re

from playwright.sync_api import expect

from lifetest import LifeData
from lifetest.formatting import readable
from tests.presentation.reading import FRACTIONS, NEED, Report
from tests.support.servers import Server
from tests.web.steps import MARKUP, forgive, lose_an_answer, press, region, saved


def test_planning(page, site_client):
    page.goto("/")
    expect(page.locator("figure img")).to_have_count(3)
    page.get_by_label("Acceptable MTBF").fill("3000")
    expect(region(page, "Fixed plan")).to_have_count(0)
    page.get_by_label("Consumer's risk").fill("7")
    page.get_by_label("Product or contract").fill(MARKUP)
    page.keyboard.press("Enter")
    need = NEED | {"acceptable_mtbf": 3000, "consumer_risk": 0.07, "units": 10, "time_unit": "h"}
    fixed, sequential = site_client.plan_fixed(**need), site_client.plan_sequential(**need)
    expect(region(page, "Fixed plan")).to_contain_text(f"{readable(fixed.duration, 10)} h")

    expect(region(page, "Fixed plan")).to_contain_text(f"{readable(fixed.at_rejectable.expected_total_time)} h")
    region(page, "Fixed plan").get_by_text("What this plan assumes").click()
    expect(region(page, "Fixed plan").get_by_text(fixed.assumptions[0])).to_be_visible()

    address = page.url
    page.goto("about:blank")
    page.goto(address)
    expect(region(page, "Sequential plan")).to_contain_text(sequential.rule)
    expect(region(page, "Sequential boundaries")).to_contain_text(readable(sequential.boundaries[1].accept_time, 10))
    assert fixed.rule in Report(saved(page, region(page, "Fixed plan"), "Report")).text

    press(region(page, "Sequential plan"), "Start a run")
    press(page, "Start the run")
    expect(page.get_by_role("heading", level=1)).to_have_text(MARKUP)
    assert site_client.get_run(page.url.rpartition("/")[2]).plan.boundaries == sequential.boundaries


def test_errors_stand_beside_their_fields(page, console):
    page.goto("/#/plan?acceptable_mtbf=500")
    expect(page.get_by_label("Acceptable MTBF")).to_have_accessible_description(re.compile("must be better than"))
    page.get_by_label("Rejectable MTBF").fill("1,000")
    page.get_by_label("Producer's risk").fill("60")
    press(page, "Calculate plans")
    expect(page.get_by_label("Rejectable MTBF")).to_be_focused()
    expect(page.get_by_label("Rejectable MTBF")).to_have_accessible_description(re.compile("Leave out commas"))
    expect(page.get_by_label("Producer's risk")).to_have_accessible_description(re.compile("below 50"))
    forgive(console, 400)


def test_a_plan_over_its_risks_says_so(page, site_client):
    assert site_client.plan_sequential(**NEED, method="wald", max_total_time=15_000).exceeds_risks
    page.goto("/#/plan?method=WALD&max_total_time=15000")
    expect(region(page, "Sequential plan").get_by_role("alert")).to_contain_text("exceeds the risks")
    expect(region(page, "Fixed plan").get_by_role("alert")).to_have_count(0)


def test_analysing(page, site_client):
    page.goto("/#/analyse")
    page.get_by_label("bundled data set").select_option("genfan")
    expect(region(page, "How it was read")).to_contain_text("70 units: 12 failures")
    page.get_by_label("paste cells").fill("Hours\n10\n25\n70+")
    expect(region(page, "How it was read")).to_contain_text("3 units: 2 failures")
    content = f"Time (h);Status;{MARKUP}\n480,5;F;a\n700;F;b\n900;F;c\n1300;F;d\n2000;S;e\n".encode()
    page.get_by_label("drop a file").set_input_files({"name": "rig.csv", "mimeType": "text/csv", "buffer": content})
    expect(page.get_by_role("table", name="Preview")).to_contain_text(MARKUP)

    press(page, "Analyse")
    data = LifeData([480.5, 700, 900, 1300], [2000])
    life = site_client.fit(data, quantiles=[0.1]).quantiles[0]
    cells = ["B10 life (h)", *map(readable, (life.value, life.lower, life.upper))]
    expect(page.get_by_role("row", name="B10 life").get_by_role("cell")).to_have_text(cells)
    expect(region(page, "Fit tests")).to_contain_text(site_client.goodness_of_fit(data).summary)
    expect(page.get_by_role("img", name="probability")).to_be_visible()
    press(region(page, "Families compared"), "Lognormal")
    assert "rig.csv, SHA-256" in saved(page, region(page, "Lognormal estimates"), "Report")

    page.get_by_label("Confidence").fill("95")
    expect(page.get_by_role("table", name="Estimates")).to_have_count(0)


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
    expect(page.get_by_text("Continue: 1 failure in 5,500 h")).to_be_visible()
    press(page, "Void event 1")
    page.get_by_label("Reason").fill("wrong rig")
    page.keyboard.press("Enter")
    press(page, "Yes, record it")
    expect(page.get_by_text("Accept: the boundary was crossed")).to_be_visible()

    press(page, "Close the run")
    press(page, "Close for good")
    expect(region(page, "Log an event")).to_be_hidden()
    assert saved(page, page, "Export CSV").splitlines() == site_client.export_run(run.id).csv.splitlines()
    assert site_client.get_run(run.id).log_hash in saved(page, page, "Report")
    page.get_by_role("link", name="Analyse its lives").click()
    expect(region(page, "How it was read")).to_contain_text(run.id)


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


def test_pass_fail_plans_fit_a_tablet(page, site_client):
    page.set_viewport_size({"width": 768, "height": 1024})
    page.goto("/#/plan?basis=fraction&producer_risk=5")
    expect(region(page, "Single sample")).to_contain_text(site_client.plan_attribute(**FRACTIONS).rule)
    expect(page.locator("figure img")).to_have_count(3)
    assert page.evaluate("document.documentElement.scrollWidth") <= 768


def test_a_token_is_asked_for_and_kept_for_the_tab(page, console, lifetest, tmp_path):
    database = f"sqlite:///{tmp_path}/runs.db"
    token = lifetest("token", "create", "reader", "--database", database).strip()
    with Server("--http-port", 0, "--require-token", database=database) as guarded:
        page.goto(guarded.url)
        for attempt in ("wrong", token):
            page.get_by_label("Token", exact=True).fill(attempt)
            page.keyboard.press("Enter")
            if attempt == "wrong":
                expect(page.get_by_role("dialog")).to_contain_text("not valid")
        expect(page.locator("figure img")).to_have_count(3)
        page.reload()
        press(region(page, "Fixed plan"), "Start a run")
        press(page, "Start the run")
        expect(page.get_by_role("dialog")).to_contain_text("but not write")
        assert page.evaluate("localStorage.length") == 0 and token not in page.url
        page.close()
    forgive(console, 401)
    forgive(console, 403)
