"""The choice of a family, and the question about rounding."""

import numpy as np
import pytest
from playwright.sync_api import expect
from scipy import stats

from lifetest import LifeData
from lifetest.formatting import readable
from tests.presentation.reading import Report
from tests.support import rounded
from tests.web.steps import figure, paste_table, press, region, result, saved, visit


def analyse(page, cells, units):
    paste_table(page, cells, f"{units} units")
    press(page, "Calculate")


@pytest.mark.slow
def test_one_click_settles_the_rounding_until_the_next_file(page, site_client):
    visit(page, "failures/fit")
    analyse(page, rounded.CSV, 20)
    question = page.get_by_role("group", name="Rounding")
    expect(question).to_contain_text("steps of 100")
    press(question, "Rounded up")
    fit = site_client.fit(LifeData(rounded.HOURS, resolution=100, rounding="up"), quantiles=[0.1])
    expect(figure(page, "B10 life")).to_contain_text(readable(fit.quantiles[0].value, 4))
    expect(question).to_have_count(0)

    page.get_by_label("Fit by").select_option(label="Lot")
    expect(region(page, "How it was read")).to_contain_text("group from")
    press(page, "Calculate")
    press(page, "B")
    expect(result(page).get_by_role("heading", name="Lot: B")).to_be_visible()
    assert Report(saved(page, page, "HTML")).row("Recorded times") == ["rounded up to a step of 100 hours"]

    analyse(page, "\n".join(["Hours", *map(str, rounded.HOURS[1:])]), 19)
    press(question, "Exact")
    expect(result(page).get_by_role("row", name="Shape").first).to_contain_text("exact")


def test_the_page_fits_the_recommended_family_and_warns_of_one_ruled_out(page, site_client):
    lives = np.round(100 * np.exp(stats.norm.ppf((np.arange(60) + 0.5) / 60)), 3)
    assert site_client.rank_distributions(LifeData(lives), skip_tests=True).recommended == "lognormal"
    visit(page, "failures/fit")
    analyse(page, "\n".join(["Hours", *map(str, lives)]), 60)
    expect(result(page)).to_contain_text("by a lognormal fit")
    page.get_by_label("Family").select_option(label="Weibull")
    expect(result(page).get_by_role("alert")).to_contain_text("The data rule out the Weibull distribution")


def test_the_ranking_is_shown_while_its_tests_still_run(page):
    visit(page, "failures/families")
    held = []
    page.route(
        "**/GetDocument",
        lambda route: route.continue_() if "skip_tests" in route.request.post_data else held.append(route),
    )
    press(page, "Example")
    expect(figure(page, "Recommended")).to_contain_text("Weibull")
    expect(result(page)).to_contain_text("Running the fit tests")
    expect(result(page).get_by_role("button", name="Save")).to_have_count(0)
    held[0].continue_()
    expect(result(page).get_by_role("button", name="Save")).to_be_visible()
    expect(result(page)).not_to_contain_text("Running the fit tests")
