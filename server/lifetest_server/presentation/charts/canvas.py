"""The look that all charts share, and their way into a file."""

import io
import threading
import warnings
from typing import Any

from matplotlib import style, ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.text import Text

from lifetest_server.presentation.document import Chart
from lifetest_server.presentation.wording import number

INK, MUTED, BLUE, GREEN, RED = "#1b2530", "#566270", "#1f4e79", "#1e7a4c", "#b3261e"
# Series differ in dash or marker too, so that they survive a grey printer.
COLOURS = (BLUE, "#c2610c", "#0f8a8a", "#7b4fa3", "#a3314f", "#6b7a1e", "#3d8fe0", "#8a6d5a", "#d36ba8", "#b59a00")
DASHES = ("-", "--", "-.", ":")
MARKERS = "osD^vP<>X"
HALF_PAGE = (4.4, 3.3)
MEDIA_TYPES = {"svg": "image/svg+xml", "png": "image/png", "pdf": "application/pdf"}

_LONGEST_TEXT = 110
_DPI, _MOST_DOTS = 200, 4_000
_STYLE: dict[str, Any] = {
    "text.parse_math": False,
    "font.size": 9,
    "font.sans-serif": ["DejaVu Sans", "Segoe UI", "Helvetica", "Arial"],
    **dict.fromkeys(("text.color", "axes.labelcolor"), INK),
    **dict.fromkeys(("axes.edgecolor", "xtick.color", "ytick.color"), MUTED),
    "axes.titlesize": 10,
    "axes.titleweight": "bold",
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#dfe4ea",
    "grid.linewidth": 0.6,
    "lines.linewidth": 1.6,
    "legend.fontsize": 8.5,
    "legend.edgecolor": "none",
    "legend.framealpha": 0.85,
    # With a fixed salt and no date, the same request gives the same bytes.
    "svg.fonttype": "none",
    "svg.hashsalt": "lifetest",
    "pdf.fonttype": 42,
}
_UNDATED: dict[str, dict[str, Any]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}, "png": {}}
# matplotlib's settings are global, and `local()` may be used from several threads.
_drawing = threading.RLock()


def rendered(chart: Chart, image_format: str) -> bytes:
    with _drawing, style.context(["default", _STYLE]), warnings.catch_warnings():
        # A letter that the font lacks, or a label too long to fit, spoils only itself.
        warnings.simplefilter("ignore", UserWarning)
        figure = Figure(chart.inches, layout="constrained")
        panels = [figure.add_subplot(chart.panels, 1, place + 1) for place in range(chart.panels)]
        panels[0].set_title(chart.title)
        for axes in panels:
            plain_ticks(axes.xaxis)
            plain_ticks(axes.yaxis)
        chart.draw(*panels)
        for text in figure.findobj(Text):
            text.set_text(_printable(text.get_text()))
        content = io.BytesIO()
        dpi = min(_DPI, _MOST_DOTS / max(chart.inches))
        figure.savefig(content, format=image_format, dpi=dpi, metadata=_UNDATED[image_format])
    return content.getvalue()


def plain_ticks(axis: Axis) -> None:
    axis.set_major_formatter(_tick)


def percent_ticks(axis: Axis) -> None:
    axis.set_major_formatter(lambda value, _: f"{number(100 * value, 9)}%")


def whole_ticks(axis: Axis) -> None:
    axis.set_major_locator(ticker.MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))


def few_ticks(axis: Axis) -> None:
    """Numbers with thousands separators need more room than matplotlib allows for."""
    axis.set_major_locator(ticker.MaxNLocator(max(3, axis.get_tick_space() * 2 // 3), steps=[1, 2, 2.5, 5, 10]))


def log_scale(axes: Axes, which: str, low: float, high: float) -> None:
    """A logarithmic "x" or "y" axis with plain numbers."""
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
    return f"{value:.8g}".replace("e+0", "e").replace("e+", "e") if abs(value) >= 1e8 else number(value, 8)


def _printable(text: str) -> str:
    """XML has no way to write a control character."""
    shown = "".join(char if char.isprintable() or char == "\n" else " " for char in text)
    return shown if len(shown) <= _LONGEST_TEXT else shown[: _LONGEST_TEXT - 1] + "…"
