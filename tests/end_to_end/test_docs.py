"""The docs' examples print what the docs show. Whether those figures are right is for the other tests."""

import re
import shutil
import sys
from pathlib import Path

import pytest

from lifetest import Client
from tests.support.pages import run_examples
from tests.support.servers import Server
from tests.support.tools import quick_only, require

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", ROOT / "datasets/README.md", *sorted(ROOT.glob("docs/*.md"))]
WITH_EXAMPLES = [page for page in PAGES if re.search("^```(pycon|console)", page.read_text(), re.MULTILINE)]
QUICK = [ROOT / "README.md", ROOT / "docs/calling.md", ROOT / "docs/terminal.md"]


@pytest.fixture(scope="module")
def site():
    with Server("--http-port", 0) as server:
        yield server


@pytest.mark.parametrize("page", quick_only(QUICK, WITH_EXAMPLES), ids=lambda page: page.name)
def test_examples(page, site, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = page.read_text().replace("localhost:50051", site.target).replace("http://127.0.0.1:8080", site.url)
    require("$ curl" not in text or shutil.which("curl"), "curl is not installed")
    with Client(site.target) as client:
        assert run_examples(text, {"client": client}, Path(sys.executable).parent)


def test_a_wrong_example_is_caught():
    for block in ("```pycon\n>>> 1 + 1\n3\n```", "```console\n$ echo 2\n3\n```", "```console\n$ false\n```"):
        with pytest.raises(AssertionError):
            run_examples(block, {}, Path(sys.executable).parent)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall("^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in headings}
