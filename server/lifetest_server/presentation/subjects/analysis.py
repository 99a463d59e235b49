"""One family fitted to life data, with its fit tests and its rivals."""

from collections.abc import Sequence
from functools import cached_property

from lifetest.result import wrap
from lifetest.results.empirical import GetPlotPointsResponse
from lifetest.results.fitting import FitOptions, FitResponse
from lifetest.results.goodness import GoodnessOfFitResponse, RankDistributionsResponse
from lifetest.v1 import fitting_pb2, goodness_pb2
from lifetest_server.presentation.charts.paper import LINE_POINTS, Paper
from lifetest_server.presentation.charts.probability import probability_plot
from lifetest_server.presentation.document import Block, Callout, Chart, Column, Document, Notes, Section, Table
from lifetest_server.presentation.inputs import stated_inputs
from lifetest_server.presentation.subjects import goodness, plotting
from lifetest_server.presentation.subjects import life_parts as parts
from lifetest_server.presentation.subjects.estimates import estimate_table
from lifetest_server.presentation.subjects.presenter import UNDEFINED, Ask, Charts, Tables, unless_undefined
from lifetest_server.presentation.wording import bounds_method, words


class Analysis:
    def __init__(self, request: fitting_pb2.FitRequest, ask: Ask) -> None:
        self._request, self._ask, self._data = request, ask, request.data
        self._options: FitOptions = wrap(request.options)
        self._family = self._options.distribution or "weibull"

    def charts(self) -> Charts:
        return {"probability": self._plot}

    def tables(self) -> Tables:
        return {
            "estimates": self._estimates,
            "ranking": lambda: goodness.ranking_table(self._ranking),
            "fit_tests": self._test_table,
            "plot_points": lambda: Table.of(
                self._points.points, [Column(n, "") for n in ("time", "rank", "probability", "x", "y")]
            ),
            "data": lambda: parts.data_table(self._data),
        }

    def document(self) -> Document:
        fit, data = self._fit, parts.data_table(self._data)
        assert fit.sample and fit.bounds
        summary = f"The {words(self._family)} distribution, fitted to {parts.size(fit.sample)}."
        method = [
            "Estimates are by maximum likelihood.",
            *fit.assumptions,
            "The bounds under Estimates do not allow for having chosen the family by looking at the same data. "
            "Those under Families compared do.",
        ]
        sections = [
            Section("", [self._warning(), Callout(summary), Notes(fit.notes)]),
            Section("Inputs", [parts.sample_facts(fit.sample, self._data), stated_inputs(self._request.options)]),
            Section("Estimates", [self._estimates(), parts.criteria(fit.log_likelihood, fit.aicc, fit.bic)]),
            Section("", unless_undefined(lambda: [self._plot()])),
            Section("Fit tests", unless_undefined(self._about_tests)),
            Section("Families compared", unless_undefined(self._about_ranking)),
            Section("Method and assumptions", [Notes(method)]),
            Section("Data", [data]),
        ]
        return Document("Life data analysis", sections, parts.data_fingerprint(data))

    @cached_property
    def _fit(self) -> FitResponse:
        return self._fit_with(self._options.quantiles or parts.USUAL_QUANTILES)

    def _fit_with(self, quantiles: Sequence[float], lives_only: bool = False) -> FitResponse:
        request = fitting_pb2.FitRequest(data=self._data, options=self._request.options)
        request.options.quantiles[:] = quantiles
        if lives_only:
            request.options.ClearField("times")
            request.options.ClearField("age")
        fit: FitResponse = self._ask(request)
        return fit

    @cached_property
    def _points(self) -> GetPlotPointsResponse:
        return plotting.plot_points(self._ask, self._data, self._request.options.distribution)

    @cached_property
    def _tests(self) -> GoodnessOfFitResponse:
        request = goodness_pb2.GoodnessOfFitRequest(
            data=self._data,
            distribution=self._request.options.distribution,
            known_shape=self._options.known_shape,
            seed=self._options.seed,
        )
        tests: GoodnessOfFitResponse = self._ask(request)
        return tests

    @cached_property
    def _ranking(self) -> RankDistributionsResponse:
        request = goodness_pb2.RankDistributionsRequest(
            data=self._data,
            quantiles=self._options.quantiles,
            confidence=self._options.confidence,
            sides=self._request.options.sides,
            seed=self._options.seed,
        )
        ranking: RankDistributionsResponse = self._ask(request)
        return ranking

    def _plot(self) -> Chart:
        # With delayed entry the points rest on a fit, which must be the one that is drawn.
        drawn = [(1, self._fit.model)] if self._options.known_shape and self._data.entry else []
        points = plotting.plot_points(self._ask, self._data, self._request.options.distribution, drawn)
        paper = Paper.around(self._family, points.points)
        band = self._fit_with(paper.fractions(LINE_POINTS), lives_only=True)
        return probability_plot(paper, points, band, self._family)

    def _estimates(self) -> Table:
        assert self._fit.bounds
        return estimate_table(parts.named_estimates(self._fit, self._options.age), bounds_method(self._fit.bounds))

    def _test_table(self) -> Table:
        return goodness.fit_test_table(self._tests.tests, self._tests.replicates)

    def _warning(self) -> Callout | None:
        try:
            ranking = self._ranking
        except UNDEFINED:
            return None
        own = next(fit for fit in ranking.fits if fit.distribution == self._family)
        if own.plausible or own.error:
            return None
        advice = f"The {words(ranking.recommended)} distribution is recommended; see Families compared."
        return Callout(advice, "warning", f"The data rule out the {words(self._family)} distribution")

    def _about_tests(self) -> list[Block]:
        notes = [note for note in self._tests.notes if note not in self._fit.notes]
        return [self._tests.summary, self._test_table(), Notes(notes)]

    def _about_ranking(self) -> list[Block]:
        return goodness.about_ranking(self._ranking, self._options.sides, self._fit.notes)
