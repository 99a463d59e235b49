"""Defective subpopulations and two-component mixtures, by a bounded search from several starts.

A mixture's likelihood is unbounded where one component shrinks onto tied failures. So a component may not
be narrower than the data's own resolution, and a peak inside the bounds is preferred to any point on them.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy import special

from lifetest_server.analysis.field.mixture import Mixture
from lifetest_server.analysis.field.result import FieldFit, FieldModel, FieldOptions, Subpopulation
from lifetest_server.basics.arrays import Floats, Numeric
from lifetest_server.basics.errors import NoFiniteEstimateError
from lifetest_server.basics.estimate import Estimate
from lifetest_server.distributions.families import Form, Parameter
from lifetest_server.fitting.fitter import Solution
from lifetest_server.fitting.standardised import Frame
from lifetest_server.inference.bounds import IntervalMethod
from lifetest_server.inference.quantities import POSITIVE, REAL, UNIT
from lifetest_server.samples.life_data import Kinds

_STEP = 1e-5
_LONGEST_LOGIT = 22.0
# A standard error above this, of the logit of the share or the log of a shape, leaves it all but unknown.
_FLAT_ERROR = 2.0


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

    def covariance(self, x: Floats) -> Floats | None:
        rows = [self.slope(x + 20 * _STEP * axis)[1] - self.slope(x - 20 * _STEP * axis)[1] for axis in np.eye(len(x))]
        information = (np.array(rows) + np.array(rows).T) / (80 * _STEP)
        return (
            np.asarray(np.linalg.inv(information), dtype=float)
            if np.linalg.eigvalsh(information).min() > 1e-6
            else None
        )


def fit_subpopulations(kinds: Kinds, plain: Solution, options: FieldOptions) -> FieldFit:
    two = options.field_model == FieldModel.MIXTURE
    frame, failures = plain.frame, _failure_points(kinds, plain.frame)
    narrowest = max(float(np.median(np.diff(np.unique(failures)))) / 2, float(failures.std()) / 50)
    sharpest = np.log(1 / narrowest) * (2 if frame.family.law.depends_on_shape else 1)
    own_limits = [(failures.min() - 50, failures.max() + 50), (-6.0, max(sharpest, np.log(plain.theta[1, 0]) + 1))]
    search = _Search(kinds, frame, np.array([(-_LONGEST_LOGIT, _LONGEST_LOGIT), *own_limits * (1 + two)]))
    found = [search.climb(start) for start in _starts(kinds, plain, failures, two)]
    floor = plain.log_likelihood + 1e-6
    x, value = max(found, key=lambda peak: (peak[1] > floor and not search.on_boundary(peak[0]), peak[1]))
    if value < -1e29:
        raise NoFiniteEstimateError(
            "the search found no subpopulations that can give these data. Fit the plain family."
        )
    if two and np.diff([model.quantile(0.5) for model in Mixture(frame, x).models])[0] < 0:
        x = np.array([-x[0], *x[3:], *x[1:3]])
    boundary = search.on_boundary(x)
    covariance = None if boundary else search.covariance(x)
    flat = not boundary and (covariance is None or np.sqrt(np.diag(covariance)[::2]).max() > _FLAT_ERROR)
    report, mixture = _Report(frame, x, covariance, options), Mixture(frame, x)
    return FieldFit(
        report.parameters(),
        [
            Subpopulation(float(np.exp(share)), model)
            for share, model in zip(mixture.log_shares, mixture.models, strict=False)
        ],
        [report.life(probability) for probability in options.quantiles],
        [report.reliability(time) for time in options.times],
        value,
        boundary,
        bool(flat),
        None if covariance is None else options.bounds(IntervalMethod.WALD),
        _notes(boundary, bool(flat), two),
    )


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


@dataclass(frozen=True)
class _Report:
    """Estimates with Wald bounds, each on a scale that respects its range."""

    frame: Frame
    x: Floats
    covariance: Floats | None
    options: FieldOptions

    def parameters(self) -> dict[str, Estimate]:
        named = {"fraction": self._estimate(lambda mixture: mixture.x[0], special.expit, UNIT)}
        count = len(self.x) // 2
        for index, parameter in product(range(count), self.frame.family.parameters):
            named[parameter.name + f"_{index + 1}" * (count > 1)] = self._parameter(index, parameter)
        return named

    def life(self, probability: float) -> Estimate:
        family = self.frame.family
        extent = POSITIVE if family.log_time else REAL
        return self._estimate(lambda m: family.transform(m.quantile(probability)), family.to_time, extent, probability)

    def reliability(self, time: float) -> Estimate:
        return self._estimate(
            lambda m: m.log_reliability(time) - m.log_unreliability(time), special.expit, UNIT, time=time
        )

    def _parameter(self, index: int, parameter: Parameter) -> Estimate:
        def value(mixture: Mixture) -> Numeric:
            return parameter.value(mixture.models[index].mu, mixture.models[index].shape)

        if parameter.form is Form.MU:
            return self._estimate(value, lambda psi: psi, REAL)
        return self._estimate(lambda mixture: np.log(value(mixture)), np.exp, POSITIVE)

    def _estimate(
        self,
        working: Callable[[Mixture], Numeric],
        natural: Callable[[Numeric], Numeric],
        extent: tuple[float, float],
        probability: float | None = None,
        time: float | None = None,
    ) -> Estimate:
        values = working(Mixture(self.frame, _stencil(self.x)))
        if self.covariance is None or not np.isfinite(values).all():
            return Estimate(float(natural(values[0])), probability=probability, time=time)
        gradient, level = _gradient(values), self.options.level
        margin = -special.ndtri(level.tail) * np.sqrt(gradient @ self.covariance @ gradient)
        ends = (natural(values[0] - margin), natural(values[0] + margin))
        return level.estimate(natural(values[0]), ends, extent, None, probability, time)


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
    return ["The bounds are Wald bounds, which are too narrow unless each subpopulation has many failures."]
