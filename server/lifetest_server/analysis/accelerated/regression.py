"""The one fitter with covariates."""

import numpy as np

from lifetest_server.basics.errors import NoFiniteEstimateError
from lifetest_server.distributions.families import Family
from lifetest_server.fitting.existence import HOLD_THE_SHAPE, require_maximum
from lifetest_server.fitting.fitter import Solution, climb, objective_of, verified
from lifetest_server.fitting.likelihood import Kind, Likelihood
from lifetest_server.fitting.newton import PRECISE, maximise
from lifetest_server.fitting.standardised import sorted_for, standardise
from lifetest_server.samples.life_data import LifeData


def solve_with_covariates(data: LifeData, family: Family, shape: float | None) -> Solution:
    kinds = sorted_for(data, family)
    require_maximum(kinds, family, shape_known=True)
    problem = standardise(kinds, family, shape)
    untruncated = problem.likelihood.without_truncation()
    _require_no_endless_ascent(untruncated, shape is not None)
    maximum = climb(untruncated, None if shape is None else shape * problem.frame.spread)
    if kinds.entries:
        maximum = maximise(objective_of(problem.likelihood, shape is not None), maximum.theta, 1e3 * PRECISE)
        if not (np.isfinite(maximum.hessian).all() and np.linalg.eigvalsh(maximum.hessian[:, :, 0]).max() < -1e-8):
            raise NoFiniteEstimateError(f"under delayed entry the likelihood has no clear peak. {HOLD_THE_SHAPE}")
    return verified(problem, maximum, shape is not None)


def _require_no_endless_ascent(likelihood: Likelihood, shape_known: bool) -> None:
    """Look for a direction of theta along which no row's chance falls. Finding one is a linear programme."""
    size = len(likelihood.terms[0].design)
    level, rising = [np.eye(size)[-1:]] * shape_known, [np.eye(size)[-1:]]
    for term in likelihood.terms:
        rows = term.design[:, 0].T
        if term.kind is Kind.FAILURE:
            level.append(rows)
        else:
            rising.append(rows if term.kind is Kind.FAILURE_BEFORE else -rows)
        if term.ends is not None:
            rising.append(term.ends[:, 0].T)
    equal, above = np.vstack([np.zeros((1, size)), *level]), np.vstack(rising)
    if np.linalg.matrix_rank(equal, tol=1e-9) == size:
        return
    from scipy.optimize import linprog

    best = linprog(-above.sum(axis=0), -above, np.zeros(len(above)), equal, np.zeros(len(equal)), bounds=(-1, 1))
    if best.status == 0 and best.fun < -1e-7:
        raise NoFiniteEstimateError(
            "the likelihood keeps rising as the stress law grows steeper or the spread smaller: the law can agree "
            "with every failure exactly, or a level's units had all failed by their first inspection. "
            "Add failures, or inspect earlier."
        )
