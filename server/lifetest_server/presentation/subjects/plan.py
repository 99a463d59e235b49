"""An acceptance plan."""

from collections.abc import Callable
from functools import cached_property, partial

from lifetest.results.plan import Plan
from lifetest.v1 import acceptance_pb2
from lifetest_server.presentation import plan_terms as terms
from lifetest_server.presentation.charts.boundaries import boundary_chart
from lifetest_server.presentation.charts.operation import expected_time, operating_characteristic
from lifetest_server.presentation.charts.sensitivity import risks_by_shape
from lifetest_server.presentation.document import Block, Callout, Chart, Section, SideBySide, Summary
from lifetest_server.presentation.inputs import stated_inputs
from lifetest_server.presentation.subjects import exposure
from lifetest_server.presentation.subjects import plan_parts as parts
from lifetest_server.presentation.subjects.presenter import Charts, Presenter, Tables


class AcceptancePlan(Presenter):
    kind = "Acceptance test plan"
    signatories = parts.SIGNATORIES

    @property
    def _is_given(self) -> bool:
        return isinstance(self.request, acceptance_pb2.EvaluatePlanRequest)

    @cached_property
    def plan(self) -> Plan:
        # A line through a few chosen levels would not be the curve, so those go only into tables.
        whole = self._is_given and self.request.levels
        plan: Plan = (
            self.ask(acceptance_pb2.EvaluatePlanRequest(plan=self.request.plan)) if whole else self.answer
        ).plan
        return plan

    def summary(self) -> Summary:
        plan, own = self.plan, self.answer.plan
        asked = parts.operating_table(own.curve, own) if self._is_given and self.request.levels else None
        trade_offs = parts.trade_off_table(plan) if plan.trade_offs else None
        fewer = [Callout(plan.notes[0], "plain", "Fewer units would do")] if plan.fewer_units else []
        return Summary(
            f"{plan.standard}. " * bool(plan.standard)
            + plan.rule
            + f" Passing shows: {plan.requirement}." * bool(plan.requirement),
            parts.plan_figures(plan),
            [parts.printed_boundaries(plan), trade_offs, asked, *exposure.results(plan)],
            plan.notes[len(fewer) :],
            plan.assumptions,
            [parts.excess_warning(plan), *fewer],
            plan=plan,
        )

    def charts(self) -> Charts:
        return plan_charts(self.plan)

    def main_chart(self) -> Block:
        return main_charts(self)

    def tables(self) -> Tables:
        return plan_tables(self.answer.plan)

    def details(self) -> list[Section]:
        # A plan that was sent in may hold results, and those are the sender's own.
        given = "The plan was given as above, and evaluated for this report."
        inputs = Section("Inputs", [given if self._is_given else stated_inputs(self.request)])
        return [*plan_details(self, self.plan), inputs]


def plan_charts(plan: Plan) -> Charts:
    boundaries: dict[str, Callable[[], Chart]] = {
        "boundaries": lambda: boundary_chart(terms.limits_of(plan), terms.clock_heading(plan))
    }
    curves: dict[str, Callable[[], Chart]] = {
        "operating_characteristic": partial(operating_characteristic, [plan]),
        "expected_time": partial(expected_time, [plan]),
    }
    if terms.rests_on_a_fit(plan):
        return curves
    sensitivity = {"sensitivity": partial(risks_by_shape, plan)} if plan.sensitivity else {}
    return (boundaries | curves if plan.boundaries else curves | boundaries) | sensitivity


def main_charts(presenter: Presenter) -> Block:
    """What a plan risks if its shape is wrong stands beside its main chart."""
    charts = [presenter.chart(kind) for kind in _main_kinds(presenter)]
    return SideBySide(charts) if charts[1:] else next(iter(charts), None)


def _main_kinds(presenter: Presenter) -> list[str]:
    return [kind for place, kind in enumerate(presenter.charts()) if place == 0 or kind == "sensitivity"]


def plan_tables(plan: Plan) -> Tables:
    boundaries = {} if terms.rests_on_a_fit(plan) else {"boundaries": partial(parts.boundary_table, plan)}
    exposed = plan.sensitivity or plan.acceleration_sensitivity
    sensitivity = {"sensitivity": partial(exposure.sensitivity_table, plan)} if exposed else {}
    curve = {"operating_characteristic": partial(parts.operating_table, plan.curve, plan)}
    trade_offs = {"trade_offs": partial(parts.trade_off_table, plan)} if plan.trade_offs else {}
    return (boundaries | curve if plan.boundaries else curve | boundaries) | trade_offs | sensitivity


def plan_details(presenter: Presenter, plan: Plan) -> list[Section]:
    levels = [point for point in (plan.at_acceptable, plan.at_rejectable) if point]
    others = SideBySide([presenter.chart(kind) for kind in presenter.charts() if kind not in _main_kinds(presenter)])
    return [
        Section("Plan and true risks", [parts.plan_facts(plan), parts.risk_table(plan), parts.method(plan)]),
        Section("Behaviour", [others, parts.operating_table(levels or plan.curve, plan)]),
    ]
