import json
import subprocess
import sys

import click
import pytest
from click.testing import CliRunner

from lifetest import __version__
from lifetest_server.cli.main import main
from tests.support.servers import free_port

NEED = ["--acceptable-mtbf", 2000, "--rejectable-mtbf", 1000, "--producer-risk", 0.1, "--consumer-risk", 0.1]


def commands(group=main, path=()):
    for name in group.list_commands(None):
        command = group.get_command(None, name)
        yield from commands(command, (*path, name)) if isinstance(command, click.Group) else [((*path, name), command)]


def test_every_command_has_help_and_no_option_twice(lifetest):
    for path, command in commands():
        assert command.help.split()[0] in lifetest(*path, "--help")
        options = [option for parameter in command.params for option in parameter.opts]
        assert len(options) == len(set(options)), path
    assert __version__ in lifetest("--version")


def test_a_calculation_with_no_input_is_refused_in_words():
    needing_nothing = {("serve",), ("ui",), ("datasets",), ("run", "list"), ("study", "list"), ("token", "list")}
    for path, _ in commands():
        if path not in needing_nothing:
            result = CliRunner().invoke(main, path, catch_exceptions=False)
            assert result.exit_code in (1, 2) and "Error: " in result.output, path


def test_a_fit_is_the_same_here_and_on_a_server(lifetest, server, tmp_path):
    """900 hours over 2 failures."""
    (tmp_path / "lives.csv").write_text("time,status,count\n100,1,1\n200,1,1\n300,0,2\n")
    command = ["fit", tmp_path / "lives.csv", "--distribution", "Exponential", "--json"]
    here = lifetest(*command)
    assert here == lifetest(*command, "--server", server.target)
    assert json.loads(here)["parameters"]["mean"]["value"] == pytest.approx(450)
    assert json.loads(here)["log_likelihood"] == pytest.approx(-14.218495)


def test_a_plan_goes_through_json_into_a_run(lifetest, tmp_path):
    """chi-square(0.9, 30)/2 = 20.128."""
    plan, database = tmp_path / "plan.json", ["--database", tmp_path / "runs.db"]
    plan.write_text(lifetest("plan", "fixed", *NEED, "--units", 10, "--json"))
    assert json.loads(plan.read_text())["plan"]["total_time"] == pytest.approx(20_128, abs=0.1)
    harder = json.loads(lifetest("plan", "evaluate", "--plan", plan, "--reject-failures", 14, "--json"))
    assert harder["plan"]["producer_risk"] > 0.1 > harder["plan"]["consumer_risk"]
    lifetest("run", "start", "--plan", plan, "--run-id", "lot", *database)
    batch = "\n".join(json.dumps({"kind": "failure", "unit": 1, "time": hour}) for hour in range(1, 16))
    assert "reject" in lifetest("run", "record", "lot", "--batch", "-", *database, stdin=batch)
    lifetest("run", "close", "lot", *database)
    assert "Reject" in lifetest("run", "watch", "lot", *database)
    assert len(lifetest("run", "export", "lot", *database).splitlines()) == 16


@pytest.mark.parametrize(
    ("command", "shown"),
    [
        ("distribution --distribution exponential --parameters mean=100 --times 100", "36.79%"),  # 1/e
        ("estimate rate --scheme NRT --units 10 --duration 500 --failures 4", "1,250"),
        ("acceleration --stress power=2,10,30", "9"),
        ("indices --mtbf 90 --mttr 10", "90%"),
        ("queue --arrival-rate 1 --service-rate 4", "0.3333"),  # rho/(1 - rho) in the system
        ("plan demonstration --reliability 0.9 --confidence 0.9", "22"),  # ln 0.1/ln 0.9, rounded up
    ],
)
def test_options_reach_the_request(lifetest, command, shown):
    assert shown in lifetest(*command.split()).split()


@pytest.mark.parametrize(
    ("command", "exit_code", "message"),
    [
        ("fit genfan --confidence 95", 1, "0.95"),
        ("fit genfan --distribution weibul", 2, "weibull"),
        ("fit genfan --quantiles 0.1,ten", 2, "'ten'"),
        ("compare capacitor --group colour", 1, '--group: there is no column "colour"'),
        ("run show nothing", 1, "there is no run 'nothing'"),
    ],
)
def test_a_mistake_is_named(lifetest, command, exit_code, message):
    assert message in lifetest(*command.split(), exit_code=exit_code)


def test_a_server_that_is_not_there(lifetest):
    assert "is `lifetest serve` running?" in lifetest("datasets", "--server", f"127.0.0.1:{free_port()}", exit_code=1)


def test_a_fixed_plan_loads_no_slow_library():
    command = [sys.executable, "-X", "importtime", "-m", "lifetest_server", "plan", "fixed", *map(str, NEED)]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stderr.splitlines()
    loaded = {line.rpartition("|")[2].strip() for line in lines}
    assert "numpy" in loaded
    assert not loaded & {"lifelines", "statsmodels", "scipy.stats", "pandas", "matplotlib", "sqlalchemy"}
