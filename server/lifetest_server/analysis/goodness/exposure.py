"""Fit statistics for any rows and any model: the failures seen, against those that the model expected by then.

Each unit adds to the expected count at the model's hazard while it is under observation. If the model is right,
the failures fall evenly over that count, and so the usual distances from a uniform law apply (the total time
on test transform). A failure within an interval is shared among a few points of that interval.
"""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from lifetest_server.basics.arrays import Floats, Numeric
from lifetest_server.fitting.likelihood import Kind, Term

# Standardised times of shape (samples or 1, rows) -> each sample's log-survival under its own fit.
LogSurvival = Callable[[Floats], Numeric]
_WITHIN = (1 / 6, 1 / 2, 5 / 6)
_CERTAIN = 700.0


def exposure_distances(terms: Sequence[Term], log_sf: LogSurvival) -> dict[str, Floats]:
    """The three distances of each sample, scaled by its failures."""
    events = [np.broadcast_arrays(*event) for term in terms for event in _events(term, log_sf)]
    hazard, leaving, failing = (np.hstack(column) for column in zip(*events, strict=True))
    order = np.argsort(hazard, axis=1, kind="stable")
    hazard, leaving, failing = (np.take_along_axis(column, order, axis=1) for column in (hazard, leaving, failing))
    at_risk = np.maximum(np.cumsum(leaving[:, ::-1], axis=1)[:, ::-1], 0.0)
    expected = np.cumsum(at_risk * np.diff(hazard, prepend=0.0), axis=1)
    failures = failing.sum(axis=1)
    # One more spacing keeps the last failure of a complete sample off the end, where A^2 is infinite.
    share = np.maximum(expected / (expected[:, -1] * (1 + 1 / failures))[:, None], 1e-300)
    seen = np.cumsum(failing, axis=1) / failures[:, None]
    after, before, middle = (
        seen - share,
        seen - failing / failures[:, None] - share,
        seen - failing / failures[:, None] / 2,
    )
    return {
        "kolmogorov": np.sqrt(failures) * np.maximum(after, -before).max(axis=1),
        "cramer_von_mises": failures * ((after**3 - before**3).sum(axis=1) / 3),
        "anderson_darling": -failures
        - 2 * (failing * (middle * np.log(share) + (1 - middle) * np.log1p(-share))).sum(axis=1),
    }


def _events(term: Term, log_sf: LogSurvival) -> Iterator[tuple[Numeric, Floats, Floats]]:
    """The cumulative hazard at which units leave, how many do, and how many of those fail."""

    def hazard_by(u: Floats) -> Numeric:
        return np.clip(-log_sf(u[-1]), 0.0, _CERTAIN)

    if term.kind in (Kind.FAILURE, Kind.SURVIVAL):
        yield hazard_by(term.design), term.weights, term.weights * (term.kind is Kind.FAILURE)
        return
    start, end = (0.0, hazard_by(term.design)) if term.ends is None else (hazard_by(term.design), hazard_by(term.ends))
    for point in _WITHIN:
        yield start - np.log1p(point * np.expm1(start - end)), term.weights / len(_WITHIN), term.weights / len(_WITHIN)
