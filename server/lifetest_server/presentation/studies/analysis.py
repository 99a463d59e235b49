"""One family fitted to life data, with its fit tests and its rivals."""

from collections.abc import Sequence
from functools import cached_property

from lifetest.result import wrap
from lifetest.results.empirical import GetPlotPointsResponse
from lifetest.results.fitting import FitOptions, FitResponse
from lifetest.results.goodness import GoodnessOfFitResponse, RankDistributionsResponse
from lifetest.v1 import fitting_pb2, goodness_pb2
from lifetest_server.basics.prose import percent
from lifetest_server.presentation.charts.paper import LINE_POINTS, Paper
from lifetest_server.presentation.charts.probability import probability_plot
from lifetest_server.presentation.document import Block, Callout, Chart, Column, Document, Notes, Section, Table
from lifetest_server.presentation.inputs import stated_inputs
from lifetest_server.presentation.studies import life_parts as parts
from lifetest_server.presentation.studies.estimates import estimate_table
from lifetest_server.presentation.studies.study import Ask, Charts, Tables, unless_undefined
from lifetest_server.presentation.wording import bounds_method, brief, label, words

_TESTS = {
    "anderson_darling": "Anderson–Darling",
    "kolmogorov": "Kolmogorov",
    "cramer_von_mises": "Cramér–von Mises",
    "chi_square": "Chi-square",
}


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
            "ranking": self._ranking_table,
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
            f"Estimates are by maximum likelihood, and assume the {words(self._family)} distribution.",
            parts.INDEPENDENCE,
            "The bounds do not allow for having chosen the family by looking at the same data.",
        ]
        sections = [
            Section("", [Callout(summary), Notes(fit.notes)]),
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
        return parts.plot_points(self._ask, self._data, self._request.options.distribution)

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
        request = goodness_pb2.RankDistributionsRequest(data=self._data, seed=self._options.seed)
        ranking: RankDistributionsResponse = self._ask(request)
        return ranking

    def _plot(self) -> Chart:
        paper = Paper.around(self._family, self._points.points)
        band = self._fit_with(paper.fractions(LINE_POINTS), lives_only=True)
        return probability_plot(paper, self._points, band, self._family)

    def _estimates(self) -> Table:
        assert self._fit.bounds
        return estimate_table(parts.named_estimates(self._fit, self._options.age), bounds_method(self._fit.bounds))

    def _test_table(self) -> Table:
        columns = [
            Column("test", "Test", str),
            Column("statistic", "Statistic", brief),
            Column("p_value", "p-value", brief),
            Column("rejected", "At the 5% level", lambda rejected: "rejected" if rejected else "not rejected"),
            Column("exactness", "The p-value is", str),
        ]
        rows = [
            [
                _TESTS[test.test or ""],
                test.statistic,
                test.p_value,
                test.rejected,
                f"not defined: {test.error.message}" if test.error else test.exactness,
            ]
            for test in self._tests.tests
        ]
        replicates = self._tests.replicates
        return Table(
            columns,
            rows,
            f"From {replicates:,} simulated samples, each censored and fitted alike." if replicates else "",
        )

    def _ranking_table(self) -> Table:
        columns = [
            Column("distribution", "Family", str),
            Column("log_likelihood", "Log-likelihood", _two_decimals),
            Column("aicc", "AICc", _two_decimals),
            Column("bic", "BIC", _two_decimals),
            Column("weight", "Weight", lambda weight: percent(weight, 2) if weight >= 0.001 else "< 0.1%"),
            *(Column(f"{test}_p", f"{name} p", brief) for test, name in _TESTS.items()),
        ]
        rows = [[label(fit.distribution), *(getattr(fit, c.name) for c in columns[1:])] for fit in self._ranking.fits]
        return Table(
            columns,
            rows,
            "Best first, by AICc. A weight is a share of the support, not a probability. "
            "These p-values come from a simulation of their own.",
        )

    def _about_tests(self) -> list[Block]:
        return [self._tests.summary, self._test_table(), Notes(self._tests.notes)]

    def _about_ranking(self) -> list[Block]:
        unfitted = [f"{label(fit.distribution)}: {fit.error.message}" for fit in self._ranking.fits if fit.error]
        return [self._ranking.summary, self._ranking_table(), Notes(self._ranking.notes + unfitted)]


def _two_decimals(value: float) -> str:
    return f"{value:,.2f}"
