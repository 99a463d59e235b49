"""What holds for every calculation in the descriptors."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from google.protobuf import json_format
from playwright.sync_api import expect

from lifetest.v1 import analysis_pb2, planning_pb2, reports_pb2, systems_pb2
from tests.presentation.reading import NEED
from tests.web.steps import FILES, press, region, result, visit

_LISTED = """async () => {
  const { CALCULATIONS, addressOf } = await import("./static/jobs/index.js");
  const { fieldsOf } = await import("./static/work/fields.js");
  const { sourceOf } = await import("./static/sources/index.js");
  return Promise.all(CALCULATIONS.map(async (it) => {
    const supplied = it.source ? (await sourceOf(it.source)).supplies : [];
    const { main, more } = fieldsOf(it, supplied);
    const names = [...main, ...more].flatMap((spec) => spec.path ?? []);
    const listedAs = addressOf(CALCULATIONS.find(({ id }) => id === (it.sameAs ?? it.id))).slice(2);
    return { address: addressOf(it).slice(2), listedAs, subjects: [it.subject].flat(), names: [...names, ...supplied] };
  }));
}"""


@pytest.fixture
def calculations(page):
    page.goto("/")
    return page.evaluate(_LISTED)


def asked(page, button):
    """The subject that a button asks about, once its answer is on the page."""
    expect(result(page).locator(".working")).to_have_count(0)
    with page.expect_response(lambda it: "DEPTH_SUMMARY" in (it.request.post_data or "")) as answered:
        press(page, button)
    assert answered.value.ok, answered.value.text()
    expect(result(page).locator(".opening")).to_contain_text(answered.value.json()["document"]["headline"])
    return answered.value.request.post_data_json["subject"]


def summaries_only(page):
    """Charts and detail come back empty, which spares the server most of the work."""

    def handle(route):
        if "DEPTH_SUMMARY" in route.request.post_data:
            return route.continue_()
        return route.fulfill(json={"document": {"sections": []}})

    page.route("**/GetDocument", handle)


def test_every_calculation_and_each_of_its_inputs_has_a_place(page, calculations):
    subjects = {field.message_type: field.name for field in reports_pb2.Subject.DESCRIPTOR.fields}
    services = [
        it for file in (planning_pb2, analysis_pb2, systems_pb2) for it in file.DESCRIPTOR.services_by_name.values()
    ]
    methods = [method for service in services for method in service.methods if not method.server_streaming]
    assert len(methods) >= 41
    for method in methods:
        places = [it for it in calculations if subjects[method.input_type] in it["subjects"]]
        assert places, f"{method.name} is in no job under web/static/jobs"
        assert set(method.input_type.fields_by_name) <= {name for it in places for name in it["names"]}, method.name
    links = page.locator("main a").evaluate_all("all => all.map(it => it.hash.slice(2))")
    assert {it["listedAs"] for it in calculations} <= set(links)


@pytest.mark.slow
def test_every_example_is_answered_and_fits_a_tablet(page, calculations):
    summaries_only(page)
    page.set_viewport_size({"width": 768, "height": 1024})
    for address in (it["address"] for it in calculations):
        visit(page, address)
        asked(page, "Example")
        assert page.evaluate("document.documentElement.scrollWidth") <= 768, address


@pytest.mark.slow
def test_a_study_that_the_client_saved_becomes_the_same_question_again(page, calculations):
    def answer(subject):
        request = {"subject": subject}
        return page.request.post("/lifetest.v1.ReportService/GetDocument", data=request).json()["document"]["sections"]

    summaries_only(page)
    for address in (it["address"] for it in calculations):
        visit(page, address)
        subject = asked(page, "Example")
        stored = page.request.post("/lifetest.v1.StudyService/SaveStudy", data={"name": address, "subject": subject})
        page.goto(f"/#/studies/{stored.json()['study']['id']}")
        expect(region(page, "Study")).to_contain_text(address)
        expect(result(page).locator(".opening")).to_be_visible()
        again = asked(page, "Calculate")
        same = [json_format.ParseDict(it, reports_pb2.Subject()) for it in (again, subject)]
        assert same[0] == same[1] or answer(again) == answer(subject), address


@pytest.mark.slow
def test_every_kind_of_view_is_accessible(page, site_client):
    faults = []

    def check(view):
        found = Axe().run(page).response["violations"]
        faults.extend((view, fault["id"], [node["html"][:150] for node in fault["nodes"]][:3]) for fault in found)

    def check_dialog(button):
        press(page, button)
        expect(page.get_by_role("dialog")).to_be_visible()
        check(button)
        page.keyboard.press("Escape")

    page.goto("/")
    expect(page.get_by_role("heading", name="Systems")).to_be_visible()
    check("home")
    visit(page, "failures/fit")
    page.get_by_label("drop a file").set_input_files(FILES / "minitab_censor_1_is_failure.csv")
    expect(page.get_by_role("group", name="Doubt")).to_be_visible()
    check("a doubt")
    for address in ("failures/goodness", "systems/markov", "systems/diagram", "compare/plans", "show/demonstration"):
        visit(page, address)
        press(page, "Example")
        expect(result(page).locator(".details > details").first).to_be_visible()
        page.evaluate("document.querySelectorAll('details').forEach(it => (it.open = true))")
        check(address)
        if address == "failures/goodness":
            check_dialog("Correct in a grid")
    check_dialog("Start a run")
    press(page, "Save")
    check("saving")
    page.keyboard.press("Enter")
    expect(region(page, "Study")).to_be_visible()
    check("a study")
    run = site_client.start_run(site_client.plan_sequential(**NEED, units=3), name="Lot 3")
    site_client.record(run.id, kind="failure", unit="1", time=40)
    for address, role, name in (
        ("studies", "table", "Studies"),
        ("runs", "table", "Runs"),
        (f"runs/{run.id}", "img", "Chart"),
    ):
        page.goto(f"/#/{address}")
        expect(page.get_by_role(role, name=name)).to_be_visible()
        check(address)
    check_dialog("Import a sheet")
    assert faults == []
