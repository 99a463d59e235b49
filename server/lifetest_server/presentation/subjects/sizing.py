"""Tests that demonstrate or estimate, and sampling by variables."""

from lifetest.results import sizing
from lifetest.results.plan import Plan
from lifetest_server.presentation import plan_terms as terms
from lifetest_server.presentation.charts.operation import Curve, acceptance_chart
from lifetest_server.presentation.document import Block, Column, Facts, KeyFigure, Section, Summary, Table
from lifetest_server.presentation.subjects import exposure
from lifetest_server.presentation.subjects import plan_parts as parts
from lifetest_server.presentation.subjects.plan import main_charts, plan_charts, plan_details, plan_tables
from lifetest_server.presentation.subjects.presenter import Charts, Presenter, Tables
from lifetest_server.presentation.wording import chance, chance_if_any, in_full, with_unit

_RELATIVE_ERROR = "The relative error is the distance from the estimate to its confidence bound, over the estimate."


class Demonstration(Presenter):
    kind = "Demonstration test plan"
    signatories = parts.SIGNATORIES
    answer: sizing.PlanDemonstrationResponse

    @property
    def plan(self) -> Plan | None:
        return self.answer.plan

    def summary(self) -> Summary:
        test, plan, unit = self.answer, self.plan, self.request.time_unit
        each, total = (terms.limit_with_unit(plan, time, unit) for time in (test.duration, test.total_time))
        figures = [
            KeyFigure("Units on test", with_unit(test.units, "")),
            KeyFigure("Time for each", each, f"{total} in all" * bool(total))
            if each
            else KeyFigure("Total time", total),
            KeyFigure("Failures allowed", in_full(test.failures)),
            KeyFigure(
                "True confidence", chance(test.confidence), "without the prior" * bool(test.posterior_probability)
            ),
        ]
        facts = [
            (
                "Mean life demonstrated" if plan and terms.has_shape(plan) else "MTBF demonstrated",
                with_unit(test.mtbf, unit),
            ),
            ("Reliability demonstrated", chance_if_any(test.reliability)),
            ("Weibull scale demonstrated", with_unit(test.scale, unit)),
            ("Posterior probability", chance_if_any(test.posterior_probability)),
            ("Chance that the better product passes", chance_if_any(test.pass_probability)),
        ]
        return Summary(
            f"{plan.rule} {test.summary}" if plan else test.summary,
            figures,
            [Facts(facts), *(exposure.results(plan) if plan else [])],
            test.notes + (plan.notes if plan else []),
            test.assumptions + (plan.assumptions if plan else []),
            [parts.excess_warning(plan)],
            plan=plan,
        )

    def charts(self) -> Charts:
        return plan_charts(self.plan) if self.plan else {}

    def main_chart(self) -> Block:
        return main_charts(self)

    def tables(self) -> Tables:
        return plan_tables(self.plan) if self.plan else {}

    def details(self) -> list[Section]:
        return [*(plan_details(self, self.plan) if self.plan else []), *super().details()]


class Estimation(Presenter):
    kind = "Estimation test plan"
    signatories = parts.SIGNATORIES
    answer: sizing.PlanEstimationResponse

    def summary(self) -> Summary:
        test = self.answer
        met = "certain" if test.chance_of_precision == 1 else ""
        figures = [
            KeyFigure("Units on test", with_unit(test.units, "")),
            KeyFigure("Failures", with_unit(test.failures, "")),
            KeyFigure("Duration", with_unit(test.duration, "", 5)),
            KeyFigure("Relative error", chance(test.relative_error, 3), met),
        ]
        facts = [
            ("Scheme", test.scheme),
            ("Expected total time on test", with_unit(test.total_time, "", 5)),
            ("Failures needed for that error", with_unit(test.failures_needed, "")),
            ("Confidence in simulation", chance_if_any(test.simulated_confidence)),
            ("Simulated tests", with_unit(test.replicates, "")),
        ]
        return Summary(test.summary, figures, [Facts(facts), _RELATIVE_ERROR], test.notes, test.assumptions)

    def tables(self) -> Tables:
        names = ("scheme", "units", "failures", "duration", "total_time", "relative_error", "exactness")
        columns = [Column(name, "") for name in (*names, "chance_of_precision")]
        return {"estimates": lambda: Table.of([self.answer], columns)}


class Variables(Presenter):
    kind = "Sampling plan by variables"
    signatories = parts.SIGNATORIES
    answer: sizing.PlanVariablesResponse

    def summary(self) -> Summary:
        plan = self.answer
        figures = [
            KeyFigure("Units to measure", in_full(plan.units)),
            KeyFigure("Acceptance constant k", terms.limit_with_unit(plan, plan.acceptance_constant, "")),
            KeyFigure("True producer's risk", chance(plan.producer_risk)),
            KeyFigure("True consumer's risk", chance(plan.consumer_risk)),
        ]
        return Summary(plan.rule, figures, assumptions=plan.assumptions)

    def charts(self) -> Charts:
        curve = Curve("By variables", self.answer.curve)
        return {"operating_characteristic": lambda: acceptance_chart([curve], "True fraction beyond the limit")}

    def tables(self) -> Tables:
        return {"operating_characteristic": lambda: parts.operating_table(self.answer.curve)}
