"""Three-parameter families, by the profile likelihood of the threshold.

With exact times the likelihood grows without limit as the threshold nears the first failure. The estimate
is the highest local maximum before that, if there is one.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lifetest_server.analysis.field.bounds import calibration_for, fit_tests
from lifetest_server.analysis.field.result import FieldFit, FieldOptions, Subpopulation
from lifetest_server.analysis.field.threshold_model import REPLICATE_DEPTHS, ThresholdModel, log_survival
from lifetest_server.analysis.life.result import natural_table
from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.errors import NoFiniteEstimateError, NotApplicableError
from lifetest_server.basics.estimate import Estimate, Level
from lifetest_server.basics.prose import figure
from lifetest_server.distributions.families import Form
from lifetest_server.fitting.fitter import Solution, fit_or_none, solve
from lifetest_server.fitting.standardised import Frame, terms_of
from lifetest_server.inference import quantities
from lifetest_server.inference.calibrator import ALWAYS_WIDENED, Calibration
from lifetest_server.inference.large_sample import likelihood_ends
from lifetest_server.inference.quantities import POSITIVE, REAL, UNIT, Quantity
from lifetest_server.inference.question import Question
from lifetest_server.samples.designs import Censoring, PlainTime
from lifetest_server.samples.life_data import LifeData

# The search runs over the depth d, where the threshold is (1 - exp(-d)) times the first failure.
_DEPTHS = np.concatenate((np.linspace(0, 2, 17), np.linspace(2.25, 14, 40)))
# For a threshold of any sign, ages count from this many ranges of the failures below the first of them.
NEGATIVE_REACH = 30
_ENVELOPE = (1 - np.cos(np.linspace(0, math.pi, 21))) / 2


@dataclass(frozen=True)
class _Profile:
    data: LifeData
    options: FieldOptions
    origin: float  # the true age from which the data's ages count

    @cached_property
    def first_failure(self) -> float:
        return float(self.data.upper.min())

    @cached_property
    def depths(self) -> Floats:
        return self.deepened(_DEPTHS, 14)

    def deepened(self, depths: Floats, points: int) -> Floats:
        """Ages that count from far below need these depths only from one range before the first failure."""
        if not self.options.negative_threshold:
            return depths
        near = math.log(self.first_failure / np.ptp(self.data.upper[self.data.upper < np.inf]))
        return np.append(np.linspace(0, near, points, endpoint=False), near + depths) if near > 0 else depths

    def threshold(self, depth: float) -> float:
        return -self.first_failure * math.expm1(-depth)

    def shifted(self, depth: float) -> LifeData:
        data, threshold = self.data, self.threshold(depth)
        entry = None if data.entry is None else np.maximum(data.entry - threshold, 0.0)
        return LifeData(np.maximum(data.lower - threshold, 0.0), data.upper - threshold, data.count, entry)

    def __call__(self, depth: float) -> float:
        solution = fit_or_none(self.shifted(depth), self.options.family)
        return solution.log_likelihood if solution else -math.inf


def fit_threshold(data: LifeData, censoring: Censoring, options: FieldOptions, origin: float = 0.0) -> FieldFit:
    profile = _Profile(data, options, origin)
    values = np.array([profile(depth) for depth in profile.depths])
    depth, peak = _peak(profile, values)
    threshold, solution = profile.threshold(depth), solve(profile.shifted(depth), options.family)
    model, calibration = _calibrated(solution, threshold, censoring, profile)
    if calibration.bounds.replicates:
        _judge_far_ends(calibration.roots, profile, values, depth, peak, censoring)
    roots, own = calibration.roots[:-1], calibration.roots[-1]
    low, high = (
        _end(profile, values, depth, peak - root**2 / 2, side) for side, root in zip((-1, 1), own, strict=True)
    )
    table = _table(profile, depth, roots)
    start, end = (_end(profile, values, depth, peak - (roots**2).max() / 2, side) for side in (-1, 1))
    for at in start + (end - start) * _ENVELOPE:
        # The region's slices at each threshold, each at the level that is left there, make up the profile bounds.
        if ((left := roots**2 - 2 * (peak - profile(at))) > -1e-3).any():
            more = _table(profile, at, np.sign(roots) * np.sqrt(np.clip(left, 1e-8, roots**2)))
            table[:, 1], table[:, 2] = np.fmin(table[:, 1], more[:, 1]), np.fmax(table[:, 2], more[:, 2])
    if options.negative_threshold:
        _open_ends(table, profile, np.sign(roots), roots**2 - 2 * (peak - values[0]))
    rows, level = iter(table.tolist()), options.level

    def estimate(extent: tuple[float, float], probability: float | None = None, time: float | None = None) -> Estimate:
        value, lower, upper = next(rows)
        return level.estimate(value, (lower, upper), extent, None, probability, time)

    parameters = {p.name: estimate(REAL if p.form is Form.MU else POSITIVE) for p in options.family.parameters}
    top = profile.first_failure if high == profile.depths[-1] else profile.threshold(high)
    parameters["threshold"] = level.estimate(threshold, (profile.threshold(low), top), (0.0, profile.first_failure))
    log_sf = log_survival(solution.frame, np.array([threshold]), solution.theta)
    flat = low == 0 and high == profile.depths[-1]
    return FieldFit(
        parameters,
        [Subpopulation(1.0, replace(solution.model, threshold=threshold))],
        [estimate(POSITIVE, probability=p) for p in options.quantiles],
        [estimate(UNIT, time=t) for t in options.times],
        peak,
        depth in (0.0, profile.depths[-1]),
        flat,
        calibration.bounds,
        [*_notes(profile, depth, flat, parameters), *calibration.notes],
        fit_tests(model, terms_of(data.kinds(), PlainTime()), log_sf, options.simulation) if options.test_fit else (),
    )


def _peak(profile: _Profile, values: Floats) -> tuple[float, float]:
    from scipy.optimize import minimize_scalar

    exact_first = bool((profile.data.lower == profile.first_failure)[profile.data.upper == profile.first_failure].any())
    padded = np.concatenate(([-np.inf], values, [np.inf if exact_first else -np.inf]))
    peaks = np.flatnonzero((values >= padded[:-2]) & (values > padded[2:] + 1e-10))
    if not len(peaks):
        raise NoFiniteEstimateError(
            f"the likelihood is unbounded: it keeps rising as the threshold nears the first failure, "
            f"{figure(profile.first_failure + profile.origin)}, as it does when the shape is below 1. Fit the "
            "plain family, or give the failures as intervals."
        )
    best = int(peaks[values[peaks].argmax()])
    around = (profile.depths[max(best - 1, 0)], profile.depths[min(best + 1, len(profile.depths) - 1)])
    found = minimize_scalar(lambda depth: -profile(depth), bounds=around, method="bounded", options={"xatol": 1e-8})
    return (
        (float(found.x), -float(found.fun))
        if -found.fun > values[best]
        else (float(profile.depths[best]), float(values[best]))
    )


def _end(profile: _Profile, values: Floats, depth: float, floor: float, side: int) -> float:
    """The nearest depth on this side at which the profile has fallen to `floor`, or else the end of the range."""
    from scipy.optimize import brentq

    below = profile.depths[(values < floor) & (side * (profile.depths - depth) > 0)]
    if not len(below):
        return float(profile.depths[0 if side < 0 else -1])
    return float(
        brentq(lambda at: max(profile(at), floor - 100) - floor, depth, below[0 if side > 0 else -1], xtol=1e-7)
    )


def _quantities(frame: Frame, threshold: float, options: FieldOptions) -> list[Quantity]:
    """The parameters, B-lives and reliabilities, of the ages beyond the threshold."""
    return [
        *(quantities.parameter(frame, parameter) for parameter in frame.family.parameters),
        *(quantities.quantile(frame, probability) for probability in options.quantiles),
        *(quantities.reliability(frame, max(time - threshold, 0.0)) for time in options.times),
    ]


def _calibrated(
    solution: Solution, threshold: float, censoring: Censoring, profile: _Profile
) -> tuple[ThresholdModel, Calibration]:
    """The roots of `_quantities`, and last the threshold's."""
    options = profile.options
    frame, named = solution.frame, len(options.family.parameters)
    # A reliability is above its true value just when the B-life at the true fraction is, so they share a root.
    failed = [float(solution.model.unreliability(time - threshold)) for time in options.times]
    lives = [quantities.quantile(frame, min(max(p, 1e-3), 1 - 1e-6)) for p in (*options.quantiles, *failed)]
    marker = Quantity(lambda theta: theta[0] + theta[1], np.exp, POSITIVE, pivotal=False)
    asked = [*_quantities(frame, threshold, options)[:named], *lives, marker]
    model = ThresholdModel(solution, threshold, censoring, tuple(lives), marker, profile.deepened(REPLICATE_DEPTHS, 5))
    question = Question.of(solution, asked, options.level)
    calibration = calibration_for(question, options.interval_method, model, options.simulation, ALWAYS_WIDENED)
    reliabilities = slice(named + len(options.quantiles), -1)
    calibration.roots[reliabilities] = -calibration.roots[reliabilities, ::-1]
    return model, calibration


