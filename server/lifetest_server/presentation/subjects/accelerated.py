"""An accelerated life test."""

from functools import cached_property

import numpy as np

from lifetest.result import wrap
from lifetest.results.accelerated import FitAcceleratedResponse, Stress
from lifetest.v1 import accelerated_pb2
from lifetest_server.basics.errors import NotApplicableError
from lifetest_server.presentation import wording
from lifetest_server.presentation.charts.groups import Extrapolation, Group, grouped_plot
from lifetest_server.presentation.charts.life_stress import life_stress_plot, stress_heading, stress_name, unit_symbol
from lifetest_server.presentation.charts.paper import LINE_POINTS, Paper
from lifetest_server.presentation.document import Callout, Chart, Column, Document, Facts, Notes, Section, Table
from lifetest_server.presentation.inputs import stated_inputs
from lifetest_server.presentation.subjects import life_parts as parts
from lifetest_server.presentation.subjects import plotting
from lifetest_server.presentation.subjects.estimates import estimate_table
from lifetest_server.presentation.subjects.goodness import p_value_exactness
from lifetest_server.presentation.subjects.presenter import Ask, Charts, Tables, unless_undefined
from lifetest_server.presentation.wording import brief, headed, in_full, words

_TESTS = {
    "common_shape": "One shape for all levels",
    "stress_law": "The stress law",
    "lack_of_fit": "The whole model",
}


