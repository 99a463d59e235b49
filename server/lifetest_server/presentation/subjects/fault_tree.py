"""A fault tree."""

from dataclasses import replace
from functools import cached_property
from typing import Any

from lifetest.result import wrap
from lifetest.results.fault_tree import EvaluateFaultTreeResponse
from lifetest.v1 import models_pb2
from lifetest_server.presentation import limits
from lifetest_server.presentation.charts.fault_tree import fault_tree
from lifetest_server.presentation.document import Column, KeyFigure, Section, Summary, Table
from lifetest_server.presentation.inputs import stated_table
from lifetest_server.presentation.subjects.estimates import Confidence
from lifetest_server.presentation.subjects.fitted_lives import best_fits
from lifetest_server.presentation.subjects.presenter import Charts, Presenter, Tables
from lifetest_server.presentation.subjects.system_bounds import bounds_blocks, next_test
from lifetest_server.presentation.wording import chance, with_unit


class FaultTree(Presenter):
    kind = "Fault tree"
    answer: EvaluateFaultTreeResponse

    @cached_property
    def _tree(self) -> Any:
        """The request, with what its file holds."""
        if not self.request.content:
            return self.request
        tree = self.ask(
            models_pb2.ReadModelRequest(content=self.request.content)
        ).subject.evaluate_fault_tree.to_message()
        tree.MergeFrom(self.request)
        return tree

    def summary(self) -> Summary:
        found, tree = self.answer, self._tree
        name = next(gate.label for gate in tree.gates if gate.name == found.top) or found.top
        by = f" at {with_unit(tree.mission_time, tree.time_unit, 10)}" * tree.HasField("mission_time")
        value, figure = str(chance(found.probability)), KeyFigure("Chance of the top event", chance(found.probability))
        if found.bounds and found.bounds.probability:
            confidence = Confidence.of(found.bounds)
            value = confidence.phrase(found.bounds.probability, "%")
            figure = confidence.figure(figure.label, found.bounds.probability, "%") or figure
        worst, likeliest = next(iter(found.importances), None), next(iter(found.cut_sets), None)
        figures = [
            figure,
            KeyFigure("Most critical", worst.name, f"{chance(worst.criticality, 3)} of the chance")
            if worst and worst.criticality
            else None,
            likeliest and KeyFigure("Likeliest cause", " + ".join(likeliest.names), chance(likeliest.probability, 3)),
            next_test(found.bounds),
        ]
        results = [*bounds_blocks(found.bounds, tree.time_unit), self._cut_sets()]
        return Summary(
            f"The chance of “{name}”{by} is {value}.", figures, results, found.notes, found.assumptions, name=tree.name
        )

    def charts(self) -> Charts:
        return {"fault_tree": lambda: fault_tree(wrap(self._tree), self.answer.top)}

    def tables(self) -> Tables:
        return {"importances": self._importances, "cut_sets": self._cut_sets}

    def details(self) -> list[Section]:
        tree = self._tree
        return [
            Section("Importance", [self._importances()]),
            Section("The tree", [self._gates(), stated_table(tree.events), stated_table(tree.common_causes)]),
            Section("Fitted lives", [best_fits(self.ask, map(wrap, tree.events), self.unit)]),
        ]

    def _gates(self) -> Table:
        table = stated_table(self._tree.gates)
        headings = {"name": "Gate", "k": "Inputs that must occur"}
        return replace(table, columns=[replace(it, heading=headings.get(it.name, it.heading)) for it in table.columns])

    def _cut_sets(self) -> Table:
        columns = [
            Column("names", "Events that together cause it", str),
            Column("probability", "Chance", chance),
            Column("share", "Share", chance),
        ]
        rows = [[" + ".join(it.names) or "none is needed", it.probability, it.share] for it in self.answer.cut_sets]
        return Table(
            columns,
            rows,
            "The likeliest minimal cut sets. They overlap, so shares may add up to over 100%.",
            limits.REPORT_ROWS.most,
        )

    def _importances(self) -> Table:
        columns = [
            Column("name", "Event", str),
            Column("probability", "Its chance", chance),
            Column("criticality", "Share", chance),
            Column("birnbaum", "Birnbaum"),
            Column("achievement_worth", "Rise if certain"),
            Column("reduction_worth", "Fall if impossible"),
        ]
        caption = "A share is what would go with the event (Fussell–Vesely). The rise and the fall are factors."
        return Table.of(self.answer.importances, columns, caption, limits.REPORT_ROWS.most)
