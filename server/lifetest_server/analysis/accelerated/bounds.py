"""Bounds for an accelerated test: the signed root, calibrated by repeating each level's own censoring."""

from dataclasses import replace

import numpy as np

from lifetest_server.analysis.accelerated.design import Design
from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.errors import NotApplicableError
from lifetest_server.fitting.likelihood import Likelihood, Term
from lifetest_server.fitting.standardised import sorted_for
from lifetest_server.inference import bootstrap, limits
from lifetest_server.inference.bounds import (
    MANY_FOR_BOOTSTRAP,
    Ends,
    IntervalMethod,
    Question,
    calibrated_ends,
    likelihood_ends,
    replicate_count,
    uncalibrated_ends,
    wald_ends,
)
from lifetest_server.inference.simulation import Simulation, draw, on_scale, refit_usable, simulated_rows
from lifetest_server.samples.censoring import censoring_of, describe
from lifetest_server.samples.life_data import Stopping, StopRule

_REPLICATES = 2_000
_MOST_LEVELS = 16


def accelerated_ends(question: Question, method: IntervalMethod, design: Design, simulation: Simulation) -> Ends:
    if method in (IntervalMethod.CHI_SQUARE, IntervalMethod.PIVOTAL):
        raise NotApplicableError(f"an accelerated test has no {method} bounds", "interval_method")
    if method == IntervalMethod.WALD:
        return wald_ends(question)
    if method == IntervalMethod.BOOTSTRAP:
        return _bootstrap(question, design, simulation)
    if method == IntervalMethod.AUTO and design.data.kinds().failed < MANY_FOR_BOOTSTRAP:
        try:
            return _bootstrap(question, design, simulation)
        except NotApplicableError as why:
            return uncalibrated_ends(question, why)
    return likelihood_ends(question)


def _bootstrap(question: Question, design: Design, simulation: Simulation) -> Ends:
    solution = question.solution
    law, theta = solution.frame.family.law, solution.theta[:, 0]
    if design.levels.shape[1] > _MOST_LEVELS:
        raise NotApplicableError(f"more than {_MOST_LEVELS} stress levels are too many to simulate")
    rule = design.data.stopping.rule
    cells = []
    for level, covariates in zip(design.levels.T, design.standardised(design.levels).T, strict=True):
        data = design.adjusted.select(design.rows_at(level))
        kinds = sorted_for(data, solution.frame.family)
        if kinds.failed + kinds.suspensions.total:
            data = replace(data, stopping=Stopping(rule if rule == StopRule.RANDOM else None))
            censoring = on_scale(bootstrap.coarsened(censoring_of(data, kinds, describe(data, kinds))), solution.frame)
            cells.append((covariates, censoring, np.array([theta[0] + covariates @ theta[1:-1], theta[-1]])))
    rows = sum(simulated_rows(censoring, law, own) for _, censoring, own in cells)
    count = replicate_count(simulation, _REPLICATES, rows, question.level)
    work = count * rows * len(question.quantities) * (20 if law.depends_on_shape else 1)
    limits.SIMULATED_POINTS.check(work, "quantiles", "Ask for fewer points or replicates, or for likelihood bounds.")
    generator, terms, exact, failing = simulation.generator(), [], np.zeros(count), []
    for covariates, censoring, own in cells:
        samples = draw(censoring, law, own, count, generator)
        part = samples.likelihood(law)
        terms += [_with_covariates(term, covariates) for term in part.terms]
        exact += part.exact_failures
        failing.append(samples.have_maximum(shape_known=True))
    # As for the real sample, the levels that have failures must be enough to settle every coefficient.
    points = np.array([[1.0, *covariates] for covariates, _, _ in cells])
    usable = np.linalg.matrix_rank(np.array(failing).T[:, :, None] * points, tol=1e-6) == len(theta) - 1
    refits = refit_usable(Likelihood(law, tuple(terms), exact), usable, theta, solution.shape_known)
    return calibrated_ends(question, refits, count, count - len(refits.kept))


def _with_covariates(term: Term, covariates: Floats) -> Term:
    def widened(u: Floats) -> Floats:
        return np.concatenate((u[:1], covariates[:, None, None] * u[:1], u[1:]))

    return Term(term.kind, widened(term.design), term.weights, None if term.ends is None else widened(term.ends))