def _judge_far_ends(
    roots: Floats, profile: _Profile, values: Floats, depth: float, peak: float, censoring: Censoring
) -> None:
    """Widens the roots of the bounds that an earlier threshold sets, to their tail points under that threshold.

    A root's law changes with the shape. Where the estimate is close to the first failure its shape is too small, and
    replicates drawn there would hide how far back the truth may lie.
    """
    far = _end(profile, values, depth, peak - roots[-1, 0] ** 2 / 2, -1)
    if far == depth or not (solution := fit_or_none(profile.shifted(far), profile.options.family)):
        return
    try:
        there = _calibrated(solution, profile.threshold(far), censoring, profile)[1].roots
    except NotApplicableError:
        return
    moved, here = (_table(profile, at, roots[:-1])[:, 0] for at in (far, depth))
    each, sides = np.arange(len(roots)), np.append(moved > here, False).astype(int)
    roots[each, sides] = np.where(np.abs(there) > np.abs(roots), there, roots)[each, sides]


def _table(profile: _Profile, depth: float, roots: Floats) -> Floats:
    """Value, lower and upper of `_quantities` with the threshold held; NaN for an end whose root is spent."""
    options, threshold = profile.options, profile.threshold(depth)
    if not (solution := fit_or_none(profile.shifted(depth), options.family)):
        return np.full((len(roots), 3), np.nan)
    question = Question.of(solution, _quantities(solution.frame, threshold, options), Level())
    ends = likelihood_ends(question, roots).working
    ends[np.abs(roots) <= 1e-4] = np.nan
    table = natural_table(question, ends)[:, :3, 0]
    named = len(options.family.parameters)
    table[named : named + len(options.quantiles)] += threshold
    return table