class Accelerated:
    def __init__(self, request: accelerated_pb2.FitAcceleratedRequest, ask: Ask) -> None:
        self._request, self._ask, self._data = request, ask, request.data
        self._stresses: list[Stress] = wrap(request).stresses
        self._in_use = any(stress.use_value is not None for stress in self._stresses)

    def charts(self) -> Charts:
        return {
            "probability": self._plot,
            "life_stress": lambda: life_stress_plot(self._fit, self._stresses, self._data),
        }

    def tables(self) -> Tables:
        return {
            "estimates": self._estimates,
            "stress_levels": self._levels,
            "fit_tests": self._tests,
            "data": self._rows,
        }

    def document(self) -> Document:
        fit, data = self._fit, self._rows()
        assert fit.sample
        laws = [
            (
                stress_heading(s),
                f"{words(s.law)} law" + ("" if s.use_value is None else f"; {in_full(s.use_value)} in use"),
            )
            for s in self._stresses
        ]
        family = words(fit.distribution)
        summary = f"The {family} distribution with a law for each stress, fitted to {parts.size(fit.sample)}."
        method = ["Estimates are by maximum likelihood.", *fit.assumptions]
        inputs = [parts.sample_facts(fit.sample, self._data), Facts(laws), stated_inputs(self._request.options)]
        sections = [
            Section("", [Callout(summary), Notes(fit.notes)]),
            Section("Inputs", inputs),
            Section("Estimates", [self._estimates(), parts.criteria(fit.log_likelihood, fit.aicc, fit.bic)]),
            Section("", [*unless_undefined(lambda: [self._plot()]), self.charts()["life_stress"]()]),
            Section("Stress levels", [self._levels() if fit.levels else None]),
            Section("Tests of the model", [self._tests()]),
            Section("Method and assumptions", [Notes(method)]),
            Section("Data", [data]),
        ]
        return Document("Accelerated life test", sections, parts.data_fingerprint(data))

    @cached_property
    def _fit(self) -> FitAcceleratedResponse:
        return self._fit_with(list(self._request.options.quantiles or parts.USUAL_QUANTILES * self._in_use))

    def _fit_with(self, quantiles: list[float], lives_only: bool = False) -> FitAcceleratedResponse:
        request = accelerated_pb2.FitAcceleratedRequest()
        request.CopyFrom(self._request)
        request.options.quantiles[:] = quantiles
        if lives_only:
            request.options.ClearField("times")
        fit: FitAcceleratedResponse = self._ask(request)
        return fit

    def _plot(self) -> Chart:
        fit, family = self._fit, self._request.options.distribution
        if not fit.levels:
            raise NotApplicableError("there are too many stress levels to draw each; see life against stress")
        values = np.array([stress.values for stress in self._stresses]).T
        plotted = []
        for level in fit.levels:
            rows = parts.rows_of(self._data, (values == level.values).all(axis=1))
            plotted.append(plotting.plot_points(self._ask, rows, family, [(1, level.model)]).points)
        paper = Paper.around(fit.distribution, [point for points in plotted for point in points])
        groups = [
            Group(
                self._condition(level.values) + " (no failure)" * (not level.failures),
                points,
                plotting.line_of(self._ask, level.model, paper),
            )
            for level, points in zip(fit.levels, plotted, strict=True)
        ]
        caption, beyond = "Each level's failures, with the line that the one model gives it.", None
        caption += plotting.entry_remark(self._data)
        if self._in_use:
            band = self._fit_with(paper.fractions(LINE_POINTS), lives_only=True)
            assert band.bounds
            name = f"In use: {self._condition([stress.use_value or 0 for stress in self._stresses])}"
            beyond = Extrapolation(name, band.quantiles, wording.level(band.bounds))
            caption += f" The band holds for each B-life by itself: {wording.band_method(band.bounds, band.quantiles)}"
        return grouped_plot(paper, groups, self._data.time_unit, caption, beyond)

    def _condition(self, values: list[float]) -> str:
        return ", ".join(
            f"{stress_name(s)} {in_full(value)} {unit_symbol(s) if s.temperature_unit else ''}".rstrip()
            for s, value in zip(self._stresses, values, strict=True)
        )

    def _estimates(self) -> Table:
        fit, unit = self._fit, self._data.time_unit
        assert fit.bounds
        at_use = [
            ("mean", headed("Mean life", unit), fit.mean),
            *parts.named_lives(fit.quantiles, unit),
            *parts.named_by_time("reliability", "Reliability at", fit.reliability, unit),
        ]
        named = [
            *parts.named_parameters(fit.parameters, unit),
            *((name, f"In use: {text}", it) for name, text, it in at_use),
        ]
        return estimate_table(named, wording.bounds_method(fit.bounds))

    def _levels(self) -> Table:
        factors = [level.acceleration_factor for level in self._fit.levels]
        found = {factor.exactness for factor in factors if factor} - {None}
        columns = [
            *(Column(stress_name(stress), stress_heading(stress), in_full) for stress in self._stresses),
            Column("units", "Units"),
            Column("failures", "Failures"),
            *(
                Column(name, heading * self._in_use)
                for name, heading in (
                    ("acceleration_factor", "Acceleration factor"),
                    ("lower", "Lower bound"),
                    ("upper", "Upper bound"),
                )
            ),
            Column("exactness", "The bounds are" * (len(found) > 1), str),
        ]
        rows = []
        for level, factor in zip(self._fit.levels, factors, strict=True):
            rows.append(
                [
                    *level.values,
                    level.units,
                    level.failures,
                    *((factor.value, factor.lower, factor.upper, factor.exactness) if factor else [None] * 4),
                ]
            )
        return Table(columns, rows, wording.exactness_key(found))

    def _tests(self) -> Table:
        tests = [(text, test) for name, text in _TESTS.items() if (test := getattr(self._fit, name))]
        exactness, shared = p_value_exactness([test.exactness for _, test in tests])
        columns = [
            Column("test", "Hypothesis", str),
            Column("statistic", "Statistic", brief),
            Column("degrees_of_freedom", "Degrees of freedom"),
            Column("p_value", "p-value", brief),
            Column("error", "Remark" * any(test.error for _, test in tests), str),
            exactness,
            Column("textbook_p_value", ""),
        ]
        rows = []
        for text, it in tests:
            remark = it.error.message if it.error else ""
            rows.append(
                [text, it.statistic, it.degrees_of_freedom, it.p_value, remark, it.exactness, it.textbook_p_value]
            )
        caption = f"Likelihood-ratio tests. A small p-value speaks against the hypothesis. {shared}"
        return Table(columns, rows, caption.rstrip())

    def _rows(self) -> Table:
        _ = self._fit  # It checks that the columns match.
        return parts.data_table(
            self._data, [(Column(stress_name(s), stress_heading(s), in_full), s.values) for s in self._stresses]
        )
