"""Field data: thresholds, defective and mixed populations, competing modes, forecasts and degradation."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import optimize

from tests.calibration.checks import Bounds, Simulator
from tests.calibration.designs import stopped
from tests.calibration.simulators.fits import (
    DISTANCE_TESTS,
    fit_test_checks,
    life_checks,
    life_questions,
    parameter_checks,
)
from tests.calibration.simulators.simulation import effort


@dataclass(frozen=True)
class Law:
    """A law that SciPy lacks."""

    cdf: Any

    def ppf(self, share):
        return optimize.brentq(lambda time: self.cdf(time) - share, -1e6, 1e6)


def threshold(truth, age, units, failed=1.0, **options):
    def sample(draw):
        return stopped(age + truth.law.rvs(units, random_state=draw), age + truth.law.ppf(failed))

    law, parameters = Law(lambda time: truth.law.cdf(time - age)), truth.parameters | {"threshold": age}
    design = f"complete, {units}" if failed == 1 else f"time, {failed * units:.0f} of {units}"
    design += ", any sign" * options.get("negative_threshold", False)
    parameters.pop("rate", None)
    return _field_model("threshold", truth, design, sample, law, parameters, **options)


def defective(truth, fraction, units, **options):
    """The test ends when nine in ten of the defective units have failed."""
    end = truth.law.ppf(0.9)

    def sample(draw):
        lives = np.where(draw.random(units) < fraction, truth.law.rvs(units, random_state=draw), np.inf)
        return stopped(lives, end, stop_rule="time", stop_time=end)

    law, parameters = Law(lambda time: fraction * truth.law.cdf(time)), truth.parameters | {"fraction": fraction}
    return _field_model("defective", truth, f"{fraction:.0%} of {units}", sample, law, parameters, **options)


def mixture(weak, strong, fraction, units, **options):
    def sample(draw):
        first, second = (truth.law.rvs(units, random_state=draw) for truth in (weak, strong))
        return stopped(np.where(draw.random(units) < fraction, first, second), np.inf)

    law = Law(lambda time: fraction * weak.law.cdf(time) + (1 - fraction) * strong.law.cdf(time))
    parameters = {"fraction": fraction}
    for number, truth in enumerate((weak, strong), 1):
        parameters |= {f"{name}_{number}": value for name, value in truth.parameters.items()}
    return _field_model("mixture", weak, f"{fraction:.0%} weak of {units}", sample, law, parameters, **options)


def _field_model(model, truth, design, sample, law, parameters, test_fit=False, replicates=None, **more):
    questions = life_questions(law) | {"test_fit": test_fit} | more

    def ask(client, draw):
        return client.fit_field_model(sample(draw), model, truth.family, **questions, **effort(draw, replicates))

    response = "FitFieldModelResponse"
    checks = parameter_checks(response, parameters) + life_checks(response, law)
    if test_fit:
        checks += fit_test_checks(response, DISTANCE_TESTS)
    return Simulator(f"{truth}, {design}{', with fit tests' if test_fit else ''}", ask, checks)


def modes(first, second, failures, units, replicates=None):
    law = Law(lambda time: 1 - first.law.sf(time) * second.law.sf(time))
    end, questions = law.ppf(failures / units), life_questions(law)

    def ask(client, draw):
        one, other = (truth.law.rvs(units, random_state=draw) for truth in (first, second))
        data = stopped(np.minimum(one, other), end, stop_rule="time", stop_time=end)
        names = np.where(one < other, "a", "b").tolist()
        return client.fit_modes(data, names, first.family, **questions, **effort(draw, replicates))

    own = Bounds("FitModesResponse.modes.fit.quantiles", "one mode's B10", first.law.ppf(0.1), (0, 0))
    return Simulator(f"{first}, time, {failures} of {units}", ask, [*life_checks("FitModesResponse", law), own])


def forecast(truth, failures, units, staggered=False, replicates=None):
    """The next period is as long as the oldest unit's age. Staggered units entered service at an even pace."""
    law, shares = truth.law, (np.arange(units) + 1) / units if staggered else np.ones(units)
    period = optimize.brentq(lambda oldest: law.cdf(oldest * shares).sum() - failures, 1, 1e5)
    ages = period * shares

    def ask(client, draw):
        lives = law.rvs(units, random_state=draw)
        came = int(((lives > ages) & (lives <= ages + period)).sum())
        options = effort(draw, replicates)
        return client.forecast_failures(stopped(lives, ages), truth.family, period=period, **options), came

    check = Bounds("ForecastFailuresResponse.failures", "failures to come", lambda _, came: came)
    return Simulator(f"{truth}, {'staggered' if staggered else 'one age'}, {failures} of {units}", ask, [check])


def degradation(truth, units, noise, replicates=None):
    """Straight paths from 0 to a limit of 10, measured with normal noise six times in half of the median life."""
    law, times = truth.law, np.linspace(0, truth.law.median() / 2, 6)
    questions = life_questions(law)

    def ask(client, draw):
        values = 10 * times / law.rvs((units, 1), random_state=draw) + draw.normal(0, noise, (units, len(times)))
        data = client.fit_degradation([{"times": times, "values": path} for path in values], limit=10).data
        return client.fit(data, truth.family, **questions, **effort(draw, replicates))

    checks = parameter_checks("FitResponse", truth.parameters) + life_checks("FitResponse", law)
    return Simulator(f"{truth}, {units} paths, noise of {noise / 10:.0%} of the limit", ask, checks)
