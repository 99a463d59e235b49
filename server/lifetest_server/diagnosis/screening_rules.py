"""Rules that score units from their features, after training on units whose fate is known. Higher is better.

A rule first does what needs no fates, so that it can be tried with shuffled ones at little cost.
"""

from collections.abc import Callable
from enum import StrEnum, auto

import numpy as np

from lifetest_server.basics.arrays import Flags, Floats

# From the training units' fates to the scores of the units that are asked about.
Scorer = Callable[[Flags], Floats]
# With a unit left out, a class may have no spread in a feature. It then gets this share of the whole spread.
_LEAST_SD = 1e-3


class ScreeningRule(StrEnum):
    LINEAR = auto()
    NAIVE_BAYES = auto()
    POTENTIAL = auto()
    THRESHOLD = auto()


def scorer(rule: ScreeningRule, training: Floats, asked: Floats, threshold: float) -> Scorer:
    """Only the potential rule uses the threshold, to weigh the bad units; the others give log-likelihood ratios."""
    centre, spread = training.mean(axis=0), training.std(axis=0, ddof=1)
    x, new = ((units - centre) / np.where(spread > 0, spread, np.inf) for units in (training, asked))
    if rule == ScreeningRule.POTENTIAL:
        distances = (new**2).sum(axis=1)[:, None] + (x**2).sum(axis=1) - 2 * new @ x.T
        nearness = 1 / (1 + np.maximum(distances, 0.0))
        return lambda bad: nearness @ np.where(bad, -np.exp(threshold) / bad.sum(), 1 / (~bad).sum())
    score = {ScreeningRule.LINEAR: _linear, ScreeningRule.NAIVE_BAYES: _naive_bayes}.get(rule, _patterns)
    return lambda bad: score(x[~bad], x[bad], new)


def pooled_covariance(good: Floats, bad: Floats) -> Floats:
    deviations = np.vstack((good - good.mean(axis=0), bad - bad.mean(axis=0)))
    covariance: Floats = deviations.T @ deviations / (len(deviations) - 2)
    return covariance


def _linear(good: Floats, bad: Floats, new: Floats) -> Floats:
    means, ridge = (good.mean(axis=0), bad.mean(axis=0)), 1e-12 * np.eye(good.shape[1])
    scores: Floats = (new - sum(means) / 2) @ np.linalg.solve(pooled_covariance(good, bad) + ridge, means[0] - means[1])
    return scores


def _naive_bayes(good: Floats, bad: Floats, new: Floats) -> Floats:
    def log_density(units: Floats) -> Floats:
        sd = np.maximum(units.std(axis=0, ddof=1), _LEAST_SD)
        logs: Floats = (-np.log(sd) - ((new - units.mean(axis=0)) / sd) ** 2 / 2).sum(axis=1)
        return logs

    return log_density(good) - log_density(bad)


def _patterns(good: Floats, bad: Floats, new: Floats) -> Floats:
    """Half a unit is added to each count, so that a pattern which one class lacks still has a ratio."""
    cuts, bits = (good.mean(axis=0) + bad.mean(axis=0)) / 2, 1 << np.arange(good.shape[1])
    asked = (new > cuts) @ bits

    def log_share(units: Floats) -> Floats:
        known = np.sort((units > cuts) @ bits)
        counts = np.searchsorted(known, asked, "right") - np.searchsorted(known, asked)
        logs: Floats = np.log((counts + 0.5) / (len(units) + 1))
        return logs

    return log_share(good) - log_share(bad)
