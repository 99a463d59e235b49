"""Each way to get Lifetest, into a clean environment outside the checkout. These need the package registries."""

import json
import os
import shutil
import subprocess
import sys
import tomllib
import urllib.request
from pathlib import Path

import pytest

from lifetest.result import wrap
from tests.support.client_tour import REPEATABLE
from tests.support.fuzz import working_requests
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
    clean = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    result = subprocess.run(list(map(str, command)), cwd=folder, env=clean, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def installed(requirement, folder, *more):
    run(sys.executable, "-m", "venv", "env", folder=folder)
    python = folder / "env/bin/python"
    run(python, "-m", "pip", "install", "--quiet", "--no-compile", requirement, *more, folder=folder)
    return python


def test_a_wheel(tmp_path):
    run(sys.executable, "-m", "pip", "wheel", "--no-deps", ROOT, folder=tmp_path)
    python = installed(next(tmp_path.glob("*.whl")), tmp_path)
    run(python, "-c", RUN_README, folder=tmp_path)
    assert "94.29%" in run(python.with_name("lifetest"), "system", "power_unit", folder=tmp_path)
    with Server("--http-port", 0, program=[python.with_name("lifetest")]) as server:
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        assert b"<title>Lifetest" in direct.open(server.url).read()


def test_a_git_url(tmp_path):
    run(installed(f"git+{ROOT.as_uri()}", tmp_path), "-c", RUN_README, folder=tmp_path)


def test_the_client_alone(tmp_path, server):
    """900 hours over 2 failures."""
    assert "mean 450" in run(installed(ROOT / "client", tmp_path), "-c", USE_THE_CLIENT, server.target, folder=tmp_path)


@pytest.mark.parametrize("versions", ["oldest", "protobuf 6", "newest"])
def test_the_client_beside_other_code(tmp_path, server, client, versions):
    declared = tomllib.loads((ROOT / "client/pyproject.toml").read_text())["project"]["dependencies"]
    pins = {"oldest": [it.replace(">=", "==") for it in declared], "protobuf 6": ["protobuf==6.*"], "newest": []}
    python = installed(ROOT / "client", tmp_path, *pins[versions])
    tour = f"import sys; sys.path.append({str(ROOT)!r}); from tests.support.client_tour import tour; tour(sys.argv[1])"
    shown = json.loads(run(python, "-W", "error", "-c", tour, server.target, folder=tmp_path))
    assert shown.pop("protobuf")[0] == {"oldest": "5", "protobuf 6": "6", "newest": "7"}[versions]
    working = working_requests(client)
    for name in REPEATABLE:
        result = wrap(client.call(working[name][0]))
        assert shown[name] == [repr(result), result.to_dict()]


def test_removing_either_distribution_leaves_the_other_whole(tmp_path, server):
    run(sys.executable, "-m", "pip", "wheel", "--no-deps", ROOT, ROOT / "client", folder=tmp_path)
    whole, thin = next(tmp_path.glob("lifetest-*.whl")), next(tmp_path.glob("lifetest_client-*.whl"))
    python = installed(whole, tmp_path, thin)
    calculate = "import lifetest, lifetest_server\nwith lifetest_server.local() as it: print(it.list_datasets())"

    def pip(*arguments):
        run(python, "-m", "pip", "--quiet", *arguments, folder=tmp_path)

    assert "genfan" in run(python, "-c", calculate, folder=tmp_path)
    # As if the client were of another release. The server's commands go on with their own copy.
    next(tmp_path.glob("env/lib/*/site-packages/lifetest/version.py")).write_text("__version__ = '0.0.1'")
    assert "0.0.1" not in run(python.with_name("lifetest"), "--version", folder=tmp_path)
    with pytest.raises(AssertionError, match="pip uninstall lifetest-client"):
        run(python, "-c", calculate, folder=tmp_path)
    pip("uninstall", "--yes", "lifetest-client")
    assert "genfan" in run(python, "-c", calculate, folder=tmp_path)
    pip("install", thin)
    pip("uninstall", "--yes", "lifetest")
    call = "import lifetest, sys; print(lifetest.Client(sys.argv[1]).list_datasets())"
    assert "genfan" in run(python, "-c", call, server.target, folder=tmp_path)


def test_node_calls_from_the_protos_alone(tmp_path, server):
    """116,080 hours over 3 failures, and chi-square(0.9, 30)/2 = 20.128 MTBFs over 10 units."""
    require(shutil.which("npm"), "Node is not installed")
    for part in ("proto", "examples/node"):
        shutil.copytree(ROOT / part, tmp_path / part, ignore=shutil.ignore_patterns("node_modules"))
    run("npm", "install", "--no-audit", "--no-fund", folder=tmp_path / "examples/node")
    printed = run("node", "call.js", server.target, folder=tmp_path / "examples/node")
    assert "MTBF: 38693 h" in printed
    assert "2,012.81 h" in printed
