"""What the commands say of rounding, families and times that are estimates."""

import json

import pytest
from click.testing import CliRunner

from lifetest import LifeData
from lifetest_server.cli.main import main
from tests.cli.test_commands import commands
from tests.support import rounded

UP = ["--resolution", 100, "--rounding", "up"]


@pytest.fixture
def checked(tmp_path):
    (tmp_path / "checked.csv").write_text(rounded.CSV)
    return tmp_path / "checked.csv"


def test_every_analysis_of_life_data_takes_its_recording():
    for path, command in commands():
        flags = {flag for parameter in command.params for flag in parameter.opts}
        if "--entry-column" in flags and path != ("read",):
            assert {"--resolution", "--rounding", "--positions"} <= flags, path


def test_the_note_names_flags_that_settle_it(lifetest, checked, client):
    assert "--resolution 100 --rounding up" in lifetest("fit", checked)
    assert "--rounding" not in lifetest("fit", checked, "--resolution", 0)
    expected = client.fit(LifeData(rounded.HOURS, resolution=100, rounding="up"))
    assert json.loads(lifetest("fit", checked, *UP, "--json"))["model"] == expected.to_dict()["model"]
    assert "--rounding: is required" in lifetest("fit", checked, "--resolution", 100, exit_code=1)
    assert "--positions: " in lifetest("fit", checked, "--positions", 0, exit_code=1)


@pytest.mark.parametrize(
    "command",
    ["fit --group Lot", "compare --group Lot", "modes", "accelerated --stress Volts=power", "rank --skip-tests"],
)
def test_the_rounding_reaches_each_part(lifetest, checked, command):
    name, *options = command.split()
    exact, up = (lifetest(name, checked, *options, *how, "--json") for how in (["--resolution", 0], UP))
    scales = [[line for line in text.splitlines() if '"shape": ' in line and "{" not in line] for text in (exact, up)]
    assert scales[0] and not set(scales[0]) & set(scales[1])


def test_a_stored_run_can_be_rounded(lifetest, tmp_path):
    database = ["--database", tmp_path / "runs.db"]
    lifetest("run", "start", "--run-id", "r", "--scheme", "NUT", "--units", 20, *database)
    events = [{"kind": "failure", "unit": unit, "time": hour} for unit, hour in enumerate(sorted(rounded.HOURS), 1)]
    lifetest("run", "record", "r", "--batch", "-", *database, stdin="\n".join(map(json.dumps, events)))
    assert "rounded up to a step of 100" in lifetest("fit", "--run-id", "r", *UP, *database)


def test_a_ranking_leads_with_the_recommendation(lifetest):
    text = lifetest("rank", "ball_bearings", "--skip-tests", "--quantiles", 0.05, "--sides", "lower")
    assert text.startswith("Use the Weibull distribution") and "B5 is" in text and "at least" in text
    assert any(line.split()[:1] == ["Rayleigh"] and line.endswith("plausible") for line in text.splitlines())


def test_degradation_keeps_the_errors_of_its_times(lifetest, client, tmp_path):
    noisy = [f"{u},{t},{t * (1 + 0.04 * u) + 0.5 * (-1) ** (u + t)}" for u in range(8) for t in range(1, 5)]
    file = tmp_path / "wear.csv"
    file.write_text("\n".join(["unit,time,value", *noisy]))
    command = ["degradation", str(file), "--limit", "10"]
    assert "fit" not in json.loads(lifetest(*command, "--json"))
    shown = json.loads(lifetest(*command, "--distribution", "lognormal", "--json"))["fit"]
    data = client.fit_degradation(client.read_measurements(file).paths, limit=10).data
    assert shown == client.fit(data, "lognormal", quantiles=[0.1]).to_dict()
    assert shown["quantiles"] != client.fit(LifeData(data.lower), "lognormal", quantiles=[0.1]).to_dict()["quantiles"]
    saved = CliRunner().invoke(main, [*command, "--csv", str(tmp_path / "times.csv")])
    assert "would take the CSV's times as exact" in saved.stderr
