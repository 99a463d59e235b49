"""Several samples on one sheet of probability paper: groups, stress levels or failure modes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import cycle
from typing import TYPE_CHECKING

from lifetest.results.common import Estimate
from lifetest.results.empirical import PlotPoint
from lifetest_server.presentation.charts import canvas
from lifetest_server.presentation.charts.paper import LINE_POINTS, Paper
from lifetest_server.presentation.charts.probability import INCHES, title_of
from lifetest_server.presentation.document import Chart

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LEGEND_LETTERS = 76
_LEGEND_ROW_INCHES = 0.19


@dataclass(frozen=True)
class Group:
    name: str
    points: Sequence[PlotPoint]
    # Its B-lives at the paper's `fractions(LINE_POINTS)`; empty when it has no fit.
    line: Sequence[float]
    # The same with bounds, where a band is wanted.
    band: Sequence[Estimate] = ()


@dataclass(frozen=True)
class Extrapolation:
    """A condition with no data of its own, whose B-lives have bounds."""

    name: str
    lives: Sequence[Estimate]
    level: str


def grouped_plot(
    paper: Paper,
    groups: Sequence[Group],
    time_unit: str,
    caption: str,
    subtitle: str,
    beyond: Extrapolation | None = None,
) -> Chart:
    names = [group.name for group in groups] + ([beyond.name, beyond.level] if beyond else [])
    columns = min(4, max(1, _LEGEND_LETTERS // (7 + max(map(len, names)))))

    def draw(axes: Axes) -> None:
        lives = [life.value for life in beyond.lives] if beyond else []
        lines = [time for group in groups for time in group.line]
        paper.rule(axes, [point for group in groups for point in group.points], lines, time_unit, lives)
        for group, colour, marker in zip(groups, cycle(canvas.COLOURS), cycle(canvas.MARKERS)):
            paper.points(axes, group.points, color=colour, marker=marker)
            if group.line:
                paper.line(axes, group.line, paper.fractions(LINE_POINTS), color=colour, linewidth=1.2)
            paper.band(axes, group.band, "", colour)
            # matplotlib leaves a name that starts with an underscore out of the legend.
            axes.plot([], [], color=colour, marker=marker, markersize=4.5, linewidth=1.2, label=f" {group.name}")
        if beyond:
            fractions = [life.probability or 0 for life in beyond.lives]
            paper.line(axes, lives, fractions, color=canvas.INK, label=f" {beyond.name}")
            paper.band(axes, beyond.lives, f" {beyond.level}", canvas.INK)
        canvas.legend_below(axes, columns)

    height = INCHES[1] + _LEGEND_ROW_INCHES * ((len(names) - 1) // columns)
    return Chart(title_of(paper), caption, draw, (INCHES[0], height), subtitle=subtitle)
