"""Several fits on one sheet of probability paper, and their data in one table."""

from collections.abc import Sequence

from lifetest.result import wrap
from lifetest.v1 import life_data_pb2
from lifetest_server.presentation.charts.groups import Group, grouped_plot
from lifetest_server.presentation.charts.paper import Paper
from lifetest_server.presentation.document import Chart, Column, Table
from lifetest_server.presentation.subjects import life_parts as parts
from lifetest_server.presentation.subjects import plotting
from lifetest_server.presentation.subjects.analysis import Analysis
from lifetest_server.presentation.subjects.estimates import Confidence
from lifetest_server.presentation.subjects.presenter import UNDEFINED
from lifetest_server.presentation.wording import described, label, parameters_of

# More bands than this hide each other.
_MOST_BANDS = 3
_LONGEST_NAME = 24


def of_fits(names: Sequence[str], fits: Sequence[Analysis]) -> Chart:
    """On the paper of the first. A fit of another family is then a curve."""
    first, unit = fits[0], fits[0].request.data.time_unit
    paper = Paper.around(first.family, [point for fit in fits for point in fit.points.points])
    alike, banded = all(fit.family == first.family for fit in fits), len(fits) <= _MOST_BANDS
    groups = [_group(name, fit, paper, alike, banded) for name, fit in zip(names, fits, strict=True)]
    subtitle, caption = "", "Each sample's failures, with its own fitted line."
    if any(group.band for group in groups):
        subtitle = f"Shaded: {Confidence.of(wrap(first.request.options))}."
        caption += " A band holds for each B-life by itself. Bands may overlap though the lives differ."
    return grouped_plot(paper, groups, unit, caption + plotting.entry_remark(first.request.data), subtitle)


def _group(name: str, fit: Analysis, paper: Paper, alike: bool, banded: bool) -> Group:
    data = fit.request.data
    name = name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…"
    try:
        along = fit.along(paper)
    except UNDEFINED:
        along = None
    if along is None or along.model is None:
        return Group(f"{name}: no fit; {parts.tally_of(data)}", fit.points.points, [])
    fitted = (parameters_of if alike or name == label(fit.family) else described)(along.model, data.time_unit)
    line, band = [life.value for life in along.quantiles], along.quantiles * banded
    return Group(f"{name}: {fitted}; {parts.tally_of(data)}", fit.points.points, line, band)


def joint_data(names: Sequence[str], samples: Sequence[life_data_pb2.LifeData]) -> Table:
    whole, labels = life_data_pb2.LifeData(time_unit=samples[0].time_unit), []
    for name, data in zip(names, samples, strict=True):
        rows = len(data.lower)
        labels += [name] * rows
        for column, absent in (("lower", 0), ("upper", 0), ("count", 1), ("entry", 0), ("time_errors", 0)):
            if any(getattr(other, column) for other in samples):
                getattr(whole, column).extend(getattr(data, column) or [absent] * rows)
    return parts.data_table(whole, [(Column("group", "Group", str), labels)])
