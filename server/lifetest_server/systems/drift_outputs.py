"""Outputs of elements whose deviations are jointly normal, and the chance that all are within their limits.

A formula is followed along lines that run the way in which it changes fastest. On each line the normal chance between
its crossings of a limit is exact, so a few thousand lines give even a far tail to a few digits.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from scipy import special

from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Flags, Floats, Integers
from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.basics.formula import parsed
from lifetest_server.inference.simulation import Simulation
from lifetest_server.systems import limits

_LINES, _SCORES, _HALVINGS = 2**11, np.linspace(-8, 8, 49), 24
_STEP, _MOST_CORNERED = 1e-5, 14


@dataclass(frozen=True)
class DriftOutput:
    name: str = ""
    influences: Mapping[str, float] = field(default_factory=dict)
    limit: float | None = None
    lower_limit: float | None = None
    formula: str = ""
    minimum: float | None = None
    maximum: float | None = None


@dataclass(frozen=True)
class Output:
    """As a function of the elements' relative deviations, which are rows. `whole` is 100 for percent, or 1."""

    slopes: Floats
    low: float
    high: float
    curved: Callable[[Floats], Floats] | None = None
    nominal: float | None = None

    @classmethod
    def of(cls, given: DriftOutput, nominals: Mapping[str, float | None], whole: float) -> "Output":
        if given.formula:
            return cls._of_formula(given, nominals, whole)
        checks.unused("without a formula", minimum=given.minimum, maximum=given.maximum)
        for name, value in checks.given(given.influences or None, "influences").items():
            checks.finite(value, f"influences.{name}")
            if name not in nominals:
                raise InvalidInputError(f"there is no element {name!r}", "influences")
        return cls(np.array([given.influences.get(name, 0.0) for name in nominals]), *relative_limits(given))

    @classmethod
    def _of_formula(cls, given: DriftOutput, nominals: Mapping[str, float | None], whole: float) -> "Output":
        checks.unused("beside a formula", influences=given.influences or None)
        limits.FORMULA.check(len(given.formula), "formula")
        formula = parsed(given.formula, nominals)
        sizes = [checks.finite(value, f"elements[{name}].nominal") for name, value in nominals.items()]

        def value(deviations: Floats) -> Floats:
            values = {
                name: size * (1 + row / whole) for name, size, row in zip(nominals, sizes, deviations, strict=True)
            }
            return np.broadcast_to(formula(values), deviations.shape[1:])

        nominal = float(value(np.zeros(len(sizes))))
        absolute = (given.minimum, given.maximum) != (None, None)
        if not math.isfinite(nominal) or not (nominal or absolute):
            problem = f"is {nominal:g} at the nominal values" + ", so it needs a minimum or a maximum" * (not nominal)
            raise InvalidInputError(problem, "formula")
        unit = (nominal or whole) / whole

        def curved(deviations: Floats) -> Floats:
            return (value(deviations) - nominal) / abs(unit)

        if absolute:
            checks.unused("beside a minimum or a maximum", limit=given.limit, lower_limit=given.lower_limit)
            low = -math.inf if given.minimum is None else checks.finite(given.minimum, "minimum")
            high = math.inf if given.maximum is None else checks.at_least(given.maximum, low, "maximum")
        ends = ((low - nominal) / abs(unit), (high - nominal) / abs(unit)) if absolute else relative_limits(given)
        steps = _STEP * whole * np.eye(len(sizes))
        return cls(np.nan_to_num((curved(steps) - curved(-steps)) / (2 * _STEP * whole)), *ends, curved, nominal)

    def at(self, deviations: Floats) -> Floats:
        return self.curved(deviations) if self.curved else np.tensordot(self.slopes, deviations, 1)

    def is_out(self, deviations: Floats, above: bool) -> Flags:
        values = self.at(deviations)
        return values > self.high if above else ~(values >= self.low)

    def corners(self, means: Floats, tolerances: Floats, whole: float) -> tuple[float | None, float | None]:
        """A formula's extremes with each element at an end of its tolerance. Of many, the slopes pick the ends."""
        if self.nominal is None:
            return None, None
        count = len(means)
        signs = np.outer(np.sign(self.slopes), [-1, 1])
        if count <= _MOST_CORNERED:
            signs = 2 * (np.arange(2**count) >> np.arange(count)[:, None] & 1) - 1
        values = self.nominal + abs(self.nominal or whole) / whole * self.at(
            means[:, None] + signs * tolerances[:, None]
        )
        return (float(values.min()), float(values.max())) if not np.isnan(values).any() else (None, None)


def relative_limits(given: DriftOutput) -> tuple[float, float]:
    above = checks.positive(given.limit, "limit")
    return -(above if given.lower_limit is None else checks.positive(given.lower_limit, "lower_limit")), above


