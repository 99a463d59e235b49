"""A chart's way into a file. Only this module loads matplotlib's figures, which is slow."""

import io
import textwrap
import threading
import warnings
from typing import Any

from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text

from lifetest_server.presentation.charts.canvas import INK, MUTED, plain_ticks
from lifetest_server.presentation.document import Chart

MEDIA_TYPES = {"svg": "image/svg+xml", "png": "image/png", "pdf": "application/pdf"}

_LETTERS_PER_INCH = 14.5
_SUBTITLE_POINTS = 8.5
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
        _head(panels[0], chart)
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


def _head(axes: Axes, chart: Chart) -> None:
    width = int(_LETTERS_PER_INCH * (chart.inches[0] - 0.6))
    lines = textwrap.wrap(chart.subtitle, width, max_lines=4, placeholder=" …")
    title = textwrap.fill(chart.title, width * 3 // 4, max_lines=2, placeholder=" …")
    axes.set_title(title, pad=6 + 1.25 * _SUBTITLE_POINTS * len(lines))
    if lines:
        place: dict[str, Any] = {"xycoords": "axes fraction", "textcoords": "offset points", "va": "bottom"}
        axes.annotate("\n".join(lines), (0, 1), (0, 4), color=MUTED, fontsize=_SUBTITLE_POINTS, **place)


def _printable(text: str) -> str:
    """XML has no way to write a control character."""
    lines = ("".join(char if char.isprintable() else " " for char in line) for line in text.split("\n"))
    return "\n".join(line if len(line) <= _LONGEST_TEXT else line[: _LONGEST_TEXT - 1] + "…" for line in lines)
