"""Three-parameter families, with bounds from the profile likelihood of the threshold."""

import math
from dataclasses import replace

import numpy as np
from scipy import special

from lifetest_server.analysis.field.bounds import calibration_for, fit_tests
from lifetest_server.analysis.field.result import FieldFit, FieldOptions, Subpopulation
from lifetest_server.analysis.field.threshold_model import REPLICATE_DEPTHS, THRESHOLD, ThresholdModel, log_survival
from lifetest_server.analysis.field.threshold_profile import Profile
from lifetest_server.analysis.goodness.verdicts import FitTestResult
from lifetest_server.analysis.life.result import natural_table
from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.estimate import Estimate, Level
from lifetest_server.distributions.families import Form
from lifetest_server.fitting.fitter import fit_or_none, solve
from lifetest_server.fitting.standardised import Frame, terms_of
from lifetest_server.inference import quantities
from lifetest_server.inference.calibrator import Calibration, Caution
from lifetest_server.inference.large_sample import likelihood_ends
from lifetest_server.inference.quantities import POSITIVE, REAL, UNIT, Quantity
from lifetest_server.inference.question import Question
from lifetest_server.samples.designs import Censoring, PlainTime
from lifetest_server.samples.life_data import LifeData

# Replicates with no peak are left out, as a real sample with none is refused.
_CAUTION = Caution(lacking=0.5)
# A bound keeps at least this share of the normal law's distance from the estimate.
_LEAST_ROOT = 0.3
# The two thresholds at which the test is repeated have these multiples of the normal law's root.
_EARLY, _LATE = 1.2, 0.7
_ENVELOPE = (1 - np.cos(np.linspace(0, math.pi, 21))) / 2


def fit_threshold(data: LifeData, censoring: Censoring, options: FieldOptions, origin: float = 0.0) -> FieldFit:
    profile = Profile(data, options, origin)
    depth, peak = profile.peak
    threshold, solution = profile.threshold(depth), solve(profile.shifted(depth), options.family)
    calibration = _judged_at_ends(profile, censoring)
    roots, own = calibration.roots[:-1], calibration.roots[-1]
    low, high = profile.end(-abs(own[0])), profile.end(abs(own[1]))
    table = _table(profile, depth, roots)
    start, end = (min(profile.end(side * np.abs(roots).max()), profile.valley) for side in (-1, 1))
    for at in start + (end - start) * _ENVELOPE:
        # The region's slices at each threshold, each at the level that is left there, make up the profile bounds.
        if ((left := roots**2 - 2 * (peak - profile(at))) > -1e-3).any():
            more = _table(profile, at, np.sign(roots) * np.sqrt(np.clip(left, 1e-8, roots**2)))
            table[:, 1], table[:, 2] = np.fmin(table[:, 1], more[:, 1]), np.fmax(table[:, 2], more[:, 2])
    if options.negative_threshold:
        _open_ends(table, profile, np.sign(roots), roots**2 - 2 * (peak - profile.values[0]))
    rows, level = iter(table.tolist()), options.level

    def estimate(extent: tuple[float, float], probability: float | None = None, time: float | None = None) -> Estimate:
        value, lower, upper = next(rows)
        return level.estimate(value, (lower, upper), extent, None, probability, time)

    parameters = {p.name: estimate(REAL if p.form is Form.MU else POSITIVE) for p in options.family.parameters}
    top = profile.first_failure if high == profile.depths[-1] else profile.threshold(high)
    parameters["threshold"] = level.estimate(threshold, (profile.threshold(low), top), (0.0, profile.first_failure))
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
        _fit_tests(_model(profile, depth, censoring), data, options) if options.test_fit else (),
    )


def _quantities(frame: Frame, threshold: float, options: FieldOptions) -> list[Quantity]:
    """The parameters, B-lives and reliabilities, of the ages beyond the threshold."""
    return [
        *(quantities.parameter(frame, parameter) for parameter in frame.family.parameters),
        *(quantities.quantile(frame, probability) for probability in options.quantiles),
        *(quantities.reliability(frame, max(time - threshold, 0.0)) for time in options.times),
    ]


