"""Failures among the survivors in the next period, with a prediction interval.

The calibrator gives bounds on the expected count at every level, and so a law for what that count may be.
Failures are then drawn under that law, so that the interval allows both for chance and for the error of the fit.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy import special

from lifetest_server.analysis.field.bounds import calibration_for
from lifetest_server.analysis.life.assumptions import about_model, about_observation
from lifetest_server.analysis.life.options import FitOptions
from lifetest_server.analysis.life.rounded import allowing_for_steps
from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Floats, Numeric
from lifetest_server.basics.errors import NotApplicableError
from lifetest_server.basics.estimate import DEFAULT_CONFIDENCE, Estimate, Level, Sides
from lifetest_server.basics.prose import counted, figure, percent
from lifetest_server.distributions.families import Distribution
from lifetest_server.distributions.model import LifeModel
from lifetest_server.fitting.fitter import solve
from lifetest_server.fitting.standardised import sorted_for
from lifetest_server.inference.calibrator import Calibration, replicate_count
from lifetest_server.inference.large_sample import likelihood_ends
from lifetest_server.inference.linear_model import Cell, LinearModel
from lifetest_server.inference.pivotal import tail_points
from lifetest_server.inference.quantities import UNIT, Quantity
from lifetest_server.inference.question import Bounds, IntervalMethod, Question
from lifetest_server.samples.censoring import censoring_of, describe
from lifetest_server.samples.life_data import LifeData, merge
from lifetest_server.samples.rounding import unheeded

_DRAWS = 4_000
_MOST_COHORTS = 200
# Normal scores at which the expected count is bounded, in pairs; between them it is interpolated.
_SCORES = np.array([[-0.5, 0.5], [-1.2, 1.2], [-1.9, 1.9], [-2.7, 2.7], [-4.0, 4.0]])
_CERTAIN = 40.0


@dataclass(frozen=True)
class Forecast:
    summary: str
    survivors: int
    failures: Estimate
    coverage: float
    model: LifeModel
    bounds: Bounds
    notes: list[str]
    assumptions: list[str]


def forecast_failures(
    data: LifeData,
    distribution: Distribution = Distribution.WEIBULL,
    known_shape: float | None = None,
    period: float | None = None,
    ages: Sequence[float] = (),
    confidence: float = DEFAULT_CONFIDENCE,
    sides: Sides = Sides.TWO_SIDED,
    replicates: int | None = None,
    seed: int | None = None,
) -> Forecast:
    options = FitOptions(distribution, known_shape, confidence, sides, replicates=replicates, seed=seed)
    forecast = partial(_forecast, options=options, period=checks.positive(period, "period"), ages=ages)
    found = allowing_for_steps(data, forecast, forecast)
    span = options.level.span(f"{found.failures.lower:,.0f}", f"{found.failures.upper:,.0f}")
    ahead = f"{figure(period or 0)} {data.time_unit}".rstrip()
    summary = (
        f"Of {counted(found.survivors, 'survivor')}, {figure(found.failures.value, 4)} are expected to fail in the "
        f"next {ahead}: {span} with {percent(confidence)} confidence."
    )
    return replace(found, summary=summary)


def _forecast(data: LifeData, options: FitOptions, period: float, ages: Sequence[float]) -> Forecast:
    family, level, simulation = options.family, options.level, options.simulation
    in_service, counts = data.kinds().suspensions.times, data.kinds().suspensions.counts
    if ages:
        (in_service,), counts = merge([np.array(checks.each(checks.non_negative, ages, "ages"))], None)
    if not len(counts):
        raise NotApplicableError("the sample has no survivors; give the ages of the units in service", "ages")
    solution, kinds = solve(data, family, options.shape), sorted_for(data, family)
    sample, (cohort_ages, sizes) = describe(data, kinds), _cohorts(in_service, counts)
    draws = replicate_count(simulation, _DRAWS, len(sizes), level)

    def log_hazard(theta: Floats) -> Numeric:
        """The cumulative hazard that gives the expected share of failures."""
        share = _chance_to_fail(solution.frame.model(theta[..., None]), cohort_ages, period) @ sizes / sizes.sum()
        return np.log(np.clip(-np.log1p(-np.minimum(share, 1.0)), 1e-300, _CERTAIN))

    question = Question.of(solution, [Quantity(log_hazard, np.exp, UNIT, pivotal=False)], Level())
    model = LinearModel(solution, [Cell(censoring_of(data, kinds, sample))])
    calibration = calibration_for(question, IntervalMethod.AUTO, model, simulation)
    hazards = np.exp(_plausible(question, calibration, draws))
    chances = _shared_out(-np.expm1(-hazards), _chance_to_fail(solution.model, cohort_ages, period), sizes)
    simulated = simulation.generator().binomial(sizes.astype(int), chances).sum(axis=1).astype(float)
    survivors, expected = int(counts.sum()), float(counts @ _chance_to_fail(solution.model, in_service, period))
    failures = level.estimate(expected, tuple(tail_points(simulated, level.tail)), (0.0, survivors))
    coverage = float(((simulated >= (failures.lower or 0)) & (simulated <= (failures.upper or 0))).mean())
    bounds = replace(calibration.bounds, confidence=level.confidence, sides=level.sides)
    notes = [
        "The forecast assumes that the family still holds at the ages to come.",
        *calibration.notes,
        *unheeded(data),
    ]
    assumptions = [
        *about_model(options),
        *about_observation(data, sample.as_stated()),
        "Every survivor runs the whole period as it has so far, and a failed unit is not replaced.",
    ]
    return Forecast("", survivors, failures, coverage, solution.model, bounds, notes, assumptions)


def _plausible(question: Question, calibration: Calibration, draws: int) -> Floats:
    """The quantity's bounds at evenly spaced levels. The root is taken as normal, through its two tail points."""
    (low, high), normal = calibration.roots[0], question.normal_roots[1]
    roots = (low + high) / 2 + (high - low) / (2 * normal) * _SCORES
    ends = likelihood_ends(question.part([0] * len(roots)), roots).working.ravel()
    order = np.argsort(_SCORES.ravel())
    rising = np.maximum.accumulate(np.clip(ends[order], -700.0, np.log(_CERTAIN)))
    values: Floats = np.interp(special.ndtri((np.arange(draws) + 0.5) / draws), _SCORES.ravel()[order], rising)
    return values


def _shared_out(shares: Floats, fitted: Floats, sizes: Floats) -> Floats:
    """Each cohort's chance to fail, for each share of all units: its fitted hazard times a common factor."""
    hazards = np.clip(-np.log1p(-fitted), 1e-300, _CERTAIN)
    factors = np.linspace(-30, 30, 601)
    totals = -np.expm1(-np.exp(factors)[:, None] * hazards) @ sizes / sizes.sum()
    chances: Floats = -np.expm1(-np.exp(np.interp(np.log(shares), np.log(totals), factors))[:, None] * hazards)
    return chances


def _cohorts(ages: Floats, counts: Floats) -> tuple[Floats, Floats]:
    """Many ages as a few, each the mean of its neighbours."""
    starts = np.unique(np.linspace(0, len(ages), _MOST_COHORTS, endpoint=False).astype(np.intp))
    sizes = np.add.reduceat(counts, starts)
    return np.add.reduceat(ages * counts, starts) / sizes, sizes


def _chance_to_fail(model: LifeModel, ages: Floats, period: float) -> Numeric:
    return np.clip(
        np.nan_to_num(-np.expm1(model.log_reliability(ages + period) - model.log_reliability(ages)), nan=1.0), 0, 1
    )
