"""The look that all charts share. A summary needs no chart, so matplotlib loads only when one is drawn."""

from __future__ import annotations

from typing import TYPE_CHECKING

from lifetest_server.basics.prose import as_power_of_ten
from lifetest_server.presentation.wording import number

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis

INK, MUTED, BLUE, GREEN, RED = "#1b2530", "#566270", "#1f4e79", "#1e7a4c", "#b3261e"
# Series differ in dash or marker too, so that they survive a grey printer.
COLOURS = (BLUE, "#c2610c", "#0f8a8a", "#7b4fa3", "#a3314f", "#6b7a1e", "#3d8fe0", "#8a6d5a", "#d36ba8", "#b59a00")
DASHES = ("-", "--", "-.", ":")
MARKERS = "osD^vP<>X"
HALF_PAGE = (4.4, 3.3)


def plain_ticks(axis: Axis) -> None:
    axis.set_major_formatter(_tick)


def percent_ticks(axis: Axis) -> None:
    axis.set_major_formatter(lambda value, _: f"{number(100 * value, 9)}%")


def whole_ticks(axis: Axis) -> None:
    from matplotlib import ticker

    axis.set_major_locator(ticker.MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))


def few_ticks(axis: Axis) -> None:
    """Numbers with thousands separators need more room than matplotlib allows for."""
    from matplotlib import ticker

    axis.set_major_locator(ticker.MaxNLocator(max(3, axis.get_tick_space() * 2 // 3), steps=[1, 2, 2.5, 5, 10]))


def log_scale(axes: Axes, which: str, low: float, high: float) -> None:
    """A logarithmic "x" or "y" axis with plain numbers."""
    from matplotlib import ticker

    axes.set(**{f"{which}scale": "log", f"{which}lim": (low, high)})
    axis: Axis = getattr(axes, f"{which}axis")
    if high < 8 * low:
        few_ticks(axis)
    else:
        crowded = high / low > (3_000 if which == "y" else 1_000 if axis.get_tick_space() > 11 else 100)
        axis.set_major_locator(ticker.LogLocator(subs=(1,) if crowded else (1, 2, 5)))
    plain_ticks(axis)
    axis.set_minor_formatter(ticker.NullFormatter())
    axis.grid(which="minor", color="#eef1f4")


def legend_below(axes: Axes, columns: int = 4) -> None:
    axes.figure.legend(
        *axes.get_legend_handles_labels(), loc="outside lower center", ncols=columns, frameon=False, columnspacing=1.4
    )


def _tick(value: float, _: object) -> str:
    large = abs(value) >= 1e8
    return as_power_of_ten(f"{value:.7e}" if large else number(value, 8)).replace(" ", "").removeprefix("1×")
