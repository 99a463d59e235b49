"""What the journeys through the page share."""

import json
from pathlib import Path

from playwright.sync_api import expect

FILES = Path(__file__).parents[1] / "values" / "files"
MEANS = {entry["file"]: entry["means"] for entry in json.loads((FILES / "expected.json").read_text(encoding="utf-8"))}
MARKUP = "<img src=x onerror=alert(1)>"


def region(page, name):
    return page.get_by_role("region", name=name, exact=True)


def press(place, name):
    place.get_by_role("button", name=name, exact=True).click()


def enter(place, texts):
    for label, text in texts.items():
        place.get_by_label(label, exact=True).fill(text)


def visit(page, address):
    """Waits for that calculation, since the one before it has the same buttons."""
    page.goto(f"/#/{address}")
    expect(page.locator(f'.questions [aria-current][href="#/{address.partition("?")[0]}"]').first).to_be_visible()


def result(page):
    return region(page, "Result")


def figure(page, label):
    return result(page).locator(".figures > div").filter(has=page.get_by_text(label, exact=True)).locator("dd")


def paste_table(page, cells, understood):
    page.get_by_label("paste cells").fill(cells)
    expect(region(page, "How it was read")).to_contain_text(understood)


def paste(box, text):
    """As the clipboard does, where `fill` would type."""
    box.evaluate(
        """(box, text) => {
          const clipboardData = new DataTransfer();
          clipboardData.setData("text/plain", text);
          box.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
        }""",
        text,
    )


def saved(page, place, name):
    with page.expect_download() as download:
        press(place, name)
    return download.value.path().read_text(encoding="utf-8")


def forgive(console, status):
    """Chromium logs each answer that is a refusal."""
    console[:] = [line for line in console if f"status of {status}" not in line]


def lose_an_answer(page, method):
    """The next write by that method is stored, but the page never hears so."""
    lost = []

    def handle(route):
        if lost or route.request.post_data_json.get("validate_only"):
            return route.continue_()
        lost.append(route.fetch())
        return route.abort()

    page.route(f"**/{method}", handle)
