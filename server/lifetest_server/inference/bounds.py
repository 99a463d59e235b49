"""Chooses how to bound the quantities of a fit to one sample."""

from dataclasses import replace

import numpy as np

from lifetest_server.basics.errors import NotApplicableError
from lifetest_server.basics.estimate import Exactness
from lifetest_server.fitting.fitter import Solution
from lifetest_server.inference import pivotal
from lifetest_server.inference.calibrator import MANY_FOR_BOOTSTRAP, MANY_FOR_PIVOTS, calibrated_ends, replicate_count
from lifetest_server.inference.closed_form import binomial_ends, chi_square_ends, has_chi_square_bounds, is_one_count
from lifetest_server.inference.large_sample import likelihood_ends, uncalibrated_ends, wald_ends
from lifetest_server.inference.linear_model import Cell, LinearModel
from lifetest_server.inference.noise import IGNORED, can_allow_for_errors, errors_matter, noisy_ends
from lifetest_server.inference.question import Ends, IntervalMethod, Question
from lifetest_server.inference.simulation import Simulation
from lifetest_server.samples.censoring import Sample, censoring_of
from lifetest_server.samples.designs import Censoring, Progressive, Watched, ends_by_count
from lifetest_server.samples.life_data import Kinds, LifeData


def find_ends(
    question: Question,
    method: IntervalMethod,
    data: LifeData,
    kinds: Kinds,
    sample: Sample,
    simulation: Simulation,
) -> Ends:
    if not errors_matter(question, data):
        ends = _of_exact_times(question, method, data, kinds, sample, simulation)
        return ends if data.time_errors is None else ends.doubted()
    if method in (IntervalMethod.AUTO, IntervalMethod.PIVOTAL) and can_allow_for_errors(question, data):
        return noisy_ends(question, data, simulation)
    return _of_exact_times(question, method, data, kinds, sample, simulation).doubted(IGNORED)


def _of_exact_times(
    question: Question, method: IntervalMethod, data: LifeData, kinds: Kinds, sample: Sample, simulation: Simulation
) -> Ends:
    if method == IntervalMethod.WALD:
        return wald_ends(question)
    if method == IntervalMethod.LIKELIHOOD:
        return likelihood_ends(question)
    solution = question.solution
    if ends := _in_closed_form(question, method, data, kinds, sample):
        return ends
    if method != IntervalMethod.AUTO:
        censoring = censoring_of(data, kinds, sample)
        if method == IntervalMethod.PIVOTAL:
            return _pivotal(question, censoring, kinds, simulation)
        return calibrated_ends(question, LinearModel(solution, [Cell(censoring)]), simulation)
    if sample.failures < MANY_FOR_PIVOTS:
        try:
            censoring = censoring_of(data, kinds, sample)
            if _has_pivots(solution, censoring, kinds):
                return _pivotal(question, censoring, kinds, simulation)
            if sample.failures < MANY_FOR_BOOTSTRAP:
                return calibrated_ends(question, LinearModel(solution, [Cell(censoring)]), simulation)
        except NotApplicableError as why:
            return uncalibrated_ends(question, why)
    return likelihood_ends(question)


def _in_closed_form(
    question: Question, method: IntervalMethod, data: LifeData, kinds: Kinds, sample: Sample
) -> Ends | None:
    solution, auto = question.solution, method == IntervalMethod.AUTO
    if method == IntervalMethod.CHI_SQUARE or auto:
        if has_chi_square_bounds(solution.frame.family, solution.shape_known, kinds):
            one_failure = solution.theta[0, 0] + np.log(sample.failures)
            return chi_square_ends(one_failure, solution.theta[1, 0], question.quantities, question.level, data, sample)
        if not auto:
            problem = "chi-square bounds need exact failure times, and the exponential, Rayleigh or known-shape Weibull"
            raise NotApplicableError(problem, "interval_method")
    if method == IntervalMethod.BINOMIAL or auto:
        if solution.shape_known and is_one_count(kinds):
            return binomial_ends(question, kinds)
        if not auto:
            raise NotApplicableError("binomial bounds need a single inspection and a known shape", "interval_method")
    return None


def _has_pivots(solution: Solution, censoring: Censoring, kinds: Kinds) -> bool:
    return ends_by_count(censoring) and kinds.right_censored_only and not solution.frame.family.law.depends_on_shape


def _pivotal(question: Question, censoring: Censoring, kinds: Kinds, simulation: Simulation) -> Ends:
    solution, level = question.solution, question.level
    if not (_has_pivots(solution, censoring, kinds) and isinstance(censoring, Watched | Progressive)):
        problem = "pivotal bounds need a complete or failure-stopped sample, and a family other than gamma"
        raise NotApplicableError(problem, "interval_method")
    scheme = pivotal.as_progressive(censoring)
    failures = len(scheme.removals)
    # A row of survivors at each failure costs more than the failure's own.
    rows = failures + 3 * int(np.count_nonzero(scheme.removals[:-1]))
    count = replicate_count(simulation, pivotal.default_replicates(rows), rows, level)
    fits = pivotal.pivots(
        solution.frame.family.law, scheme, solution.shape_known, replace(simulation, replicates=count)
    )
    if not fits.size:
        raise NotApplicableError("no simulated sample had a finite estimate", "interval_method")
    ends = pivotal.pivotal_ends(solution, question.quantities, fits, level.tail)[:, :, None]
    others = [] if solution.shape_known else [row for row, one in enumerate(question.quantities) if not one.pivotal]
    # Pivots serve a mean well, but not a quantity that curves as the hazard does.
    curved = [row for row in others if question.quantities[row].curved and np.isfinite(question.linear.error[row, 0])]
    if curved and failures < MANY_FOR_BOOTSTRAP:
        ends[curved] = calibrated_ends(
            question.part(curved), LinearModel(solution, [Cell(censoring)]), simulation
        ).working
    bounds = replace(
        question.bounds(IntervalMethod.PIVOTAL),
        exactness=Exactness.EXACT if scheme.exact else Exactness.APPROXIMATE,
        replicates=count,
        replicates_without_estimate=count - fits.shape[1],
    )
    return Ends(ends, bounds, approximate=frozenset(others))
