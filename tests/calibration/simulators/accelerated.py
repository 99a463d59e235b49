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


def suppliers(truth, ratios, failures, units, heated=False, replicates=None):
    """A supplier for each ratio, all stopped at one time. If `heated`, each has half its units at 125 °C."""
    law, names = truth.law, np.repeat(list("ABCD")[: len(ratios)], units)
    celsius = np.tile([105.0, 125.0 if heated else 105.0], len(names) // 2)
    stretch = np.repeat(ratios, units) * _stretch(celsius)
    end = optimize.brentq(lambda time: law.cdf(time / stretch).sum() - failures, 1, 1e6)
    heat = {"stresses": {"arrhenius": celsius}, "use": {"arrhenius": USE}} if heated else {}

    def ask(client, draw):
        data = stopped(law.rvs(len(names), random_state=draw) * stretch, end)
        return client.fit_accelerated(
            data, truth.family, factors={"supplier": names}, **heat, quantiles=[0.1], **effort(draw, replicates)
        )

    def last(levels):
        """Where a supplier with no failure has moved the reference, the ratio is another."""
        return where(name=names[-1])(levels) if levels[0].name == "A" else None

    def with_lives(levels):
        return level if (level := last(levels)) and level.quantiles else None

    levels, in_use = f"{RESPONSE}.factors.levels", _stretch(USE) if heated else 1
    checks = [
        Bounds(f"{levels}.ratio", "life ratio", ratios[-1], (0, last)),
        Bounds(f"{levels}.quantiles", "B10 of a level", in_use * ratios[-1] * law.ppf(0.1), (0, with_lives, 0)),
    ]
    checks += [PValue(f"{RESPONSE}.factors.test.p_value", "no effect", (0,))] * (max(ratios) == min(ratios))
    design = f"{truth}, suppliers of {ratios}{', two temperatures' * heated}, {failures} of {len(names)}"
    return Simulator(design, ask, checks)


def profiles(truth, name, paths, units, replicates=None):
    """Under an inverse power law of exponent 3, for which the truth is the life at 2 V. `paths` are lists of steps.

    Each unit's life is used up tick by tick, on a clock of 20,000 ticks.
    """
    clocks, steps = [], []
    for number, path in enumerate(paths):
        ends = [end for end, _, _ in path]
        ticks = np.linspace(0, ends[-1], 20_001)
        corners = np.ravel([(start + 1e-9, end) for start, end in zip([0, *ends], ends, strict=False)])
        volts = np.interp((ticks[1:] + ticks[:-1]) / 2, corners, np.ravel([step[1:] for step in path]))
        clocks.append((np.append(0, np.cumsum((volts / 2) ** 3 * ticks[1])), ticks))
        steps += [{"end": end, "start_value": a, "value": b, "profile": str(number)} for end, a, b in path]
    followed, law = np.arange(units) % len(paths), truth.law

    def ask(client, draw):
        needs = zip(law.rvs(units, random_state=draw), followed, strict=True)
        lives = np.array([np.interp(need, *clocks[own], right=np.inf) for need, own in needs])
        data = stopped(lives, np.array([clocks[own][1][-1] for own in followed]))
        asked = {"use": {"power": 2}, "quantiles": [0.1], **effort(draw, replicates)}
        return client.fit_accelerated(data, truth.family, profile=steps, unit_profiles=followed, **asked)

    spread = "shape" if truth.family == "weibull" else "log_sd"
    checks = [
        *parameter_checks(RESPONSE, {"exponent": 3, spread: truth.parameters[spread]}),
        Bounds(f"{RESPONSE}.quantiles", "B10 in use", law.ppf(0.1), (0,)),
        PValue(f"{RESPONSE}.lack_of_fit.p_value", "lack of fit"),
    ]
    return Simulator(f"{truth}, {name}, {units} units", ask, checks)