def _open_ends(table: Floats, profile: _Profile, signs: Floats, left: Floats) -> None:
    """Where the region reaches the search's lowest threshold it goes on, and the parameters run off with it."""
    lowest = _table(profile, 0.0, signs * np.sqrt(np.maximum(left, 1e-9)))
    higher = _table(profile, profile.depths[1], signs)
    for row, parameter in enumerate(profile.options.family.parameters):
        end = 2 if lowest[row, 0] > higher[row, 0] else 1
        if not np.isnan(lowest[row, end]):
            table[row, end] = (REAL if parameter.form is Form.MU else POSITIVE)[end - 1]


def _notes(profile: _Profile, depth: float, flat: bool, parameters: dict[str, Estimate]) -> list[str]:
    notes = []
    if depth == 0 and profile.options.negative_threshold:
        notes.append(
            "The search ended on its boundary: the likelihood keeps rising as the threshold falls. Its limit is "
            "the smallest extreme value, normal or logistic distribution; fit one of those."
        )
    elif depth == 0:
        notes.append(
            "The search ended on its boundary, a threshold of 0: the data show no failure-free period. The peak that "
            "other programs report lies below 0, where negative_threshold finds it."
        )
    if depth == profile.depths[-1]:
        notes.append(
            "The search ended on its boundary, with the threshold at the first inspection that found a failure."
        )
    if flat:
        notes.append("The likelihood is flat: every threshold up to the first failure agrees with the data.")
    if "shape" in parameters and parameters["shape"].value < 2 and depth > 0:
        notes.append("With a shape below 2 the likelihood is irregular near the threshold, so the bounds are rough.")
    return notes
