"""Failures among the survivors in the next period, with a prediction interval.

The count is simulated under many plausible parameters, so that the interval allows both for chance and
for the error of the fit. Each set of parameters undoes one bootstrap replicate's error, as a pivot would.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Floats, Numeric
from lifetest_server.basics.errors import NotApplicableError
from lifetest_server.basics.estimate import DEFAULT_CONFIDENCE, Estimate, Level, Sides
from lifetest_server.basics.prose import counted, figure, percent
from lifetest_server.distributions.families import FAMILIES, Distribution
from lifetest_server.distributions.model import LifeModel
from lifetest_server.fitting.fitter import Solution, held_shape, solve
from lifetest_server.fitting.standardised import sorted_for
from lifetest_server.inference.bootstrap import coarsened
from lifetest_server.inference.bounds import MANY_FOR_PIVOTS, Bounds, IntervalMethod, replicate_count
from lifetest_server.inference.pivotal import implied_parameters, tail_points
from lifetest_server.inference.simulation import Simulation, draw, on_scale, refit, simulated_rows
from lifetest_server.samples.censoring import censoring_of, describe
from lifetest_server.samples.life_data import LifeData, merge

_REPLICATES = 4_000
_MOST_COHORTS = 200


@dataclass(frozen=True)
class Forecast:
    summary: str
    survivors: int
    failures: Estimate
    coverage: float
    model: LifeModel
    bounds: Bounds
    notes: list[str]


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
    family, level, simulation = FAMILIES[distribution], Level(confidence, sides), Simulation(replicates, seed)
    period = checks.positive(period, "period")
    in_service, counts = data.kinds().suspensions.times, data.kinds().suspensions.counts
    if ages:
        (in_service,), counts = merge([np.array(checks.each(checks.non_negative, ages, "ages"))], None)
    if not len(counts):
        raise NotApplicableError("the sample has no survivors; give the ages of the units in service", "ages")
    solution, generator = solve(data, family, held_shape(family, known_shape)), simulation.generator()
    count = replicate_count(simulation, _REPLICATES, min(len(counts), _MOST_COHORTS), level)
    theta, method = _plausible_parameters(data, solution, count, simulation, generator)
    cohort_ages, sizes = _cohorts(in_service, counts)
    chances = _chance_to_fail(solution.frame.model(theta[:, :, None]), cohort_ages, period)
    simulated = generator.binomial(sizes.astype(int), chances).sum(axis=1).astype(float)
    survivors, expected = int(counts.sum()), float(counts @ _chance_to_fail(solution.model, in_service, period))
    failures = level.estimate(expected, tuple(tail_points(simulated, level.tail)), (0.0, survivors))
    coverage = float(((simulated >= (failures.lower or 0)) & (simulated <= (failures.upper or 0))).mean())
    summary = (
        f"Of {counted(survivors, 'survivor')}, {figure(expected, 3)} are expected to fail in the next {figure(period)}"
        f"{f' {data.time_unit}'.rstrip()}: from {failures.lower:,.0f} to {failures.upper:,.0f} "
        f"with {percent(confidence)} confidence."
    )
    bounds = Bounds(confidence, sides, method, replicates=count, replicates_without_estimate=count - len(simulated))
    notes = ["The forecast assumes that the family still holds at the ages to come."]
    return Forecast(summary, survivors, failures, coverage, solution.model, bounds, notes)


def _plausible_parameters(
    data: LifeData, solution: Solution, count: int, simulation: Simulation, generator: np.random.Generator
) -> tuple[Floats, IntervalMethod]:
    family, theta = solution.frame.family, solution.theta[:, 0]
    kinds, (a, b) = sorted_for(data, family), theta
    if kinds.failed < MANY_FOR_PIVOTS:
        with suppress(NotApplicableError):
            censoring = on_scale(coarsened(censoring_of(data, kinds, describe(data, kinds))), solution.frame)
            simulation.count(count, simulated_rows(censoring, family.law, theta))
            samples = draw(censoring, family.law, theta, count, generator)
            drawn_a, drawn_b = refit(samples, family.law, theta, solution.shape_known).maximum.theta
            if len(drawn_b) > count / 4:
                # The errors as they would be for a standard sample.
                standard = np.array((drawn_a - a * drawn_b / b, drawn_b / b))
                return implied_parameters(solution, standard), IntervalMethod.BOOTSTRAP
    drawn = generator.multivariate_normal(theta, solution.covariance[:, :, 0], count, check_valid="ignore").T
    return drawn[:, drawn[1] > 0], IntervalMethod.WALD


def _cohorts(ages: Floats, counts: Floats) -> tuple[Floats, Floats]:
    """Many ages as a few, each the mean of its neighbours."""
    starts = np.unique(np.linspace(0, len(ages), _MOST_COHORTS, endpoint=False).astype(np.intp))
    sizes = np.add.reduceat(counts, starts)
    return np.add.reduceat(ages * counts, starts) / sizes, sizes


def _chance_to_fail(model: LifeModel, ages: Floats, period: float) -> Numeric:
    return np.clip(
        np.nan_to_num(-np.expm1(model.log_reliability(ages + period) - model.log_reliability(ages)), nan=1.0), 0, 1
    )
