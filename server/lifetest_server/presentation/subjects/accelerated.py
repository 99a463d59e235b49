"""An accelerated life test."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from lifetest.results.accelerated import FitAcceleratedResponse, Stress
from lifetest.v1 import accelerated_pb2
from lifetest_server.basics.errors import NotApplicableError
from lifetest_server.basics.prose import listed
from lifetest_server.presentation import wording
from lifetest_server.presentation.charts.groups import Extrapolation, Group, grouped_plot
from lifetest_server.presentation.charts.life_stress import life_stress_plot, stress_heading, stress_name, unit_symbol
from lifetest_server.presentation.charts.paper import LINE_POINTS, Paper
from lifetest_server.presentation.charts.profiles import profile_plot
from lifetest_server.presentation.document import Chart, Column, Facts, Fingerprint, Section, Summary, Table
from lifetest_server.presentation.inputs import stated_inputs, stated_table
from lifetest_server.presentation.subjects import life_parts as parts
from lifetest_server.presentation.subjects import plotting
from lifetest_server.presentation.subjects.estimates import Confidence, estimate_table
from lifetest_server.presentation.subjects.factors import factor_figure, factor_sentence, factor_table
from lifetest_server.presentation.subjects.goodness import chi_square_table
from lifetest_server.presentation.subjects.presenter import Ask, Charts, Presenter, Tables
from lifetest_server.presentation.wording import headed, in_full, label, words

_CONSTANTS = ("activation_energy", "exponent", "coefficient", "slope")
_TESTS = {
    "common_shape": "One shape for all levels",
    "stress_law": "The stress law",
    "lack_of_fit": "The whole model",
}
_STEP_HEADINGS = {"value": "Stress", "start_value": "Ramp from", "stress": "Of the stress"}
_NAME_AND_UNIT = re.compile(r"(.+?) ?[(\[]([^()\[\]]{1,8})[)\]]")


def _at_value(stress: Stress, value: float) -> str:
    """A unit that ends the name follows the value, as in "Voltage 5 V"."""
    name, unit = stress_name(stress), unit_symbol(stress) if stress.temperature_unit else ""
    if not unit and (found := _NAME_AND_UNIT.fullmatch(name)):
        name, unit = found.groups()
    return f"{name} {wording.number(value, 6)} {unit}".rstrip()


class Accelerated(Presenter):
    kind = "Accelerated life test"

    def __init__(self, request: accelerated_pb2.FitAcceleratedRequest, ask: Ask) -> None:
        super().__init__(request, ask)
        self._data, self._stresses = request.data, list[Stress](self.given.stresses)
        self._in_use = not self._stresses or any(stress.use_value is not None for stress in self._stresses)
        if not self._stresses:
            self.kind = "Life by factors"

    def summary(self) -> Summary:
        fit, unit = self._fit, self._data.time_unit
        assert fit.sample and fit.bounds
        confidence = Confidence.of(fit.bounds)
        fitted = f"{wording.a_fit(fit.distribution)} to {parts.size(fit.sample)}"
        constants = [
            (name.replace(".", " "), it)
            for name, it in fit.parameters.items()
            if name.endswith(_CONSTANTS) and "=" not in name
        ]
        figures = [confidence.figure(label(name), it, wording.unit_of(name, unit)) for name, it in constants[:2]]
        figures += [factor_figure(effect, confidence) for effect in fit.factors]
        effects = " ".join(factor_sentence(effect, confidence) for effect in fit.factors[:2])
        if not self._stresses:
            headline = f"{effects} That is by {fitted}, with one shape for all."
        elif self._in_use:
            lead = parts.lead_estimate(fit.quantiles, fit.reliability, unit, bool(self.request.options.quantiles))
            headline = f"{lead.sentence(confidence)} in use at {self._use}, by {fitted}. {effects}".rstrip()
            figures.insert(0, lead.figure(confidence))
        else:
            name, constant = constants[0]
            lead = parts.Lead(words(name), constant, wording.unit_of(name, unit))
            headline = f"{lead.sentence(confidence)}, by {fitted}. Give the use condition for the life there."
            headline = f"{headline} {effects}".rstrip()
        return Summary(
            headline,
            [*figures[:3], confidence.figure("Shape", fit.parameters.get("shape")), parts.failures_figure(fit.sample)],
            [self._ratios(), self._estimates()],
            fit.notes,
            fit.assumptions,
            name="" if self._stresses else "Life by " + listed([effect.name for effect in fit.factors]),
            rounding_step=parts.assumed_step(fit.sample),
        )

    def charts(self) -> Charts:
        charts = {"probability": self._equivalent_plot if self.request.profile else self._plot}
        if self.request.profile:
            charts["stress_profile"] = self._profile_plot
        if self._stresses:
            charts["life_stress"] = lambda: life_stress_plot(self._fit, self._stresses, self._data)
        return charts

    def tables(self) -> Tables:
        return {
            "estimates": self._estimates,
            **({"ratios": self._ratios} if self.request.factors else {}),
            **({"profile": self._steps} if self.request.profile else {"stress_levels": self._levels}),
            "fit_tests": self._tests,
            "data": self._rows,
        }

    def details(self) -> list[Section]:
        fit = self._fit
        assert fit.sample
        laws = [
            (
                stress_heading(s),
                f"{words(s.law)} law" + ("" if s.use_value is None else f"; {in_full(s.use_value)} in use"),
            )
            for s in self._stresses
        ]
        inputs = [parts.sample_facts(fit.sample, self._data), Facts(laws), stated_inputs(self.request.options)]
        criteria = parts.criteria(fit.log_likelihood, fit.aicc, fit.bic)
        return [
            Section("", [self.chart(kind) for kind in list(self.charts())[1:]]),
            Section("Stress profile", [self._steps()]),
            Section("Stress levels" if self._stresses else "Kinds of unit", [self._levels()]),
            Section("Tests of the model", [self._tests()]),
            Section("Method", ["Estimates are by maximum likelihood.", criteria]),
            Section("Inputs", inputs),
            Section("Data", [self._rows()]),
        ]

    def fingerprint(self) -> Fingerprint:
        if self.request.profile:
            return super().fingerprint()
        return parts.data_fingerprint(self._rows())

    @property
    def _use(self) -> str:
        levels = [
            it.use_value or effect.levels[0].name
            for it, effect in zip(self.request.factors, self._fit.factors, strict=True)
        ]
        return self._condition([stress.use_value or 0 for stress in self._stresses], levels)

    def _ratios(self) -> Table:
        return factor_table(self._fit, Confidence.of(self._fit.bounds), self._data.time_unit)

    def _steps(self) -> Table:
        table = stated_table(self.request.profile)
        headings = {"end": headed("Until", self._data.time_unit), **_STEP_HEADINGS}
        return replace(table, columns=[replace(it, heading=headings.get(it.name, it.heading)) for it in table.columns])

    def _profile_plot(self) -> Chart:
        _ = self._fit  # It checks the steps.
        return profile_plot(self.given)

    def _equivalent_plot(self) -> Chart:
        fit, equivalent = self._fit, self._fit.equivalent
        assert equivalent and equivalent.data
        drawn = [(1, equivalent.model)]
        points = plotting.plot_points(
            self.ask, equivalent.data.to_message(), self.request.options.distribution, drawn
        ).points
        paper, name = (
            Paper.around(fit.distribution, points),
            self._use if self._in_use else self._condition(equivalent.values),
        )
        beyond = self._band(paper)
        group = Group(
            "Failures, at their equivalent ages",
            points,
            [] if beyond else plotting.line_of(self.ask, equivalent.model, paper),
        )
        caption = f"Each failure is drawn at the age that would have used up as much life at {name}, by the fitted law."
        return grouped_plot(
            paper, [group], self._data.time_unit, caption + self._about(beyond), self._subtitle(), beyond
        )

    def _band(self, paper: Paper) -> Extrapolation | None:
        if not (self._in_use and self._stresses):
            return None
        band = self._fit_with(paper.fractions(LINE_POINTS), lives_only=True)
        assert band.bounds
        return Extrapolation(f"In use: {self._use}", band.quantiles, wording.level(band.bounds))

    def _about(self, band: Extrapolation | None) -> str:
        assert self._fit.bounds
        return (
            f" The band holds for each B-life by itself: {wording.band_method(self._fit.bounds, band.lives)}"
            if band
            else ""
        )

    @cached_property
    def _fit(self) -> FitAcceleratedResponse:
        return self._fit_with(list(self.request.options.quantiles or parts.USUAL_QUANTILES * self._in_use))

    def _fit_with(self, quantiles: list[float], lives_only: bool = False) -> FitAcceleratedResponse:
        request = accelerated_pb2.FitAcceleratedRequest()
        request.CopyFrom(self.request)
        request.options.quantiles[:] = quantiles
        if lives_only:
            request.options.ClearField("times")
        fit: FitAcceleratedResponse = self.ask(request)
        return fit

    def _plot(self) -> Chart:
        fit, family = self._fit, self.request.options.distribution
        if not fit.levels:
            raise NotApplicableError("there are too many stress levels to draw each; see life against stress")
        columns = [
            *(it.values for it in self._stresses),
            *([text.strip() for text in it.values] for it in self.request.factors),
        ]
        plotted = []
        for level in fit.levels:
            own = [
                np.array(column) == value
                for column, value in zip(columns, [*level.values, *level.categories], strict=True)
            ]
            rows = parts.rows_of(self._data, np.all(own, axis=0))
            plotted.append(plotting.plot_points(self.ask, rows, family, [(1, level.model)]).points)
        paper = Paper.around(fit.distribution, [point for points in plotted for point in points])
        groups = [
            Group(
                self._condition(level.values, level.categories) + " (no failure)" * (not level.failures),
                points,
                plotting.line_of(self.ask, level.model, paper),
            )
            for level, points in zip(fit.levels, plotted, strict=True)
        ]
        caption, beyond = "Each level's failures, with the line that the one model gives it.", self._band(paper)
        caption += plotting.entry_remark(self._data) + self._about(beyond)
        return grouped_plot(paper, groups, self._data.time_unit, caption, self._subtitle(), beyond)

    def _subtitle(self) -> str:
        named = parts.named_parameters({key: it for key, it in self._fit.parameters.items() if "=" not in key}, "")
        values = ", ".join(f"{text[:1].lower()}{text[1:]} {wording.number(it.value)}" for _, text, it in named if it)
        return f"{label(self._fit.distribution)}: {values}. {parts.tally_of(self._data)}."

    def _condition(self, values: Sequence[float], levels: Sequence[str] = ()) -> str:
        stresses = [_at_value(stress, value) for stress, value in zip(self._stresses, values, strict=True)]
        return ", ".join(
            [*stresses, *(f"{it.name} {level}" for it, level in zip(self._fit.factors, levels, strict=False))]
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
            *parts.named_parameters({key: it for key, it in fit.parameters.items() if "=" not in key}, unit),
            *(
                (key, f"Shift for {key.replace('=', ' ', 1)}", it)
                for key, it in sorted(fit.parameters.items())
                if "=" in key
            ),
            *((name, f"{'In use' if self._stresses else self._use}: {text}", it) for name, text, it in at_use),
        ]
        return estimate_table(named, Confidence.of(fit.bounds), wording.bounds_method(fit.bounds), fit.distribution)

    def _levels(self) -> Table:
        factors = [level.acceleration_factor for level in self._fit.levels]
        found = {factor.exactness for factor in factors if factor} - {None}
        columns = [
            *(Column(stress_name(stress), stress_heading(stress), in_full) for stress in self._stresses),
            *(Column(effect.name, effect.name, str) for effect in self._fit.factors),
            Column("units", "Units"),
            Column("failures", "Failures"),
            *(
                Column(name, heading * any(factors))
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
                    *level.categories,
                    level.units,
                    level.failures,
                    *((factor.value, factor.lower, factor.upper, factor.exactness) if factor else [None] * 4),
                ]
            )
        if rows:
            rows += [[*condition, units, 0, *[None] * 4] for condition, units in self._unfailed().items()]
        about = Confidence.of(self._fit.bounds).about(self._fit.distribution)
        return Table(columns, rows, wording.exactness_key(found), about=about)

    def _unfailed(self) -> Counter[tuple[object, ...]]:
        """The units at each condition that the fit leaves out, because a factor's level has no failure."""
        barren = [{level.name for level in effect.levels if not level.failures} for effect in self._fit.factors]
        units = Counter[tuple[object, ...]]()
        for row in range(len(self._data.lower)) if any(barren) else ():
            levels = [factor.values[row].strip() for factor in self.request.factors]
            if any(level in own for level, own in zip(levels, barren, strict=True)):
                condition = (*(stress.values[row] for stress in self._stresses), *levels)
                units[condition] += int(self._data.count[row]) if self._data.count else 1
        return units

    def _tests(self) -> Table:
        tests = [(text, test) for name, text in _TESTS.items() if (test := getattr(self._fit, name))]
        if not self._stresses:
            tests = [tests[0], *[("Each factor has one effect throughout", tests[1][1])] * (len(self._fit.factors) > 1)]
        elif self.request.profile:
            return chi_square_table(tests[-1:], "Anderson–Darling test.", self._fit.distribution)
        tests += [(f"{effect.name} has no effect", effect.test) for effect in self._fit.factors]
        return chi_square_table(tests, "Likelihood-ratio tests.", self._fit.distribution)

    def _rows(self) -> Table:
        _ = self._fit  # It checks that the columns match.
        beside: list[tuple[Column, Sequence[object]]] = [
            *((Column(stress_name(s), stress_heading(s), in_full), s.values) for s in self._stresses),
            *((Column(it.name or "factor", it.name or "Factor", str), it.values) for it in self.request.factors),
            (Column("profile", "Profile", str), self.request.unit_profiles),
        ]
        return parts.data_table(self._data, [(column, cells) for column, cells in beside if cells])
