"""Equally plausible threshold, defective and mixture laws, so that their error can be carried into a calculation."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import special

from lifetest_server.analysis.field.fit import check_size
from lifetest_server.analysis.field.mixture import Mixture
from lifetest_server.analysis.field.result import FieldModel, FieldOptions
from lifetest_server.analysis.field.subpopulations import Peak, highest_peak
from lifetest_server.analysis.field.threshold_kinds import ExponentialPivots, counted_from, lowest_origin
from lifetest_server.analysis.field.threshold_profile import Profile
from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.differences import expanded
from lifetest_server.distributions import composed
from lifetest_server.distributions.composed import Life
from lifetest_server.distributions.model import LifeModel
from lifetest_server.fitting.fitter import solve
from lifetest_server.fitting.standardised import Frame, sorted_for
from lifetest_server.inference.plausible import Plausible, plausible
from lifetest_server.inference.simulation import Simulation
from lifetest_server.samples.censoring import describe
from lifetest_server.samples.life_data import Kinds, LifeData, Tally
from lifetest_server.samples.rounding import as_stated

_SCORES = np.linspace(-3.2, 3.2, 17)
# An estimated threshold is late: its signed root has about this mean, over the root of the failures.
_LATENESS, _MOST_LATENESS = 2.0, 0.45
# Likelihood ratios are too large by about this over the failures, as in Bartlett's correction. Found by simulation.
_EXCESS, _THRESHOLD_EXCESS = 2.5, 5.0
_ROUNDS, _CHUNK, _FREEDOM, _BINS = (4_000, 4_000, 16_000), 2_000, 4, 300
# The spread of the weights on a standardised location and on the log of a shape, which only keeps them finite.
_VAGUE = 3.0


@dataclass(frozen=True)
class _Field:
    best: Life
    failures: int
    drawn: Callable[[Floats], Life]
    unfinished = 0.0
    repeated = None

    def models(self, shares: Floats, extra: float) -> Life:
        return self.drawn(shares)


def plausible_field_laws(data: LifeData, options: FieldOptions) -> tuple[Life, Plausible | None]:
    """The best fit, and the plausible laws around it. A fit that ended on a boundary has none."""
    kinds = sorted_for(data, options.family)
    check_size(kinds, options)
    if options.field_model != FieldModel.THRESHOLD:
        peak = highest_peak(kinds, solve(data, options.family), options.field_model == FieldModel.MIXTURE)
        best = _as_life(peak.frame, peak.x)
        return best, None if peak.on_boundary else _Field(best, kinds.failed, _Subpopulations(kinds, peak).drawn)
    if options.family.fixed_shape:
        pivots = ExponentialPivots.of(data, describe(data, kinds), options)
        return pivots.best, _Field(pivots.best, kinds.failed, pivots.drawn)
    origin = lowest_origin(data) if options.negative_threshold else 0.0
    thresholds = _Thresholds(Profile(as_stated(counted_from(data, origin) if origin else data), options, origin))
    return thresholds.best, _Field(thresholds.best, kinds.failed, thresholds.drawn)


@dataclass(frozen=True)
class _Thresholds:
    """The threshold's signed root is taken as normal, about its bias. Given the threshold, the rest is a plain fit."""

    profile: Profile

    @cached_property
    def best(self) -> LifeModel:
        profile, depth = self.profile, self.profile.peak[0]
        model = solve(profile.shifted(depth), profile.options.family).model
        return replace(model, threshold=profile.origin + profile.threshold(depth))

    @cached_property
    def _slices(self) -> list[tuple[float, Plausible]]:
        profile = self.profile
        roots = _SCORES - min(_LATENESS / np.sqrt(profile.data.kinds().failed), _MOST_LATENESS)
        depths = [min(profile.end(root), profile.valley) for root in roots.tolist()]
        fits = {at: plausible(profile.shifted(at), profile.options.family) for at in set(depths)}
        return [(profile.origin + profile.threshold(at), fits[at]) for at in depths]

    def drawn(self, shares: Floats) -> LifeModel:
        edges = special.ndtr((_SCORES[1:] + _SCORES[:-1]) / 2)
        # The third row only places a draw within a cell of its slice, so its leading digits are free to pick the slice.
        picked, columns = np.searchsorted(edges, shares[2]), np.empty((3, shares.shape[1]))
        wider = np.sqrt(1 + _THRESHOLD_EXCESS / max(self.profile.data.kinds().failed, 10))
        for at, (threshold, fit) in enumerate(self._slices):
            own = shares[:, picked == at]
            best, models = fit.best, fit.models(np.vstack((own[:2], (own[2] * 97.3 + 0.01) % 1)), 0.5)
            assert isinstance(models, LifeModel) and isinstance(best, LifeModel)
            mu, shape = best.mu + wider * (models.mu - best.mu), best.shape * (models.shape / best.shape) ** wider
            columns[:, picked == at] = np.broadcast_arrays(mu, shape, threshold)
        return LifeModel(self.best.family, *columns)


