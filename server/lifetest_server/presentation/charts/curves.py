"""Plain charts that several kinds of result share: lines and steps over time, and bars."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from lifetest_server.presentation.charts import canvas
from lifetest_server.presentation.document import Chart
from lifetest_server.presentation.wording import chance, headed

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_BARS = 15
_LONGEST_NAME = 32


@dataclass(frozen=True)
class Band:
    name: str
    lower: Sequence[float | None]
    upper: Sequence[float | None]


def over_time(
    quantity: str,
    caption: str,
    times: Sequence[float],
    values: Sequence[float | None],
    time_unit: str = "",
    *,
    steps: bool = False,
    band: Band | None = None,
    subtitle: str = "",
) -> Chart:
    """A reliability is drawn in percent. Steps hold each value from its time to the next."""

    def draw(axes: Axes) -> None:
        style = "steps-post" if steps else "default"
        axes.plot(times, _finite(values), color=canvas.BLUE, drawstyle=style, label="Estimate")
        if band:
            edges = (_finite(band.lower), _finite(band.upper))
            axes.fill_between(
                times,
                *edges,
                step="post" if steps else None,
                color=canvas.BLUE,
                alpha=0.14,
                linewidth=0,
                label=band.name,
            )
            canvas.legend_below(axes)
        axes.set(xlabel=headed("Time", time_unit), ylabel=quantity)
        axes.margins(x=0)
        axes.set_ylim(0, 1.02 if quantity == "Reliability" else 1.08 * (axes.dataLim.ymax or 1))
        canvas.few_ticks(axes.xaxis)
        if quantity == "Reliability":
            canvas.percent_ticks(axes.yaxis)

    return Chart(quantity, caption, draw, subtitle=subtitle)


def densities(title: str, caption: str, curves: Mapping[str, Sequence[tuple[float, float]]], unit: str) -> Chart:
    def draw(axes: Axes) -> None:
        for (name, points), colour, dash in zip(curves.items(), canvas.COLOURS, canvas.DASHES, strict=False):
            values, heights = np.reshape(points, (-1, 2)).T
            axes.plot(values, heights, color=colour, linestyle=dash, label=name)
            axes.fill_between(values, heights, color=colour, alpha=0.14, linewidth=0)
        axes.set(xlabel=headed("Load", unit), ylabel="Density", yticks=[], ylim=(0, None))
        canvas.few_ticks(axes.xaxis)
        canvas.legend_below(axes)

    return Chart(title, caption, draw)


def shares(title: str, caption: str, named: Sequence[tuple[str, float]], by_size: bool = True) -> Chart:
    """A bar for each share of a whole. Those that find no room are drawn as one."""
    ordered = sorted(named, key=lambda item: -item[1]) if by_size else list(named)
    shown, rest = (
        (ordered, []) if len(ordered) <= _MOST_BARS else (ordered[: _MOST_BARS - 1], ordered[_MOST_BARS - 1 :])
    )
    shown += [(f"{len(rest):,} others", sum(share for _, share in rest))] * bool(rest)
    names = [name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…" for name, _ in shown]

    def draw(axes: Axes) -> None:
        bars = axes.barh(range(len(shown)), [share for _, share in shown], height=0.62, color=canvas.BLUE)
        axes.bar_label(bars, [chance(share, 3) for _, share in shown], padding=3, fontsize=8.5)
        axes.set_yticks(range(len(shown)), names)
        axes.set(ylim=(len(shown) - 0.4, -0.6), xlim=(0, 1.16 * (max(share for _, share in shown) or 1)))
        axes.grid(False, axis="y")
        canvas.percent_ticks(axes.xaxis)

    return Chart(title, caption, draw, (5.8, 1.0 + 0.26 * len(shown)))


def _finite(values: Sequence[float | None]) -> list[float]:
    return [value if value is not None and np.isfinite(value) else np.nan for value in values]
