"""The one convolution routine: laws as masses at equal steps of time, which add by convolving their masses.

A law's mass is shared between the two nearest steps so that its mean is kept, which leaves an error of the order of
the step squared. Two step sizes remove that (Richardson). Every term is positive, so tiny chances keep their digits,
and only the distribution function is used, so a density that is infinite at 0 does no harm.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from lifetest_server.basics.arrays import Floats, Numeric
from lifetest_server.basics.errors import NumericRangeError


class Rule:
    """Gauss's rule in each step. The first step is cut ever finer towards 0, where a law may rise steeply."""

    def __init__(self, nodes: int, halvings: Floats) -> None:
        points, weights = np.polynomial.legendre.leggauss(nodes)
        self.nodes, self.weights, self.grades = (points + 1) / 2, weights / 2, np.append(0.0, 2.0**-halvings)


FINE, ROUGH = Rule(3, np.arange(24.0, -0.5, -0.5)), Rule(1, np.arange(7.0, -0.5, -1.0))
_MOST_DIRECT = 1_100
_FEWEST_STEPS, _MOST_STEPS, _BATCH_STEPS = 512, 2**15, 64
# The two step sizes should agree to the first of these, and must to the second.
_WANTED, _NEEDED = 2e-5, 3e-3
# A lattice reaches this far beyond the times that are read from it.
_MARGIN = 1.0625


@dataclass(frozen=True)
class Lattice:
    """Masses at 0, 1, 2, ... steps, along the last axis, and the mass `beyond` them."""

    step: float
    masses: Floats
    beyond: Numeric

    @classmethod
    def at_zero(cls, step: float, steps: int) -> "Lattice":
        return cls(step, np.eye(1, steps + 1)[0], 0.0)

    @property
    def times(self) -> Floats:
        return self.step * np.arange(self.masses.shape[-1], dtype=float)

    def of(self, log_reliability: Callable[[Floats], Floats], rule: Rule = FINE) -> "Lattice":
        """A law on the same steps."""
        widths = np.diff(rule.grades)
        first = (rule.grades[:-1, None] + widths[:, None] * rule.nodes).ravel()
        later = (np.arange(1, self.masses.shape[-1])[:, None] + rule.nodes).ravel()
        logs = log_reliability(self.step * np.append(first, later))

        def cell_means(values: Floats) -> Floats:
            parts = (
                values.reshape(*values.shape[:-1], -1, len(rule.nodes)) @ rule.weights
                if rule.nodes[1:].size
                else values
            )
            opening = parts[..., : len(widths)] @ widths
            return np.concatenate((opening[..., None], parts[..., len(widths) :]), axis=-1)

        failed, left = cell_means(-np.expm1(logs)), cell_means(np.exp(logs))
        masses = failed.copy()
        masses[..., 1:] = np.where(
            failed[..., 1:] < 0.5, failed[..., 1:] - failed[..., :-1], left[..., :-1] - left[..., 1:]
        )
        return Lattice(self.step, np.maximum(masses, 0.0), left[..., -1])

    def then(self, other: "Lattice") -> "Lattice":
        """The law of the sum."""
        later = other.masses[..., :0:-1].cumsum(axis=-1)
        passing = np.vecdot(self.masses[..., 1:], later) + self.masses.sum(axis=-1) * other.beyond
        whole = other.masses.sum(axis=-1) + other.beyond
        return Lattice(self.step, _convolved(self.masses, other.masses), self.beyond * whole + passing)

    def split(self, log_chances: Numeric) -> tuple["Lattice", "Lattice"]:
        """The part that a chance at each step keeps, and the rest."""
        kept, lost = (self.masses * share for share in (np.exp(log_chances), -np.expm1(log_chances)))
        return Lattice(self.step, kept, 0.0), Lattice(self.step, lost, self.beyond)

    def on_steps_of(self, coarse: "Lattice") -> "Lattice":
        """The same masses, and their mean, on a lattice that reaches further."""
        cells, shares = np.divmod(self.times / coarse.step, 1.0)
        masses = np.zeros((*self.masses.shape[:-1], coarse.masses.shape[-1]))
        for offset, share in enumerate((1 - shares, shares)):
            np.add.at(masses.T, cells.astype(int) + offset, (self.masses * share).T)
        return Lattice(coarse.step, masses, 0.0)

    def __sub__(self, part: "Lattice") -> "Lattice":
        """A step that would fall below 0 borrows from its neighbours, so that the total is kept."""
        masses = self.masses - part.masses
        later = masses[..., ::-1].cumsum(axis=-1)
        moved = np.minimum(np.maximum.accumulate(np.maximum(later, 0.0), axis=-1), later[..., -1:]) - later
        return Lattice(self.step, np.maximum(masses + np.diff(moved, prepend=0.0)[..., ::-1], 0.0), self.beyond)

    def __add__(self, other: "Lattice") -> "Lattice":
        return Lattice(self.step, self.masses + other.masses, self.beyond + other.beyond)

    def __mul__(self, factor: Numeric) -> "Lattice":
        return Lattice(self.step, self.masses * factor, self.beyond * np.squeeze(factor))

    @property
    def is_spent(self) -> bool:
        return bool(self.masses.sum(axis=-1).max() < 1e-250)

    @property
    def rows(self) -> Floats:
        """At each step: the mass after it, the mass before it, and the density."""
        after = self.masses[..., ::-1].cumsum(axis=-1)[..., ::-1] + np.asarray(self.beyond)[..., None]
        before, half = self.masses.cumsum(axis=-1), self.masses / 2
        return np.array(np.broadcast_arrays(after - half, before - half, self.masses / self.step))


