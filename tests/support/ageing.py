"""Units that wear out or fail early, tested one by one by a plan's own words. No code is shared with the planner."""

import math

import numpy as np
from scipy import stats


def scale_of(shape, mean=None, reliability=None, at=None):
    return mean / math.gamma(1 + 1 / shape) if mean else at / (-math.log(reliability)) ** (1 / shape)


def share_accepted(generator, plan, shape, scale, tests=20_000, units=None):
    """A failed unit is left out under U, and otherwise a new one takes its place."""
    units, most = units or plan.units, plan.reject_failures
    if plan.scheme[1] == "U":
        times = np.sort(scale * generator.weibull(shape, (tests, units)), axis=1)[:, :most]
        if plan.kind == "fixed" and plan.scheme in ("NUT", "NU(r,T)"):
            return np.mean(times[:, -1] > plan.duration)
        clocks = times ** (plan.shape or 1)
        totals = np.cumsum(clocks, axis=1) + (units - 1 - np.arange(most)) * clocks
    else:
        times = np.cumsum(scale * generator.weibull(shape, (tests, units, most)), axis=2).reshape(tests, -1)
        totals = units * np.sort(times, axis=1)[:, :most]
    if not plan.boundaries:
        return np.mean(totals[:, -1] > plan.total_time)
    accepted, undecided = np.zeros(tests, bool), np.ones(tests, bool)
    for count in range(most):
        accepted |= undecided & (totals[:, count] > plan.boundaries[count].accept_time)
        undecided &= ~accepted & (totals[:, count] > (plan.boundaries[count + 1].reject_time or 0))
    return np.mean(accepted)


def estimated_statistics(generator, family, units, failures, shape, reliability, tests, at=1000.0):
    """For each test stopped at a failure: the statistic of the rule, and the test's duration."""
    if family == "weibull":
        lives = scale_of(shape, reliability=reliability, at=at) * generator.weibull(shape, (tests, units))
    else:
        lives = at * np.exp(shape * (generator.standard_normal((tests, units)) + stats.norm.ppf(reliability)))
    logs = np.log(np.sort(lives, axis=1)[:, :failures] / at)
    estimate = _weibull_statistic if family == "weibull" else _lognormal_statistic
    return estimate(logs, units - failures), at * np.exp(logs[:, -1])


def _weibull_statistic(logs, survivors):
    """By bisection of the likelihood equation for the shape."""
    weights = np.append(np.ones(logs.shape[1] - 1), 1 + survivors)
    shifted, low, high = logs - logs[:, -1:], np.full(len(logs), -7.0), np.full(len(logs), 12.0)
    for _ in range(34):
        shape = np.exp(middle := (low + high) / 2)
        powers = weights * np.exp(shape[:, None] * shifted)
        above = (powers * shifted).sum(axis=1) / powers.sum(axis=1) - shifted.mean(axis=1) > 1 / shape
        low, high = np.where(above, low, middle), np.where(above, middle, high)
    return shape * logs[:, -1] + np.log(powers.sum(axis=1) / logs.shape[1])


def _lognormal_statistic(logs, survivors):
    """By expectation and maximisation."""
    units, last = logs.shape[1] + survivors, logs[:, -1]
    first, second, mean, sd = logs.sum(axis=1), (logs**2).sum(axis=1), logs.mean(axis=1), logs.std(axis=1)
    for _ in range(150 if survivors else 0):
        z = (last - mean) / sd
        hazard = np.exp(stats.norm.logpdf(z) - stats.norm.logsf(z))
        squares = second + survivors * (mean**2 + sd**2 + sd * (last + mean) * hazard)
        mean = (first + survivors * (mean + sd * hazard)) / units
        sd = np.sqrt(squares / units - mean**2)
    return mean / sd
