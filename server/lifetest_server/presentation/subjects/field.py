"""Field data: a model beyond one plain distribution, and a forecast of failures."""

from functools import cached_property

import numpy as np

from lifetest.results.field import FitFieldModelResponse, ForecastFailuresResponse
from lifetest.v1 import field_pb2
from lifetest_server.presentation import wording
from lifetest_server.presentation.charts.paper import Paper
from lifetest_server.presentation.charts.probability import curved_plot
from lifetest_server.presentation.document import Block, Callout, Chart, Facts, KeyFigure, Section, Summary, Table
from lifetest_server.presentation.subjects import life_parts as parts
from lifetest_server.presentation.subjects import plotting
from lifetest_server.presentation.subjects.estimates import Confidence, estimate_table
from lifetest_server.presentation.subjects.goodness import fit_test_table
from lifetest_server.presentation.subjects.presenter import Charts, Tables
from lifetest_server.presentation.subjects.sample import OfSample
from lifetest_server.presentation.wording import chance, described, in_full, label, two_decimals, with_unit, words

_CURVE_POINTS = 120
# Each bound of the band is simulated.
_BAND_POINTS = 10
_SHARES = {"defective": "Share that can fail", "mixture": "Share of the shorter-lived"}
_INTERVAL = (
    "The bounds are a prediction interval, with both ends included. It allows for chance and for the error of the "
    "fit, but not for a wrong family."
)
_MODELS = {
    "threshold": "with an age before which nothing fails",
    "defective": "for a defective fraction of the units, the rest never failing",
    "mixture": "for each of two subpopulations",
}


