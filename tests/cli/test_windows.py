"""What Windows does differently, as far as Linux can stand in for it."""

import json
import os
import subprocess
import sys

import click
import pytest

from lifetest_server.cli import console
from lifetest_server.cli.catalogue import EXAMPLES
from lifetest_server.cli.main import main
from tests.cli.test_commands import NEED
from tests.support.servers import LIFETEST

SEQUENTIAL = ["plan", "sequential", *map(str, NEED), "--json"]


def legacy(code_page):
    """The streams get the code page. Files opened with no encoding get ASCII, which fails wherever one would."""
    unaided = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    return os.environ | unaided | {"PYTHONIOENCODING": code_page}


@pytest.mark.parametrize("code_page", ["cp1252", "cp866"])
def test_output_is_utf8_under_a_legacy_code_page(code_page, server, tmp_path):
    def typed(*arguments, stdin=None):
        command = [*LIFETEST, *arguments, "--server", server.target]
        return subprocess.run(command, input=stdin, capture_output=True, env=legacy(code_page), cwd=tmp_path)

    (tmp_path / "plan.json").write_bytes(typed(*SEQUENTIAL).stdout)
    assert "Σ" in (tmp_path / "plan.json").read_text(encoding="utf-8")
    started = typed("run", "start", "--plan", "plan.json", "--units", "2", "--json")
    assert started.returncode == 0 and "Σ" in started.stdout.decode()
    fitted = typed("fit", "-", stdin="Наработка (ч)\n10\n25\n70\n".encode("utf-16"))
    assert "Scale (ч)" in fitted.stdout.decode() and "Наработка" in fitted.stderr.decode()


@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-be", "utf-8-sig"])
def test_what_powershell_and_notepad_write(lifetest, tmp_path, encoding):
    plan, batch = tmp_path / "plan.json", tmp_path / "batch.json"
    plan.write_text(lifetest(*SEQUENTIAL), encoding, newline="\r\n")
    event = {"kind": "failure", "unit": 1, "time": 5, "note": "течь"}
    batch.write_text(json.dumps(event, ensure_ascii=False) + "\n\n", encoding, newline="\r\n")
    lifetest("run", "start", "--plan", plan, "--units", 2, "--run-id", encoding)
    lifetest("run", "record", encoding, "--batch", batch)
    assert "течь" in lifetest("run", "export", encoding)


def test_json_survives_powershells_redirection(monkeypatch, capsysbinary):
    """It reads a program's output by the console's code page."""
    monkeypatch.setattr(sys, "platform", "win32")
    console.echo_json({"scheme": "NR(r,TΣ)"})
    assert json.loads(capsysbinary.readouterr().out.decode("cp437")) == {"scheme": "NR(r,TΣ)"}


def test_a_note_is_not_taken_for_file_names(lifetest, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "other.txt").touch()
    lifetest("run", "start", "--units", 1, "--run-id", "starred")
    with monkeypatch.context() as windows:
        windows.setattr(click.core, "os", type("os", (), vars(os) | {"name": "nt"}))
        windows.setattr(
            sys,
            "argv",
            ["lifetest", "run", "record", "starred", "--kind", "failure", "--unit", "1", "--time", "5", "--note", "*"],
        )
        main(standalone_mode=False)
    assert [event["note"] for event in json.loads(lifetest("run", "events", "starred", "--json"))["events"]] == ["*"]


@pytest.mark.slow
def test_every_command_under_a_legacy_code_page(tmp_path):
    """Every example of the help, each in a process of its own as a user would run it."""
    environment = legacy("cp1252") | {"LIFETEST_DATABASE": f"sqlite:///{tmp_path}/runs.db"}
    for example in (it for it in EXAMPLES if it.split()[0] not in ("ui", "serve")):
        command, _, file = example.partition(" > ")
        done = subprocess.run([*LIFETEST, *command.split()], capture_output=True, env=environment, cwd=tmp_path)
        assert done.returncode == 0, (example, done.stderr.decode())
        printed = done.stdout.decode()
        if file:
            (tmp_path / file).write_text(printed, "utf-16")
