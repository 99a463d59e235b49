"""An acceptance plan."""

from collections.abc import Sequence
from functools import partial

from google.protobuf.message import Message

from lifetest.results.plan import Plan
from lifetest.v1 import acceptance_pb2
from lifetest_server.basics.errors import NotApplicableError
from lifetest_server.presentation import plan_terms as terms
from lifetest_server.presentation.charts.boundaries import boundary_chart
from lifetest_server.presentation.charts.operation import expected_time, operating_characteristic
from lifetest_server.presentation.document import Callout, Document, Notes, Section, SideBySide
from lifetest_server.presentation.inputs import fingerprint_of, stated_inputs
from lifetest_server.presentation.subjects import plan_parts as parts
from lifetest_server.presentation.subjects.presenter import Ask, Charts, Study, Tables


class PlanStudy:
    def __init__(self, request: Message, ask: Ask) -> None:
        self._request = request
        self.plan: Plan = ask(request).plan
        self._at_own_levels: Plan | None = None
        if isinstance(request, acceptance_pb2.EvaluatePlanRequest) and request.levels:
            # A line through a few chosen levels would not be the curve, so those go only into tables.
            self._at_own_levels, self.plan = self.plan, ask(acceptance_pb2.EvaluatePlanRequest(plan=request.plan)).plan

    def charts(self) -> Charts:
        return plan_charts(self.plan)

    def tables(self) -> Tables:
        return plan_tables(self._at_own_levels or self.plan)

    def document(self) -> Document:
        plan, own = self.plan, self._at_own_levels
        # A plan that was sent in may hold results, and those are the sender's own.
        given = isinstance(self._request, acceptance_pb2.EvaluatePlanRequest)
        inputs = (
            "The plan was given as above, and evaluated for this report." if given else stated_inputs(self._request)
        )
        sections = [
            Section("", [parts.excess_warning(plan), Callout(plan.rule)]),
            Section("Plan and true risks", [parts.plan_facts(plan), parts.risk_table(plan), Notes(plan.notes)]),
            Section("Inputs", [inputs]),
            *plan_details(plan),
            Section("At the levels asked for", [parts.operating_table(own.curve, own)] if own else []),
        ]
        return Document("Acceptance test plan", sections, fingerprint_of(self._request), signatories=parts.SIGNATORIES)


def plan_charts(plan: Plan) -> Charts:
    boundaries = {"boundaries": lambda: boundary_chart(terms.limits_of(plan), terms.clock_heading(plan))}
    return {**boundaries, **_curves([plan])} if plan.boundaries else {**_curves([plan]), **boundaries}


def plan_tables(plan: Plan) -> Tables:
    boundaries = {"boundaries": partial(parts.boundary_table, plan)}
    curve = {"operating_characteristic": partial(parts.operating_table, plan.curve, plan)}
    trade_offs = {"trade_offs": partial(parts.trade_off_table, plan)} if plan.trade_offs else {}
    return (boundaries | curve if plan.boundaries else curve | boundaries) | trade_offs


def plan_details(plan: Plan, assumptions: Sequence[str] = ()) -> list[Section]:
    charts = plan_charts(plan)
    levels = [point for point in (plan.at_acceptable, plan.at_rejectable) if point]
    curves = SideBySide([charts["operating_characteristic"](), charts["expected_time"]()])
    return [
        Section("Method and assumptions", [Notes(list(dict.fromkeys([*assumptions, *parts.assumptions(plan)])))]),
        Section("Decision", [charts["boundaries"](), parts.printed_boundaries(plan)]),
        Section("Behaviour", [curves, parts.operating_table(levels or plan.curve, plan)]),
        Section("Other numbers of units", [parts.trade_off_table(plan) if plan.trade_offs else None]),
    ]


def comparisons(studies: Sequence[Study]) -> Charts:
    plans = [study.plan for study in studies if isinstance(study, PlanStudy)]
    if len(plans) < len(studies):
        raise NotApplicableError("only acceptance plans can share a chart; give one subject", "subjects")
    if len({(terms.level_heading(plan), terms.total_heading(plan)) for plan in plans}) > 1:
        raise NotApplicableError(
            "these plans differ in their unit of time, their shape, or in counting trials", "subjects"
        )
    return _curves(plans)


def _curves(plans: Sequence[Plan]) -> Charts:
    return {
        "operating_characteristic": partial(operating_characteristic, plans),
        "expected_time": partial(expected_time, plans),
    }