@dataclass(frozen=True)
class Spread:
    """The elements' deviations: their means, their standard deviations by cause, and their correlations if any."""

    means: Floats
    sds: Floats
    correlations: Floats | None

    def covariances(self, slopes: Floats, causes: slice = slice(None)) -> Floats:
        """Of outputs, to first order."""
        loads = slopes * self.sds[causes, None]
        found: Floats = ((loads if self.correlations is None else loads @ self.correlations) @ loads.mT).sum(axis=0)
        return found

    def sd(self, output: Output, causes: slice = slice(None)) -> float:
        return math.sqrt(max(self.covariances(output.slopes[None], causes)[0, 0], 0.0))

    def tails(self, output: Output) -> tuple[float, float]:
        """The chances that it is below its limits, and above."""
        if output.curved:
            return self._first_out([output], False), self._first_out([output], True)
        mean, sd = float(output.slopes @ self.means), self.sd(output)
        gaps = output.low - mean, mean - output.high
        below, above = (float(special.ndtr(gap / sd) if sd else gap > 0) for gap in gaps)
        return below, above

    def all_within(self, outputs: Sequence[Output]) -> float:
        """Each way to be out counts where no earlier output is, so the sum keeps the digits of a tiny chance."""
        chance = sum(self.tails(outputs[0]))
        chance += sum(
            self._first_out(outputs[:n], above) for n in range(2, len(outputs) + 1) for above in (False, True)
        )
        return max(1 - chance, 0.0)

    @cached_property
    def _root(self) -> Floats:
        values, axes = np.linalg.eigh(self.covariances(np.eye(len(self.means))))
        root: Floats = axes * np.sqrt(np.maximum(values, 0.0))
        return root

    @cached_property
    def _starts(self) -> Floats:
        from scipy.stats import qmc

        shares = qmc.Sobol(len(self.means), seed=Simulation().generator()).random(_LINES)
        scores: Floats = special.ndtri(np.clip(shares, 1e-12, 1 - 1e-12)).T
        return scores

    def _first_out(self, outputs: Sequence[Output], above: bool) -> float:
        """The chance that the last is out on this side, and all before it are within."""
        *earlier, last = outputs
        way = self._steepest(last)
        starts = self.means[:, None] + self._root @ (self._starts - np.outer(way, way @ self._starts))

        def along(lines: Integers, scores: Floats) -> Floats:
            return starts[:, lines] + np.multiply.outer(self._root @ way, scores)

        tests = [(last, above), *((output, side) for output in earlier for side in (False, True))]
        cuts = [_crossings(output, side, along) for output, side in tests]
        ends = [(np.arange(_LINES), np.full(_LINES, end)) for end in (-np.inf, np.inf)]
        lines, scores = (np.concatenate(column) for column in zip(*cuts, *ends, strict=True))
        order = np.lexsort((scores, lines))
        lines, low, high = lines[order][:-1], scores[order][:-1], scores[order][1:]
        lines, low, high = (column[low < high] for column in (lines, low, high))
        middles = along(lines, (np.maximum(low, _SCORES[0]) + np.minimum(high, _SCORES[-1])) / 2)
        counted = last.is_out(middles, above) & ~np.any([it.is_out(middles, side) for it, side in tests[1:]], axis=0)
        masses = np.where(low > 0, special.ndtr(-low) - special.ndtr(-high), special.ndtr(high) - special.ndtr(low))
        return min(float(masses[counted].sum()) / _LINES, 1.0)

    def _steepest(self, output: Output) -> Floats:
        """Where the output is level, the way in which it curves most."""
        way = output.slopes @ self._root
        rises = np.abs(
            np.nan_to_num(output.at(self.means[:, None] + self._root @ self._starts) - output.at(self.means))
        )
        if not np.linalg.norm(way) > 0.01 * np.median(rises):
            way = self._starts[:, np.argmax(rises / (self._starts**2).sum(axis=0))]
        unit: Floats = way / np.linalg.norm(way)
        return unit


def _crossings(output: Output, above: bool, along: Callable[[Integers, Floats], Floats]) -> tuple[Integers, Floats]:
    """The lines on which the output passes this limit, and where."""
    grid = np.array([output.is_out(along(np.arange(_LINES), np.full(_LINES, score)), above) for score in _SCORES])
    cells, lines = np.nonzero(grid[1:] != grid[:-1])
    low, width, before = _SCORES[cells], _SCORES[1] - _SCORES[0], grid[cells, lines]
    for _ in range(_HALVINGS):
        width /= 2
        low = low + width * (output.is_out(along(lines, low + width), above) == before)
    return lines, low + width / 2
