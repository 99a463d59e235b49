"""Estimators other than maximum likelihood, for matching textbooks and other programs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum, auto

import numpy as np

from lifetest_server.analysis.empirical.moments import mean_and_sd
from lifetest_server.analysis.empirical.plot_points import PlottingPosition, positions
from lifetest_server.analysis.life.assumptions import about_family, about_model, about_stopping
from lifetest_server.analysis.life.options import FitOptions
from lifetest_server.basics import checks
from lifetest_server.basics.errors import InvalidInputError, NotApplicableError
from lifetest_server.basics.roots import least_positive
from lifetest_server.distributions.evaluation import LifePoint, evaluate_distribution
from lifetest_server.distributions.families import FAMILIES, Distribution, Family
from lifetest_server.distributions.model import LifeModel
from lifetest_server.fitting.fitter import held_shape, solve
from lifetest_server.fitting.standardised import sorted_for
from lifetest_server.inference.drawing import coarsened, draw, on_scale
from lifetest_server.inference.pivotal import default_replicates
from lifetest_server.inference.replicates import WatchedSamples
from lifetest_server.inference.simulation import Simulation, refit_usable
from lifetest_server.samples.censoring import censoring_of, describe
from lifetest_server.samples.designs import ends_by_count
from lifetest_server.samples.life_data import LifeData

_MOST_BIASED = 2_000


class Estimator(StrEnum):
    RANK_REGRESSION_X = auto()
    RANK_REGRESSION_Y = auto()
    MOMENTS = auto()
    BIAS_CORRECTED = auto()


@dataclass(frozen=True)
class ParameterEstimate:
    model: LifeModel
    estimator: Estimator
    mean: float = 0.0
    correlation: float | None = None
    correction: float | None = None
    notes: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    lives: Sequence[LifePoint] = ()


def estimate_parameters(
    data: LifeData,
    distribution: Distribution = Distribution.WEIBULL,
    estimator: Estimator | None = None,
    plotting_position: PlottingPosition = PlottingPosition.BENARD,
    known_shape: float | None = None,
    quantiles: Sequence[float] = (),
) -> ParameterEstimate:
    family, estimator = FAMILIES[distribution], checks.given(estimator, "estimator")
    if estimator in (Estimator.MOMENTS, Estimator.BIAS_CORRECTED):
        checks.unused("to this estimator, but only to rank regression", known_shape=known_shape)
    if estimator == Estimator.MOMENTS:
        result = ParameterEstimate(_by_moments(family, *mean_and_sd(data)), estimator)
    elif estimator == Estimator.BIAS_CORRECTED:
        result = _bias_corrected(data, family)
    else:
        result = _by_rank_regression(data, family, estimator, plotting_position, held_shape(family, known_shape))
    sample = describe(data, data.kinds())
    assumptions = [about_family(family)] if known_shape is None else about_model(FitOptions(distribution, known_shape))
    assumptions += about_stopping(sample.stop_rule, sample.stop_rule_assumed)
    lives = evaluate_distribution(result.model, quantiles=quantiles).lives
    return replace(result, mean=float(result.model.mean), assumptions=assumptions, lives=lives)


def _by_rank_regression(
    data: LifeData, family: Family, estimator: Estimator, position: PlottingPosition, held: float | None
) -> ParameterEstimate:
    if family.law.depends_on_shape:
        raise NotApplicableError("the gamma distribution has no probability paper", "distribution")
    kinds = sorted_for(data, family)
    if kinds.entries.total == kinds.failed + kinds.suspensions.total:
        raise NotApplicableError(
            "no unit was seen from new, so the ranks don't show the fraction that had failed before; "
            "use a maximum-likelihood fit, which allows for delayed entry",
            "data.entry",
        )
    x, y = positions(kinds, position).on_paper(family)
    if len(np.unique(x)) < (1 if held else 2):
        raise NotApplicableError("a line needs failures at two different times", "data")
    (xx, xy), (_, yy) = np.cov(x, y, bias=True)
    shape = held or (yy / xy if estimator == Estimator.RANK_REGRESSION_X else xy / xx)
    model = LifeModel(family, float(x.mean() - y.mean() / shape), float(shape))
    return ParameterEstimate(model, estimator, correlation=min(float(xy / math.sqrt(xx * yy)), 1.0) if xx > 0 else None)


def _by_moments(family: Family, mean: float, sd: float) -> LifeModel:
    if not (mean > 0 and (sd > 0 or family.fixed_shape)):
        raise NotApplicableError("the times have no spread to match", "data")
    if not family.log_time:
        shape = math.sqrt(family.law.moments(1.0)[1]) / sd
        return LifeModel(family, mean - LifeModel(family, 0.0, shape).mean, shape)

    def tight_enough(shape: float) -> bool:
        unit = LifeModel(family, 0.0, shape)
        return bool(np.isfinite(unit.variance) and unit.variance <= (unit.mean * sd / mean) ** 2)

    shape = family.fixed_shape or float(least_positive(tight_enough, 1e-10, 1e40))
    return LifeModel(family, math.log(mean / LifeModel(family, 0.0, shape).mean), shape)


def _bias_corrected(data: LifeData, family: Family) -> ParameterEstimate:
    """Divides by the mean of the estimated over the true shape, in samples under the same censoring."""
    if family.name != Distribution.WEIBULL:
        raise InvalidInputError("the bias correction is for the Weibull shape", "distribution")
    kinds = sorted_for(data, family)
    sample = describe(data, kinds)
    if sample.failures < 3 or kinds.entries or not kinds.right_censored_only:
        raise NotApplicableError("the bias correction needs three exact failure times, and no delayed entry", "data")
    solution = solve(data, family)
    if sample.failures > _MOST_BIASED:
        note = "With so many failures the bias is under 0.1%, and no correction is made."
        return ParameterEstimate(solution.model, Estimator.BIAS_CORRECTED, correction=1.0, notes=[note])
    censoring, theta = on_scale(coarsened(censoring_of(data, kinds, sample)), solution.frame), solution.theta[:, 0]
    samples = draw(censoring, family.law, theta, default_replicates(sample.failures), Simulation().generator())
    assert isinstance(samples, WatchedSamples)
    # With fewer than three failures the estimate has no mean.
    refits = refit_usable(samples.likelihood(family.law), samples.failed.sum(axis=1) >= 3, theta, False)
    correction = float(theta[1] / refits.maximum.theta[1].mean())
    model = solve(data, family, solution.model.shape * correction).model
    notes = (
        [] if ends_by_count(censoring) else ["The test did not stop at a failure, so the correction is approximate."]
    )
    return ParameterEstimate(model, Estimator.BIAS_CORRECTED, correction=correction, notes=notes)
