"""Competing failure modes."""

import math
from collections.abc import Iterator

from lifetest.result import wrap
from lifetest.results.field import FitModesResponse
from lifetest.results.fitting import FitResponse
from lifetest.v1 import field_pb2, life_data_pb2
from lifetest_server.basics.prose import counted
from lifetest_server.presentation.charts.groups import Group, grouped_plot
from lifetest_server.presentation.charts.paper import Paper
from lifetest_server.presentation.document import Callout, Chart, Column, Document, Notes, Section, Table
from lifetest_server.presentation.inputs import stated_inputs
from lifetest_server.presentation.studies import life_parts as parts
from lifetest_server.presentation.studies.estimates import Named, estimate_table
from lifetest_server.presentation.studies.study import Ask, Charts, Tables
from lifetest_server.presentation.wording import bounds_method, words

_METHOD = [
    "The modes act independently, and a unit fails by whichever comes first. The data can't test that assumption.",
    "Each mode is fitted by maximum likelihood, with failures by the other modes as suspensions.",
    parts.INDEPENDENCE,
]


class Modes:
    def __init__(self, request: field_pb2.FitModesRequest, ask: Ask) -> None:
        self._request, self._ask, self._unit = request, ask, request.data.time_unit
        self._fits: FitModesResponse = ask(request)
        self._family = wrap(request.options).distribution or "weibull"

    def charts(self) -> Charts:
        return {"probability": self._plot}

    def tables(self) -> Tables:
        return {"estimates": self._all_estimates, "data": self._rows}

    def document(self) -> Document:
        modes, data, together = self._fits.modes, self._rows(), list(self._together())
        summary = f"The {words(self._family)} distribution, fitted to {counted(len(modes), 'failure mode')}."
        caption = "B-lives have no bounds. Those of the reliability are Wald's, and approximate."
        sections = [
            Section("", [Callout(summary), Notes(self._fits.notes)]),
            Section("Inputs", [stated_inputs(self._request.options)]),
            Section("", [self._plot()]),
            Section("All modes together", [estimate_table(together, caption) if together else None]),
            *(
                Section(
                    f"{mode.mode}: {counted(mode.failures, 'failure')}",
                    _about(mode.fit) if mode.fit else [mode.error.message if mode.error else None],
                )
                for mode in modes
            ),
            Section("Method and assumptions", [Notes(_METHOD)]),
            Section("Data", [data]),
        ]
        return Document("Competing failure modes", sections, parts.data_fingerprint(data))

    def _together(self) -> Iterator[Named]:
        yield from parts.named_lives(self._fits.quantiles, self._unit)
        yield from parts.named_by_time("reliability", "Reliability at", self._fits.reliability, self._unit)

    def _all_estimates(self) -> Table:
        groups = [
            ("All modes", self._together()),
            *((m.mode, parts.named_estimates(m.fit)) for m in self._fits.modes if m.fit),
        ]
        return estimate_table((name, f"{mode}: {text}", it) for mode, named in groups for name, text, it in named)

    def _plot(self) -> Chart:
        modes = self._fits.modes
        plotted = [
            parts.plot_points(self._ask, self._alone(mode.mode), self._request.options.distribution).points
            for mode in modes
        ]
        paper = Paper.around(self._family, [point for points in plotted for point in points])
        groups = [
            Group(mode.mode, points, parts.line_of(self._ask, mode.fit.model if mode.fit else None, paper))
            for mode, points in zip(modes, plotted, strict=True)
        ]
        return grouped_plot(
            paper, groups, self._unit, "Each mode as if it alone acted: failures by the others count as suspensions."
        )

    def _alone(self, mode: str) -> life_data_pb2.LifeData:
        data = self._request.data
        upper = [
            time if own.strip() == mode else math.inf for time, own in zip(data.upper, self._request.modes, strict=True)
        ]
        return life_data_pb2.LifeData(lower=data.lower, upper=upper, count=data.count, entry=data.entry)

    def _rows(self) -> Table:
        return parts.data_table(self._request.data, [(Column("mode", "Mode", str), self._request.modes)])


def _about(fit: FitResponse) -> list[Table | Notes]:
    return [
        estimate_table(parts.named_estimates(fit), bounds_method(fit.bounds) if fit.bounds else ""),
        Notes(fit.notes),
    ]
