"""Chooses how to bound a fit's quantities, and finds their ends on the working scale."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum, auto

import numpy as np
from scipy import special

from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.errors import NotApplicableError
from lifetest_server.basics.estimate import Exactness, Level, Sides
from lifetest_server.basics.prose import percent
from lifetest_server.distributions.families import Family
from lifetest_server.distributions.laws import SmallestExtremeValue
from lifetest_server.fitting.fitter import Solution
from lifetest_server.inference import bootstrap, limits, pivotal
from lifetest_server.inference.counts import expected_count_ends
from lifetest_server.inference.profile import profile_ends
from lifetest_server.inference.quantities import Quantity
from lifetest_server.inference.region import region_ends
from lifetest_server.inference.simulation import Refits, Simulation, draw, on_scale, refit_all, simulated_rows
from lifetest_server.inference.wald import Linearised
from lifetest_server.samples.censoring import Censoring, Sample, Watched, censoring_of, ended_at_a_failure
from lifetest_server.samples.life_data import Kinds, LifeData, StopRule

# From these numbers of failures the likelihood ratio is as true as a simulation of the default size.
MANY_FOR_PIVOTS, MANY_FOR_BOOTSTRAP = 500, 150
# A tail point is trusted when this many replicates lie beyond it, and by default rests on the larger number.
_FEWEST_IN_TAIL, _WANTED_IN_TAIL = 5, 40


class IntervalMethod(StrEnum):
    AUTO = auto()
    WALD = auto()
    LIKELIHOOD = auto()
    CHI_SQUARE = auto()
    PIVOTAL = auto()
    BOOTSTRAP = auto()


@dataclass(frozen=True)
class Bounds:
    confidence: float
    sides: Sides
    method: IntervalMethod
    exactness: Exactness = Exactness.APPROXIMATE
    replicates: int | None = None
    replicates_without_estimate: int | None = None


@dataclass(frozen=True)
class Ends:
    working: Floats  # (quantities, 2, samples)
    bounds: Bounds
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Question:
    """A fit's quantities, to be bounded at a level."""

    solution: Solution
    quantities: Sequence[Quantity]
    linear: Linearised
    level: Level

    @property
    def normal_roots(self) -> Floats:
        z = special.ndtri(self.level.tail)
        return np.array((z, -z))

    def bounds(self, method: IntervalMethod) -> Bounds:
        return Bounds(self.level.confidence, self.level.sides, method)


def find_ends(
    question: Question,
    method: IntervalMethod,
    data: LifeData,
    kinds: Kinds,
    sample: Sample,
    simulation: Simulation,
) -> Ends:
    if method == IntervalMethod.WALD:
        return wald_ends(question)
    if method == IntervalMethod.LIKELIHOOD:
        return likelihood_ends(question)
    solution = question.solution
    chi_square = has_chi_square_bounds(solution.frame.family, solution.shape_known, kinds)
    if method == IntervalMethod.CHI_SQUARE and not chi_square:
        problem = "chi-square bounds need exact failure times, and the exponential, Rayleigh or known-shape Weibull"
        raise NotApplicableError(problem, "interval_method")
    if chi_square and method in (IntervalMethod.AUTO, IntervalMethod.CHI_SQUARE):
        one_failure = solution.theta[0, 0] + np.log(sample.failures)
        return chi_square_ends(one_failure, solution.theta[1, 0], question.quantities, question.level, data, sample)
    if method != IntervalMethod.AUTO:
        censoring = censoring_of(data, kinds, sample)
        return (_pivotal if method == IntervalMethod.PIVOTAL else _bootstrap)(question, censoring, simulation)
    if sample.failures < MANY_FOR_PIVOTS:
        try:
            censoring = censoring_of(data, kinds, sample)
            if _has_pivots(solution, censoring):
                return _pivotal(question, censoring, simulation)
            if sample.failures < MANY_FOR_BOOTSTRAP:
                return _bootstrap(question, censoring, simulation)
        except NotApplicableError as why:
            return uncalibrated_ends(question, why)
    return likelihood_ends(question)


def wald_ends(question: Question) -> Ends:
    value, error = question.linear.value[:, None], question.linear.error[:, None]
    ends = value + error * question.normal_roots[:, None]
    if not np.isfinite(error).all():
        unknown = value if question.solution.shape_known else np.array([[-np.inf], [np.inf]])
        ends = np.where(np.isfinite(error), ends, unknown)
    return Ends(ends, question.bounds(IntervalMethod.WALD))


def likelihood_ends(question: Question, roots: Floats | None = None) -> Ends:
    solution, quantities, linear = question.solution, question.quantities, question.linear
    limits.BOUNDED_ROWS.check(
        solution.likelihood.rows * len(quantities), "quantiles", "Ask for fewer points, or for Wald bounds."
    )
    if roots is None:
        roots = np.tile(question.normal_roots, (len(quantities), 1))
    ends = wald_ends(question).working
    solvable = np.array([q.solve is not None for q in quantities]) & np.isfinite(linear.error[:, 0])
    if rows := np.flatnonzero(solvable).tolist():
        part = Linearised(linear.value[rows], linear.gradient[rows], linear.error[rows])
        ends[rows, :, 0] = profile_ends(solution, [quantities[row] for row in rows], part, roots[rows])
    if (rows := np.flatnonzero(~solvable).tolist()) and len(solution.theta) == 2:
        ends[rows, :, 0] = region_ends(solution, [quantities[row] for row in rows], roots[rows])
    return Ends(ends, question.bounds(IntervalMethod.LIKELIHOOD))


def uncalibrated_ends(question: Question, why: NotApplicableError) -> Ends:
    return replace(
        likelihood_ends(question), notes=(f"The bounds are uncalibrated likelihood-ratio bounds: {why.problem}.",)
    )


