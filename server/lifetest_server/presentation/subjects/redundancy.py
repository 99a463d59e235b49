"""Spares, stocks and redundancy."""

from lifetest.results import redundancy
from lifetest.results.common import Estimate
from lifetest_server.basics.estimate import DEFAULT_CONFIDENCE
from lifetest_server.basics.prose import counted, listed
from lifetest_server.inference.tested import about_knowledge
from lifetest_server.presentation import limits
from lifetest_server.presentation.document import Column, KeyFigure, Summary, Table
from lifetest_server.presentation.subjects.estimates import Confidence, with_bounds
from lifetest_server.presentation.subjects.fitted_lives import OfALife
from lifetest_server.presentation.subjects.presenter import Presenter, Tables
from lifetest_server.presentation.wording import chance, in_full, number

_INDEPENDENT = "Units fail independently, and their figures are taken as known."
_ARRANGEMENTS = {
    "system_hot": "Whole systems in parallel",
    "element_hot": "In parallel with each element",
    "system_cold": "Whole systems waiting cold",
    "element_cold": "Waiting cold for each element",
}
_MOST_NAMED = 6


class _OfOneLife(OfALife):
    @property
    def confidence(self) -> Confidence:
        return Confidence(self.given.bound_confidence or DEFAULT_CONFIDENCE)

    def about_life(self, tested: bool) -> str:
        if not self.given.model:
            return "The failure rate is constant and taken as known."
        return f"All units are new at the start. {about_knowledge(tested, 'lives')}"

    def to_be_sure(self, needed: Estimate | None) -> str:
        if needed is None or needed.upper is None:
            return ""
        sure = f" Allowing for the error of the test, with {chance(self.confidence.of_lower_end().level, 8)} confidence"
        return (
            f"{sure} {in_full(needed.upper)} will do." if needed.upper < float("inf") else f"{sure} no number will do."
        )


class Spares(_OfOneLife):
    kind = "Spares for a mission"
    answer: redundancy.SizeSparesResponse

    def summary(self) -> Summary:
        table, target = self._table(), chance(self.given.target, 10)
        enough = [row for row in table.rows if row[1] is not None]
        headline = f"No arrangement reaches {target} within the limit on spares."
        tested = bool(self.answer.system_hot and self.answer.system_hot.needed)
        if self.answer.reliability >= self.given.target and not tested:
            headline = f"No spare is needed: the reliability is already {chance(self.answer.reliability)}."
        elif enough:
            name, spares, reliability, *_ = min(enough, key=lambda row: (row[3] or 0, row[1]))
            best = next(getattr(self.answer, field) for field, text in _ARRANGEMENTS.items() if text == name)
            arrangement = f"{counted(spares, 'spare')}, {name.lower()}"
            headline = (
                f"The best arrangement reaches {chance(reliability)} with {arrangement}.{self.to_be_sure(best.needed)}"
            )
        return Summary(
            headline,
            [KeyFigure("Without spares", chance(self.answer.reliability)), KeyFigure("Target", target)],
            [table],
            assumptions=[self.about_life(tested), "Switching never fails, and nothing is repaired during the mission."],
        )

    def tables(self) -> Tables:
        return {"results": self._table}

    def _table(self) -> Table:
        columns = [
            Column("arrangement", "Arrangement", str),
            Column("spares", "Spares"),
            Column("reliability", "Reliability", chance),
        ]
        found = [(text, getattr(self.answer, name)) for name, text in _ARRANGEMENTS.items()]
        rows = [
            [text, it and it.spares, it and it.reliability, it and it.needed and it.needed.upper] for text, it in found
        ]
        sure = f"Spares with {chance(self.confidence.of_lower_end().level, 8)} confidence"
        columns.append(Column("spares_upper", sure * any(row[3] is not None for row in rows)))
        return Table(columns, rows, "A dash means more spares than the limit." * any(it is None for _, it in found))


class Stock(_OfOneLife):
    kind = "Stock of spare parts"
    answer: redundancy.SizeStockResponse

    def summary(self) -> Summary:
        found = self.answer
        return Summary(
            f"Stock {counted(found.spares, 'spare')}: that lasts the period "
            f"with a chance of {chance(found.probability)}{' by the best fit' * bool(found.needed)}."
            f"{self.to_be_sure(found.needed)}",
            [
                self.confidence.figure("Spares", found.needed) or KeyFigure("Spares", in_full(found.spares)),
                self.confidence.figure("Chance that they last", with_bounds(found.probability, found.achieved), "%"),
                KeyFigure("Expected failures", number(found.expected_failures)),
            ],
            assumptions=[self.about_life(bool(found.needed)), "Spares don't fail on the shelf, and none is repaired."],
        )


class Redundancy(Presenter):
    kind = "Best redundancy"
    answer: redundancy.OptimizeRedundancyResponse

    def summary(self) -> Summary:
        found = self.answer
        stages = [f"{it.units} of {it.name or f'stage {place}'}" for place, it in enumerate(found.stages, start=1)]
        choice = listed(stages) if len(stages) <= _MOST_NAMED else counted(sum(it.units for it in found.stages), "unit")
        return Summary(
            f"Use {choice}: that gives a reliability of {chance(found.reliability)} "
            f"at a cost of {number(found.cost, 7)}.",
            [KeyFigure("Reliability", chance(found.reliability)), KeyFigure("Cost", number(found.cost, 7))],
            [self._table()],
            assumptions=[
                _INDEPENDENT,
                "A stage works while any of its units does, and the system while all stages do.",
            ],
        )

    def tables(self) -> Tables:
        return {"results": self._table}

    def _table(self) -> Table:
        columns = [
            Column("name", "Stage", str),
            Column("unit_reliability", "One unit's reliability", lambda share: chance(share, 10)),
            Column("unit_cost", "Its cost", in_full),
            Column("units", "Units"),
            Column("reliability", "Stage's reliability", chance),
        ]
        pairs = zip(self.given.stages, self.answer.stages, strict=True)
        rows = [[it.name, given.reliability, given.cost, it.units, it.reliability] for given, it in pairs]
        return Table(columns, rows, most_shown=limits.REPORT_ROWS.most)


class Sections(Presenter):
    kind = "Redundant sections"
    answer: redundancy.OptimizeSectionsResponse

    def summary(self) -> Summary:
        found, before = self.answer, chance(self.given.unreliability, 10)
        return Summary(
            f"With {counted(found.sections, 'section')}, the best number, the chance of failure goes from {before} "
            f"to {chance(found.unreliability)}.",
            [KeyFigure("Sections", in_full(found.sections)), KeyFigure("Unreliability", chance(found.unreliability))],
            assumptions=[_INDEPENDENT, "The sections are equal, and each branch has a switch of its own."],
        )