@dataclass(frozen=True)
class _Subpopulations:
    """By importance sampling from a Student law, which each round moves to the weighted draws of the last."""

    kinds: Kinds
    peak: Peak

    def drawn(self, shares: Floats) -> Life:
        points, weights = self._weighted
        return _as_life(self.peak.frame, points[:, np.searchsorted(weights, shares[0] * weights[-1])])

    @cached_property
    def _weighted(self) -> tuple[Floats, Floats]:
        x, generator = self.peak.x, Simulation().generator()
        shift = np.eye(len(x))[-1] * (1 - x[-1])  # the differences take the last entry for a positive one
        _, slope, bend = expanded(lambda at: self._height(at[..., 0] - shift[:, None])[:, None], (x + shift)[:, None])
        values, axes = np.linalg.eigh(-bend[..., 0])
        centre, covariance = x, axes / np.maximum(values, _VAGUE**-2) @ axes.T
        rarer = self.kinds.failed * (special.expit(-abs(x[0])) if len(x) > 3 else 1.0)
        inflation = 1 + _EXCESS / max(rarer, 3.0)
        for count in _ROUNDS:
            steps = generator.standard_normal((len(x), count))
            steps /= np.sqrt(generator.chisquare(_FREEDOM, count) / _FREEDOM)
            points = centre[:, None] + np.linalg.cholesky(covariance) @ steps
            # Binning tilts the likelihood a little, and the peak is known to be level.
            logs = (self._height(points) - slope[:, 0] @ (points - x[:, None])) / inflation + self._prior(points)
            logs += (_FREEDOM + len(x)) / 2 * np.log1p((steps**2).sum(axis=0) / _FREEDOM)
            weights = np.exp(np.nan_to_num(logs - np.nanmax(logs), nan=-np.inf))
            weights = np.minimum(weights, weights.mean() * np.sqrt(count))
            centre = np.average(points, axis=1, weights=weights)
            covariance = 0.2 * covariance + np.cov(points, aweights=weights, ddof=0)
        order = np.argsort(points[0])
        return points[:, order], np.cumsum(weights[order])

    def _prior(self, points: Floats) -> Floats:
        """Jeffreys's for the share, and next to even for the rest, within the limits of the search."""
        away = (points - self.peak.x[:, None])[1:] / _VAGUE
        logs = (special.log_expit(points[0]) + special.log_expit(-points[0])) / 2 - (away**2).sum(axis=0) / 2
        return np.where((points[2::2] <= np.log(self.peak.sharpest)).all(axis=0), logs, -np.inf)

    @cached_property
    def _rows(self) -> Kinds:
        names = ("failures", "failures_before", "suspensions", "entries")
        return replace(self.kinds, **{name: _binned(getattr(self.kinds, name), self.peak.frame) for name in names})

    def _height(self, points: Floats) -> Floats:
        parts = np.array_split(points, points.shape[1] // _CHUNK or 1, axis=1)
        heights = np.concatenate([Mixture(self.peak.frame, part).log_likelihood(self._rows) for part in parts])
        return np.where(heights < np.inf, heights, -np.inf)


def _binned(tally: Tally, frame: Frame) -> Tally:
    if len(tally) <= _BINS:
        return tally
    y = frame.standardise(tally.times)
    bins = np.unique(np.round((y - y.min()) / np.ptp(y) * _BINS), return_inverse=True)[1]
    counts = np.bincount(bins, tally.counts).astype(float)
    return Tally(frame.to_time(np.bincount(bins, tally.counts * y) / counts), counts)


def _as_life(frame: Frame, x: Floats) -> Life:
    mixture = Mixture(frame, x)
    parts = tuple(mixture.models)
    return composed.Mixture(parts, tuple(np.exp(share) for share in mixture.log_shares[: len(parts)]))