class FieldFit(OfSample):
    kind = "Field data analysis"

    @property
    def _family(self) -> str:
        return str(self.given.distribution or "weibull")

    @cached_property
    def answer(self) -> FitFieldModelResponse:
        return self._fit(self.request.test_fit)

    def summary(self) -> Summary:
        fit = self.answer
        assert fit.sample
        confidence = Confidence.of(fit.bounds or self.given)
        lead = parts.lead_estimate(fit.quantiles, fit.reliability, self.unit, bool(self.request.quantiles))
        model = f"the {words(self._family)} distribution {_MODELS[self.given.field_model]}"
        threshold = fit.parameters.get("threshold")
        if threshold and (threshold.value < 0 or self.given.known_threshold is not None):
            kind = "a threshold" if self.given.known_threshold is None else "a given threshold"
            model = f"the {words(self._family)} distribution with {kind} of {with_unit(threshold.value, self.unit)}"
        lives = [lead.figure(confidence)]
        if lead.estimate.value == np.inf and (share := fit.parameters.get("fraction")):
            # Fewer units are defective than that B-life speaks of.
            lead, lives = parts.Lead("share of defective units", share, "%"), []
        doubts = ["The search ended at a limit of its range."] * fit.on_boundary
        doubts += ["The likelihood is too flat to settle the parameters."] * fit.flat
        figures = [
            *lives,
            confidence.figure("Threshold", fit.parameters.get("threshold"), self.unit),
            confidence.figure(_SHARES.get(self.given.field_model, ""), fit.parameters.get("fraction"), "%"),
            parts.failures_figure(fit.sample),
        ]
        return Summary(
            f"{lead.sentence(confidence)}, by {model}, fitted to {parts.size(fit.sample)}.",
            figures,
            [self._estimates(fit), fit_test_table(fit.tests, None, self._family)],
            fit.notes,
            fit.assumptions,
            [Callout(" ".join(doubts), "warning", "These estimates are not settled") if doubts else None],
            rounding_step=parts.assumed_step(fit.sample),
        )

    def charts(self) -> Charts:
        return {"probability": self._plot}

    def tables(self) -> Tables:
        return {
            "estimates": lambda: self._estimates(self._fit(test_fit=False)),
            "fit_tests": lambda: fit_test_table(self._fit(test_fit=True).tests, None, self._family),
            "data": self.data_table,
        }

    def details(self) -> list[Section]:
        fit = self.answer
        method = "Estimates come from a bounded search of the likelihood. B-lives and reliability are of all units."
        plain = Facts(
            [(f"BIC, plain {words(self._family)}", None if fit.plain_bic is None else two_decimals(fit.plain_bic))]
        )
        criteria = parts.criteria(fit.log_likelihood, fit.aicc, fit.bic)
        return [Section("Method", [method, criteria, plain]), *super().details()]

    def _fit(self, test_fit: bool, times: list[float] | None = None) -> FitFieldModelResponse:
        """As asked, or else only the reliability at these times."""
        request = field_pb2.FitFieldModelRequest()
        request.CopyFrom(self.request)
        request.test_fit, request.quantiles[:] = test_fit, self.request.quantiles or [0.1]
        if times:
            request.times[:], request.quantiles[:] = times, []
        fit: FitFieldModelResponse = self.ask(request)
        return fit

    def _estimates(self, fit: FitFieldModelResponse) -> Table:
        unit, caption = self.unit, wording.bounds_method(fit.bounds) if fit.bounds else ""
        bounded = fit.bounds and any(estimate.lower is not None for estimate in fit.parameters.values())
        named = [
            *parts.named_parameters(fit.parameters, unit),
            *parts.named_lives(fit.quantiles, unit),
            *parts.named_by_time("reliability", "Reliability at", fit.reliability, unit),
        ]
        return estimate_table(named, Confidence.of(fit.bounds) if bounded else None, caption, self._family)

    def _plot(self) -> Chart:
        times, band_times = self._times(_CURVE_POINTS), self._times(_BAND_POINTS)
        fit = self._fit(test_fit=False, times=band_times)
        # The line comes from the subpopulations, as a fit would bound each of its points.
        population = [(part.fraction, part.model) for part in fit.subpopulations]
        line = dict(zip(times, plotting.failed_by(self.ask, population, times), strict=True))
        plotted = plotting.plot_points(self.ask, self.request.data, self.request.distribution, population)
        paper, name = Paper.around(self._family, plotted.points), f"{label(self.given.field_model)} model"
        lives = [
            f"{chance(share, 3)} " * (share < 1) + described(model, self.unit) for share, model in population if model
        ]
        subtitle = f"{'; '.join(lives)}. {parts.tally_of(self.request.data)}."
        return curved_plot(paper, plotted, line, fit.reliability, fit.bounds, name, self.unit, subtitle)

    def _times(self, count: int) -> list[float]:
        seen = [time for time in (*self.request.data.lower, *self.request.data.upper) if 0 < time < np.inf]
        first, last = min(seen, default=1.0), max(seen, default=1.0)
        logarithmic = Paper.around(self._family, []).family.log_time
        times = (
            np.geomspace(first / 1.5, last * 1.5, count) if logarithmic else np.linspace(0.8 * first, 1.1 * last, count)
        )
        return [float(time) for time in times]


class Forecast(OfSample):
    kind = "Forecast of failures"
    answer: ForecastFailuresResponse

    def summary(self) -> Summary:
        forecast = self.answer
        assert forecast.model
        figures = [
            Confidence.of(forecast.bounds).figure("Failures expected", forecast.failures),
            KeyFigure("Units at risk", in_full(forecast.survivors)),
            KeyFigure("Chance that the count is in the interval", chance(forecast.coverage, 3), "as estimated"),
        ]
        results: list[Block] = [self._estimates(), Facts([("Fitted life", described(forecast.model, self.unit))])]
        return Summary(forecast.summary, figures, results, forecast.notes, [_INTERVAL, *forecast.assumptions])

    def tables(self) -> Tables:
        return {"estimates": self._estimates, "data": self.data_table}

    def _estimates(self) -> Table:
        bounds, family = self.answer.bounds, self.given.distribution or "weibull"
        assert bounds
        simulated = f", from {bounds.replicates:,} simulated samples" if bounds.replicates else ""
        named, confidence = [("failures", "Failures in the period", self.answer.failures)], Confidence.of(bounds)
        return estimate_table(named, confidence, f"{confidence}{simulated}.", family, bounds.exactness)
