"""Tests that demonstrate or estimate, and sampling by variables."""

from lifetest.results import sizing
from lifetest.v1 import sizing_pb2
from lifetest_server.presentation.charts.operation import Curve, acceptance_chart
from lifetest_server.presentation.document import Callout, Column, Document, Facts, Notes, Section, Table
from lifetest_server.presentation.inputs import fingerprint_of, stated_inputs
from lifetest_server.presentation.subjects import plan_parts as parts
from lifetest_server.presentation.subjects.plan import plan_charts, plan_details, plan_tables
from lifetest_server.presentation.subjects.presenter import Ask, Charts, Tables
from lifetest_server.presentation.wording import chance, in_full, with_unit


class Demonstration:
    def __init__(self, request: sizing_pb2.PlanDemonstrationRequest, ask: Ask) -> None:
        self._request = request
        self._test: sizing.PlanDemonstrationResponse = ask(request)

    def charts(self) -> Charts:
        return plan_charts(self._test.plan) if self._test.plan else {}

    def tables(self) -> Tables:
        return plan_tables(self._test.plan) if self._test.plan else {}

    def document(self) -> Document:
        test, plan, unit = self._test, self._test.plan, self._request.time_unit
        facts = [
            ("Units on test", with_unit(test.units, "")),
            ("Duration", with_unit(test.duration, unit, 10)),
            ("Total time on test", with_unit(test.total_time, unit, 10)),
            ("Failures allowed", with_unit(test.failures, "")),
            ("MTBF demonstrated", with_unit(test.mtbf, unit)),
            ("Reliability demonstrated", _chance(test.reliability)),
            ("Weibull scale demonstrated", with_unit(test.scale, unit)),
            ("True confidence, without any prior", chance(test.confidence)),
            ("Posterior probability", _chance(test.posterior_probability)),
            ("Chance that the better product passes", _chance(test.pass_probability)),
        ]
        notes = list(dict.fromkeys(test.notes + (plan.notes if plan else [])))
        sections = [
            Section("", [parts.excess_warning(plan), Callout(test.summary)]),
            Section("Test", [plan.rule if plan else None, Facts(facts), Notes(notes)]),
            Section("Inputs", [stated_inputs(self._request)]),
            *(plan_details(plan, test.assumptions) if plan else [Section("Assumptions", [Notes(test.assumptions)])]),
        ]
        return Document("Demonstration test plan", sections, fingerprint_of(self._request), "", parts.SIGNATORIES)


class Estimation:
    def __init__(self, request: sizing_pb2.PlanEstimationRequest, ask: Ask) -> None:
        self._request = request
        self._test: sizing.PlanEstimationResponse = ask(request)

    def charts(self) -> Charts:
        return {}

    def tables(self) -> Tables:
        names = ("scheme", "units", "failures", "duration", "total_time", "relative_error", "exactness")
        columns = [Column(name, "") for name in (*names, "chance_of_precision")]
        return {"estimates": lambda: Table.of([self._test], columns)}

    def document(self) -> Document:
        test = self._test
        facts = [
            ("Scheme", test.scheme),
            ("Units on test", with_unit(test.units, "")),
            ("Failures", with_unit(test.failures, "")),
            ("Duration", with_unit(test.duration, "", 10)),
            ("Expected total time on test", with_unit(test.total_time, "")),
            ("Relative error", chance(test.relative_error)),
            ("Chance that the bounds are that close", _chance(test.chance_of_precision)),
            ("Failures needed for that", with_unit(test.failures_needed, "")),
            ("Confidence in simulation", _chance(test.simulated_confidence)),
            ("Simulated tests", with_unit(test.replicates, "")),
        ]
        method = [
            "The relative error is the distance from the estimate to its confidence bound, over the estimate.",
            *test.assumptions,
        ]
        sections = [
            Section("", [Callout(test.summary)]),
            Section("Test", [Facts(facts), Notes(test.notes)]),
            Section("Inputs", [stated_inputs(self._request)]),
            Section("Method and assumptions", [Notes(method)]),
        ]
        return Document("Estimation test plan", sections, fingerprint_of(self._request), "", parts.SIGNATORIES)


class Variables:
    def __init__(self, request: sizing_pb2.PlanVariablesRequest, ask: Ask) -> None:
        self._request = request
        self._plan: sizing.PlanVariablesResponse = ask(request)

    def charts(self) -> Charts:
        curve = Curve("By variables", self._plan.curve)
        return {"operating_characteristic": lambda: acceptance_chart([curve], "True fraction beyond the limit")}

    def tables(self) -> Tables:
        return {"operating_characteristic": lambda: parts.operating_table(self._plan.curve)}

    def document(self) -> Document:
        plan = self._plan
        facts = [
            ("Units to measure", in_full(plan.units)),
            ("Acceptance constant k", in_full(plan.acceptance_constant)),
            ("True producer's risk", chance(plan.producer_risk)),
            ("True consumer's risk", chance(plan.consumer_risk)),
        ]
        sections = [
            Section("", [Callout(plan.rule)]),
            Section("Plan and true risks", [Facts(facts)]),
            Section("Inputs", [stated_inputs(self._request)]),
            Section("Method and assumptions", [Notes(plan.assumptions)]),
            Section("Behaviour", [self.charts()["operating_characteristic"]()]),
        ]
        return Document("Sampling plan by variables", sections, fingerprint_of(self._request), "", parts.SIGNATORIES)


def _chance(fraction: float | None) -> str | None:
    return None if fraction is None else chance(fraction)
