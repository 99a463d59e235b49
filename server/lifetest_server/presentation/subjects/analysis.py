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
from lifetest_server.presentation.document import Block, Callout, Chart, Fingerprint, Notes, Section, Summary, Table
from lifetest_server.presentation.inputs import stated_inputs
from lifetest_server.presentation.subjects import goodness, plotting
from lifetest_server.presentation.subjects import life_parts as parts
from lifetest_server.presentation.subjects.estimates import Confidence, estimate_table
from lifetest_server.presentation.subjects.presenter import UNDEFINED, Charts, Presenter, Tables, unless_undefined
from lifetest_server.presentation.wording import a_fit, bounds_method, words

_METHOD = (
    "Estimates are by maximum likelihood. The bounds under Results do not allow for having chosen the family by "
    "looking at the same data. Those under Families compared do."
)


class Analysis(Presenter):
    kind = "Life data analysis"

    @property
    def _options(self) -> FitOptions:
        options: FitOptions = wrap(self.request.options)
        return options

    @property
    def family(self) -> str:
        return self._options.distribution or "weibull"

    @cached_property
    def fit(self) -> FitResponse:
        return self._fit_with(self._options.quantiles or parts.USUAL_QUANTILES)

    def summary(self) -> Summary:
        fit, options = self.fit, self._options
        assert fit.sample and fit.bounds
        unit, confidence = fit.sample.time_unit, Confidence.of(fit.bounds)
        lead = parts.lead_estimate(fit.quantiles, fit.reliability, unit, bool(options.quantiles))
        if fit.model:
            headline = f"{lead.sentence(confidence)}, by {a_fit(self.family)} to {parts.size(fit.sample)}."
        else:
            headline = f"None of the {parts.size(fit.sample, False)} failed, so {lead.bound(confidence)}."
        return Summary(
            headline + parts.meaning_of_shape(self.family, fit.parameters.get("shape")),
            [
                lead.figure(confidence) if fit.model else lead.bound_figure(confidence),
                *(parts.parameter_figures(fit.parameters, confidence, unit) if fit.model else ()),
                parts.failures_figure(fit.sample),
            ],
            [self._estimates()],
            fit.notes,
            fit.assumptions,
            [self._warning()],
            rounding_step=parts.assumed_step(fit.sample),
        )

    def charts(self) -> Charts:
        return {"probability": self._plot}

    def tables(self) -> Tables:
        return {
            "estimates": self._estimates,
            "ranking": lambda: goodness.ranking_table(self._ranking, self._free_tests()),
            "fit_tests": lambda: goodness.fit_test_table(self._tests.tests, self._tests.replicates, self.family),
            "plot_points": lambda: plotting.points_table(self.points, self.family),
            "data": lambda: parts.data_table(self.request.data),
        }

    def details(self) -> list[Section]:
        fit, data = self.fit, self.request.data
        assert fit.sample
        return [
            Section("Fit tests", unless_undefined(self._about_tests)),
            Section("Families compared", unless_undefined(self._about_ranking)),
            Section("Method", [_METHOD, parts.criteria(fit.log_likelihood, fit.aicc, fit.bic)]),
            Section("Inputs", [parts.sample_facts(fit.sample, data), stated_inputs(self.request.options)]),
            Section("Data", [parts.data_table(data)]),
        ]

    def fingerprint(self) -> Fingerprint:
        return parts.data_fingerprint(parts.data_table(self.request.data))

    @cached_property
    def points(self) -> GetPlotPointsResponse:
        data = self.request.data
        # With truncation the points rest on a fit, which must be the one that is drawn.
        drawn = [(1, self.fit.model)] if self._options.known_shape and (data.entry or data.seen_until) else []
        return plotting.plot_points(self.ask, data, self.request.options.distribution, drawn)

    def along(self, paper: Paper) -> FitResponse:
        """The fit with B-lives from the bottom of the paper to its top."""
        return self._fit_with(paper.fractions(LINE_POINTS), lives_only=True)

    def _fit_with(self, quantiles: Sequence[float], lives_only: bool = False) -> FitResponse:
        request = fitting_pb2.FitRequest(data=self.request.data, options=self.request.options)
        request.options.quantiles[:] = quantiles
        if lives_only:
            request.options.ClearField("times")
            request.options.ClearField("age")
        fit: FitResponse = self.ask(request)
        return fit

    @cached_property
    def _tests(self) -> GoodnessOfFitResponse:
        request = goodness_pb2.GoodnessOfFitRequest(
            data=self.request.data,
            distribution=self.request.options.distribution,
            known_shape=self._options.known_shape,
            seed=self._options.seed,
        )
        tests: GoodnessOfFitResponse = self.ask(request)
        return tests

    @cached_property
    def _ranking(self) -> RankDistributionsResponse:
        request = goodness_pb2.RankDistributionsRequest(
            data=self.request.data,
            quantiles=self._options.quantiles,
            confidence=self._options.confidence,
            sides=self.request.options.sides,
            seed=self._options.seed,
        )
        ranking: RankDistributionsResponse = self.ask(request)
        return ranking

    def _plot(self) -> Chart:
        paper = Paper.around(self.family, self.points.points)
        return probability_plot(paper, self.points, self.along(paper), self.family)

    def _estimates(self) -> Table:
        bounds, named = self.fit.bounds, parts.named_estimates(self.fit, self._options.age)
        assert bounds
        return estimate_table(named, Confidence.of(bounds), bounds_method(bounds), self.family)

    def _warning(self) -> Callout | None:
        try:
            ranking = self.ask(goodness_pb2.RankDistributionsRequest(data=self.request.data, skip_tests=True))
        except UNDEFINED:
            return None
        own = next(fit for fit in ranking.fits if fit.distribution == self.family)
        if own.plausible or own.error:
            return None
        advice = f"The {words(ranking.recommended)} distribution is recommended."
        return Callout(advice, "warning", f"The data rule out the {words(self.family)} distribution")

    def _about_tests(self) -> list[Block]:
        notes = [note for note in self._tests.notes if note not in self.fit.notes]
        return [self._tests.summary, self.tables()["fit_tests"](), Notes(notes)]

    def _free_tests(self) -> GoodnessOfFitResponse | None:
        """The fit tests, if they are of the same model as this family's row in the ranking."""
        try:
            return None if self._options.known_shape else self._tests
        except UNDEFINED:
            return None

    def _about_ranking(self) -> list[Block]:
        ranking = self._ranking
        # What the ranking says of this family's test, the fit tests have said with more replicates.
        tests = self._free_tests()
        said = [
            *self.fit.notes,
            *(tests.notes if tests else ()),
            *(goodness.notes_on_tests(ranking) * (ranking.recommended == self.family)),
        ]
        confidence = Confidence(ranking.confidence, self._options.sides or "two_sided")
        return [
            ranking.summary,
            goodness.spanning_table(ranking, confidence),
            goodness.ranking_table(ranking, tests),
            Notes([note for note in goodness.ranking_notes(ranking) if note not in said]),
        ]
