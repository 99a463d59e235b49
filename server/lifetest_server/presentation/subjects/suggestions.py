"""The plans that fit what a lab has."""

from functools import partial

from lifetest.results import suggestions
from lifetest.results.plan import Plan
from lifetest_server.presentation import plan_terms as terms
from lifetest_server.presentation.charts.operation import operating_characteristic
from lifetest_server.presentation.charts.sensitivity import risks_by_shape
from lifetest_server.presentation.document import Block, Column, KeyFigure, Section, Summary, Table
from lifetest_server.presentation.subjects import exposure
from lifetest_server.presentation.subjects import plan_parts as parts
from lifetest_server.presentation.subjects.plan import main_charts
from lifetest_server.presentation.subjects.presenter import Charts, Presenter, Tables
from lifetest_server.presentation.wording import chance, headed, with_unit


class Suggestions(Presenter):
    kind = "Plans that fit"
    signatories = parts.SIGNATORIES
    answer: suggestions.SuggestPlansResponse

    @property
    def _named(self) -> list[tuple[str, Plan]]:
        found = [(option.name, option.plan) for option in self.answer.options]
        return [(name, plan) for name, plan in found or [("What could be shown", self.answer.attainable)] if plan]

    @property
    def plan(self) -> Plan | None:
        return self.answer.options[0].plan if self.answer.options else None

    @property
    def unit(self) -> str:
        return "h" if self.request.HasField("weeks") else str(self.request.requirement.time_unit)

    def summary(self) -> Summary:
        found, plan = self.answer, self.plan
        lacking = [
            KeyFigure("Time available", with_unit(found.duration, self.unit, 6)),
            KeyFigure("Time needed", with_unit(found.duration_needed, self.unit, 6), "with these units"),
            KeyFigure("Units needed", with_unit(found.units_needed, ""), "in the time available"),
        ]
        first = self._named[0][1] if self._named else None
        return Summary(
            found.summary,
            parts.plan_figures(plan) if plan else lacking,
            [self._options(), *([parts.printed_boundaries(plan), exposure.sensitivity_table(plan)] if plan else [])],
            plan.notes if plan else [],
            first.assumptions if first else [],
            plan=plan,
        )

    def charts(self) -> Charts:
        if not self._named:
            return {}
        names, plans = zip(*self._named, strict=True)
        sensitivity = {"sensitivity": partial(risks_by_shape, plans[0])} if plans[0].sensitivity else {}
        return {"operating_characteristic": partial(operating_characteristic, plans, names), **sensitivity}

    def main_chart(self) -> Block:
        return main_charts(self)

    def tables(self) -> Tables:
        return {"results": self._options}

    def details(self) -> list[Section]:
        return [
            *(
                Section(name, [plan.rule, parts.risk_table(plan), parts.printed_boundaries(plan)])
                for name, plan in self._named
            ),
            *super().details(),
        ]

    def _options(self) -> Table:
        stated = any(field.name.startswith("acceptable") for field, _ in self.request.requirement.ListFields())
        columns = [
            Column("plan", "Plan", str),
            Column("longest_duration", headed("Longest duration", self.unit), terms.limit),
            Column("reject_failures", "Failures that reject"),
            Column("producer_risk", "Producer's risk", chance),
            Column("consumer_risk", "Consumer's risk", chance),
        ]
        rows = [
            [
                it.name,
                terms.as_ruled(plan, it.longest_duration),
                plan.reject_failures,
                plan.producer_risk,
                plan.consumer_risk,
            ]
            for it in self.answer.options
            if (plan := it.plan)
        ]
        order = "Best first: the one that decides soonest on a good product."
        twice = "Best first. The producer's risk is that of a product with twice the life."
        return Table(columns, rows, order if stated else twice)
