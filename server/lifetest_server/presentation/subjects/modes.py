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
from lifetest_server.presentation.subjects import life_parts as parts
from lifetest_server.presentation.subjects import plotting
from lifetest_server.presentation.subjects.estimates import Named, estimate_table
from lifetest_server.presentation.subjects.presenter import Ask, Charts, Tables
from lifetest_server.presentation.wording import bounds_method, words

_METHOD = "Each mode is fitted by maximum likelihood, with failures by the other modes as suspensions."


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
        caption = bounds_method(self._fits.bounds) if self._fits.bounds else ""
        sections = [
            Section("", [Callout(summary), Notes(self._fits.notes)]),
            Section("Inputs", [parts.observation_facts(self._request.data), stated_inputs(self._request.options)]),
            Section("", [self._plot()]),
            Section("All modes together", [estimate_table(together, caption) if together else None]),
            *(
                Section(
                    f"{mode.mode}: {counted(mode.failures, 'failure')}",
                    self._about(mode.fit) if mode.fit else [mode.error.message if mode.error else None],
                )
                for mode in modes
            ),
            Section("Method and assumptions", [Notes([_METHOD, *self._fits.assumptions])]),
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
        modes, family = self._fits.modes, self._request.options.distribution
        models = [mode.fit.model if mode.fit else None for mode in modes]
        plotted = [
            plotting.plot_points(self._ask, self._alone(mode.mode), family, [(1, model)]).points
            for mode, model in zip(modes, models, strict=True)
        ]
        paper = Paper.around(self._family, [point for points in plotted for point in points])
        groups = [
            Group(mode.mode, points, plotting.line_of(self._ask, model, paper))
            for mode, model, points in zip(modes, models, plotted, strict=True)
        ]
        caption = "Each mode as if it alone acted: failures by the others count as suspensions."
        return grouped_plot(paper, groups, self._unit, caption + plotting.entry_remark(self._request.data))

    def _alone(self, mode: str) -> life_data_pb2.LifeData:
        alone = life_data_pb2.LifeData()
        alone.CopyFrom(self._request.data)
        alone.ClearField("stopping")
        rows = zip(self._request.data.upper, self._request.modes, strict=True)
        alone.upper[:] = [time if own.strip() == mode else math.inf for time, own in rows]
        return alone

    def _rows(self) -> Table:
        return parts.data_table(self._request.data, [(Column("mode", "Mode", str), self._request.modes)])

    def _about(self, fit: FitResponse) -> list[Table | Notes]:
        """Of its assumptions, only those that are its own, such as the check of a known shape."""
        shared = [*self._fits.assumptions, *fit.notes]
        own = [claim for claim in fit.assumptions if not any(other.endswith(claim) for other in shared)]
        return [
            estimate_table(parts.named_estimates(fit), bounds_method(fit.bounds) if fit.bounds else ""),
            Notes([*fit.notes, *own]),
        ]
