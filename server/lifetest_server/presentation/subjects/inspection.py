"""The inspection that a history of lots calls for."""

from lifetest.results import standards
from lifetest.results.plan import Plan
from lifetest_server.presentation.document import Column, KeyFigure, Section, Summary, Table
from lifetest_server.presentation.subjects import plan_parts as parts
from lifetest_server.presentation.subjects.plan import plan_charts, plan_details, plan_tables
from lifetest_server.presentation.subjects.presenter import Charts, Presenter, Tables
from lifetest_server.presentation.wording import label, with_unit

_LATEST_LOTS = 10


class NextInspection(Presenter):
    kind = "Inspection of the next lot"
    signatories = parts.SIGNATORIES
    answer: standards.FollowInspectionResponse

    @property
    def plan(self) -> Plan | None:
        return self.answer.plan

    def summary(self) -> Summary:
        found, plan = self.answer, self.plan
        figures = [KeyFigure("Next inspection", label(found.inspection))]
        if plan:
            figures.append(KeyFigure("Sample", with_unit(plan.units, "")))
            figures.append(KeyFigure("Defectives that reject", with_unit(plan.reject_failures, "")))
        latest = self._lots(_LATEST_LOTS)
        return Summary(
            found.summary, figures, [latest], plan.notes if plan else [], plan.assumptions if plan else [], plan=plan
        )

    def charts(self) -> Charts:
        return plan_charts(self.plan) if self.plan else {}

    def tables(self) -> Tables:
        return {"results": self._lots, **(plan_tables(self.plan) if self.plan else {})}

    def details(self) -> list[Section]:
        whole = Section("All lots", [self._lots() if len(self.answer.lots) > _LATEST_LOTS else None])
        return [whole, *(plan_details(self, self.plan) if self.plan else [])]

    def _lots(self, latest: int = 0) -> Table:
        columns = [
            Column("name", "Lot", str),
            Column("inspection", "Inspection", str),
            Column("units", "Sample"),
            Column("reject_failures", "Rejects at"),
            Column("defectives", "Defectives"),
            Column("accepted", "Verdict", lambda accepted: "accept" if accepted else "reject"),
            Column("change", "Switch", str),
        ]
        lots = self.answer.lots
        return Table.of(lots[-latest:], columns, f"The latest {latest} lots." * (0 < latest < len(lots)))
