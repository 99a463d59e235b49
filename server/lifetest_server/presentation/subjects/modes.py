"""Competing failure modes."""

import math
from collections.abc import Iterator
from functools import cached_property

from lifetest.result import wrap
from lifetest.results.common import LifeModel
from lifetest.results.field import FitModesResponse, ModeFit
from lifetest.results.fitting import FitResponse
from lifetest.v1 import field_pb2, life_data_pb2
from lifetest_server.basics.prose import counted
from lifetest_server.presentation.charts.groups import Group, grouped_plot
from lifetest_server.presentation.charts.paper import Paper
from lifetest_server.presentation.document import Chart, Column, Notes, Section, Summary, Table
from lifetest_server.presentation.subjects import life_parts as parts
from lifetest_server.presentation.subjects import plotting
from lifetest_server.presentation.subjects.estimates import Confidence, Named, estimate_table
from lifetest_server.presentation.subjects.presenter import Charts, Tables
from lifetest_server.presentation.subjects.sample import OfSample
from lifetest_server.presentation.wording import bounds_method, parameters_of

_MOST_FIGURES = 3
_METHOD = "Each mode is fitted by maximum likelihood, with failures by the other modes as suspensions."


class Modes(OfSample):
    kind = "Competing failure modes"

    @property
    def _family(self) -> str:
        return str(wrap(self.request.options).distribution or "weibull")

    @cached_property
    def answer(self) -> FitModesResponse:
        request = field_pb2.FitModesRequest()
        request.CopyFrom(self.request)
        request.options.quantiles[:] = self.request.options.quantiles or [0.1]
        fits: FitModesResponse = self.ask(request)
        return fits

    def summary(self) -> Summary:
        found, confidence, unit = self.answer, Confidence.of(wrap(self.request.options)), self.unit
        fitted = [(it.mode, it.fit) for it in found.modes if it.fit]
        asked = bool(self.request.options.quantiles)
        leads = [(mode, parts.lead_estimate(fit.quantiles, fit.reliability, unit, asked)) for mode, fit in fitted]
        leads.sort(key=lambda item: item[1].estimate.value)
        headline = f"Of the {counted(len(found.modes), 'failure mode')}, {len(fitted)} can be fitted."
        figures = [confidence.figure(f"{mode}: {it.name}", it.estimate, it.unit) for mode, it in leads[:_MOST_FIGURES]]
        if found.quantiles:
            whole = parts.lead_estimate(found.quantiles, found.reliability, unit, asked)
            worst = f" By itself, “{leads[0][0]}” gives the lowest." * (len(leads) > 1)
            headline = f"{whole.sentence(confidence)} under all modes together.{worst}"
            figures.insert(0, confidence.figure(f"All modes: {whole.name}", whole.estimate, whole.unit))
        unfitted = [f"{it.mode}: {it.error.message}" for it in found.modes if it.error]
        return Summary(
            headline,
            figures,
            [self._all_estimates()],
            [*found.notes, *unfitted, *(line for mode, fit in fitted for line in self._caveats(mode, fit))],
            found.assumptions,
            rounding_step=parts.assumed_step(*(fit.sample for _, fit in fitted)),
        )

    def charts(self) -> Charts:
        return {"probability": self._plot}

    def tables(self) -> Tables:
        return {"estimates": self._all_estimates, "data": self.data_table}

    def details(self) -> list[Section]:
        methods = [
            ("All modes", self.answer.bounds),
            *((it.mode, it.fit and it.fit.bounds) for it in self.answer.modes),
        ]
        said = [_METHOD, *(f"{name}: {bounds_method(bounds)}" for name, bounds in methods if bounds)]
        return [Section("Method", [Notes(said)]), *super().details()]

    def _together(self) -> Iterator[Named]:
        yield from parts.named_lives(self.answer.quantiles, self.unit)
        yield from parts.named_by_time("reliability", "Reliability at", self.answer.reliability, self.unit)

    def _all_estimates(self) -> Table:
        groups = [
            ("All modes", self._together()),
            *((m.mode, parts.named_estimates(m.fit)) for m in self.answer.modes if m.fit),
        ]
        named = ((name, f"{mode}: {text}", it) for mode, own in groups for name, text, it in own)
        return estimate_table(named, Confidence.of(wrap(self.request.options)), family=self._family)

    def _plot(self) -> Chart:
        modes, family = self.answer.modes, self.request.options.distribution
        models = [mode.fit.model if mode.fit else None for mode in modes]
        plotted = [
            plotting.plot_points(self.ask, self._alone(mode.mode), family, [(1, model)]).points
            for mode, model in zip(modes, models, strict=True)
        ]
        paper = Paper.around(self._family, [point for points in plotted for point in points])
        groups = [
            Group(self._legend(mode, model), points, plotting.line_of(self.ask, model, paper))
            for mode, model, points in zip(modes, models, plotted, strict=True)
        ]
        caption = "Each mode as if it alone acted: failures by the others count as suspensions."
        caption += plotting.entry_remark(self.request.data)
        return grouped_plot(paper, groups, self.unit, caption, f"{parts.tally_of(self.request.data)}.")

    def _legend(self, mode: ModeFit, model: LifeModel | None) -> str:
        fitted = parameters_of(model, self.unit) if model else "no fit"
        return f"{mode.mode}: {fitted}; {counted(mode.failures, 'failure')}"

    def _alone(self, mode: str) -> life_data_pb2.LifeData:
        alone = life_data_pb2.LifeData()
        alone.CopyFrom(self.request.data)
        alone.ClearField("stopping")
        rows = zip(self.request.data.upper, self.request.modes, strict=True)
        alone.upper[:] = [time if own.strip() == mode else math.inf for time, own in rows]
        return alone

    def data_table(self) -> Table:
        return parts.data_table(self.request.data, [(Column("mode", "Mode", str), self.request.modes)])

    def _caveats(self, mode: str, fit: FitResponse) -> list[str]:
        """Its notes, and of its assumptions only those that are its own, such as the check of a known shape."""
        shared = [*self.answer.assumptions, *fit.notes]
        own = [claim for claim in fit.assumptions if not any(other.endswith(claim) for other in shared)]
        return [f"{mode}: {line}" for line in (*fit.notes, *own) if line not in self.answer.notes]
