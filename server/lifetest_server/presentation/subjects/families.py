"""Which family fits: a ranking of them all, and the tests of one."""

from lifetest.results.goodness import GoodnessOfFitResponse, RankDistributionsResponse
from lifetest.v1 import fitting_pb2
from lifetest_server.basics.errors import NotApplicableError
from lifetest_server.presentation.document import Chart, Column, KeyFigure, Section, Summary, Table
from lifetest_server.presentation.subjects import goodness
from lifetest_server.presentation.subjects import life_parts as parts
from lifetest_server.presentation.subjects.analysis import Analysis
from lifetest_server.presentation.subjects.estimates import Confidence
from lifetest_server.presentation.subjects.presenter import Charts, Tables
from lifetest_server.presentation.subjects.sample import OfSample
from lifetest_server.presentation.wording import described, headed, in_full, label, p_value


class Ranking(OfSample):
    kind = "Families compared"
    answer: RankDistributionsResponse

    def summary(self) -> Summary:
        ranking, confidence = self.answer, Confidence.of(self.given)
        assert ranking.sample
        lead = parts.lead_estimate(ranking.quantiles, [], self.unit, True) if ranking.quantiles else None
        figures = [
            KeyFigure("Recommended", label(ranking.recommended)),
            KeyFigure("Plausible families", in_full(len(ranking.plausible)), f"of {len(ranking.fits)}"),
            lead.figure(confidence) if lead else None,
            parts.failures_figure(ranking.sample),
        ]
        results = [goodness.ranking_table(ranking), goodness.spanning_table(ranking, confidence)]
        notes, step = goodness.ranking_notes(ranking), parts.assumed_step(ranking.sample)
        return Summary(ranking.summary, figures, results, notes, ranking.assumptions, rounding_step=step)

    def charts(self) -> Charts:
        return {"probability": self._plot}

    def tables(self) -> Tables:
        return {
            "ranking": lambda: goodness.ranking_table(self.answer),
            "estimates": lambda: goodness.spanning_table(self.answer, Confidence.of(self.given)),
            "data": self.data_table,
        }

    def _plot(self) -> Chart:
        options = fitting_pb2.FitOptions(
            distribution=self.answer.to_message().recommended,
            confidence=self.given.confidence,
            sides=self.request.sides,
        )
        return Analysis(fitting_pb2.FitRequest(data=self.request.data, options=options), self.ask).chart("probability")


class Goodness(OfSample):
    kind = "Fit tests"
    answer: GoodnessOfFitResponse

    def summary(self) -> Summary:
        found = self.answer
        assert found.sample
        figures = [
            KeyFigure(f"{label(test.test)} p", p_value(test.p_value), "rejected" if test.rejected else "not rejected")
            for test in found.tests
            if test.p_value is not None
        ]
        tested = f"Tested: {described(found.model, self.unit)}." if found.model else None
        step = parts.assumed_step(found.sample)
        return Summary(
            found.summary, figures, [tested, self._tests()], found.notes, found.assumptions, rounding_step=step
        )

    def charts(self) -> Charts:
        return {} if self.given.parameters else {"probability": self._plot}

    def tables(self) -> Tables:
        return {"fit_tests": self._tests, "data": self.data_table}

    def details(self) -> list[Section]:
        columns = [
            Column("lower", headed("From", self.unit)),
            Column("upper", headed("To", self.unit)),
            Column("observed", "Observed"),
            Column("expected", "Expected"),
        ]
        cells = [cell for test in self.answer.tests for cell in test.cells]
        return [Section("Cells of the chi-square test", [Table.of(cells, columns)]), *super().details()]

    def _tests(self) -> Table:
        family, significance = self.given.distribution or "weibull", self.given.significance or 0.05
        return goodness.fit_test_table(self.answer.tests, self.answer.replicates, family, significance)

    def _plot(self) -> Chart:
        if self.answer.model is None:
            raise NotApplicableError("there is no fit to draw")
        options = fitting_pb2.FitOptions(distribution=self.request.distribution, known_shape=self.given.known_shape)
        return Analysis(fitting_pb2.FitRequest(data=self.request.data, options=options), self.ask).chart("probability")
