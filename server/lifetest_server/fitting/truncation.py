"""The search for a maximum under truncation, where the likelihood need not be concave.

When every unit entered late, the likelihood can rise for ever as the distribution slides to the left
of the entries, towards a power law. When only failed units are listed, it can slide to the right of
their windows in the same way. A peak is accepted only if it is higher than those limits.
"""

from collections.abc import Callable

import numpy as np
from scipy.optimize import minimize_scalar

from lifetest_server.basics.arrays import Floats, log1mexp
from lifetest_server.basics.errors import NoFiniteEstimateError
from lifetest_server.basics.prose import figure
from lifetest_server.distributions.laws import Logistic, Normal
from lifetest_server.fitting.existence import HOLD_THE_SHAPE
from lifetest_server.fitting.likelihood import Kind, Likelihood
from lifetest_server.fitting.newton import COARSE, PRECISE, KnownShape, Maximum, Objective, maximise
from lifetest_server.fitting.standardised import Standardised
from lifetest_server.samples.life_data import Kinds

_SLOPES = 2.0 ** np.arange(-5, 5)
_SHIFTS = np.array([0.0, 2.0, -2.0])
_MARGIN = 1e-7
_LARGE = 20_000
_LIST_THE_REST = "Add the units that have not failed as suspensions and drop the limits, or wait for older units."


def search_truncated(problem: Standardised, kinds: Kinds, start: Floats, shape_known: bool) -> Maximum:
    """The highest peak reached from a spread of starts about the untruncated fit."""
    likelihood = problem.likelihood
    objective: Objective = KnownShape(likelihood) if shape_known else likelihood
    starts = start
    if likelihood.rows < _LARGE:
        starts = np.repeat(start, len(_SHIFTS), axis=1)
        starts[0] += _SHIFTS
        if not shape_known:
            scan = maximise(KnownShape(likelihood), start * _SLOPES, COARSE, steps=30)
            starts = np.hstack([starts, scan.theta])
    found = maximise(objective, starts, PRECISE * (1e3 if likelihood.law.depends_on_shape else 1), steps=150)
    sane = np.isfinite(found.value) & (np.abs(found.theta[0]) < 1e4)
    values = np.where(sane, found.value, -np.inf)
    best = int(np.argmax(np.where(found.converged, values, values - 10 * _MARGIN)))
    held = float(start[-1, 0]) if shape_known else None
    if kinds.windows.total == kinds.failed:
        limit, growth = _limit_on_the_right(likelihood, held)
        if values[best] < limit + _MARGIN * (1 + kinds.failed):
            raise NoFiniteEstimateError(
                _too_early(growth / problem.frame.spread, problem.frame.family.log_time and not shape_known)
            )
    entered_late = kinds.entries.total + kinds.windows.counts[kinds.windows.times > 0].sum()
    all_entered_late = entered_late == kinds.failed + kinds.suspensions.total
    # The gamma's slide is its shape running to 0.
    slid = likelihood.law.depends_on_shape and not shape_known and found.theta[-1, best] < 1e-4
    if slid or not found.converged[best] or (all_entered_late and values[best] < _limit(likelihood, held) + _MARGIN):
        if kinds.windows:
            raise NoFiniteEstimateError(f"within these windows the likelihood has no clear peak. {_LIST_THE_REST}")
        raise NoFiniteEstimateError(
            "under delayed entry the likelihood keeps rising as the distribution moves to ages before the units "
            f"were seen, so it has no maximum. Add units that were observed from new. {HOLD_THE_SHAPE}"
        )
    return found.take(np.array([best]))


def _too_early(growth: float, estimated: bool) -> str:
    """A held shape is the power too, so the data then show nothing of it."""
    shown = f" All they show is that the number failed grows as age to the power {figure(growth, 3)}." * estimated
    return (
        "only failed units are listed, and their failures have not begun to thin out with age. They may be any share "
        f"of all units, however small, so life has no finite estimate.{shown} {_LIST_THE_REST}"
    )


def _limit(likelihood: Likelihood, b: float | None) -> float:
    """The best log-likelihood of a hazard that is constant in y, which is what the slide tends to."""

    def at(log_rate: float) -> float:
        rate = np.exp(log_rate)
        total = float(likelihood.exact_failures[0]) * log_rate
        for term in likelihood.terms:
            total -= rate * float(term.weights[0] @ term.design[-1, 0])
            if term.kind is Kind.INTERVAL and term.ends is not None:
                total += float(term.weights[0] @ log1mexp(-rate * (term.ends - term.design)[-1, 0]))
        return total

    if likelihood.law.depends_on_shape:
        return -np.inf
    if b is not None:
        return at(np.log(b)) if isinstance(likelihood.law, Logistic) else -np.inf
    return _highest(at)[0]


def _limit_on_the_right(likelihood: Likelihood, b: float | None) -> tuple[float, float]:
    """The same where the fraction failed is proportional to exp(growth y), as in every law's far left tail."""

    def at(log_growth: float) -> float:
        growth = np.exp(log_growth)
        total = float(likelihood.exact_failures[0]) * log_growth
        for term in likelihood.terms:
            if term.kind is not Kind.SURVIVAL:
                total += growth * float(term.weights[0] @ (term.design if term.ends is None else term.ends)[-1, 0])
            if term.ends is not None:
                total += float(term.weights[0] @ log1mexp(-growth * (term.ends - term.design)[-1, 0]))
        return total

    if b is None:
        return _highest(at)
    return -np.inf if isinstance(likelihood.law, Normal) else at(np.log(b)), b


def _highest(at: Callable[[float], float]) -> tuple[float, float]:
    """The peak of a function of a logarithm, and the number at which it lies."""
    best = minimize_scalar(lambda x: -at(x), bounds=(-40, 40), method="bounded", options={"xatol": 1e-9})
    return -float(best.fun), float(np.exp(best.x))