def has_chi_square_bounds(family: Family, shape_known: bool, kinds: Kinds) -> bool:
    return shape_known and isinstance(family.law, SmallestExtremeValue) and kinds.right_censored_only


def chi_square_ends(
    one_failure: float, b: float, quantities: Sequence[Quantity], level: Level, data: LifeData, sample: Sample
) -> Ends:
    """Twice the total of (t/scale)^shape is chi-square. `one_failure` is the estimate of a, had one unit failed.

    A test that a failure ended has 2r degrees of freedom. Otherwise the next failure was still to come,
    so the lower bound on life takes 2r + 2.
    """
    failures, by_failure = sample.failures, ended_at_a_failure(sample, data.stopping)
    least, most = expected_count_ends(failures, by_failure, level.tail)
    theta = np.array([one_failure - np.log([most, least]), [b, b]])
    ends = np.array([quantity.working(theta) for quantity in quantities])
    # A quantity that falls as life grows has its ends the other way round.
    ends = np.sort(ends, axis=1) if most >= least else -np.sort(-ends, axis=1)
    exactness = Exactness.APPROXIMATE
    if sample.stop_rule in (StopRule.COMPLETE, StopRule.FAILURES):
        exactness = Exactness.EXACT
    elif (sample.stop_rule == StopRule.TIME and level.sides == Sides.LOWER) or not failures:
        exactness = Exactness.CONSERVATIVE
    return Ends(ends[:, :, None], Bounds(level.confidence, level.sides, IntervalMethod.CHI_SQUARE, exactness))


def _has_pivots(solution: Solution, censoring: Censoring) -> bool:
    by_count = isinstance(censoring, Watched) and censoring.stops_by_count
    return by_count and not solution.frame.family.law.depends_on_shape


def _pivotal(question: Question, censoring: Censoring, simulation: Simulation) -> Ends:
    solution, level = question.solution, question.level
    if not (_has_pivots(solution, censoring) and isinstance(censoring, Watched)):
        problem = "pivotal bounds need a complete or failure-stopped sample, and a family other than gamma"
        raise NotApplicableError(problem, "interval_method")
    failures = censoring.stop_failures
    count = replicate_count(simulation, pivotal.default_replicates(failures), failures, level)
    fits = pivotal.pivots(
        solution.frame.family.law,
        censoring.units,
        failures,
        solution.shape_known,
        replace(simulation, replicates=count),
    )
    ends = pivotal.pivotal_ends(solution, question.quantities, fits, level.tail)
    bounds = Bounds(
        level.confidence, level.sides, IntervalMethod.PIVOTAL, Exactness.EXACT, count, count - fits.shape[1]
    )
    notes: tuple[str, ...] = ()
    if not (solution.shape_known or all(quantity.pivotal for quantity in question.quantities)):
        notes = (
            "The bounds are exact for parameters, B-lives and reliability. Those on mean life, hazard and "
            "what remains after an age come from the same simulation and are approximate.",
        )
    return Ends(ends[:, :, None], bounds, notes)


def _bootstrap(question: Question, censoring: Censoring, simulation: Simulation) -> Ends:
    solution, level = question.solution, question.level
    law, theta = solution.frame.family.law, solution.theta[:, 0]
    censoring = on_scale(bootstrap.coarsened(censoring), solution.frame)
    rows = simulated_rows(censoring, law, theta)
    count = replicate_count(simulation, bootstrap.default_replicates(rows), rows, level)
    work = count * rows * len(question.quantities) * (20 if law.depends_on_shape else 1)
    limits.SIMULATED_POINTS.check(work, "quantiles", "Ask for fewer points or replicates, or for likelihood bounds.")
    samples = draw(censoring, law, theta, count, simulation.generator())
    # A sample with no finite estimate still has a likelihood ratio, and such samples make up a whole tail.
    refits = refit_all(samples, law, theta, solution.shape_known)
    return calibrated_ends(question, refits, count, int((~samples.have_maximum(solution.shape_known)).sum()))


def calibrated_ends(question: Question, refits: Refits, count: int, without_estimate: int) -> Ends:
    solution, level, normal = question.solution, question.level, question.normal_roots
    tail, kept = min(level.tail, 1 - level.tail), len(refits.kept)
    if kept * tail < _FEWEST_IN_TAIL:
        raise NotApplicableError(f"only {kept} of {count:,} simulated samples had a finite estimate", "interval_method")
    roots = bootstrap.calibrated_roots(solution, question.quantities, question.linear, refits, level.tail, normal)
    notes: tuple[str, ...] = ()
    if without_estimate > count * tail / 2:
        # The root's law is then a few lumps that move with the parameters, and its tail points can't be trusted.
        roots = np.column_stack((np.minimum(roots[:, 0], normal[0]), np.maximum(roots[:, 1], normal[1])))
        notes = (
            f"{percent(without_estimate / count, 2)} of the simulated samples had no finite estimate, so the data are "
            "too thin to calibrate on. Each bound is the wider of the bootstrap's and the likelihood ratio's.",
        )
    bounds = Bounds(
        level.confidence, level.sides, IntervalMethod.BOOTSTRAP, Exactness.APPROXIMATE, count, without_estimate
    )
    return Ends(likelihood_ends(question, roots).working, bounds, notes)


def replicate_count(simulation: Simulation, default: int, rows: int, level: Level) -> int:
    tail = min(level.tail, 1 - level.tail)
    count = simulation.count(max(default, _WANTED_IN_TAIL / max(tail, 1e-9)), rows)
    if count * tail < _FEWEST_IN_TAIL:
        problem = f"{count:,} replicates are too few to locate a tail of {tail:.2g}"
        raise NotApplicableError(problem, "replicates")
    return count
