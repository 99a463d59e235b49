"""The help, and its examples typed as a user would."""

import subprocess
import sys
from pathlib import Path

from lifetest_server.cli.catalogue import EXAMPLES, JOBS
from lifetest_server.cli.main import main
from tests.cli.test_commands import commands

ONE_SCREEN = 50


def test_every_command_shows_an_example(lifetest):
    for path, _ in commands():
        assert f"\n    lifetest {' '.join(path)}" in lifetest(*path, "--help"), path


def test_the_help_is_grouped(lifetest):
    assert all(f"\n{job}:\n" in lifetest("--help") for job in JOBS)
    text = lifetest("fit", "--help")
    marks = ["Examples:", "Options:", "--quantiles F", "Output:", "--report FILE", "Reading the file:", "--sheet T"]
    assert sorted(marks, key=text.index) == marks


def test_the_help_loads_no_mathematics():
    for command in ([], ["fit"], ["plan", "fixed"]):
        typed = [sys.executable, "-X", "importtime", "-m", "lifetest_server", *command, "--help"]
        lines = subprocess.run(typed, capture_output=True, text=True, check=True).stderr.splitlines()
        assert "numpy" not in {line.rpartition("|")[2].strip() for line in lines}


def test_every_example_works_and_fits_a_screen(lifetest, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("LIFETEST_DATABASE", f"sqlite:///{tmp_path}/runs.db")
    for example in EXAMPLES:
        command, _, file = example.partition(" > ")
        name, *arguments = command.split()
        if name in ("ui", "serve"):
            # These would never end, so they are only parsed.
            main.get_command(None, name).make_context(name, arguments)
            continue
        printed = lifetest(name, *arguments)
        if file:
            Path(file).write_text(printed, encoding="utf-8")
        else:
            assert len(printed.splitlines()) <= ONE_SCREEN, example
