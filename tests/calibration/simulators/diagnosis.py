"""The forecast for one unit, and screening."""

from dataclasses import dataclass

import numpy as np
from scipy import stats

from tests.calibration.checks import Bounds, LowerBound, PValue, Reading, Simulator


def forecast(readings, noise, drift="linear", parameters=1):
    """The first parameter crosses at twice the age of the last reading, and any other far later."""
    times, crossing = np.arange(1.0, readings + 1), 2.0 * readings

    def ask(client, draw):
        lines = [
            times / crossing / (1 + 9 * at) + draw.normal(0, noise / (1 + 9 * at), readings) for at in range(parameters)
        ]
        paths = [
            {"unit": str(at), "times": times, "values": np.exp(y) if drift == "exponential" else y}
            for at, y in enumerate(lines)
        ]
        limits = [
            {"name": it["unit"], "maximum": np.e if drift == "exponential" else 1, "drift": drift} for it in paths
        ]
        return client.forecast_unit(paths, limits=limits)

    checks = [LowerBound("ForecastUnitResponse.crossing", "crossing", crossing)]
    return Simulator(f"{parameters} {drift}, {readings} readings, noise {noise}", ask, checks)


@dataclass(frozen=True)
class _Gain(PValue):
    def read(self, response, hidden):
        return Reading((response.better_than_chance,), False)


def noise(rule, good, bad, features):
    def ask(client, draw):
        return client.screen_units(
            good=draw.normal(size=(good, features)), bad=draw.normal(size=(bad, features)), rule=rule
        )

    return Simulator(
        f"{rule}, {good} and {bad} units, {features} features",
        ask,
        [_Gain("ScreenUnitsResponse.p_value", "gain claimed")],
    )


def errors(units, features, bad_share=None):
    """The classes lie two standard deviations apart. The truth is how the trained rule would do on new units."""
    shift = np.eye(features)[0] * 2

    def ask(client, draw):
        count = units // 2 if bad_share else draw.binomial(units, 0.3)
        good, bad = draw.normal(size=(units - count, features)), draw.normal(size=(count, features)) + shift
        found = client.screen_units(good=good, bad=bad, bad_share=bad_share)
        return found, stats.norm.cdf(
            (found.constant + np.array([0, shift @ found.weights])) / np.linalg.norm(found.weights)
        )

    mix = np.array([1 - (bad_share or 0.3), bad_share or 0.3])
    truths = {
        "good_rejected": lambda _, passing: 1 - passing[0],
        "bad_passed": lambda _, passing: passing[1],
        "share_shipped": lambda _, passing: mix @ passing,
        "bad_share_shipped": lambda _, passing: mix[1] * passing[1] / (mix @ passing),
    }
    checks = [Bounds(f"ScreenUnitsResponse.{name}", name.replace("_", " "), truth) for name, truth in truths.items()]
    return Simulator(f"{units} units, {features} features, bad share {bad_share or 'as trained'}", ask, checks)
