"""Three-parameter families, by the profile likelihood of the threshold.

With exact times the likelihood grows without limit as the threshold nears the first failure. The estimate
is the highest local maximum before that, if there is one.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import special

from lifetest_server.analysis.field.result import FieldFit, FieldOptions, Subpopulation
from lifetest_server.analysis.life.fit import fit
from lifetest_server.analysis.life.options import FitOptions
from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.errors import InvalidInputError, NoFiniteEstimateError
from lifetest_server.basics.estimate import Estimate
from lifetest_server.basics.prose import figure
from lifetest_server.distributions.families import Form
from lifetest_server.fitting.fitter import fit_or_none, solve
from lifetest_server.inference.bounds import IntervalMethod
from lifetest_server.inference.quantities import POSITIVE, REAL, UNIT
from lifetest_server.samples.life_data import LifeData

# The search runs over the depth d, where the threshold is (1 - exp(-d)) times the first failure.
_DEPTHS = np.concatenate((np.linspace(0, 2, 17), np.linspace(2.25, 14, 40)))
_ENVELOPE = (1 - np.cos(np.linspace(0, math.pi, 21))) / 2


@dataclass(frozen=True)
class _Profile:
    data: LifeData
    options: FieldOptions

    @cached_property
    def first_failure(self) -> float:
        return float(self.data.upper.min())

    def threshold(self, depth: float) -> float:
        return -self.first_failure * math.expm1(-depth)

    def shifted(self, depth: float) -> LifeData:
        data, threshold = self.data, self.threshold(depth)
        entry = None if data.entry is None else np.maximum(data.entry - threshold, 0.0)
        return LifeData(np.maximum(data.lower - threshold, 0.0), data.upper - threshold, data.count, entry)

    def __call__(self, depth: float) -> float:
        solution = fit_or_none(self.shifted(depth), self.options.family)
        return solution.log_likelihood if solution else -math.inf


def fit_threshold(data: LifeData, options: FieldOptions) -> FieldFit:
    if not options.family.log_time:
        raise InvalidInputError(
            "this family already has a location; use Weibull, lognormal, loglogistic or gamma", "distribution"
        )
    profile = _Profile(data, options)
    values = np.array([profile(depth) for depth in _DEPTHS])
    depth, peak = _peak(profile, values)
    root = -float(special.ndtri(options.level.tail))
    low, high = (_end(profile, values, depth, peak - root**2 / 2, side) for side in (-1, 1))
    threshold = profile.threshold(depth)
    table = _table(profile, depth, root)
    for at in low + (high - low) * _ENVELOPE:
        # The region's slices at each threshold, each at the level that is left there, make up the profile bounds.
        if (left := root**2 - 2 * (peak - profile(at))) > -1e-3:
            more = _table(profile, at, math.sqrt(min(max(left, 1e-8), root**2)))
            table[:, 1], table[:, 2] = np.minimum(table[:, 1], more[:, 1]), np.maximum(table[:, 2], more[:, 2])
    rows, level = iter(table.tolist()), options.level

    def estimate(extent: tuple[float, float], probability: float | None = None, time: float | None = None) -> Estimate:
        value, lower, upper = next(rows)
        return level.estimate(value, (lower, upper), extent, None, probability, time)

    parameters = {p.name: estimate(REAL if p.form is Form.MU else POSITIVE) for p in options.family.parameters}
    top = profile.first_failure if high == _DEPTHS[-1] else profile.threshold(high)
    parameters["threshold"] = level.estimate(threshold, (profile.threshold(low), top), (0.0, profile.first_failure))
    flat = low == 0 and high == _DEPTHS[-1]
    return FieldFit(
        parameters,
        [Subpopulation(1.0, replace(solve(profile.shifted(depth), options.family).model, threshold=threshold))],
        [estimate(POSITIVE, probability=p) for p in options.quantiles],
        [estimate(UNIT, time=t) for t in options.times],
        peak,
        depth in (0.0, _DEPTHS[-1]),
        flat,
        options.bounds(IntervalMethod.LIKELIHOOD),
        _notes(depth, flat, parameters),
    )


def _peak(profile: _Profile, values: Floats) -> tuple[float, float]:
    from scipy.optimize import minimize_scalar

    exact_first = bool((profile.data.lower == profile.first_failure)[profile.data.upper == profile.first_failure].any())
    padded = np.concatenate(([-np.inf], values, [np.inf if exact_first else -np.inf]))
    peaks = np.flatnonzero((values >= padded[:-2]) & (values > padded[2:] + 1e-10))
    if not len(peaks):
        raise NoFiniteEstimateError(
            f"the likelihood is unbounded: it keeps rising as the threshold nears the first failure, "
            f"{figure(profile.first_failure)}, as it does when the shape is below 1. Fit the plain family, "
            "or give the failures as intervals."
        )
    best = int(peaks[values[peaks].argmax()])
    around = (_DEPTHS[max(best - 1, 0)], _DEPTHS[min(best + 1, len(_DEPTHS) - 1)])
    found = minimize_scalar(lambda depth: -profile(depth), bounds=around, method="bounded", options={"xatol": 1e-8})
    return (
        (float(found.x), -float(found.fun))
        if -found.fun > values[best]
        else (float(_DEPTHS[best]), float(values[best]))
    )


def _end(profile: _Profile, values: Floats, depth: float, floor: float, side: int) -> float:
    """The nearest depth on this side at which the profile has fallen to `floor`, or else the end of the range."""
    from scipy.optimize import brentq

    below = _DEPTHS[(values < floor) & (side * (_DEPTHS - depth) > 0)]
    if not len(below):
        return float(_DEPTHS[0 if side < 0 else -1])
    return float(
        brentq(lambda at: max(profile(at), floor - 100) - floor, depth, below[0 if side > 0 else -1], xtol=1e-7)
    )


def _table(profile: _Profile, depth: float, root: float) -> Floats:
    """Value, lower and upper of the parameters, B-lives and reliabilities, with the threshold held."""
    options, threshold = profile.options, profile.threshold(depth)
    asked = FitOptions(
        options.distribution,
        confidence=float(special.erf(root / math.sqrt(2))),
        interval_method=IntervalMethod.LIKELIHOOD,
        quantiles=options.quantiles,
        times=[max(time - threshold, 0.0) for time in options.times],
    )
    held = fit(profile.shifted(depth), asked)
    groups = ((held.parameters.values(), 0.0), (held.quantiles, threshold), (held.reliability, 0.0))
    return np.array([np.array([e.value, e.lower, e.upper]) + shift for group, shift in groups for e in group])


def _notes(depth: float, flat: bool, parameters: dict[str, Estimate]) -> list[str]:
    notes = []
    if depth == 0:
        notes.append("The search ended on its boundary, a threshold of 0: the data show no failure-free period.")
    if depth == _DEPTHS[-1]:
        notes.append(
            "The search ended on its boundary, with the threshold at the first inspection that found a failure."
        )
    if flat:
        notes.append("The likelihood is flat: every threshold from 0 to the first failure agrees with the data.")
    if "shape" in parameters and parameters["shape"].value < 2 and depth > 0:
        notes.append("With a shape below 2 the large-sample theory fails near the threshold, so the bounds are rough.")
    return notes
