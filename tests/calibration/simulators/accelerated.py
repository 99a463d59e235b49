"""Arrhenius tests at 85, 105 and 125 °C, for use at 55 °C. The truth is the law at 105 °C."""

import math

import numpy as np
from scipy import optimize

from tests.calibration.checks import Bounds, PValue, Simulator, where
from tests.calibration.designs import stopped
from tests.calibration.simulators.fits import parameter_checks
from tests.calibration.simulators.simulation import effort

LEVELS, USE, ENERGY, BOLTZMANN = [85.0, 105.0, 125.0], 55.0, 0.7, 8.617333262e-5
RESPONSE = "FitAcceleratedResponse"


def _term(celsius):
    return ENERGY / BOLTZMANN / (celsius + 273.15)


def _stretch(celsius):
    return np.exp(_term(celsius) - _term(105))


def failure_stopped(truth, failures, units, replicates=None):
    def ends(lives):
        return np.repeat(np.sort(lives.reshape(len(LEVELS), units))[:, failures - 1], units)

    return _simulator(truth, f"3 levels, each to {failures} of {units}", units, ends, replicates)


def time_stopped(truth, failures, units, replicates=None):
    end = optimize.brentq(
        lambda time: units * truth.law.cdf(time / _stretch(np.array(LEVELS))).sum() - failures, 1, 1e5
    )
    return _simulator(truth, f"3 levels, time, {failures} of {3 * units}", units, lambda lives: end, replicates)


def rounded(truth, units, step, replicates=None):
    """All fail, and their times are rounded to the nearest step with nothing said of it."""
    design = f"3 levels of {units}, rounded to the nearest {step}, not stated"
    return _simulator(truth, design, units, lambda lives: np.inf, replicates, step)


def _simulator(truth, design, units, ends, replicates, step=None):
    law, celsius, in_use = truth.law, np.repeat(LEVELS, units), _stretch(USE)
    questions = {"use": {"arrhenius": USE}, "quantiles": [0.1], "times": [in_use * law.ppf(0.2)]}

    def ask(client, draw):
        lives = law.rvs(len(celsius), random_state=draw) * _stretch(celsius)
        lives = step * np.maximum(np.round(lives / step), 1) if step else lives
        data, stresses = stopped(lives, ends(lives)), {"arrhenius": celsius}
        return client.fit_accelerated(data, truth.family, stresses=stresses, **questions, **effort(draw, replicates))

    spread, scale = ("shape", "scale") if truth.family == "weibull" else ("log_sd", "median")
    intercept = math.log(truth.parameters[scale]) - _term(105)
    parameters = {"activation_energy": ENERGY, "intercept": intercept, spread: truth.parameters[spread]}
    hottest = where(values=[125.0])
    checks = [
        *parameter_checks(RESPONSE, parameters),
        Bounds(f"{RESPONSE}.mean", "mean life in use", in_use * law.mean()),
        Bounds(f"{RESPONSE}.quantiles", "B10 in use", in_use * law.ppf(0.1), (0,)),
        Bounds(f"{RESPONSE}.reliability", "reliability in use", 0.8, (0,)),
        Bounds(f"{RESPONSE}.levels.acceleration_factor", "acceleration factor", in_use / _stretch(125), (hottest,)),
        PValue(f"{RESPONSE}.common_shape.p_value", "common shape"),
        PValue(f"{RESPONSE}.stress_law.p_value", "stress law"),
        PValue(f"{RESPONSE}.lack_of_fit.p_value", "lack of fit"),
    ]
    return Simulator(f"{truth}, {design}", ask, checks)
