"""Fleets of repairable units, whose failures are Poisson processes."""

import numpy as np

from tests.calibration.checks import Bounds, PValue, Simulator

RESPONSE = "AnalyzeRepairsResponse"
SCALE = 1000


def _histories(draw, units, failures, *, shape=1.0, by_failures=False, factors=None):
    """Each unit expects factor (t/SCALE)^shape failures by the time t."""
    if by_failures:
        return [
            {"failure_times": SCALE * (draw.exponential(size=failures).cumsum() / factor) ** (1 / shape)}
            for factor in (np.ones(units) if factors is None else factors)
        ]
    end = SCALE * failures ** (1 / shape)
    counts = draw.poisson(failures * (np.ones(units) if factors is None else factors))
    return [{"failure_times": end * np.sort(draw.random(count)) ** (1 / shape), "end": end} for count in counts]


def _name(units, failures, by_failures):
    fleet = "1 unit" if units == 1 else f"{units} units"
    return f"{fleet}, {f'each to {failures} failures' if by_failures else f'time, {failures} failures each'}"


def _mean_cumulative(label, time):
    """The step that stands at a time fixed in advance."""

    def standing(steps):
        return next((step for step in reversed(steps) if step.time <= time), None)

    return Bounds(f"{RESPONSE}.mean_cumulative", f"mean cumulative, {label}", time / SCALE, (standing,))


def _trend_tests():
    return [
        PValue(f"{RESPONSE}.laplace.p_value", "Laplace"),
        PValue(f"{RESPONSE}.mil_hdbk_189.p_value", "MIL-HDBK-189"),
    ]


def alike(units, failures, by_failures=False):
    def ask(client, draw):
        return client.analyze_repairs(_histories(draw, units, failures, by_failures=by_failures))

    checks = [Bounds(f"{RESPONSE}.mtbf", "MTBF", SCALE), *_trend_tests()]
    if units > 1:
        checks.append(Bounds(f"{RESPONSE}.equal_rates_mtbf", "MTBF at equal rates", SCALE))
        checks.append(PValue(f"{RESPONSE}.equal_rates.p_value", "equal rates"))
    if units > 1 and not by_failures:
        checks.append(_mean_cumulative("end", failures * SCALE))
    return Simulator(f"one constant rate, {_name(units, failures, by_failures)}", ask, checks)


def unlike(units, failures, cv):
    """The units' rates are gamma distributed. The truth is that of the population they come from."""

    def ask(client, draw):
        return client.analyze_repairs(_histories(draw, units, failures, factors=draw.gamma(cv**-2, cv**2, units)))

    end = failures * SCALE
    checks = [Bounds(f"{RESPONSE}.mtbf", "MTBF", SCALE), *_trend_tests()]
    checks += [_mean_cumulative("halfway", end / 2), _mean_cumulative("end", end)]
    return Simulator(f"rates that differ by {cv:.0%}, {_name(units, failures, False)}", ask, checks)


def unlike_to_failures(units, failures, cv):
    """The often failing units leave first. The mean is judged at a step, since none may stand at a fixed time."""

    def ask(client, draw):
        factors = draw.gamma(cv**-2, cv**2, units)
        return client.analyze_repairs(_histories(draw, units, failures, by_failures=True, factors=factors))

    def at(label, share):
        def step(steps):
            return steps[round(share * (len(steps) - 1))]

        return Bounds(
            f"{RESPONSE}.mean_cumulative", f"mean cumulative, {label}", lambda it, _: it.time / SCALE, (step,)
        )

    checks = [at("halfway", 0.5), at("late", 0.8), at("last failure", 1)]
    return Simulator(f"rates that differ by {cv:.0%}, {_name(units, failures, True)}", ask, checks)


def power_law(shape, units, failures, by_failures=False):
    def ask(client, draw):
        return client.analyze_repairs(_histories(draw, units, failures, shape=shape, by_failures=by_failures))

    def present(estimate, _):
        return SCALE / shape * (estimate.time / SCALE) ** (1 - shape)

    checks = [
        Bounds(f"{RESPONSE}.power_law.shape", "shape", shape),
        Bounds(f"{RESPONSE}.power_law.present_mtbf", "present MTBF", present),
    ]
    return Simulator(f"shape {shape}, {_name(units, failures, by_failures)}", ask, checks)


def counted(shape, failures, shares=(0.12, 0.2, 0.37, 0.42, 0.7, 1.0)):
    """One test of a set length, whose failures are drawn one by one and then counted by interval."""
    ends = SCALE * failures ** (1 / shape) * np.array(shares)

    def ask(client, draw):
        times = SCALE * np.cumsum(draw.exponential(size=3 * failures + 30)) ** (1 / shape)
        return client.analyze_repairs(grouped={"ends": ends, "failures": np.histogram(times, [0, *ends])[0]})

    checks = [
        Bounds(f"{RESPONSE}.power_law.shape", "shape", shape),
        Bounds(f"{RESPONSE}.power_law.present_mtbf", "present MTBF", ends[-1] / (shape * failures)),
        PValue(f"{RESPONSE}.fit_test.p_value", "fit test"),
        *[PValue(f"{RESPONSE}.interval_trend.p_value", "trend")] * (shape == 1),
    ]
    return Simulator(f"shape {shape}, {failures} failures counted in {len(shares)} intervals", ask, checks)
