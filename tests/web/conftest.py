import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from lifetest import Client
from tests.support.servers import Server
from tests.support.tools import require

_FLAGS = [
    *("--disable-gpu", "--disable-quic", "--no-first-run"),
    *("--disable-background-networking", "--disable-component-update", "--disable-sync"),
]
expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser():
    path = shutil.which("chromium")
    require(path, "chromium is not on PATH")
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=path, args=_FLAGS) as launched:
        yield launched


@pytest.fixture(scope="session")
def site():
    with Server("--http-port", 0) as running:
        yield running


@pytest.fixture(scope="session")
def site_client(site):
    with Client(site.target) as connected:
        yield connected


@pytest.fixture
def console():
    """The errors in the browser's console. A test that expects some must take them out."""
    errors = []
    yield errors
    assert errors == []


@pytest.fixture
def page(browser, site, console):
    with browser.new_context(base_url=site.url, viewport={"width": 1280, "height": 900}) as context:
        opened = context.new_page()
        opened.on("console", lambda message: message.type == "error" and console.append(message.text))
        opened.on("pageerror", lambda error: console.append(str(error)))
        yield opened
