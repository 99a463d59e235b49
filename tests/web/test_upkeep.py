"""Costs, fault trees and life laws, as they are used on the page."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.web.steps import MARKUP, enter, figure, forgive, paste_table, press, region, result, visit

BURN_IN = {"Warranty": "8760", "Cost per time": "0.02", "Cost in house": "15", "Cost in field": "400"}


def use_life(page, question):
    press(result(page), "Use this life")
    press(page.get_by_role("dialog"), question)


def test_the_costs_go_along_from_a_given_life_to_data(page):
    visit(page, "upkeep/burn-in")
    enter(page, BURN_IN)
    page.get_by_role("link", name="fitted to my data").click()
    expect(region(page, "Life data")).to_be_visible()
    expect(page.get_by_label("Cost in field")).to_have_value("400")


def test_a_standby_group_takes_its_crews(page):
    visit(page, "systems/standby")
    press(page, "Example")
    expect(figure(page, "MTTF").first).to_contain_text("170,667")


def test_a_wrong_law_is_refused_at_its_box(page, console):
    visit(page, "upkeep/burn-in")
    part = "\n- {share: 0.3, distribution: exponential, mean: 200}"
    enter(page, {"Any life law": f"mixture:{part}{part}", **BURN_IN})
    press(page, "Calculate")
    expect(page.get_by_label("Any life law")).to_have_attribute("aria-invalid", "true")
    expect(region(page, "Inputs")).to_contain_text("shares add up to 0.6")
    enter(page, {"Any life law": "distribution: weibull\nshape: 2: 3"})
    press(page, "Calculate")
    expect(region(page, "Inputs")).to_contain_text("line 2, column 9")
    forgive(console, 400)


@pytest.mark.slow
def test_fitted_modes_go_on_to_replacement(page):
    visit(page, "failures/modes")
    press(page, "Example")
    use_life(page, "Replacement")
    expect(page.get_by_text("Give the rest, with times in km")).to_be_visible()
    enter(page, {"Preventive cost": "100", "Failure cost": "900"})
    press(page, "Calculate")
    expect(figure(page, "Replace at age").first).to_have_text("9,601.8 km")
    expect(figure(page, "Saving").last).to_contain_text("90% bounds")


@pytest.mark.slow
def test_a_defective_share_goes_on_to_burn_in(page):
    visit(page, "field/subpopulation")
    press(page, "Example")
    use_life(page, "Burn-in of least cost")
    expect(page.get_by_label("Fitted as")).to_have_value("FITTED_AS_DEFECTIVE")
    enter(page, BURN_IN)
    press(page, "Calculate")
    expect(figure(page, "Reliability under warranty").last).to_contain_text("99.32")
    expect(figure(page, "Saving").last).to_contain_text("90% bounds")
    expect(result(page).get_by_role("img", name="Cost")).to_be_visible()


@pytest.mark.slow
def test_an_accelerated_fit_begins_a_system(page):
    """A system of one part has the life in use: Nelson's lognormal fit gives a median of about 47,000 h."""
    visit(page, "accelerate/life-stress")
    press(page, "Example")
    use_life(page, "Block diagram")
    enter(page.get_by_role("dialog"), {"The part's name": MARKUP})
    press(page.get_by_role("dialog"), "Add to the model")
    expect(region(page, "Drawing")).to_be_visible()
    enter(page, {"At times": "47135"})
    press(page, "Calculate")
    expect(result(page).locator(".opening")).to_contain_text("reliability of 50% (")


@pytest.mark.slow
def test_parts_are_added_from_a_sheet_a_run_and_totals(page, site_client, console):
    """By hand: 2 failures in 25 days, 1 in 1,200 h and 2 in 800 h are rates that add up to 1 in 150 h."""
    run = site_client.start_run(units=2, name="Valves", time_unit="h")
    site_client.record(run.id, kind="failure", unit="1", time=400)
    site_client.record(run.id, kind="withdrawal", unit="2", time=800)
    visit(page, "systems/diagram")
    page.get_by_label("The model, in").fill("time_unit: h\nsystem: {series: [pump, valve, seal]}")
    dialog = page.get_by_role("dialog")

    def add(part):
        dialog.get_by_label(part, exact=True).check()
        press(dialog, "Add to the model")

    press(page, "Add a tested part")
    paste_table(page, "Days\tState\tKoko\n5\tF\t0.5\n8\tF\t0.7\n12\tS\t0.1", "2 failures")
    dialog.get_by_label("Family").select_option(label="Exponential")
    add("pump")
    expect(dialog.get_by_role("group", name="Doubt")).to_be_visible()
    dialog.locator(".doubt button").first.click()
    add("pump")
    press(page, "Add a tested part")
    dialog.get_by_label("A stored run").check()
    dialog.get_by_label("Run", exact=True).select_option(run.id)
    dialog.get_by_label("Family").select_option(label="Exponential")
    add("valve")
    press(page, "Add a tested part")
    dialog.get_by_label("Totals").check()
    enter(dialog, {"Total time on test": "800", "Failures": "2"})
    assert Axe().run(page).response["violations"] == []
    add("seal")
    press(page, "Calculate")
    expect(figure(page, "MTTF").first).to_contain_text("150 h90% bounds")
    forgive(console, 400)


@pytest.mark.slow
def test_a_tree_is_drawn_before_its_time_is_given_and_reopens(page):
    visit(page, "systems/fault-tree")
    page.get_by_label("The model, in").fill("gates: {top: {k_of_n: [A, B], k: 1}}\nevents: {A: {rate: 1e-3}, B: 0.2}")
    expect(region(page, "Drawing").locator("figure")).to_be_visible()
    enter(page, {"Mission time": "100"})
    press(page, "Calculate")
    press(result(page), "Save")
    press(page.get_by_role("dialog"), "Save")
    expect(region(page, "Study")).to_be_visible()
    page.reload()
    expect(result(page)).to_contain_text("at 100 is 27.61%")
    expect(result(page)).to_contain_text("Inputs that must occur")


@pytest.mark.slow
def test_without_repair_there_is_no_availability(page):
    visit(page, "systems/dependent")
    press(page, "Example")
    expect(result(page)).to_contain_text("all working")
    expect(result(page)).not_to_contain_text("Availability")
    expect(result(page)).not_to_contain_text("Long-run")


@pytest.mark.slow
def test_a_parts_list_gives_a_range(page):
    visit(page, "systems/parts")
    paste_table(page, "Part\tQty\tFIT\tMin rate\tMax FIT\nCPU\t1\t120\t60\t300\nCap\t10\t2\t\t5", "11 parts")
    press(page, "Calculate")
    expect(result(page).get_by_role("row", name="highest rate")).to_contain_text("2,857,143")
    expect(result(page).get_by_role("row", name="lowest rate")).to_contain_text("12,500,000")


@pytest.mark.slow
def test_a_junction_is_hotter_than_its_ambient(page):
    page.goto(
        "/#/accelerate/factor?stresses=" + "%09".join(["STRESS_LAW_TEN_DEGREE", "1", "55", "125", "", "40", "0.5"])
    )
    expect(figure(page, "Acceleration factor").first).to_have_text("128")
    expect(figure(page, "Junction in use").first).to_contain_text("75 Celsius")