def _judged_at_ends(profile: Profile, censoring: Censoring) -> Calibration:
    """The roots of `_quantities`, and last the threshold's.

    A root's law changes with the shape, and the shape with the threshold. So the test is repeated at an early and at a
    late threshold. Each bound of a parameter takes its root from the end that sets it, and a life's the wider.
    """
    options, z = profile.options, abs(special.ndtri(profile.options.level.tail))
    depths = profile.end(-_EARLY * z), min(profile.end(_LATE * z), profile.valley)
    models = [_model(profile, depth, censoring) for depth in depths]
    early, late = (_calibrated(model, options) for model in models)
    roots = np.where(np.abs(early.roots) > np.abs(late.roots), early.roots, late.roots)
    named, frame = len(options.family.parameters), models[0].truth.frame
    first, last = (_table(profile, depth, roots[:-1])[:named, 0] for depth in depths)
    # Roots are on the working scale, on which a spread runs the other way.
    rising = [quantity.rising for quantity in _quantities(frame, 0.0, options)[:named]]
    for row, falls in zip([*range(named), -1], [*((first > last) == rising), False], strict=True):
        lower, upper = (late, early) if falls else (early, late)
        roots[row] = lower.roots[row, 0], upper.roots[row, 1]
    return replace(early, roots=roots)


def _model(profile: Profile, depth: float, censoring: Censoring) -> ThresholdModel:
    solution, depths = solve(profile.shifted(depth), profile.options.family), profile.deepened(REPLICATE_DEPTHS, 5)
    return ThresholdModel(solution, profile.threshold(depth), censoring, depths, profile.span)


def _calibrated(model: ThresholdModel, options: FieldOptions) -> Calibration:
    solution, threshold = model.truth, model.threshold
    frame, named = solution.frame, len(options.family.parameters)
    # A reliability is above its true value just when the B-life at the true fraction is, so they share a root.
    failed = [float(solution.model.unreliability(time - threshold)) for time in options.times]
    lives = [quantities.quantile(frame, min(max(p, 1e-3), 1 - 1e-6)) for p in (*options.quantiles, *failed)]
    asked = [*_quantities(frame, threshold, options)[:named], *lives, THRESHOLD]
    model = replace(model, lives=tuple(lives))
    question = Question.of(solution, asked, options.level)
    calibration = calibration_for(question, options.interval_method, model, options.simulation, _CAUTION)
    calibration.roots[:] = np.maximum(calibration.roots * [-1, 1], _LEAST_ROOT * abs(question.normal_roots)) * [-1, 1]
    reliabilities = slice(named + len(options.quantiles), -1)
    calibration.roots[reliabilities] = -calibration.roots[reliabilities, ::-1]
    return calibration


def _fit_tests(model: ThresholdModel, data: LifeData, options: FieldOptions) -> list[FitTestResult]:
    log_sf = log_survival(model.truth.frame, np.array([model.threshold]), model.truth.theta)
    return fit_tests(model, terms_of(data.kinds(), PlainTime()), log_sf, options.simulation)


def _table(profile: Profile, depth: float, roots: Floats) -> Floats:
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


def _open_ends(table: Floats, profile: Profile, signs: Floats, left: Floats) -> None:
    """Where the region reaches the search's lowest threshold it goes on, and the parameters run off with it."""
    lowest = _table(profile, 0.0, signs * np.sqrt(np.maximum(left, 1e-9)))
    higher = _table(profile, profile.depths[1], signs)
    for row, parameter in enumerate(profile.options.family.parameters):
        end = 2 if lowest[row, 0] > higher[row, 0] else 1
        if not np.isnan(lowest[row, end]):
            table[row, end] = (REAL if parameter.form is Form.MU else POSITIVE)[end - 1]


def _notes(profile: Profile, depth: float, flat: bool, parameters: dict[str, Estimate]) -> list[str]:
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
