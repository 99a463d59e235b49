"""Lifetest installs with no compiler on the systems that labs run. These need the package registry."""

import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

PROJECT = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text())["project"]


@pytest.mark.slow
@pytest.mark.parametrize(("platform", "python"), [("win_amd64", "3.11"), ("macosx_14_0_arm64", "3.14")])
def test_every_dependency_has_a_wheel(platform, python, tmp_path):
    """pip judges a dependency's own markers by this machine, so it misses those that only Windows needs."""
    target = ["--platform", platform, "--python-version", python, "--only-binary", ":all:", "--target", tmp_path]
    command = [sys.executable, "-m", "pip", "install", "--dry-run", "--quiet", *target, *PROJECT["dependencies"]]
    resolved = subprocess.run(command, capture_output=True, text=True)
    assert resolved.returncode == 0, resolved.stderr