def _convolved(first: Floats, second: Floats) -> Floats:
    size = first.shape[-1]
    if first.ndim == second.ndim == 1 and size <= _MOST_DIRECT:
        # Numbers this small are of no use, and slow the processor down.
        scales = [max(float(masses.max()), 1e-300) for masses in (first, second)]
        scaled = [
            np.where(it > 1e-140 * scale, it / scale, 0.0) for it, scale in zip((first, second), scales, strict=True)
        ]
        direct: Floats = np.convolve(scaled[0], scaled[1])[:size] * scales[0] * scales[1]
        return direct
    length = 5 * 2 ** math.ceil(math.log2(2 * size / 5))
    product = np.fft.irfft(np.fft.rfft(first, length) * np.fft.rfft(second, length), length)
    # What is left of the transform's rounding would pass for a chance.
    return np.where(product > 1e-15 * product.max(axis=-1, keepdims=True), product, 0.0)[..., :size]


@dataclass(frozen=True)
class Curves:
    """Functions of time that `solve` gives as rows along a lattice, from that lattice's origin.

    Each doubling of time has a lattice of its own, so no scale is assumed. The first two rows judge the accuracy.
    """

    solve: Callable[[Lattice], Floats]
    scale: float
    most_steps: int = _MOST_STEPS
    fewest_steps: int = _FEWEST_STEPS
    _bands: dict[int, Floats] = field(default_factory=dict, compare=False)

    def __call__(self, times: Numeric) -> Floats:
        """(rows, any laws, times). Times before the first band are read at its start."""
        flat = np.clip(np.ravel(times) / self.scale, 2.0**-400, 2.0**400)
        bands, found = np.ceil(np.log2(flat)).astype(int), np.empty(0)
        for band in np.unique(bands).tolist():
            values = _interpolated(self._band(band), flat[bands == band] / (_MARGIN * 2.0**band))
            found = found if found.size else np.empty((*values.shape[:-1], len(flat)))
            found[..., bands == band] = values
        return found if found.ndim > 2 else found.reshape(len(found), *np.shape(times))

    def _band(self, band: int) -> Floats:
        if band not in self._bands:
            self._bands[band] = self._refined(_MARGIN * 2.0**band * self.scale)
        return self._bands[band]

    def _refined(self, end: float) -> Floats:
        def on(steps: int) -> Floats:
            return self.solve(Lattice.at_zero(end / steps, steps))

        steps, coarse = _BATCH_STEPS, on(_BATCH_STEPS // 2)
        many, fine = coarse.ndim > 2, on(_BATCH_STEPS)
        while True:
            shared = fine[..., ::2]
            gaps = (np.abs(shared - coarse) / np.maximum(shared, 1.0))[:2, ..., steps // 5 :]
            # Of many laws, only those near a bound need be close.
            error = float(np.quantile(gaps.max(axis=(0, -1)), 0.9))
            negligible = shared[:2, ..., steps // 5 :].max(axis=-1).min(axis=0).max() < 1e-40
            enough = error < _NEEDED if many else negligible or (error < _WANTED and steps >= self.fewest_steps)
            # A narrow life gets four times the usual steps before it is refused.
            if enough or steps >= self.most_steps * (1 / 16 if many else 4 if error > _NEEDED else 1):
                break
            steps, coarse, fine = 2 * steps, fine, on(2 * steps)
        if error > _NEEDED * (10 if many else 1):
            raise NumericRangeError("a life is too narrow, beside the others or the time, to be convolved accurately")
        ratio = np.clip(np.nan_to_num(shared / coarse, nan=1.0), 1e-3, 1e3)
        extrapolated: Floats = shared * np.cbrt(ratio)
        return extrapolated


def _interpolated(table: Floats, shares: Floats) -> Floats:
    """By a cubic through four neighbours: of their logarithms, unless they change too fast for that."""
    places = shares * (table.shape[-1] - 1)
    first = np.clip(places.astype(int) - 1, 0, table.shape[-1] - 4)
    x, near = places - first, table[..., first[:, None] + np.arange(4)]
    weights = np.column_stack(
        (
            -(x - 1) * (x - 2) * (x - 3) / 6,
            x * (x - 2) * (x - 3) / 2,
            -x * (x - 1) * (x - 3) / 2,
            x * (x - 1) * (x - 2) / 6,
        )
    )
    logs = np.log(near)
    smooth = np.abs(np.diff(logs, 3)[..., 0]) < 0.1
    values = np.where(smooth, np.exp(np.vecdot(logs, weights)), np.vecdot(near, weights))
    return np.maximum(values, 0.0)
