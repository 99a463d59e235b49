"""Probability paper: axes on which a family's distribution functions are straight lines."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from lifetest.results.common import Estimate
from lifetest.results.empirical import PlotPoint
from lifetest_server.basics.arrays import Floats
from lifetest_server.distributions.families import FAMILIES, Distribution, Family
from lifetest_server.presentation.charts import canvas
from lifetest_server.presentation.wording import headed

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Where the paper is ruled, in the order in which rulings get room for a label.
_RULINGS = [
    *(0.1, 0.5, 0.9, 0.99, *(10.0**-power for power in range(2, 13)), 0.999, 0.9999, 0.99999),
    *(digit * 10.0**-power for digit in (5, 2) for power in range(2, 13)),
    *(0.2, 0.3, 0.7, 0.95, 0.8, 0.4, 0.6, 0.03, 0.003),
]
_LABELS_PER_HEIGHT = 20
# Enough B-lives for a smooth band.
LINE_POINTS = 12


@dataclass(frozen=True)
class Paper:
    family: Family
    lowest: float
    highest: float

    @classmethod
    def around(cls, distribution: str | None, points: Sequence[PlotPoint]) -> Paper:
        """Paper with room for the points and a little more. Gamma has none of its own, and uses Weibull's."""
        family = FAMILIES[Distribution(distribution or Distribution.WEIBULL)]
        fractions = [point.probability for point in points] or [0.02, 0.5]
        least, most = min(*fractions, 0.1), max(fractions)
        lowest = max((p for p in _RULINGS if p <= 0.8 * least), default=least)
        highest = min((p for p in _RULINGS if p >= min(3 * most, 1 - 0.6 * (1 - most))), default=most)
        return cls(FAMILIES[Distribution.WEIBULL] if family.law.depends_on_shape else family, lowest, highest)

    def height(self, fractions: Any) -> Floats:
        return np.asarray(self.family.law.z_at(np.log1p(-np.asarray(fractions, dtype=float)), 1.0))

    def fractions(self, count: int) -> list[float]:
        """Fractions failed at even steps from the bottom of the paper to its top."""
        heights = np.linspace(self.height(self.lowest), self.height(self.highest), count)
        return [float(fraction) for fraction in -np.expm1(self.family.law.log_sf(heights, 1.0))]

    def rule(
        self,
        axes: Axes,
        points: Sequence[PlotPoint],
        line: Sequence[float],
        time_unit: str,
        needed: Sequence[float] = (),
    ) -> None:
        """Rule the axes for the points and the `needed` times, and for a line's as far as that doesn't crowd them."""
        bottom, top = self.height([self.lowest, self.highest])
        labelled: dict[float, float] = {}
        for fraction in (self.lowest, self.highest, *_RULINGS):
            height = float(self.height(fraction))
            if bottom <= height <= top and all(abs(height - h) > (top - bottom) / _LABELS_PER_HEIGHT for h in labelled):
                labelled[height] = fraction
        axes.set_yticks(
            list(labelled), [f"{np.format_float_positional(100 * p, 10, trim='-')}%" for p in labelled.values()]
        )
        axes.set(ylim=(bottom, top), ylabel="Fraction failed", xlabel=headed("Time", time_unit))
        seen = [point.time for point in points] + [time for time in needed if self._fits(time)]
        usable = [time for time in (*seen, *line) if self._fits(time)] or [1.0]
        low, high = min(usable), max(usable)
        if self.family.log_time:
            low, high = max(low, min(seen, default=0) / 20), min(high, max(seen, default=high) * 20)
            margin = (high / low) ** 0.06 if high > low else 2
            canvas.log_scale(axes, "x", low / margin, high * margin)
        else:
            margin = 0.06 * (high - low) or abs(low) / 2 or 1
            axes.set_xlim(low - margin, high + margin)
            canvas.few_ticks(axes.xaxis)

    def points(self, axes: Axes, points: Sequence[PlotPoint], **look: Any) -> None:
        size = 4.5 if len(points) <= 100 else 2.5
        look = {"marker": "o", "color": canvas.INK, "markersize": size, "linestyle": "none", "zorder": 4, **look}
        axes.plot([point.time for point in points], self.height([point.probability for point in points]), **look)

    def line(self, axes: Axes, times: Sequence[float], fractions: Sequence[float], **look: Any) -> None:
        shown = [time if self._fits(time) else np.nan for time in times]
        look.setdefault("color", canvas.BLUE)
        axes.plot(shown, self.height(fractions), **look)

    def band(self, axes: Axes, lives: Sequence[Estimate], name: str, colour: str = canvas.BLUE) -> None:
        """The bounds of B-lives. Where a side has none, the shading runs to the edge of the paper."""
        bounded = [
            (life.lower, life.upper, life.probability or 0) for life in lives if None not in (life.lower, life.upper)
        ]
        if not bounded:
            return
        lower, upper, fractions = np.array(bounded, dtype=float).T
        left, right = axes.get_xlim()
        reach = (
            (left / 1e6, right * 1e6)
            if self.family.log_time
            else (left - 1e3 * (right - left), right + 1e3 * (right - left))
        )
        sides = np.clip([lower, upper], *reach)
        axes.fill_betweenx(self.height(fractions), *sides, color=colour, alpha=0.12, linewidth=0, label=name)
        for side in (lower, upper):
            self.line(axes, side.tolist(), fractions.tolist(), color=colour, linewidth=0.8, linestyle="--")

    def _fits(self, time: float) -> bool:
        return bool(np.isfinite(time)) and (time > 0 or not self.family.log_time)
