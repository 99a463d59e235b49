"""What a fit says of each factor: its levels' life ratios, and a test of whether they differ at all."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from lifetest_server.analysis.accelerated.bounds import MOST_SIMULATED_LEVELS, cells_of
from lifetest_server.analysis.accelerated.design import Design
from lifetest_server.analysis.accelerated.fitted import Fitted
from lifetest_server.analysis.accelerated.regression import solve_with_covariates
from lifetest_server.analysis.life.options import FitOptions, Reported
from lifetest_server.basics.arrays import Flags, Floats
from lifetest_server.basics.errors import NotApplicableError
from lifetest_server.basics.estimate import Estimate, Exactness
from lifetest_server.inference import quantities
from lifetest_server.inference.calibrator import MANY_FOR_BOOTSTRAP
from lifetest_server.inference.linear_model import LinearModel
from lifetest_server.inference.nested import ChiSquareTest, NullReplicates

# More B-lives than these draw a curve, which is wanted at the use condition only.
_MOST_LIVES = 5
_REPLICATES = 999


@dataclass(frozen=True)
class FactorLevel:
    name: str
    units: int
    failures: int
    ratio: Estimate | None
    quantiles: list[Estimate]


@dataclass(frozen=True)
class FactorEffect:
    name: str
    levels: list[FactorLevel]
    test: ChiSquareTest


def reported_by_level(fitted: Fitted, options: FitOptions) -> list[Reported]:
    """For each level in turn, its ratio to the reference and then its B-lives in use."""
    design, items = fitted.design, []
    for place, factor in enumerate(design.factors, start=len(design.stresses)):
        reference = _at_level(design.base, place, 0)
        for code in range(len(factor.levels)):
            condition = _at_level(design.base, place, code)
            if code and options.family.log_time:
                items.append(Reported(fitted.ratio(condition, reference), "by_level"))
            lives = [(p, quantities.quantile(fitted.frame(condition), p)) for p in _lives(design, options)]
            items += [Reported(fitted.at(condition, life), "by_level", probability=p) for p, life in lives]
    return items


def factor_effects(whole: Design, fitted: Fitted, options: FitOptions, found: Iterator[Estimate]) -> list[FactorEffect]:
    """`whole` still has the rows of the levels with no failure, and `found` answers `reported_by_level`."""
    effects, counts, failed = [], whole.data.counts, whole.data.upper < np.inf
    for place, factor in enumerate(whole.factors, start=len(whole.stresses)):
        levels = []
        for code, name in enumerate([*factor.levels, *factor.unfailed]):
            rows = np.array([text == name for text in factor.texts])
            if name in factor.unfailed:
                ratio: Estimate | None = _unfailed_ratio(whole, fitted, place, rows, options)
                lives = []
            else:
                ratio = (next(found) if code else Estimate(1.0)) if options.family.log_time else None
                lives = [next(found) for _ in _lives(whole, options)]
            levels.append(FactorLevel(name, int(counts[rows].sum()), int(counts[rows & failed].sum()), ratio, lives))
        effects.append(FactorEffect(factor.label, levels, _test(fitted, place, options)))
    return effects


def factor_notes(design: Design) -> list[str]:
    notes = [
        f"No unit of {factor.label} {level} failed, so its life ratio has a lower bound but no estimate. Its rows have "
        "no bearing on the other results."
        for factor in design.factors
        for level in factor.unfailed
    ]
    several = sum(len(factor.levels) + len(factor.unfailed) - 1 for factor in design.factors) > 1
    return notes + ["Each ratio's bounds hold by themselves. Among many, one may miss by chance."] * several


def _lives(design: Design, options: FitOptions) -> Sequence[float]:
    return options.quantiles if design.use is not None and len(options.quantiles) <= _MOST_LIVES else ()


def _at_level(condition: Floats, place: int, code: int) -> Floats:
    return np.where(np.arange(len(condition)) == place, code, condition)


def _unfailed_ratio(whole: Design, fitted: Fitted, place: int, own: Flags, options: FitOptions) -> Estimate:
    """The ratio at which the level's units would all have survived with only the chance of one tail.

    That chance is a profile likelihood, so it allows for the error of the rest of the fit.
    """
    from scipy.optimize import brentq

    values = whole.values.copy()
    values[place, own] = 0
    rows = replace(whole, values=values).informative
    data, floor = whole.data.select(rows), fitted.solution.log_likelihood + math.log(options.level.tail)

    def excess(log_ratio: float) -> float:
        stretched = fitted.design.with_covariates(data, values[:, rows], np.exp(log_ratio * own[rows]))
        return solve_with_covariates(stretched, options.family, options.shape).log_likelihood - floor

    lower, reach = 0.0, 1 / fitted.solution.model.shape
    steps = reach * np.exp2(np.arange(8.0))
    low = next((step for step in np.append(0.0, -steps) if step > -200 and excess(step) < 0), None)
    high = next((step for step in np.append(0.0, steps) if step < 200 and excess(step) > 0), None)
    if low is not None and high is not None:
        lower = math.exp(brentq(excess, low, high, xtol=1e-8))
    return options.level.estimate(math.inf, (lower, math.inf), exactness=Exactness.CONSERVATIVE)


def _test(fitted: Fitted, place: int, options: FitOptions) -> ChiSquareTest:
    """The likelihood ratio against the model without this factor."""
    design, at = fitted.design, place - len(fitted.design.stresses)
    if design.factors[at].unfailed or design.passed is not None:
        why = "under a stress profile" if design.passed is not None else "where a level has no failure"
        return ChiSquareTest(error=NotApplicableError(f"there is no test {why}; see the bounds of the ratios"))
    first = len(design.stresses) + sum(len(factor.levels) - 1 for factor in design.factors[:at])
    own = np.arange(first, first + len(design.factors[at].levels) - 1)
    others = np.delete(design.standardised(design.values), own, axis=0)
    data = replace(design.adjusted, covariates=others if len(others) else None)
    without = solve_with_covariates(data, options.family, options.shape)
    test = ChiSquareTest.of(2 * (fitted.solution.log_likelihood - without.log_likelihood), len(own))
    if design.levels.shape[1] > MOST_SIMULATED_LEVELS or data.kinds().failed >= MANY_FOR_BOOTSTRAP * len(own):
        return test
    cells = cells_of(design, options.family)
    smaller = [replace(cell, covariates=np.delete(cell.covariates, own)) for cell in cells]
    larger = [np.append(cell.covariates, whole.covariates[own]) for cell, whole in zip(smaller, cells, strict=True)]
    model, key = LinearModel(without, smaller), test.statistic or 0.0
    null = NullReplicates(model, without.shape_known, options.simulation, key, _REPLICATES, larger)
    return null.judged(test, lambda replicates: replicates.extended - replicates.smallest)
