"""A three-parameter family as the calibrator repeats it.

Each replicate is refitted at a grid of thresholds, as the real sample was, because its likelihood rises
without limit towards the first failure and a free search would end there.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lifetest_server.analysis.goodness.exposure import LogSurvival
from lifetest_server.basics.arrays import Floats, Integers, Numeric
from lifetest_server.fitting.fitter import Solution
from lifetest_server.fitting.likelihood import Kind, Likelihood, Term, design
from lifetest_server.fitting.newton import COARSE, maximise
from lifetest_server.fitting.standardised import Frame
from lifetest_server.inference.drawing import AS_DRAWN, coarsened, draw, on_scale, simulated_rows
from lifetest_server.inference.holding import Held
from lifetest_server.inference.pivotal import tail_points
from lifetest_server.inference.quantities import POSITIVE, Quantity
from lifetest_server.inference.roots import signed_roots
from lifetest_server.samples.designs import Censoring, PlainTime

REPLICATE_DEPTHS = np.array([0.0, 0.3, 0.6, 0.95, 1.35, 1.8, 2.3, 2.9, 3.6, 4.5, 5.7, 7.5])
# Stands for the threshold among the quantities.
THRESHOLD = Quantity(lambda theta: theta[0] + theta[1], np.exp, POSITIVE, pivotal=False)


@dataclass(frozen=True)
class ThresholdModel:
    """`truth` is the fit of the ages beyond `threshold`."""

    truth: Solution
    threshold: float
    censoring: Censoring
    depths: Floats
    span: float  # from the first failure to the last
    lives: tuple[Quantity, ...] = ()  # those of the quantities that are ages beyond the threshold
    default_replicates, judged_at_ends = 800, False

    def log_sf(self, z: Numeric, shape: Numeric) -> Numeric:
        return self.truth.model.log_reliability(z - self.threshold)

    def z_at(self, log_sf: Numeric, shape: Numeric) -> Numeric:
        return self.threshold + self.truth.model.life_at(log_sf)

    @cached_property
    def _design(self) -> Censoring:
        return on_scale(coarsened(self.censoring), PlainTime())

    @cached_property
    def rows(self) -> int:
        return simulated_rows(self._design, self, AS_DRAWN)

    def repeat(self, count: int, generator: np.random.Generator) -> "_Profiles":
        frame = self.truth.frame
        rows = draw(self._design, self, AS_DRAWN, count, generator).likelihood(frame.family.law)
        first, timed = _first_failures(rows, count)
        thresholds = -np.where(np.isfinite(first), first, 0.0) * np.expm1(-self.depths)[:, None]
        theta, fits, heights = np.repeat(self.truth.theta, count, axis=1), [], []
        ages = np.where(np.isfinite(first), first, self.threshold) + self.span * np.array([[0.25], [0.7]])
        last = np.full(count, self.threshold)
        for threshold in thresholds:
            beyond, jacobian = _beyond(rows, frame, threshold)
            found = maximise(beyond, _carried(theta, frame, ages - last, ages - threshold), COARSE, steps=25)
            theta, last = np.where(found.converged, found.theta, theta), np.where(found.converged, threshold, last)
            fits.append(theta)
            heights.append(np.where(found.converged, found.value + jacobian, -np.inf))
        values = np.array(heights)
        around = np.vstack((np.full(count, -np.inf), values, np.where(timed, np.inf, -np.inf)))
        peaks = np.where((values >= around[:-2]) & (values > around[2:]), values, -np.inf)
        kept = np.flatnonzero(peaks.max(axis=0) > -np.inf)
        best = peaks.argmax(axis=0)[kept]
        profiles = (rows.take(kept), thresholds[:, kept], np.array(fits)[:, :, kept], values[:, kept])
        return _Profiles(self, *profiles, best, count - len(kept))

    def fitted_replicates(self, count: int, generator: np.random.Generator) -> tuple[tuple[Term, ...], LogSurvival]:
        profiles = self.repeat(count, generator)
        return profiles.rows.terms, log_survival(self.truth.frame, *profiles.estimates)


def log_survival(frame: Frame, thresholds: Floats, theta: Floats) -> LogSurvival:
    return lambda time: frame.model(theta[:, :, None]).log_reliability(time - thresholds[:, None])


@dataclass(frozen=True)
class _Profiles:
    model: ThresholdModel
    rows: Likelihood
    thresholds: Floats  # (depths, replicates)
    fits: Floats  # (depths, 2, replicates)
    values: Floats  # (depths, replicates)
    best: Integers  # the depth of each replicate's estimate
    without_estimate: int

    @property
    def kept(self) -> int:
        return len(self.best)

    @property
    def estimates(self) -> tuple[Floats, Floats]:
        each = np.arange(self.kept)
        return self.thresholds[self.best, each], self.fits[self.best, :, each].T

    def tail_roots(self, quantity: Quantity, gradient: Floats, tail: float, ends: Floats) -> Floats:
        model, truth = self.model, self.model.truth
        frame, highest, (thresholds, theta) = truth.frame, self.values[self.best, np.arange(self.kept)], self.estimates
        if quantity is THRESHOLD:
            beyond, jacobian = _beyond(self.rows, frame, np.full(self.kept, model.threshold))
            held = maximise(beyond, np.repeat(truth.theta, self.kept, axis=1), COARSE, steps=25).value + jacobian
            return tail_points(signed_roots(highest, held, np.where(thresholds < model.threshold, 1.0, -1.0)), tail)
        sign = np.where(quantity.working(theta) < self._true_value(quantity, thresholds), 1.0, -1.0)
        # Past the valley before the first failure, the rise of the likelihood says nothing.
        later = np.arange(len(model.depths))[:, None] >= self.best
        valley = np.where(later, self.values, np.inf).argmin(axis=0)
        held = np.full(self.kept, -np.inf)
        # Starting from the truth's own depth finds a high point early, and spares the depths that can't beat it.
        for depth in np.argsort(np.abs(self.thresholds.mean(axis=1) - model.threshold)).tolist():
            psi = self._true_value(quantity, self.thresholds[depth])
            if len(due := np.flatnonzero((depth <= valley) & (self.values[depth] > held) & np.isfinite(psi))):
                beyond, jacobian = _beyond(self.rows.take(due), frame, self.thresholds[depth, due])
                objective = Held(beyond, [quantity], np.zeros(len(due), np.intp), psi[due], False)
                found = maximise(objective, self.fits[depth][:, due], 100 * COARSE, steps=12)
                held[due] = np.fmax(held[due], found.value + jacobian)
        return tail_points(signed_roots(highest, held, sign), tail)

    def _true_value(self, quantity: Quantity, thresholds: Floats) -> Floats:
        """What the quantity must be, for the ages beyond these thresholds, if it is to have its true value."""
        model, frame = self.model, self.model.truth.frame
        psi = np.repeat(quantity.working(model.truth.theta), len(thresholds))
        if not any(quantity is life for life in model.lives):
            return psi
        moved: Floats = frame.standardise(frame.to_time(psi) + model.threshold - thresholds)
        return moved


def _carried(theta: Floats, frame: Frame, old: Floats, new: Floats) -> Floats:
    """A start for another threshold: about the same chances of failure at two ages, as each threshold counts them."""
    before, after = frame.standardise(old), frame.standardise(new)
    stretch, centre = (before[1] - before[0]) / (after[1] - after[0]), theta[0] / theta[1]
    b = theta[1] * stretch ** (2 if frame.family.law.depends_on_shape else 1)
    return np.array((b * (after[0] + (centre - before[0]) / stretch), b))


def _first_failures(rows: Likelihood, count: int) -> tuple[Floats, Numeric]:
    """The first age by which each replicate has a failure, and whether that failure was timed."""
    first, timed = np.full(count, np.inf), np.zeros(count, bool)
    for term in rows.terms:
        if term.kind is not Kind.SURVIVAL:
            own = np.where(term.weights > 0, (term.design if term.ends is None else term.ends)[-1], np.inf).min(axis=1)
            first, timed = np.minimum(first, own), np.where(own < first, term.kind is Kind.FAILURE, timed)
    return first, timed


def _beyond(rows: Likelihood, frame: Frame, thresholds: Floats) -> tuple[Likelihood, Numeric]:
    """The likelihood of the ages beyond each replicate's threshold, and what makes it that of the times."""

    def shifted(u: Floats) -> Floats:
        return design(frame.standardise(np.maximum(u[-1] - thresholds[:, None], 1e-30 * frame.to_time(0.0))))

    terms = tuple(
        replace(term, design=shifted(term.design), ends=None if term.ends is None else shifted(term.ends))
        for term in rows.terms
    )
    timed = [np.vecdot(term.design[-1], term.weights) for term in terms if term.kind is Kind.FAILURE]
    return replace(rows, terms=terms), -frame.spread * sum(timed)
