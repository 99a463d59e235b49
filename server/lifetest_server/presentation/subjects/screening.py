"""Screening by early measurements."""

from lifetest.results.single_units import PlanScreenResponse, ScreenUnitsResponse
from lifetest.v1 import single_units_pb2 as pb
from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.presentation import limits
from lifetest_server.presentation.charts.diagnosis import scores
from lifetest_server.presentation.document import Callout, Column, Facts, KeyFigure, Section, Summary, Table
from lifetest_server.presentation.inputs import stated_inputs
from lifetest_server.presentation.subjects.estimates import Confidence, estimate_table
from lifetest_server.presentation.subjects.presenter import Charts, Presenter, Tables
from lifetest_server.presentation.wording import chance, chance_if_any, number, p_value, with_unit

_RULES = {
    pb.SCREENING_RULE_LINEAR: "Linear",
    pb.SCREENING_RULE_NAIVE_BAYES: "Naive Bayes",
    pb.SCREENING_RULE_POTENTIAL: "Potential",
    pb.SCREENING_RULE_THRESHOLD: "Threshold logic",
}
_FATES = {False: "Good", True: "Bad", None: "New"}
# With more values than this, training the other rules would keep the report waiting.
_MOST_COMPARED = 5_000


class Screening(Presenter):
    kind = "Screening by early measurements"
    answer: ScreenUnitsResponse

    @property
    def _confidence(self) -> Confidence:
        return Confidence(self.given.confidence or 0.9)

    def summary(self) -> Summary:
        found, confidence = self.answer, self._confidence
        figures = [
            confidence.figure("Yield", found.share_shipped, "%"),
            confidence.figure("Bad among those shipped", found.bad_share_shipped, "%"),
            KeyFigure(
                "Good units rejected", f"{found.false_rejects:,} of {found.good_units:,}", "each left out in turn"
            ),
            KeyFigure("Bad units passed", f"{found.escapes:,} of {found.bad_units:,}", "each left out in turn"),
            KeyFigure(
                "Cost for each unit", with_unit(found.cost, ""), f"{with_unit(found.cost_without, '')} with no screen"
            ),
        ]
        headline = found.summary if found.better_than_chance else Callout(found.summary, "warning")
        return Summary(headline, figures, [self._estimates(), self._verdicts(new=True)], found.notes, found.assumptions)

    def charts(self) -> Charts:
        pairs = list(zip(self.given.units, self.answer.units, strict=True))
        groups = {
            name: own for fate, name in _FATES.items() if (own := [it.score for unit, it in pairs if unit.bad is fate])
        }
        return {"scores": lambda: scores(groups, self.answer.threshold)}

    def tables(self) -> Tables:
        return {"results": lambda: self._verdicts(new=None), "estimates": self._estimates}

    def details(self) -> list[Section]:
        found = self.answer
        facts = [
            ("Rule", _RULES[self.request.rule or pb.SCREENING_RULE_LINEAR]),
            ("A unit passes from the score", number(found.threshold)),
            ("Constant of the score", with_unit(found.constant, "", 7)),
            *(
                (f"Weight of {name}", number(it, 7))
                for name, it in zip(self.request.features, found.weights, strict=False)
            ),
            ("p-value against chance", p_value(found.p_value)),
            ("Errors with no unit left out (too hopeful)", number(found.training_errors)),
        ]
        return [
            Section("The rule", [Facts(facts), self._other_rules()]),
            Section("Training units", [self._verdicts(new=False)]),
            Section("Inputs", [stated_inputs(self.request)]),
        ]

    def _estimates(self) -> Table:
        found = self.answer
        named = [
            ("fraction_good_rejected", "Good units rejected", found.good_rejected),
            ("fraction_bad_passed", "Bad units passed", found.bad_passed),
            ("fraction_shipped", "Yield", found.share_shipped),
            ("fraction_shipped_bad", "Bad among those shipped", found.bad_share_shipped),
        ]
        return estimate_table(named, self._confidence, exactness="approximate")

    def _verdicts(self, new: bool | None) -> Table:
        columns = [
            Column("name", "New unit" if new else "Unit", str),
            Column("fate", "Fate" * (not new), str),
            Column("score", "Score"),
            Column("verdict", "Verdict", str),
        ]
        rows = [
            [
                it.name,
                _FATES[unit.bad].lower(),
                it.score,
                ("pass" if it.passes else "reject") + ", but unusual" * it.unusual,
            ]
            for unit, it in zip(self.given.units, self.answer.units, strict=True)
            if new in (None, unit.bad is None)
        ]
        return Table(columns, rows, most_shown=limits.REPORT_ROWS.most)

    def _other_rules(self) -> Table | None:
        if len(self.request.units) * len(self.request.units[0].values) > _MOST_COMPARED:
            return None
        request, rows = pb.ScreenUnitsRequest(), []
        request.CopyFrom(self.request)
        for request.rule, name in _RULES.items():
            try:
                found = self.ask(request)
                rows.append([name, found.false_rejects, found.escapes])
            except InvalidInputError:
                rows.append([name, None, None])
        columns = [
            Column("rule", "Rule", str),
            Column("false_rejects", "Good rejected"),
            Column("escapes", "Bad passed"),
        ]
        return Table(columns, rows, "Each unit left out in turn. A difference of a few units is chance.")


class ScreenLimits(Presenter):
    kind = "Screening limits of least cost"
    answer: PlanScreenResponse

    def summary(self) -> Summary:
        found = self.answer
        ends = ("Pass up to", "Or pass from") if found.passes_outside else ("Pass from", "Pass up to")
        figures = [
            *(
                KeyFigure(end, with_unit(it, "", 5))
                for end, it in zip(ends, (found.pass_from, found.pass_to), strict=True)
            ),
            KeyFigure("Yield", chance(found.share_shipped)),
            KeyFigure("Bad among those shipped", chance_if_any(found.bad_share_shipped)),
            KeyFigure("Cost for each unit", number(found.cost), f"{number(found.cost_without)} with no screen"),
        ]
        errors = [("Good units rejected", chance(found.good_rejected)), ("Bad units passed", chance(found.bad_passed))]
        return Summary(found.summary, figures, [Facts(errors)], found.notes, found.assumptions)
