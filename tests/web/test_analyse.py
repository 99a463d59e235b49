"""The Analyse page's choice of a family, and its question about rounding."""

import numpy as np
from playwright.sync_api import expect
from scipy import stats

from lifetest import LifeData
from tests.presentation.reading import Report, printed
from tests.support import rounded
from tests.web.steps import press, region, saved


def analyse(page, cells, units):
    page.get_by_label("paste cells").fill(cells)
    expect(region(page, "How it was read")).to_contain_text(f"{units} units")
    press(page, "Analyse")


def life(page, table="Estimates"):
    return page.get_by_role("table", name=table).get_by_role("row", name="B10 life").get_by_role("cell")


def test_one_click_settles_the_rounding_until_the_next_file(page, site_client):
    page.goto("/#/analyse")
    analyse(page, rounded.CSV, 20)
    question = page.get_by_role("group", name="Rounding")
    expect(question).to_contain_text("steps of 100 hours")
    press(question, "Rounded up")
    data = LifeData(rounded.HOURS, resolution=100, rounding="up", time_unit="hours")
    fit = site_client.fit(data, quantiles=[0.01, 0.05, 0.1, 0.5])
    expect(life(page)).to_have_text(["B10 life (hours)", *printed(fit.quantiles[2])])
    expect(question).to_have_count(0)
    expect(region(page, "What this fit assumes").get_by_role("listitem")).to_have_text(fit.assumptions)
    expect(life(page, "Lives across the families").nth(1)).to_have_text(printed(fit.quantiles[2])[0])

    page.get_by_label("Fit by").select_option(label="Lot")
    expect(region(page, "How it was read")).to_contain_text("group from")
    press(page, "Analyse")
    press(page.get_by_role("table", name="Groups"), "B")
    report = Report(saved(page, region(page, "Weibull estimates"), "Report"))
    assert report.row("Recorded times") == ["rounded up to a step of 100 hours"]

    analyse(page, "\n".join(["Hours", *map(str, rounded.HOURS[1:])]), 19)
    press(question, "Exact")
    expect(page.get_by_role("table", name="Estimates").get_by_role("row", name="Shape")).to_contain_text("exact")
    expect(page.get_by_role("row", name="Mean life")).to_contain_text("approximate")


def test_the_page_fits_the_recommended_family_and_warns_of_one_ruled_out(page, site_client):
    lives = np.round(100 * np.exp(stats.norm.ppf((np.arange(60) + 0.5) / 60)), 3)
    assert site_client.rank_distributions(LifeData(lives), skip_tests=True).recommended == "lognormal"
    page.goto("/#/analyse")
    analyse(page, "\n".join(["Hours", *map(str, lives)]), 60)
    expect(region(page, "Lognormal estimates")).to_be_visible()
    expect(page.get_by_role("row", name="Lognormal")).to_contain_text("recommended")
    press(region(page, "Families compared"), "Weibull")
    expect(page.get_by_text("The data rule out the Weibull distribution.")).to_be_visible()
    press(page, "Fit the lognormal")
    expect(region(page, "Lognormal estimates")).to_be_visible()
