"""Costs, fault trees and life laws, as they are used on the page."""

import pytest
from playwright.sync_api import expect

from tests.web.steps import enter, figure, forgive, paste_table, press, region, result, visit

BURN_IN = {"Warranty": "8760", "Cost per time": "0.02", "Cost in house": "15", "Cost in field": "400"}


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
def test_fitted_modes_go_on_to_replacement(page, console):
    visit(page, "failures/modes")
    press(page, "Example")
    press(result(page), "Plan replacement")
    expect(result(page)).to_contain_text("Give the two costs")
    enter(page, {"Preventive cost": "100", "Failure cost": "900"})
    press(page, "Calculate")
    expect(figure(page, "Replace at age").first).to_have_text("9,601.8 km")
    forgive(console, 400)


@pytest.mark.slow
def test_a_defective_share_goes_on_to_burn_in(page):
    visit(page, "field/subpopulation")
    press(page, "Example")
    press(result(page), "Plan burn-in")
    enter(page, BURN_IN)
    press(page, "Calculate")
    expect(figure(page, "Reliability under warranty").last).to_contain_text("99.32")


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
