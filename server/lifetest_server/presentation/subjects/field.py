"""Field data: a model beyond one plain distribution, and a forecast of failures."""

import numpy as np

from lifetest.result import wrap
from lifetest.results.field import FitFieldModelResponse, ForecastFailuresResponse
from lifetest.v1 import field_pb2
from lifetest_server.presentation import wording
from lifetest_server.presentation.charts.paper import Paper
from lifetest_server.presentation.charts.probability import curved_plot
from lifetest_server.presentation.document import Callout, Chart, Document, Facts, Notes, Section, Table
from lifetest_server.presentation.inputs import stated_inputs
from lifetest_server.presentation.subjects import life_parts as parts
from lifetest_server.presentation.subjects import plotting
from lifetest_server.presentation.subjects.estimates import estimate_table
from lifetest_server.presentation.subjects.goodness import fit_test_table
from lifetest_server.presentation.subjects.presenter import Ask, Charts, Tables, unless_undefined
from lifetest_server.presentation.wording import chance, in_full, label, number, with_unit, words

_CURVE_POINTS = 120
# Each bound of the band is simulated.
_BAND_POINTS = 10
_MODELS = {
    "threshold": "with an age before which nothing fails",
    "defective": "for a defective fraction of the units, the rest never failing",
    "mixture": "for each of two subpopulations",
}


class FieldFit:
    def __init__(self, request: field_pb2.FitFieldModelRequest, ask: Ask) -> None:
        self._request, self._ask, self._data = request, ask, request.data
        self._family, self._model = wrap(request).distribution or "weibull", wrap(request).field_model

    def charts(self) -> Charts:
        return {"probability": self._plot}

    def tables(self) -> Tables:
        return {
            "estimates": lambda: self._estimates(self._fit(test_fit=False)),
            "fit_tests": lambda: fit_test_table(self._fit(test_fit=True).tests),
            "data": lambda: parts.data_table(self._data),
        }

    def document(self) -> Document:
        fit, data = self._fit(self._request.test_fit), parts.data_table(self._data)
        assert fit.sample
        summary = f"The {words(self._family)} distribution {_MODELS[self._model]}, fitted to {parts.size(fit.sample)}."
        doubts = ["The search ended at a limit of its range."] * fit.on_boundary
        doubts += ["The likelihood is too flat to settle the parameters."] * fit.flat
        warning = Callout(" ".join(doubts), "warning", "These estimates are not settled") if doubts else None
        plain = Facts([(f"BIC, plain {words(self._family)}", with_unit(fit.plain_bic, "", 6))])
        method = [
            "Estimates come from a bounded search of the likelihood. B-lives and reliability are of all units.",
            *fit.assumptions,
        ]
        sections = [
            Section("", [warning, Callout(summary), Notes(fit.notes)]),
            Section("Inputs", [parts.sample_facts(fit.sample, self._data), stated_inputs(self._request, "data")]),
            Section("Estimates", [self._estimates(fit), parts.criteria(fit.log_likelihood, fit.aicc, fit.bic), plain]),
            Section("", unless_undefined(lambda: [self._plot()])),
            Section("Fit tests", [fit_test_table(fit.tests) if fit.tests else None]),
            Section("Method and assumptions", [Notes(method)]),
            Section("Data", [data]),
        ]
        return Document("Field data analysis", sections, parts.data_fingerprint(data))

    def _fit(self, test_fit: bool, times: list[float] | None = None) -> FitFieldModelResponse:
        """As asked, or else only the reliability at these times."""
        request = field_pb2.FitFieldModelRequest()
        request.CopyFrom(self._request)
        request.test_fit = test_fit
        if times:
            request.times[:], request.quantiles[:] = times, []
        fit: FitFieldModelResponse = self._ask(request)
        return fit

    def _estimates(self, fit: FitFieldModelResponse) -> Table:
        unit = self._data.time_unit
        named = [
            *parts.named_parameters(fit.parameters, unit),
            *parts.named_lives(fit.quantiles, unit),
            *parts.named_by_time("reliability", "Reliability at", fit.reliability, unit),
        ]
        return estimate_table(named, wording.bounds_method(fit.bounds) if fit.bounds else "")

    def _plot(self) -> Chart:
        times, band_times = self._times(_CURVE_POINTS), self._times(_BAND_POINTS)
        fit = self._fit(test_fit=False, times=band_times)
        # The line comes from the subpopulations, as a fit would bound each of its points.
        population = [(part.fraction, part.model) for part in fit.subpopulations]
        line = dict(zip(times, plotting.failed_by(self._ask, population, times), strict=True))
        plotted = plotting.plot_points(self._ask, self._data, self._request.distribution, population)
        paper, name = Paper.around(self._family, plotted.points), f"{label(self._model)} model"
        return curved_plot(paper, plotted, line, fit.reliability, fit.bounds, name, self._data.time_unit)

    def _times(self, count: int) -> list[float]:
        seen = [time for time in (*self._data.lower, *self._data.upper) if 0 < time < np.inf]
        first, last = min(seen, default=1.0), max(seen, default=1.0)
        logarithmic = Paper.around(self._family, []).family.log_time
        times = (
            np.geomspace(first / 1.5, last * 1.5, count) if logarithmic else np.linspace(0.8 * first, 1.1 * last, count)
        )
        return [float(time) for time in times]


class Forecast:
    def __init__(self, request: field_pb2.ForecastFailuresRequest, ask: Ask) -> None:
        self._request = request
        self._forecast: ForecastFailuresResponse = ask(request)

    def charts(self) -> Charts:
        return {}

    def tables(self) -> Tables:
        return {"estimates": self._estimates, "data": lambda: parts.data_table(self._request.data)}

    def document(self) -> Document:
        forecast, data = self._forecast, parts.data_table(self._request.data)
        assert forecast.model
        facts = [
            ("Units at risk", in_full(forecast.survivors)),
            ("Estimated coverage of the interval", chance(forecast.coverage)),
            *(
                (f"{label(forecast.model.distribution)} {words(name)}", number(value))
                for name, value in forecast.model.parameters.items()
            ),
        ]
        method = [
            "The bounds are a prediction interval, with both ends included. It allows for chance "
            "and for the error of the fit, but not for a wrong family.",
            *forecast.assumptions,
        ]
        sections = [
            Section("", [Callout(forecast.summary), Notes(forecast.notes)]),
            Section("Inputs", [parts.observation_facts(self._request.data), stated_inputs(self._request, "data")]),
            Section("Forecast", [self._estimates(), Facts(facts)]),
            Section("Method and assumptions", [Notes(method)]),
            Section("Data", [data]),
        ]
        return Document("Forecast of failures", sections, parts.data_fingerprint(data))

    def _estimates(self) -> Table:
        bounds = self._forecast.bounds
        assert bounds
        simulated = f", from {bounds.replicates:,} simulated samples" if bounds.replicates else ""
        named = [("failures", "Failures in the period", self._forecast.failures)]
        return estimate_table(named, f"{wording.level(bounds)}{simulated}.", bounds.exactness)
