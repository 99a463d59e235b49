"""Defective subpopulations and two-component mixtures, by a bounded search from several starts.

A mixture's likelihood is unbounded where one component shrinks onto tied failures. So a component may not
be narrower than the data's own resolution, and a peak inside the bounds is preferred to any point on them.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
from scipy import special

from lifetest_server.analysis.field.bounds import calibration_for, fit_tests
from lifetest_server.analysis.field.mixture import Mixture
from lifetest_server.analysis.field.mixture_likelihood import LONGEST_LOGIT, MixtureLikelihood
from lifetest_server.analysis.field.mixture_model import MixtureModel, log_survival, reported
from lifetest_server.analysis.field.result import FieldFit, FieldModel, FieldOptions, Subpopulation
from lifetest_server.analysis.life.result import estimates_of, lack_a_bound, method_notes, natural_table
from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.errors import NoFiniteEstimateError
from lifetest_server.basics.estimate import Estimate
from lifetest_server.fitting.fitter import Solution
from lifetest_server.fitting.newton import maximise
from lifetest_server.fitting.standardised import Frame, terms_of
from lifetest_server.inference.calibrator import ALWAYS_WIDENED, Caution
from lifetest_server.inference.large_sample import wald_ends
from lifetest_server.inference.question import Ends, IntervalMethod, Question
from lifetest_server.samples.designs import Censoring
from lifetest_server.samples.life_data import Kinds

_STEP = 1e-5
_RELEASED, _FEWEST_TIMES = 30.0, 4
# A standard error above this, of the logit of the share or the log of a shape, leaves it all but unknown.
_FLAT_ERROR = 2.0
# The calibrator allows for the samples that end on the boundary, but less well for the fraction that it cuts off.
_DEFECTIVE_CAUTION = Caution(widened=slice(1), lacking=0.35)


@dataclass(frozen=True)
class Peak:
    frame: Frame
    x: Floats
    value: float
    on_boundary: bool
    sharpest: float


@dataclass(frozen=True)
class _Search:
    kinds: Kinds
    frame: Frame
    limits: Floats  # (parameters, 2)

    def slope(self, x: Floats) -> tuple[float, Floats]:
        """Minus the log-likelihood and its gradient."""
        values = -Mixture(self.frame, _stencil(x)).log_likelihood(self.kinds)
        if not np.isfinite(values).all():
            return 1e30, np.zeros(len(x))
        return float(values[0]), _gradient(values)

    def climb(self, start: Floats) -> tuple[Floats, float]:
        from scipy.optimize import minimize

        options = {"ftol": 1e-14, "gtol": 1e-7, "maxiter": 300, "maxfun": 400}
        found = minimize(self.slope, np.clip(start, *self.limits.T), jac=True, bounds=self.limits, options=options)
        return found.x, -float(found.fun)

    def on_boundary(self, x: Floats) -> bool:
        # A share creeps towards 0 or 1 without arriving, so one that holds next to no unit counts as there.
        rest = special.expit(-abs(x[0])) * (self.kinds.failed + self.kinds.suspensions.total)
        return bool((np.abs(x[:, None] - self.limits) < 1e-4).any() or rest < 0.01)

    def released(self, x: Floats, value: float) -> tuple[Floats, float, "_Search"]:
        """A peak that only the limit on sharpness cut short, if it lies on enough distinct failures to be real.

        That limit comes from the usual gap between failures, and they lie closer within a narrow subpopulation.
        """
        if (x[2::2] < self.limits[2, 1] - 1e-4).all():
            return x, value, self
        limits = self.limits.copy()
        limits[2::2, 1] += np.log(_RELEASED)
        looser = replace(self, limits=limits)
        found, higher = looser.climb(x)
        times = np.concatenate((self.kinds.failures.times, self.kinds.intervals.times))
        shares = [model.unreliability(times) for model in Mixture(self.frame, found).models]
        real = min(((share > 0.01) & (share < 0.99)).sum() for share in shares) >= _FEWEST_TIMES
        sizeable = special.expit(-abs(found[0])) * (self.kinds.failed + self.kinds.suspensions.total) >= _FEWEST_TIMES
        return (found, higher, looser) if real and sizeable and not looser.on_boundary(found) else (x, value, self)


def fit_subpopulations(kinds: Kinds, censoring: Censoring, plain: Solution, options: FieldOptions) -> FieldFit:
    two, frame = options.field_model == FieldModel.MIXTURE, plain.frame
    peak = highest_peak(kinds, plain, two)
    boundary, mixture = peak.on_boundary, Mixture(frame, peak.x)
    likelihood = MixtureLikelihood(frame.family.law, terms_of(kinds, frame), peak.sharpest)
    maximum = maximise(likelihood, mixture.theta[:, None], 1e-9, steps=0 if boundary else 5)
    definite = bool(np.isfinite(maximum.hessian).all()) and np.linalg.eigvalsh(maximum.hessian[:, :, 0]).max() < -1e-7
    solution, items = Solution(frame, likelihood, maximum, 0.0, False), reported(frame, 1 + two, options)
    estimates = [
        Estimate(
            float(item.quantity.natural(item.quantity.working(mixture.theta))),
            probability=item.probability,
            time=item.time,
        )
        for item in items
    ]
    model, ends, flat, notes = MixtureModel(solution, censoring), None, not boundary, []
    if definite and not boundary:
        question = Question.of(solution, [item.quantity for item in items], options.level)
        errors = np.sqrt(np.diag(solution.covariance[:, :, 0]))
        flat = bool(max(errors[0], *(errors / solution.theta[:, 0])[2::2]) > _FLAT_ERROR)
        ends = _ends(question, model, options)
        bounded = estimates_of(natural_table(question, ends.working)[:, :, 0].tolist(), items, ends)
        finite = np.isfinite(question.linear.error[:, 0])
        estimates = [new if usable else old for old, new, usable in zip(estimates, bounded, finite, strict=True)]
        notes = [*ends.notes, *method_notes(ends.bounds, kinds.failed, lack_a_bound(question, ends)[0])]
    tested = options.test_fit and not boundary
    return FieldFit(
        {item.name: estimate for item, estimate in zip(items, estimates, strict=True) if item.name},
        [
            Subpopulation(float(np.exp(share)), life)
            for share, life in zip(mixture.log_shares, mixture.models, strict=False)
        ],
        [estimate for estimate in estimates if estimate.probability is not None],
        [estimate for estimate in estimates if estimate.time is not None],
        peak.value,
        boundary,
        flat,
        ends.bounds if ends else None,
        _notes(boundary, flat, two) + notes,
        fit_tests(model, likelihood.terms, log_survival(frame, solution.theta), options.simulation) if tested else (),
    )


def _ends(question: Question, model: MixtureModel, options: FieldOptions) -> Ends:
    if options.interval_method == IntervalMethod.WALD:
        return wald_ends(question).doubted("Wald bounds are too narrow unless each subpopulation has many failures.")
    caution = ALWAYS_WIDENED if options.field_model == FieldModel.MIXTURE else _DEFECTIVE_CAUTION
    return calibration_for(question, options.interval_method, model, options.simulation, caution).ends(question)


def highest_peak(kinds: Kinds, plain: Solution, two: bool) -> Peak:
    frame, failures = plain.frame, _failure_points(kinds, plain.frame)
    narrowest = max(float(np.median(np.diff(np.unique(failures)))) / 2, float(failures.std()) / 50)
    sharpest = np.log(1 / narrowest) * (2 if frame.family.law.depends_on_shape else 1)
    own_limits = [(failures.min() - 50, failures.max() + 50), (-6.0, max(sharpest, np.log(plain.theta[1, 0]) + 1))]
    search = _Search(kinds, frame, np.array([(-LONGEST_LOGIT, LONGEST_LOGIT), *own_limits * (1 + two)]))
    peaks = {round(value, 6): (x, value) for x, value in map(search.climb, _starts(kinds, plain, failures, two))}
    floor = plain.log_likelihood + 1e-6
    found = [search.released(*peak) for peak in peaks.values()]
    x, value, search = max(found, key=lambda peak: (peak[1] > floor and not peak[2].on_boundary(peak[0]), peak[1]))
    if value < -1e29:
        raise NoFiniteEstimateError(
            "the search found no subpopulations that can give these data. Fit the plain family."
        )
    if two and np.diff([model.quantile(0.5) for model in Mixture(frame, x).models])[0] < 0:
        x = np.array([-x[0], *x[3:], *x[1:3]])
    boundary = search.on_boundary(x)
    # The replicates may have sharper subpopulations than the real sample, or the limit would bias them.
    sharpest = max(float(np.exp(search.limits[2, 1])), 0.0 if boundary else 3 * float(np.exp(x[2::2]).max()))
    return Peak(frame, x, value, boundary, sharpest)


def _failure_points(kinds: Kinds, frame: Frame) -> Floats:
    """Standardised times that stand for the failures: their quantiles, so that counts weigh in."""
    tallies = (kinds.failures, kinds.failures_before, kinds.intervals)
    assert kinds.intervals.ends is not None
    times = np.concatenate(
        (kinds.failures.times, kinds.failures_before.times / 2, (kinds.intervals.times + kinds.intervals.ends) / 2)
    )
    order, counts = np.argsort(times), np.concatenate([tally.counts for tally in tallies])
    shares = (np.arange(400) + 0.5) / 400
    picked = times[order][np.searchsorted(np.cumsum(counts[order]), shares * counts.sum())]
    points: Floats = frame.standardise(np.concatenate((times[order][:1], picked, times[order][-1:])))
    return points


def _starts(kinds: Kinds, plain: Solution, failures: Floats, two: bool) -> Iterator[Floats]:
    law, (a, b) = plain.frame.family.law, plain.theta[:, 0]
    failed = kinds.failed / (kinds.failed + kinds.suspensions.total)

    def around(points: Floats) -> list[float]:
        spread = max(float(points.std()), float(failures.std()) / 5)
        if law.depends_on_shape:
            return [float(points.mean()), -2 * np.log(spread)]
        mean, variance = law.moments(1.0)
        return [float(points.mean() - mean * spread / variance**0.5), np.log(variance**0.5 / spread)]

    whole = [a / b, np.log(b)]
    if not two:
        yield from (np.array([special.logit(min(share, 0.99)), *around(failures)]) for share in (failed, failed**0.5))
        yield np.array([3.0, *whole])
        return
    for share, rest_is_plain in product((0.1, 0.3, 0.5, 0.7, 0.9), (False, True)):
        early, late = np.split(failures, [int(share * len(failures))])
        yield np.array([special.logit(share * failed), *around(early), *(whole if rest_is_plain else around(late))])
    yield np.array([0.0, a / b, np.log(2 * b), a / b, np.log(b / 1.5)])


def _stencil(x: Floats) -> Floats:
    return x[:, None] + _STEP * np.hstack((np.zeros((len(x), 1)), np.eye(len(x)), -np.eye(len(x))))


def _gradient(values: Floats) -> Floats:
    up, down = np.split(values[1:], 2)
    return (up - down) / (2 * _STEP)


def _notes(boundary: bool, flat: bool, two: bool) -> list[str]:
    if boundary:
        cause = "one subpopulation vanishes, or shrinks onto a few tied failures" if two else "every unit can fail"
        return [
            f"The search ended on a boundary, where {cause}. The data don't support this model, so it has no bounds."
        ]
    if flat:
        return [
            "The likelihood is flat: very different parameters agree with the data, so don't extrapolate from these."
        ]
    return []
