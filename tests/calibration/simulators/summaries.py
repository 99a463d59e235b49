"""Tests that are given by their summaries: rates, proportions, availability and moments."""

import math

import numpy as np

from tests.calibration.checks import Bounds, Simulator

MTBF, MTTR, MISSION = 1000, 50, 200
AVAILABILITY = MTBF / (MTBF + MTTR)

_RATE_CHECKS = [
    Bounds("EstimateRateResponse.rate", "rate", 1 / MTBF),
    Bounds("EstimateRateResponse.mtbf", "MTBF", MTBF),
    Bounds("EstimateRateResponse.reliability", "reliability", math.exp(-MISSION / MTBF), (0,)),
]


def rate(scheme, failures, units):
    """NRT, NRr, NUT or NUr."""
    replaced, timed = scheme[1] == "R", scheme[2] == "T"
    end = MTBF * (failures / units if replaced else -math.log1p(-failures / units))

    def ask(client, draw):
        if replaced:
            times = draw.exponential(MTBF / units, 20 * failures).cumsum()
        else:
            times = np.sort(draw.exponential(MTBF, units))
        test = {"failure_times": times[times <= end], "duration": end} if timed else {"failure_times": times[:failures]}
        return client.estimate_rate(scheme, units=units, times=[MISSION], **test)

    return Simulator(f"{scheme}, {failures} failures, {units} units", ask, _RATE_CHECKS)


def counted_rate(failures, units):
    """NUT with one inspection, at its end."""
    end = -MTBF * math.log1p(-failures / units)

    def ask(client, draw):
        found = int((draw.exponential(MTBF, units) <= end).sum())
        return client.estimate_rate("NUT", units=units, failures=found, duration=end, times=[MISSION])

    return Simulator(f"NUT without times, {failures} of {units}", ask, _RATE_CHECKS)


def repaired_rate(failures):
    def ask(client, draw):
        up, down = draw.exponential(MTBF, failures), draw.exponential(MTTR, failures)
        times = (up + down).cumsum() - down
        return client.estimate_rate("NMr", units=1, failure_times=times, repair_times=down, times=[MISSION])

    checks = [
        *_RATE_CHECKS,
        Bounds("EstimateRateResponse.mttr", "MTTR", MTTR),
        Bounds("EstimateRateResponse.availability", "availability", AVAILABILITY),
    ]
    return Simulator(f"NMr, {failures} failures with repair times", ask, checks)


def proportion(fraction, trials):
    def ask(client, draw):
        return client.estimate_proportion(trials=trials, failures=int(draw.binomial(trials, fraction)))

    checks = [
        Bounds("EstimateProportionResponse.fraction", "fraction", fraction),
        Bounds("EstimateProportionResponse.reliability", "reliability", 1 - fraction),
    ]
    return Simulator(f"{fraction:.0%} of {trials} trials", ask, checks)


def availability(failures, timed=False):
    def ask(client, draw):
        count = int(draw.poisson(failures)) if timed else failures
        up = failures * MTBF if timed else draw.exponential(MTBF, count).sum()
        # With no failure there is no mean to give, and the call refuses the sample.
        mtbf, mttr = np.array([up, draw.exponential(MTTR, count).sum()]) / max(count, 1)
        return client.estimate_availability(mtbf=mtbf, mttr=mttr, failures=count, time_stopped=timed)

    check = Bounds("EstimateAvailabilityResponse.availability", "availability", AVAILABILITY)
    return Simulator(f"{'time' if timed else 'failures'}, {failures} failures", ask, [check])


def moments(truth, design):
    checks = [
        Bounds("EstimateMomentsResponse.mean", "mean", truth.law.mean()),
        Bounds("EstimateMomentsResponse.sd", "sd", truth.law.std()),
    ]
    return Simulator(
        f"{truth}, {design}", lambda client, draw: client.estimate_moments(design.sample(truth.law, draw)), checks
    )
