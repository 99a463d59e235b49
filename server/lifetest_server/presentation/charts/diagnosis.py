"""A worksheet's matrix and Pareto chart, one unit's forecast, and the scores of a screen."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from lifetest.results.single_units import ParameterForecast
from lifetest.results.unit_data import DegradationPath
from lifetest_server.presentation.charts import canvas
from lifetest_server.presentation.document import Chart
from lifetest_server.presentation.wording import headed, number

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_BARS, _MOST_SEVERE = 15, 5
_URGENT, _CALM = np.array([0.94, 0.62, 0.58]), np.array([0.93, 0.96, 0.98])


def criticality_matrix(
    rows: Sequence[str],
    columns: Sequence[str],
    cells: Sequence[Sequence[tuple[int, str, float]]],
    axes_names: tuple[str, str],
    caption: str,
) -> Chart:
    """Each cell has its count of rows, its rank, and its urgency from 0 to 1."""
    width = len(cells[0])

    def draw(axes: Axes) -> None:
        urgency = np.array([[cell[2] for cell in row] for row in cells])[..., None]
        axes.pcolormesh(
            np.arange(width + 1) + 0.5,
            np.arange(len(rows) + 1) - 0.5,
            _CALM + urgency * (_URGENT - _CALM),
            edgecolors="white",
        )
        for y, row in enumerate(cells):
            for x, (count, rank, _) in enumerate(row, start=1):
                axes.text(x, y, f"{count:,}" if count else "", ha="center", va="center", fontweight="bold")
                axes.text(x - 0.46, y - 0.44, rank[:6], ha="left", va="top", fontsize=6.5, color=canvas.INK)
        axes.set_yticks(range(len(rows)), [name if len(name) <= 24 else f"{name[:23]}…" for name in rows])
        axes.set_xticks(range(1, width + 1), columns)
        axes.set(xlabel=axes_names[0], ylabel=axes_names[1], ylim=(len(rows) - 0.5, -0.5))
        axes.grid(False)

    return Chart("Criticality matrix", caption, draw, (5.8, 1.0 + min(0.45 * len(rows), 3.2)))


def pareto(quantity: str, bars: Sequence[tuple[str, float, float | None, bool]]) -> Chart:
    """Each bar has a name, its value, its value after an action, and its flag; the highest first."""
    severe = [at for at in range(_MOST_BARS, len(bars)) if bars[at][3]]
    kept = [*range(min(len(bars), _MOST_BARS)), *severe[:_MOST_SEVERE]]
    shown, total = [bars[at] for at in kept], math.fsum(bar[1] for bar in bars) or 1.0
    running = np.cumsum([bar[1] for bar in bars])[kept] / total

    def draw(axes: Axes) -> None:
        for flagged, colour, name in ((False, canvas.BLUE, quantity), (True, canvas.RED, "High severity")):
            own = [(at, bar[1]) for at, bar in enumerate(shown) if bar[3] == flagged]
            if own:
                places, values = zip(*own, strict=True)
                drawn = axes.barh(
                    places, values, 0.62, color=colour, label=name, hatch="//" * flagged, edgecolor="white"
                )
                axes.bar_label(
                    drawn, [f"{number(value)} ({running[at]:.0%})" for at, value in own], padding=3, fontsize=8
                )
        if later := [(bar[2], at) for at, bar in enumerate(shown) if bar[2] is not None]:
            axes.plot(
                *zip(*later, strict=True), "o", color="white", markeredgecolor=canvas.INK, label="After the action"
            )
        axes.set_yticks(range(len(shown)), [it if len(it) <= 36 else f"{it[:14]}…{it[-21:]}" for it, *_ in shown])
        axes.set(ylim=(len(shown) - 0.4, -0.6), xlim=(0, 1.35 * (shown[0][1] or 1)), xlabel=quantity)
        axes.grid(False, axis="y")
        canvas.few_ticks(axes.xaxis)
        canvas.legend_below(axes)

    caption = "In brackets is the running share of the sum over all rows."
    if len(bars) > _MOST_BARS:
        below = f", and {len(shown) - _MOST_BARS} of the {len(severe):,} flagged below them" * bool(severe)
        caption = f"The highest {_MOST_BARS} of {len(bars):,} rows{below}. {caption}"
    return Chart("Pareto chart", caption, draw, (5.8, 1.3 + 0.26 * len(shown)))


def unit_forecast(found: ParameterForecast, path: DegradationPath, bound: float, level: str, unit: str) -> Chart:
    caption = "The lower bound is the age at which the band first reaches the limit."
    times, values, edges = zip(*((it.time, it.value, it.edge) for it in found.curve), strict=True)

    def draw(axes: Axes) -> None:
        axes.plot(path.times, path.values, "o", color=canvas.INK, markersize=4, label="Readings")
        axes.plot(times, values, color=canvas.BLUE, label="Drift")
        axes.fill_between(times, values, edges, color=canvas.BLUE, alpha=0.14, linewidth=0, label=level)
        axes.axhline(found.limit, color=canvas.RED, linestyle="--", linewidth=1.2, label="Limit")
        if bound <= times[-1]:
            axes.axvline(bound, color=canvas.MUTED, linestyle=":", linewidth=1.2, label="Lower bound")
        axes.set(xlabel=headed("Age", unit), ylabel=found.name or "Value")
        canvas.few_ticks(axes.xaxis)
        canvas.legend_below(axes, 5)

    return Chart(f"Forecast of {found.name}" if found.name else "Forecast", caption, draw)


def scores(groups: Mapping[str, Sequence[float]], threshold: float) -> Chart:
    def draw(axes: Axes) -> None:
        for at, (values, colour) in enumerate(
            zip(groups.values(), (canvas.GREEN, canvas.RED, canvas.BLUE), strict=False)
        ):
            heights = at + 0.5 * (np.arange(len(values)) * 0.618 % 1 - 0.5)
            axes.plot(
                values,
                heights,
                canvas.MARKERS[at],
                color=colour,
                markersize=4,
                alpha=0.75,
                rasterized=len(values) > 2000,
            )
        axes.axvline(threshold, color=canvas.INK, linestyle="--", linewidth=1.2)
        axes.set_yticks(range(len(groups)), list(groups))
        axes.set(xlabel="Score", ylim=(len(groups) - 0.5, -0.5))
        axes.grid(False, axis="y")
        canvas.few_ticks(axes.xaxis)

    caption = "Units to the right of the line pass. Each training unit is scored by a rule that was trained without it."
    return Chart("Scores", caption, draw, (5.8, 2.6))
