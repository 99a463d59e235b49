"""A plan of reliability growth."""

from lifetest.results.growth import PlanGrowthResponse
from lifetest_server.presentation.charts.growth import growth_chart
from lifetest_server.presentation.document import Column, KeyFigure, Section, Summary, Table
from lifetest_server.presentation.subjects.estimates import Confidence
from lifetest_server.presentation.subjects.plan_parts import SIGNATORIES
from lifetest_server.presentation.subjects.presenter import Charts, Presenter, Tables
from lifetest_server.presentation.wording import brief, headed, with_unit


class Growth(Presenter):
    kind = "Reliability growth plan"
    signatories = SIGNATORIES
    answer: PlanGrowthResponse

    @property
    def _confidence(self) -> Confidence:
        return Confidence(self.given.confidence or 0.9)

    def summary(self) -> Summary:
        plan, unit = self.answer, self.unit
        law = plan.observed.power_law if plan.observed else None
        figures = [
            KeyFigure("Test time", with_unit(plan.test_time, unit)),
            KeyFigure("Final MTBF", with_unit(plan.final_mtbf, unit)),
            KeyFigure("Growth rate", brief(plan.growth_rate)),
            KeyFigure("Expected failures", brief(plan.failures)),
            self._confidence.figure("MTBF now", law.present_mtbf if law else None, unit),
        ]
        return Summary(plan.summary, figures, notes=plan.notes, assumptions=plan.assumptions)

    def charts(self) -> Charts:
        request, level = self.request, str(self._confidence)
        return {"growth": lambda: growth_chart(self.answer, request.initial_mtbf, self.unit, level)}

    def tables(self) -> Tables:
        return {"points": self._curve}

    def details(self) -> list[Section]:
        return [Section("The planned curve", [self._curve()]), *super().details()]

    def _curve(self) -> Table:
        unit = self.unit
        columns = [Column("time", headed("Test time", unit)), Column("mtbf", headed("MTBF", unit))]
        return Table.of(self.answer.curve, [*columns, Column("failures", "Expected failures", brief)])
