"""Faults against tests: their coverage, and the search for one."""

from dataclasses import replace

from lifetest.results import faults
from lifetest_server.basics.prose import counted
from lifetest_server.presentation import limits
from lifetest_server.presentation.document import Column, Facts, KeyFigure, Notes, Section, Summary, Table
from lifetest_server.presentation.inputs import stated_inputs, stated_table
from lifetest_server.presentation.subjects.presenter import Presenter, Tables
from lifetest_server.presentation.wording import chance, chance_if_any, in_full, number

_MOST_NAMED = 30
_CAPTIONS = {
    "faults": "The faults.",
    "tests": "The tests.",
    "links": "Each start feeds its end.",
    "results": "The results so far.",
}


def _named(names: list[str], between: str = ", ") -> str:
    return between.join(names[:_MOST_NAMED]) + f" and {len(names) - _MOST_NAMED:,} more" * (len(names) > _MOST_NAMED)


class _OfFaults(Presenter):
    def inputs(self) -> Section:
        tables = [
            replace(stated_table(rows), caption=_CAPTIONS[field.name])
            for field, rows in self.request.ListFields()
            if field.message_type
        ]
        return Section("Inputs", [stated_inputs(self.request), *tables])


class Coverage(_OfFaults):
    kind = "Test coverage"
    answer: faults.AnalyzeCoverageResponse

    @property
    def _measure(self) -> str:
        first = self.request.faults[:1]
        return next((name for name in ("weight", "rate", "probability") if first and first[0].HasField(name)), "count")

    def summary(self) -> Summary:
        found = self.answer
        assert found.to_do_both
        figures = [
            KeyFigure("Coverage by count", chance(found.by_count), f"{counted(len(found.unseen), 'fault')} unseen"),
            KeyFigure("By weight" if self._measure == "weight" else "By rate", chance_if_any(found.by_rate)),
            KeyFigure("By probability", chance_if_any(found.by_probability)),
            KeyFigure(
                "Isolation", chance(found.isolation), f"of those detected, by {self._measure}, point to one fault"
            ),
            KeyFigure("Tests needed", in_full(len(found.to_do_both.tests)), "to detect and locate"),
        ]
        alike = [("Not told apart", _named(group.faults)) for group in found.groups if group.faults[1:]]
        sets = (
            ("detect", found.to_detect),
            ("locate a detected fault", found.to_locate),
            ("do both", found.to_do_both),
        )
        rows = [
            [name, ", ".join(it.tests) or "none", "yes" if it.exact else f"no; at least {it.at_least} are needed"]
            for name, it in sets
            if it
        ]
        columns = [
            Column("purpose", "To", str),
            Column("tests", "Use these tests", str),
            Column("fewest", "Proved fewest", str),
        ]
        caution = "With a set that only locates, one fault may look like a sound unit."
        facts = Facts([("Unseen", _named(found.unseen)), *alike[:_MOST_NAMED]])
        return Summary(found.summary, figures, [facts, Table(columns, rows, caution)], found.notes, found.assumptions)

    def tables(self) -> Tables:
        return {"results": self._dictionary}

    def details(self) -> list[Section]:
        return [Section("Fault dictionary", [self._dictionary()]), self.inputs()]

    def _dictionary(self) -> Table:
        short = len(self.answer.tests) <= _MOST_NAMED
        columns = [
            Column("fault", "Fault", str),
            Column("results", "Signature" * short, str),
            Column("failing", "Tests that fail", str),
        ]
        rows = [[it.fault, it.results, _named(it.failing) or "none"] for it in self.answer.signatures]
        caption = f"P is a pass and F a failure, in the order {_named(self.answer.tests)}." * short
        return Table(columns, rows, caption, limits.FAULT_ROWS.most)


class FaultSearch(_OfFaults):
    kind = "Fault search"
    answer: faults.PlanFaultSearchResponse

    def summary(self) -> Summary:
        found = self.answer
        likeliest = max(found.suspects, key=lambda it: it.probability)
        figures = [
            KeyFigure("Next test", found.next_test),
            KeyFigure(
                "Mean cost",
                number(found.mean_cost),
                "the least possible" if found.exact else f"a heuristic; at least {number(found.least_possible)}",
            ),
            KeyFigure("Worst cost", number(found.worst_cost)),
            KeyFigure(
                "Likeliest fault",
                likeliest.name,
                f"{chance(likeliest.probability, 3)}, of {counted(len(found.suspects), 'suspect')}",
            ),
        ]
        if not found.steps:
            figures = [KeyFigure("Fault found", _named([it.name for it in found.suspects], " or "))]
        columns = [
            Column("rule", "Textbook rule", str),
            Column("mean_cost", "Mean cost"),
            Column("worst_cost", "Worst cost"),
        ]
        return Summary(
            found.summary,
            figures,
            [self._instruction(), Table.of(found.rules, columns)],
            found.notes,
            found.assumptions,
        )

    def tables(self) -> Tables:
        return {"results": self._instruction}

    def details(self) -> list[Section]:
        found = self.answer
        columns = [Column("name", "Fault", str), Column("probability", "Chance", chance)]
        suspects = Table.of(
            sorted(found.suspects, key=lambda it: -it.probability), columns, most_shown=limits.REPORT_ROWS.most
        )
        others = [f"It is as good to begin with {_named(found.best_first_tests[1:], ' or ')}."] * bool(
            found.best_first_tests[1:]
        )
        return [
            Section("Suspects", [suspects, Notes([f"Their uncertainty is {number(found.entropy)} bits.", *others])]),
            self.inputs(),
        ]

    def _instruction(self) -> Table:
        def then(outcome: faults.SearchOutcome | None) -> str:
            assert outcome
            if outcome.step:
                return f"Go to step {outcome.step}"
            return f"Fault: {' or '.join(outcome.faults)}" if outcome.faults else "No fault found"

        columns = [
            Column("step", "Step"),
            Column("test", "Make the test", str),
            Column("if_passed", "If it passes", str),
            Column("if_failed", "If it fails", str),
        ]
        rows = [[it.number, it.test, then(it.if_passed), then(it.if_failed)] for it in self.answer.steps]
        return Table(columns, rows, "Begin at step 1, and stop at a fault.", limits.FAULT_ROWS.most)
