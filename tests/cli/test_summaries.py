"""What a calculation prints: its summary, every field, or JSON."""

import json
import os
import subprocess
import sys

import pytest

from lifetest import Client, LifetestError
from lifetest.document_layout import document_text
from lifetest.v1 import document_pb2, reports_pb2
from lifetest_server.rpc import routing
from lifetest_server.rpc.handlers import reports
from tests.cli.test_commands import NEED, commands
from tests.presentation.reading import svg_texts
from tests.support.tools import require

# 600 hours over 3 failures for A, and twice that for B.
LOTS = "time,lot\n100,A\n200,A\n300,A\n200,B\n400,B\n600,B\n"
SAVE = ["--save", "Lots", "--study-id", "unfailed"]


def rows(text):
    return [line.split() for line in text.splitlines()]


@pytest.fixture
def calculations(monkeypatch):
    """The methods that are computed, by name."""
    names, encode = [], routing.encode
    reports._recent.cache_clear()
    monkeypatch.setattr(routing, "encode", lambda response: names.append(type(response).__name__) or encode(response))
    return names


def test_a_fit_opens_with_b10_and_is_computed_once(lifetest, calculations):
    """R's survreg gives 3,137."""
    text = lifetest("fit", "genfan")
    assert text.startswith("The B10 life is 3,137 hours") and "covariance" not in text
    assert calculations.count("FitResponse") == 1


def test_all_and_json_compute_only_what_was_asked(lifetest, calculations):
    assert "covariance" in lifetest("fit", "genfan", "--all")
    assert json.loads(lifetest("fit", "genfan", "--json"))["quantiles"] == []
    assert set(calculations) <= {"ListDatasetsResponse", "ReadLifeDataResponse", "FitResponse"}


def test_every_calculation_can_write_files():
    others = ("run", "read", "template", "datasets", "ui", "serve", "token", "study")
    for path, command in commands():
        flags = {flag for parameter in command.params for flag in parameter.opts}
        assert path[0] in others or {"--all", "--report", "--plot", "--csv", "--title"} <= flags, path


@pytest.mark.parametrize(
    ("command", "heading"),
    [
        ("system bridge --minimal-sets", "Minimal cuts"),
        ("repairs repair_histories --width 500", "Failure flow"),
        ("goodness ball_bearings --bin-edges 30,45,60,80,110 --replicates 199", "Cells of the chi-square test"),
    ],
)
def test_detail_that_was_asked_for_is_shown(lifetest, command, heading):
    lines = lifetest(*command.split()).splitlines()
    assert heading in lines and "Inputs" not in lines


def test_a_server_without_summaries_still_answers(lifetest, monkeypatch):
    call = Client.call

    def as_released(client, request):
        if isinstance(request, reports_pb2.GetDocumentRequest):
            raise LifetestError("Method not found!", "UNIMPLEMENTED")
        return call(client, request)

    monkeypatch.setattr(Client, "call", as_released)
    assert ["availability", "0.9"] in rows(lifetest("indices", "--mtbf", 90, "--mttr", 10))


def test_groups_are_fitted_and_compared(lifetest, tmp_path):
    (tmp_path / "lots.csv").write_text(LOTS)
    command = ["fit", tmp_path / "lots.csv", "--group", "lot", "--distribution", "exponential"]
    text = lifetest(*command, "--plot", tmp_path / "p.svg", "--title", "Seals")
    assert [row[1] for row in rows(text) if row[:1] == ["Mean"]] == ["200", "400"]
    assert "The B10 life of B is 2 (" in text and text.count("Assumptions") == 1
    titles = {"p.svg": "Seals", "p-A.svg": "Seals, lot: A", "p-B.svg": "Seals, lot: B"}
    assert all(title in svg_texts((tmp_path / name).read_bytes()) for name, title in titles.items())
    # The comparison has no such option, and must not take the place of what was asked for.
    text = lifetest(*command, "--times", 200)
    assert "reliability at 200 is 36.79%" in text and "Groups compared" not in text


def test_a_group_with_no_failure_counts_in_the_comparison(lifetest, tmp_path):
    lives = [f"{100 * n + shift},F,{lot}" for shift, lot in enumerate("AB") for n in range(1, 5)] + ["900,S,C"] * 8
    (tmp_path / "lots.csv").write_text("\n".join(["time,status,lot", *lives]))
    text = lifetest("fit", tmp_path / "lots.csv", "--group", "lot", "--plot", tmp_path / "p.svg", *SAVE)
    assert "the log-rank test finds a difference" in text and (tmp_path / "p-B.svg").exists()
    assert "the log-rank test finds a difference" in " ".join(lifetest("study", "show", "unfailed").split())


def test_plans_are_compared(lifetest, tmp_path):
    """chi-square(0.9, 30)/2 = 20.128."""
    table = rows(lifetest("plan", "compare", *NEED))
    assert ["Plan", "Fixed", "Two-stage", "Sequential"] in table
    assert ["Most", "total", "time", "20,128.1"] in [row[:4] for row in table]
    files = [tmp_path / "few.json", tmp_path / "many.json"]
    for file, units in zip(files, (5, 20), strict=True):
        file.write_text(lifetest("plan", "fixed", *NEED, "--units", units, "--json"))
    plans = json.loads(lifetest("plan", "compare", *files, "--json"))["plans"]
    assert [(it["name"], round(it["plan"]["duration"])) for it in plans] == [("few", 4026), ("many", 1006)]
    assert "“Fixed”: --rejectable-mtbf: give" in lifetest("plan", "compare", *NEED[:2], exit_code=1)
    assert "two or more" in lifetest("plan", "compare", files[0], exit_code=2)
    assert "would overwrite" in lifetest("plan", "compare", *files, "--csv", files[1], exit_code=2)


def test_a_wide_table_is_folded_and_wide_letters_line_up():
    cells = [{"items": [name, "1", "2"]} for name in ("泵", "ab", *"cdef")]
    table = {"headings": ["Part", "Failures that reject", "Mean total time"], "text_columns": [1, 0, 0], "rows": cells}
    lines = document_text(document_pb2.Document(sections=[{"blocks": [{"table": table}]}]), 36).splitlines()
    assert max(map(len, lines)) <= 36 and lines[1].split() == ["Part", "reject", "time"]
    assert lines[2] == lines[3].replace("ab", "泵")


def test_long_words_wrap_in_their_column():
    table = {"headings": ["N", "Why"], "text_columns": [0, 1], "rows": [{"items": ["7", "because " * 5]}]}
    text = document_text(document_pb2.Document(sections=[{"blocks": [{"table": table}]}]), 30)
    assert text.splitlines() == ["  N  Why", "  7  because because because", "     because because"]


def test_progress_shows_only_on_a_terminal():
    require(hasattr(os, "openpty"), "there are no pseudo-terminals here")
    script = (
        "from lifetest_server.cli import console, main; console._PATIENCE_SECONDS = 0;"
        "main.main('indices --mtbf 90 --mttr 10 --json'.split())"
    )
    piped = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True)
    screen, terminal = os.openpty()
    watched = subprocess.run([sys.executable, "-c", script], stdout=subprocess.PIPE, stderr=terminal, check=True)
    shown = os.read(screen, 100_000)
    os.close(terminal), os.close(screen)
    assert piped.stderr == b"" and watched.stdout == piped.stdout
    assert b"Calculating: 0 s" in shown and shown.endswith(b"  \r") and b"\n" not in shown
