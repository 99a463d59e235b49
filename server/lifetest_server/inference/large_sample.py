"""Bounds that are true in large samples: Wald's, and the likelihood ratio's at any given signed roots."""

from dataclasses import replace

import numpy as np

from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.errors import NotApplicableError
from lifetest_server.fitting.binned import condensed
from lifetest_server.inference import limits
from lifetest_server.inference.profile import profile_ends
from lifetest_server.inference.question import Ends, IntervalMethod, Question
from lifetest_server.inference.region import region_ends

_UNVERIFIED = "A bound at the end of its range may be one whose search could not be verified."


def wald_ends(question: Question) -> Ends:
    value, error = question.linear.value[:, None], question.linear.error[:, None]
    ends = value + error * question.normal_roots[:, None]
    if not np.isfinite(error).all():
        unknown = value if question.solution.shape_known else np.array([[-np.inf], [np.inf]])
        ends = np.where(np.isfinite(error), ends, unknown)
    return Ends(ends, question.bounds(IntervalMethod.WALD))


def likelihood_ends(question: Question, roots: Floats | None = None, rough: bool = False) -> Ends:
    """`roots` are (quantities, 2), and by default the normal law's."""
    question = replace(question, solution=condensed(question.solution))
    solution, quantities = question.solution, question.quantities
    limits.BOUNDED_ROWS.check(
        solution.likelihood.rows * len(quantities), "quantiles", "Ask for fewer points, or for Wald bounds."
    )
    if roots is None:
        roots = np.tile(question.normal_roots, (len(quantities), 1))
    ends, error = wald_ends(question).working, question.linear.error[:, 0]
    solved = np.array([quantity.solve is not None for quantity in quantities]) & np.isfinite(error)
    penalised = ~solved & (error > 0) & np.isfinite(error) & (len(solution.theta) > 2)
    for chosen in (solved, penalised):
        if rows := np.flatnonzero(chosen).tolist():
            ends[rows, :, 0] = profile_ends(question.part(rows), roots[rows], rough)
    if (rows := np.flatnonzero(~solved).tolist()) and len(solution.theta) == 2:
        ends[rows, :, 0] = region_ends(solution, [quantities[row] for row in rows], roots[rows])
    failed = np.isnan(ends)
    ends = np.where(failed, np.array([[-np.inf], [np.inf]]), ends)
    return Ends(ends, question.bounds(IntervalMethod.LIKELIHOOD), (_UNVERIFIED,) * bool(failed.any()))


def uncalibrated_ends(question: Question, why: NotApplicableError) -> Ends:
    return likelihood_ends(question).doubted(f"The bounds are uncalibrated likelihood-ratio bounds: {why.problem}.")
