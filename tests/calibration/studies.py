"""Simulated life tests under each kind of censoring. Nothing here shares code with the product's simulations."""

from dataclasses import dataclass

import numpy as np
from scipy import optimize, stats

from lifetest import LifeData, LifetestError

TRUTHS = {
    "weibull": (stats.weibull_min(1.5, scale=1000), "shape", 1.5),
    "lognormal": (stats.lognorm(0.8, scale=1000), "log_sd", 0.8),
    "gamma": (stats.gamma(2, scale=500), "shape", 2),
    "exponential": (stats.expon(scale=1000), "mean", 1000),
}
FIT_TESTS = ["anderson_darling", "kolmogorov", "cramer_von_mises", "chi_square"]


@dataclass(frozen=True)
class Design:
    censoring: str
    units: int
    failures: int  # exact or expected

    def __str__(self):
        return f"{self.censoring}, {self.failures} of {self.units}"

    def samples(self, law, count, seed):
        draw, fraction = np.random.default_rng(seed), self.failures / self.units
        end = law.ppf(fraction)
        if self.censoring == "random":
            shares = (np.arange(400) + 0.5) / 400
            end = optimize.brentq(lambda top: law.cdf(top * shares).mean() - fraction, 1, 1e6)
        for lives in law.rvs((count, self.units), random_state=draw):
            if self.censoring == "inspections":
                times = end * np.arange(6) / 5
                yield LifeData.from_grouped(times, np.histogram(lives, times)[0].tolist(), int((lives > end).sum()))
                continue
            stops = {"time": end, "random": draw.uniform(0, min(end, 1e9), self.units)}
            stop = stops.get(self.censoring, np.sort(lives)[self.failures - 1])
            failed = lives <= stop
            rule = {"stop_rule": "time", "stop_time": end} if self.censoring == "time" else {}
            yield LifeData(lives[failed], np.minimum(lives, stop)[~failed], **rule)


def misses(client, family, design, method, count, seed=1, replicates=None):
    """How often each end of a 90% interval misses: {quantity: (lower too high, upper too low)}, and the fits made."""
    law, spread, true_spread = TRUTHS[family]
    truth = np.array([true_spread, law.ppf(0.1), 0.8])
    options = {"interval_method": method, "quantiles": [0.1], "times": [law.ppf(0.2)], "replicates": replicates}
    fits = [
        fit
        for fit in client.fit_many(design.samples(law, count, seed), family, **options)
        if not isinstance(fit, LifetestError)
    ]
    ends = np.array(
        [[(e.lower, e.upper) for e in (f.parameters[spread], f.quantiles[0], f.reliability[0])] for f in fits]
    )
    rates = np.array([(ends[:, :, 0] > truth).mean(axis=0), (ends[:, :, 1] < truth).mean(axis=0)]).T
    return dict(zip(("shape", "B10", "reliability"), rates.tolist(), strict=True)), len(fits)


def rejections(client, truth, family, design, count, seed=2, replicates=None):
    """How often each test rejects `family` at 5%, among the samples for which it is defined."""
    verdicts = {test: [] for test in FIT_TESTS}
    for data in design.samples(TRUTHS[truth][0], count, seed):
        try:
            results = client.goodness_of_fit(data, family, tests=FIT_TESTS, replicates=replicates).tests
        except LifetestError as error:
            if error.reason == "NO_FINITE_ESTIMATE":
                continue
            raise
        for result in results:
            if result.p_value is not None:
                verdicts[result.test].append(result.rejected)
    return {test: float(np.mean(rejected)) if rejected else None for test, rejected in verdicts.items()}


def accelerated_misses(client, family, count, seed=3, replicates=None):
    """The same for B10 at the use condition, from 45 units at three temperatures with about 20 failures."""
    law, draw = TRUTHS[family][0], np.random.default_rng(seed)
    celsius = np.repeat([85.0, 105.0, 125.0], 15)

    def factor(temperature):
        return np.exp(0.7 / 8.617333262e-5 * (1 / (temperature + 273.15) - 1 / 378.15))

    end = optimize.brentq(lambda time: law.cdf(time / factor(celsius)).sum() - 20, 1, 1e5)
    truth, missed = law.ppf(0.1) * factor(55), []
    for lives in law.rvs((count, len(celsius)), random_state=draw) * factor(celsius):
        data = LifeData.from_intervals(np.minimum(lives, end), np.where(lives <= end, lives, np.inf))
        options = {"use": {"arrhenius": 55}, "quantiles": [0.1], "replicates": replicates}
        life = client.fit_accelerated(data, family, stresses={"arrhenius": celsius}, **options).quantiles[0]
        missed.append((life.lower > truth, life.upper < truth))
    return np.mean(missed, axis=0).tolist()


def forecast_misses(client, family, count, seed=4):
    """The same for the failures to come among 400 units, after 20 expected ones and with 60 more expected."""
    law, missed = TRUTHS[family][0], []
    now, later = law.ppf([0.05, 0.2])
    for lives in law.rvs((count, 400), random_state=np.random.default_rng(seed)):
        data = LifeData(lives[lives <= now], np.full((lives > now).sum(), now))
        interval = client.forecast_failures(data, family, period=later - now).failures
        came = ((lives > now) & (lives <= later)).sum()
        missed.append((interval.lower > came, interval.upper < came))
    return np.mean(missed, axis=0).tolist()
