"""The ways to give a command its life."""

import json

from click.testing import CliRunner
from pytest import approx

from lifetest_server.cli.main import main


def renewals(*arguments):
    result = CliRunner().invoke(main, ["renewals", *map(str, arguments), "--json"])
    return json.loads(result.stdout)["points"][0], result.stderr


def test_a_file_is_fitted_as_a_defective_share():
    """Meeker (1987) finds that 0.674% of these circuits are defective."""
    point, _ = renewals("lfp1370", "--fitted-as", "defective", "--times", 1e6)
    assert point["first_failure"] == approx(0.00674, abs=1e-5)
    assert point["repairs"]["lower"] < 0.00674 < point["repairs"]["upper"]


def test_a_printed_fit_keeps_its_error_or_says_that_it_has_none(lifetest, tmp_path):
    """Two failures in 400 h are a rate of 1 in 200 h."""
    path = tmp_path / "fit.json"
    path.write_text(lifetest("fit", "-", "--distribution", "exponential", "--json", stdin="Hours\n100\n300"))
    point, said = renewals("--life", path, "--times", 100)
    assert point["renewals"]["value"] == approx(0.5) and "taken as known" in said
    path.write_text(lifetest("modes", "two_modes", "--interval-method", "wald", "--json"))
    point, said = renewals("--life", path, "--times", 9000)
    assert "lower" in point["renewals"] and not said
    path.write_text(lifetest("survival", "genfan", "--json"))
    assert "no single fitted life" in lifetest("renewals", "--life", path, "--times", 1, exit_code=2)
