"""Each way to get Lifetest, into a clean environment outside the checkout. These need the package registries."""

import shutil
import subprocess
import sys
import urllib.request
from pathlib import Path

import pytest

from tests.support.servers import Server
from tests.support.tools import require

ROOT = Path(__file__).parents[2]
RUN_README = f"""
import pathlib, runpy, sys
run_examples = runpy.run_path({str(ROOT / "tests/support/pages.py")!r})["run_examples"]
assert run_examples(pathlib.Path({str(ROOT / "README.md")!r}).read_text(), {{}}, pathlib.Path(sys.executable).parent)
"""
USE_THE_CLIENT = """
import importlib.util, sys, lifetest
assert not any(map(importlib.util.find_spec, ["numpy", "pandas", "lifetest_server"]))
with lifetest.Client(sys.argv[1]) as client:
    print(client.fit(lifetest.LifeData([100, 200], [600]), "exponential"))
"""

pytestmark = pytest.mark.slow


def run(*command, folder):
    result = subprocess.run(list(map(str, command)), cwd=folder, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def installed(requirement, folder):
    run(sys.executable, "-m", "venv", "env", folder=folder)
    python = folder / "env/bin/python"
    run(python, "-m", "pip", "install", "--quiet", "--no-compile", requirement, folder=folder)
    return python


def test_a_wheel(tmp_path):
    run(sys.executable, "-m", "pip", "wheel", "--no-deps", ROOT, folder=tmp_path)
    python = installed(next(tmp_path.glob("*.whl")), tmp_path)
    run(python, "-c", RUN_README, folder=tmp_path)
    assert "0.94294" in run(python.with_name("lifetest"), "system", "power_unit", folder=tmp_path)
    with Server("--http-port", 0, program=[python.with_name("lifetest")]) as server:
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        assert b"<title>Lifetest" in direct.open(server.url).read()


def test_a_git_url(tmp_path):
    run(installed(f"git+{ROOT.as_uri()}", tmp_path), "-c", RUN_README, folder=tmp_path)


def test_the_client_alone(tmp_path, server):
    """900 hours over 2 failures."""
    assert "mean 450" in run(installed(ROOT / "client", tmp_path), "-c", USE_THE_CLIENT, server.target, folder=tmp_path)


def test_node_calls_from_the_protos_alone(tmp_path, server):
    """116,080 hours over 3 failures, and chi-square(0.9, 30)/2 = 20.128 MTBFs over 10 units."""
    require(shutil.which("npm"), "Node is not installed")
    for part in ("proto", "examples/node"):
        shutil.copytree(ROOT / part, tmp_path / part, ignore=shutil.ignore_patterns("node_modules"))
    run("npm", "install", "--no-audit", "--no-fund", folder=tmp_path / "examples/node")
    printed = run("node", "call.js", server.target, folder=tmp_path / "examples/node")
    assert "MTBF: 38693 h" in printed
    assert "2,012.81 h" in printed
