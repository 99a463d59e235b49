"""Pearson's statistic: cells of failures, and one cell of survivors."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from lifetest_server.analysis.goodness.comparison import Comparison, InspectedComparison, WatchedComparison, tally_cells
from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.errors import InvalidInputError, NotApplicableError
from lifetest_server.basics.prose import counted, figure
from lifetest_server.basics.roots import least_positive
from lifetest_server.fitting.standardised import Frame

_USUAL_EXPECTED = (5.0, 4.0, 3.0, 2.0)


@dataclass(frozen=True)
class Cell:
    lower: float
    upper: float
    observed: float
    expected: float
    survivors: bool


@dataclass(frozen=True)
class Cells:
    """How samples are cut into cells. It is chosen on the real sample and kept for the replicates."""

    starts: tuple[int, ...]  # the first raw cell of each pooled one
    equal: int = 0  # that many raw cells of equal chance under each sample's own fit
    edges: tuple[float, ...] = ()  # or these inner edges, standardised
    least_expected: float = 0.0

    def statistic(self, comparison: Comparison) -> Floats:
        observed, expected = self.counts(comparison)
        terms = (observed - expected) ** 2 / expected
        total: Floats = np.where((observed == 0) & (expected < 1e-9), 0.0, terms).sum(axis=1)
        return total

    def counts(self, comparison: Comparison) -> tuple[Floats, Floats]:
        observed, expected = (
            np.add.reduceat(
                np.hstack((raw, np.maximum(comparison.units - raw.sum(axis=1, keepdims=True), 0.0))),
                self.starts,
                axis=1,
            )
            for raw in self._failures(comparison)
        )
        return observed, expected

    def _failures(self, comparison: Comparison) -> tuple[Floats, Floats]:
        if isinstance(comparison, InspectedComparison):
            return comparison.samples.found, comparison.expected_found()
        times, deaths = comparison.samples.times, comparison.deaths
        seen = comparison.seen_by(np.array([[*self.edges, np.inf]]))
        if self.equal:
            cells = np.clip(np.nan_to_num(self.equal * comparison.seen_by_failures / seen), 0, self.equal - 1).astype(
                np.intp
            )
            return tally_cells(cells, deaths, self.equal), np.repeat(
                comparison.units * seen / self.equal, self.equal, 1
            )
        observed = tally_cells(np.searchsorted(self.edges, times), deaths, len(self.edges) + 1)
        return observed, comparison.units * np.diff(seen, prepend=0.0)


def choose_cells(
    real: Comparison, frame: Frame, bin_edges: Sequence[float], min_expected: float | None, estimated: int
) -> Cells:
    cells = Cells(())
    for least in _USUAL_EXPECTED if min_expected is None else (min_expected,):
        cells = _pooled(_raw_cells(real, frame, bin_edges, least), real, least)
        if len(cells.starts) > estimated + 1:
            return cells
    raise NotApplicableError(
        f"pooling leaves {counted(len(cells.starts), 'cell')} that expect at least {figure(cells.least_expected)} "
        f"units, and with {counted(estimated, 'estimated parameter')} the test needs {estimated + 2}"
    )


def cell_table(cells: Cells, real: Comparison, frame: Frame) -> list[Cell]:
    if isinstance(real, InspectedComparison):
        edges = frame.to_time(real.samples.times).tolist()
    else:
        end = real.samples.exits[0, -1] if real.seen_by(np.array([[np.inf]])) < 1 - 1e-12 else np.inf
        edges = frame.to_time(
            np.array([*(_equal_edges(cells.equal, real) if cells.equal else cells.edges), end])
        ).tolist()
    edges = [0.0 if frame.family.log_time else -math.inf, *(float(f"{edge:.12g}") for edge in edges), math.inf]
    observed, expected = (counts[0].tolist() for counts in cells.counts(real))
    spans = pairwise((*cells.starts, len(edges) - 1))
    censored = bool(real.samples.survivors.any()) or isinstance(real, InspectedComparison)
    return [
        Cell(edges[start], edges[end], seen, due, censored and end == len(edges) - 1)
        for (start, end), seen, due in zip(spans, observed, expected, strict=True)
    ]


def textbook_statistic(table: Sequence[Cell], real: Comparison, frame: Frame, bin_edges: Sequence[float]) -> float:
    """A hand calculation on a complete sample stops at the last edge, and drops what is expected beyond it."""
    observed, expected = np.array([(cell.observed, cell.expected) for cell in table]).T
    if bin_edges and isinstance(real, WatchedComparison) and not real.samples.survivors.any():
        last = frame.standardise(np.array([[bin_edges[-1]]]))
        if real.samples.times.max() <= last:
            expected[-1] -= real.units * np.exp(real.models.log_sf(last)[0, 0])
    return float(((observed - expected) ** 2 / expected).sum())


def _raw_cells(real: Comparison, frame: Frame, bin_edges: Sequence[float], least: float) -> Cells:
    inner = frame.standardise(np.array(bin_edges[1:-1], dtype=float))
    if isinstance(real, InspectedComparison):
        times = real.samples.times
        if not bin_edges:
            return Cells(tuple(range(len(times) + 1)))
        nearest = np.abs(times - inner[:, None]).argmin(axis=1)
        if not np.allclose(times[nearest], inner, rtol=0, atol=1e-9):
            raise InvalidInputError(
                "must be inspection times, since a failure between them can't be placed", "bin_edges"
            )
        return Cells(tuple(sorted({0, *(nearest + 1).tolist(), len(times)})))
    if bin_edges:
        return Cells(tuple(range(len(inner) + 2)), edges=tuple(inner.tolist()))
    expected = float(real.units * real.seen_by(np.array([[np.inf]]))[0, 0])
    count = max(1, min(int(expected / max(least, 1.0) + 1e-9), math.ceil(2 * expected**0.4), 100))
    return Cells(tuple(range(count + 1)), equal=count)


def _pooled(cells: Cells, real: Comparison, least: float) -> Cells:
    """Join cells from the left until each is large enough; what is left over joins the last."""
    starts: list[int] = []
    gathered = 0.0
    for start, expected in zip(cells.starts, cells.counts(real)[1][0].tolist(), strict=True):
        if not starts or gathered >= max(least - 1e-9, 1e-9):
            starts.append(start)
            gathered = 0.0
        gathered += expected
    if gathered < max(least - 1e-9, 1e-9) and len(starts) > 1:
        starts.pop()
    return replace(cells, starts=tuple(starts), least_expected=least)


def _equal_edges(count: int, real: WatchedComparison) -> Floats:
    wanted = real.seen_by(np.array([[np.inf]]))[0] * np.arange(1, count) / count
    (a,), (b,) = real.models.theta

    def at(cumulative_hazard: Floats) -> Floats:
        y: Floats = (a + real.models.law.z_at(-cumulative_hazard, b)) / b
        return y

    return at(least_positive(lambda h: real.seen_by(at(h)[None])[0] >= wanted, np.full(count - 1, 1e-12), 50.0, 1e-10))
