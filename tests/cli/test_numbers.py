"""Numbers as people type them."""

import json

import pytest
from click.testing import CliRunner

from lifetest_server.cli.main import main

LAW = "distribution --distribution exponential --json --parameters"
METERS = ["--clock", "meters", "--json"]


@pytest.mark.parametrize(
    ("typed", "plain"),
    [
        (
            "plan demonstration --json --reliability 99.9% --confidence 90% --mission-time 1,000.5 --units 2,000",
            "plan demonstration --json --reliability 0.999 --confidence 0.9 --mission-time 1000.5 --units 2000",
        ),
        (f"{LAW} mean=1,026,297 --quantiles 0.7%,10%", f"{LAW} mean=1026297 --quantiles 0.007,0.1"),
    ],
)
def test_percentages_and_thousands(lifetest, typed, plain):
    assert lifetest(*typed.split()) == lifetest(*plain.split())


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        (f"{LAW} mean=9 --times 5,000", "5,000 would be 5 and 000. For one number, write 5000"),
        (f"{LAW} mean=9 --quantiles 0,05", "For one number, write 0.05"),
        ("plan evaluate --accept-times 900,2,050", "write 2050"),
        (f"{LAW} mean=1,5", "'1,5' is not one number"),
        ("fit genfan --confidence 0,950", "'0,950' is not one number"),
        ("indices --mtbf 90%", "not a fraction, so write '90%' without the %"),
        ("fit genfan --confidence %", "'%' is not a number"),
        ("plan fixed --units 2.5", "'2.5' is not a whole number"),
    ],
)
def test_what_is_not_a_number(lifetest, typed, message):
    assert message in " ".join(lifetest(*typed.split(), exit_code=2).split())


@pytest.mark.parametrize(("times", "noted"), [("8,760", True), ("8, 760", False), ("8.0,760", False)])
def test_a_list_says_how_a_doubtful_comma_was_read(times, noted):
    result = CliRunner().invoke(main, [*LAW.split(), "mean=9", "--times", times])
    assert [point["time"] for point in json.loads(result.stdout)["points"]] == [8, 760]
    assert result.stderr == "Note: in --times, 8,760 was read as two values, 8 and 760. For one, write 8760.\n" * noted


def test_names_keep_their_zeros(lifetest):
    run = json.loads(lifetest("run", "start", "--serial-numbers", "5,000", "--meter-starts", "5=1,200,000=7", *METERS))
    assert run["run"]["units"] == ["5", "000"]
