"""The log-rank test.

Its chi-square law fails where a few failures ended each group's test, since a group then leaves just when it has
fared worst. The p-value there comes from repeating each group's test on one common life.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.errors import NotApplicableError
from lifetest_server.basics.estimate import Exactness
from lifetest_server.distributions.families import FAMILIES, Distribution
from lifetest_server.fitting.fitter import fit_or_none
from lifetest_server.fitting.standardised import sorted_for
from lifetest_server.inference.calibrator import simulated_p_value
from lifetest_server.inference.linear_model import Cell, LinearModel
from lifetest_server.inference.nested import ChiSquareTest
from lifetest_server.inference.replicates import WatchedSamples
from lifetest_server.inference.simulation import Simulation
from lifetest_server.samples.censoring import censoring_of, describe
from lifetest_server.samples.designs import ends_by_count
from lifetest_server.samples.life_data import LifeData

_REPLICATES = 1_999
# Beyond this many failures in a group the chi-square law serves; beyond this much work it must.
_MANY_FAILURES, _MOST_WORK = 30, 4_000


def log_rank(groups: Sequence[LifeData], simulate: bool = True) -> ChiSquareTest:
    from lifelines.statistics import multivariate_logrank_test

    pooled = LifeData.joined(groups)
    kinds = pooled.kinds()
    if not (kinds.right_censored_only and kinds.failures) or kinds.entries:
        raise NotApplicableError("the log-rank test needs exact failure times, and no delayed entry")
    # A group that has left before the first failure takes no part, and no degree of freedom.
    present = [data for data in groups if data.lower.max() >= kinds.failures.times[0]]
    if len(present) < 2:
        raise NotApplicableError("only one group was still on test at the first failure")
    labels = np.repeat(np.arange(len(groups)), [len(data.lower) for data in groups])
    found = multivariate_logrank_test(pooled.lower, labels, pooled.lower == pooled.upper, pooled.counts)
    test = ChiSquareTest.of(float(found.test_statistic), len(present) - 1)
    needed = simulate and any(map(_ended_by_few_failures, present)) and kinds.failures.times[0] > 0
    return _calibrated(test, present, pooled) if needed else test


def _ended_by_few_failures(data: LifeData) -> bool:
    kinds, timed = data.kinds(), replace(data, resolution=0.0, rounding=None)
    few = kinds.suspensions and 0 < kinds.failed < _MANY_FAILURES
    return bool(few and ends_by_count(censoring_of(timed, kinds, describe(timed, kinds))))


def _calibrated(test: ChiSquareTest, groups: Sequence[LifeData], pooled: LifeData) -> ChiSquareTest:
    """Ranks don't depend on the family, so the Weibull serves only to place the exits among the failures."""
    family = FAMILIES[Distribution.WEIBULL]
    if not (solution := fit_or_none(pooled, family)) or test.statistic is None or test.p_value is None:
        return test
    timed = [replace(data, resolution=0.0, rounding=None) for data in groups]
    rows = [(data, sorted_for(data, family)) for data in timed]
    model = LinearModel(solution, [Cell(censoring_of(data, kinds, describe(data, kinds))) for data, kinds in rows])
    if model.rows * len(groups) > _MOST_WORK:
        return test
    drawn = model.draw(_REPLICATES, Simulation().keyed(test.statistic))
    simulated = _statistics([samples for samples in drawn if isinstance(samples, WatchedSamples)])
    p_value = simulated_p_value(test.statistic, simulated, 1e-6)
    if p_value * _REPLICATES < 1:
        # Beyond every replicate only the chi-square law can say how far.
        return replace(test, p_value=min(p_value, test.p_value))
    if abs(p_value - test.p_value) < np.sqrt(p_value * (1 - p_value) / _REPLICATES):
        # The replicates bear the table out, and its figure has no simulation error.
        return test
    # Failures can come in only so many orders, and a replicate that ties counts against rejection.
    by_count = all(ends_by_count(cell.censoring) for cell in model.cells)
    return replace(test, p_value=p_value, exactness=Exactness.CONSERVATIVE if by_count else Exactness.APPROXIMATE)


def _statistics(groups: Sequence[WatchedSamples]) -> Floats:
    """Each replicate's statistic. No failures tie, and a unit that leaves at a failure was at risk of it."""
    exits = [np.broadcast_to(group.exits, group.survivors.shape) for group in groups]
    times = np.hstack([*(group.times for group in groups), *exits])
    counts = [*(group.failed.astype(float) for group in groups), *(group.survivors for group in groups)]
    owners = np.repeat(np.tile(np.arange(len(groups)), 2), [part.shape[1] for part in counts])
    order = np.argsort(times, axis=1, kind="stable")
    leaving = np.take_along_axis(np.hstack(counts), order, axis=1)
    deaths = leaving * (order < sum(group.times.shape[1] for group in groups))
    # The first group is left out, since the groups' excesses add up to 0.
    own = owners[order][:, None] == np.arange(1, len(groups))[:, None]
    everyone = np.maximum(np.cumsum(leaving[:, ::-1], axis=1)[:, ::-1], 1.0)
    shares = np.cumsum((own * leaving[:, None])[..., ::-1], axis=2)[..., ::-1] / everyone[:, None]
    excess, expected = np.vecdot(own - shares, deaths[:, None]), shares * deaths[:, None]
    variance = np.eye(len(groups) - 1) * (expected.sum(axis=2)[:, None] + 1e-12) - expected @ shares.transpose(0, 2, 1)
    statistics: Floats = np.vecdot(excess, np.linalg.solve(variance, excess[..., None])[..., 0])
    return statistics
