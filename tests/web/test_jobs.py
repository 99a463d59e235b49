"""The trade's commonest questions, each asked on the page in its own terms."""

import math
import re

import pytest
from playwright.sync_api import expect

from lifetest import LifeData
from lifetest.formatting import readable
from tests.web.steps import FILES, enter, figure, forgive, paste_table, press, region, result, visit

A, B = [512, 783, 941, 1128, 1296, 1457, 1683], [1147, 1592, 1931, 2218, 2473, 2689]


def test_twelve_units_and_six_weeks_by_keyboard(page, site_client):
    page.goto("/")
    page.get_by_role("link", name="to show a reliability?").press("Enter")
    page.get_by_label("To be shown").focus()
    for text in ("5,000 h", "90", "12", "6 weeks"):
        page.keyboard.press("Tab")
        page.keyboard.type(text)
    page.keyboard.press("Enter")
    verdict = page.get_by_role("group", name="Is it enough?")
    expect(verdict).to_contain_text("This test is enough.")
    expect(figure(page, "True confidence")).to_have_text(f"{100 * -math.expm1(-12 * 1008 / 5000):.1f}%")

    enter(page, {"Failures allowed": "1"})
    page.keyboard.press("Enter")
    # One failure needs 3.89 MTBFs of testing, which is 19.3 units for 1,008 h.
    expect(verdict).to_contain_text(re.compile("not enough.*Run 20 units"))
    press(verdict, "Work out the units")
    expect(figure(page, "Units on test")).to_have_text("20")
    press(page, "Start a run")
    press(page, "Start the run")
    expect(region(page, "Log")).to_be_visible()
    plan = site_client.get_run(page.url.rpartition("/")[2]).plan
    assert (plan.units, plan.duration, plan.reject_failures) == (20, 1008, 2)


def test_a_reliability_at_cycles_with_a_known_shape(page):
    visit(page, "show/demonstration")
    page.get_by_label("To be shown").select_option(label="A reliability at a mission time")
    enter(page, {"Reliability, %": "95", "Mission time": "100,000", "Unit of time": "cycles"})
    enter(page, {"Units": "8", "Weibull shape": "2"})
    press(page, "Calculate")
    cycles = 100_000 * math.sqrt(math.log(0.1) / (8 * math.log(0.95)))
    expect(figure(page, "Time for each")).to_contain_text(f"{math.ceil(cycles):,} cycles")


@pytest.mark.slow
def test_supplier_a_against_b_from_one_pasted_table(page, site_client):
    visit(page, "compare/groups")
    rows = [f"{name}\t{hours}" for name, lives in (("A", A), ("B", B)) for hours in lives]
    paste_table(page, "\n".join(["Supplier\tHours", *rows]), "13 units")
    page.get_by_label("Groups are named in").select_option(label="Supplier")
    expect(region(page, "How it was read")).to_contain_text("group from")
    press(page, "Calculate")
    ratio = site_client.compare_groups({"A": LifeData(A), "B": LifeData(B)}, quantiles=[0.1]).ratios[0].ratio
    expect(figure(page, "Ratio, B over A")).to_contain_text(readable(ratio.value, 4))
    expect(page.get_by_role("img", name="probability")).to_be_visible()

    press(page, "A column for each group?")
    side_by_side = [f"{a}\t{b}" for a, b in zip(A, [*B, ""], strict=True)]
    page.get_by_role("dialog").get_by_role("textbox").fill("\n".join(["Old\tNew", *side_by_side]))
    press(page, "Stack them")
    expect(page.get_by_role("dialog")).to_have_count(0)
    press(page, "Calculate")
    expect(figure(page, "Ratio, New over Old")).to_contain_text(readable(ratio.value, 4))


@pytest.mark.slow
def test_an_accelerated_test(page, site_client):
    lives, heat = [210, 340, 460, 690, 820, 1310, 1770, 2450], [150] * 4 + [125] * 4
    visit(page, "accelerate/life-stress")
    paste_table(page, "\n".join(["Oven (C)\tHours", *map("{}\t{}".format, heat, lives)]), "8 units")
    press(page, "It is a stress, a group or a remark")
    page.get_by_label("Column, row 1").select_option("Oven (C)")
    page.get_by_label("Law, row 1").select_option(label="Arrhenius")
    page.get_by_label("Value in use, row 1").fill("100")
    press(page, "Calculate")
    fit = site_client.fit_accelerated(
        LifeData(lives), stresses={"arrhenius": heat}, use={"arrhenius": 100}, quantiles=[0.1], interval_method="wald"
    )
    expect(figure(page, "B10 life")).to_contain_text(readable(fit.quantiles[0].value, 4))


@pytest.mark.slow
def test_a_fleet_s_repairs_are_led_to_their_place(page, console):
    visit(page, "failures/fit")
    events = (
        "P1,310,Failure\nP1,920,Failure\nP1,1480,Failure\nP1,2000,End\nP2,400,Failure\nP2,1150,Failure\nP2,1800,End"
    )
    page.get_by_label("paste cells").fill(f"Unit,Hours,Event\n{events}")
    page.get_by_role("link", name="Repairs of a fleet").click()
    expect(region(page, "Repair histories")).to_be_visible()
    expect(region(page, "How it was read")).to_contain_text("2 units")
    press(page, "Calculate")
    expect(result(page)).to_contain_text(f"The MTBF is {3800 // 5} hours")
    forgive(console, 400)


def test_a_five_part_diagram_is_drawn_as_it_is_typed(page, console):
    visit(page, "systems/diagram")
    parts = [f"{{name: {name}, reliability: 0.9}}" for name in "ABCDE"]
    model = "system:\n  series:\n  - {}\n  - parallel: [{}, {}]\n  - parallel: [{}, {}]\n".format(*parts)
    page.get_by_label("The model").fill(model.replace("reliability", "relaibility"))
    expect(region(page, "Drawing").get_by_role("alert")).to_contain_text("relaibility")
    page.get_by_label("The model").fill(model)
    expect(region(page, "Drawing").get_by_role("img", name="diagram")).to_be_visible()
    press(page, "Calculate")
    expect(result(page)).to_contain_text(f"{100 * 0.9 * 0.99**2:.2f}%")
    forgive(console, 400)


@pytest.mark.slow
def test_from_the_units_at_hand_to_a_plan_for_any_shape_and_its_run(page):
    visit(page, "show/at-hand")
    enter(page, {"Units at hand": "6", "Weeks": "6"})
    page.get_by_role("textbox", name="To be shown").fill("5,000")
    press(page, "Calculate")
    expect(result(page)).to_contain_text("It would take 1,919 h with these units or 12 units in this time")
    visit(page, "accept/unknown-shape")
    press(page, "Example")
    expect(figure(page, "Units on test").first).to_contain_text("19")
    press(result(page), "Start a run")
    page.get_by_role("dialog").get_by_role("button", name="Start").click()
    expect(page.locator("main")).to_contain_text("10th failure")


@pytest.mark.slow
def test_a_warranty_chart_given_as_life_data_leads_to_its_forecast(page, console):
    visit(page, "failures/fit")
    page.get_by_label("drop a file").set_input_files(FILES / "nevada_month.csv")
    page.get_by_role("link", name="“Warranty”").click()
    forgive(console, 400)
    expect(region(page, "How it was read")).to_contain_text("3 shipments of 790 units, with 27 returns")
    press(page, "Calculate")
    expect(result(page)).to_contain_text("returns are expected in the next 12 months")
    expect(result(page).get_by_role("img", name="Returns by period")).to_be_visible()
