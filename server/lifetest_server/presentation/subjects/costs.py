"""What reliability costs and saves: maintenance, burn-in, inspections, warranties and redesigns."""

import numpy as np

from lifetest.results import costs, prediction
from lifetest.results.common import LifeModel
from lifetest_server.presentation.charts.costs import Policy, cost_chart
from lifetest_server.presentation.charts.curves import Band, over_time
from lifetest_server.presentation.document import Chart, Column, Facts, KeyFigure, Summary, Table
from lifetest_server.presentation.subjects.estimates import Confidence, estimate_table
from lifetest_server.presentation.subjects.fitted_lives import OfALife, is_fitted
from lifetest_server.presentation.subjects.presenter import Charts, Presenter, Tables
from lifetest_server.presentation.wording import chance, chance_if_any, headed, in_full, number, with_unit

_CURVE_POINTS = 40


def _saving(saving: prediction.Saving | None, confidence: Confidence, name: str = "Saving") -> KeyFigure | None:
    return saving and confidence.figure(name + ", not shown" * (not saving.shown), saving.share, "%")


def _cost_per(unit: str) -> str:
    """Of "hours" it is one hour, but "ms" and "million revolutions" stay."""
    one = unit.removesuffix("s") if unit.isalpha() and len(unit) > 2 else unit
    return f"Cost per {one or 'unit of time'}"


def _advised(time: float | None, saving: prediction.Saving | None, unit: str) -> tuple[str, str]:
    return with_unit(time, unit, 5) or "none", "by the best fit only" * bool(saving and not saving.shown)


class Maintenance(OfALife):
    kind = "Maintenance"
    answer: prediction.PlanMaintenanceResponse

    @property
    def lives(self) -> list[LifeModel | None]:
        return list(self.given.models)

    def summary(self) -> Summary:
        found, unit, per = self.answer, self.unit, _cost_per(self.unit)
        by_age, by_period, period, burn_in = found.replacement, found.block_replacement, found.period, found.burn_in
        figures = [
            by_age and KeyFigure("Replace at age", *_advised(by_age.time, by_age.saving, unit)),
            _saving(by_age and by_age.saving, Confidence.of(self.given)),
            by_period and KeyFigure("Or all units every", *_advised(by_period.time, by_period.saving, unit)),
            period and KeyFigure("Maintain every", *_advised(period.time, None, unit)),
            burn_in and KeyFigure("Burn in for", *_advised(burn_in.time, None, unit)),
        ]
        facts = [
            (f"{per}, at best", by_age and number(by_age.cost_rate)),
            (f"{per}, by the calendar", by_period and number(by_period.cost_rate)),
            (f"{per}, run to failure", by_age and number(by_age.run_to_failure_cost_rate)),
            ("Mission reliability after burn-in", burn_in and chance(burn_in.reliability)),
            ("The same without it", burn_in and chance(burn_in.reliability_without)),
            ("Units lost in burn-in", burn_in and chance(burn_in.lost)),
        ]
        headline = " ".join(advice.summary for advice in (by_age, period, burn_in) if advice)
        return Summary(
            headline, figures, [Facts(facts), by_period and by_period.summary], found.notes, found.assumptions
        )

    def charts(self) -> Charts:
        return {"cost": self._costs} if self.answer.replacement and self.answer.replacement.curve else {}

    def _costs(self) -> Chart:
        named = {"By age": self.answer.replacement, "By the calendar": self.answer.block_replacement}
        policies = [Policy(name, it.curve, it.time, it.cost_rate) for name, it in named.items() if it and it.curve]
        assert self.answer.replacement
        return cost_chart(
            headed("Age or period of replacement" if policies[1:] else "Age at replacement", self.unit),
            _cost_per(self.unit),
            policies,
            ("Run to failure", self.answer.replacement.run_to_failure_cost_rate),
            fitted=is_fitted(*self.lives),
        )


class BurnIn(OfALife):
    kind = "Burn-in of least cost"
    answer: costs.PlanBurnInResponse

    def summary(self) -> Summary:
        found = self.answer
        figures = [
            KeyFigure("Burn in for", *_advised(found.time, found.saving, self.unit)),
            KeyFigure(
                "Cost for each unit shipped", number(found.cost), f"{number(found.cost_without)} without burn-in"
            ),
            KeyFigure(
                "Reliability under warranty", chance(found.reliability), f"{chance(found.reliability_without)} without"
            ),
            KeyFigure("Fail in burn-in", chance(found.lost)),
            _saving(found.saving, Confidence.of(self.given)),
        ]
        return Summary(found.summary, figures, notes=found.notes, assumptions=found.assumptions)

    def charts(self) -> Charts:
        return {"cost": self._costs} if self.answer.curve else {}

    def _costs(self) -> Chart:
        found = self.answer
        return cost_chart(
            headed("Length of the burn-in", self.unit),
            "Cost for each unit shipped",
            [Policy("With burn-in", found.curve, found.time, found.cost)],
            ("No burn-in", found.cost_without),
            fitted=is_fitted(*self.lives),
        )


class Inspections(OfALife):
    kind = "Inspections for hidden failures"
    answer: costs.PlanInspectionsResponse

    def summary(self) -> Summary:
        found, per = self.answer, _cost_per(self.unit)
        priced = found.best_cost_rate is not None
        figures = [
            KeyFigure("Cheapest interval", with_unit(found.best_interval, self.unit, 5) or "none") if priced else None,
            Confidence.of(self.given).figure("Mean availability", found.availability, "%"),
            KeyFigure(per, with_unit(found.best_cost_rate, ""), "at best"),
            KeyFigure("Effectiveness", chance_if_any(found.effectiveness), "of the inspections"),
        ]
        facts = [
            (f"{per} at the interval given", with_unit(found.cost_rate, "")),
            ("Interval by the square-root rule", with_unit(found.square_root_rule, self.unit)),
            ("Availability with overhauls alone", chance_if_any(found.without_inspection)),
            ("With inspections that find everything", chance_if_any(found.with_full_coverage)),
        ]
        return Summary(found.summary, figures, [Facts(facts)], found.notes, found.assumptions)

    def charts(self) -> Charts:
        return {"cost": self._costs} if self.answer.curve else {}

    def _costs(self) -> Chart:
        found, given = self.answer, self.given
        return cost_chart(
            headed("Interval between inspections", self.unit),
            _cost_per(self.unit),
            [Policy("With inspections", found.curve, found.best_interval, found.best_cost_rate)],
            ("Never inspected", given.downtime_cost),
            own=("The interval given", given.interval, found.cost_rate),
            by_ratio=True,
            fitted=is_fitted(*self.lives),
        )


class Redesign(Presenter):
    kind = "Worth of a redesign"
    answer: costs.AssessRedesignResponse

    def summary(self) -> Summary:
        found, given = self.answer, self.given
        figures = [
            KeyFigure("Best failure rate", with_unit(found.best_rate, "") or "none lower") if found.best_cost else None,
            KeyFigure("Payback time", with_unit(found.payback_time, self.unit)),
            KeyFigure("Break-even time", with_unit(found.break_even_time, self.unit), "for units that aren't repaired"),
        ]
        columns = [
            Column("design", "Design", str),
            Column("rate", "Failure rate"),
            Column("unit_cost", "Cost of a unit"),
            Column("cost", "With its failures"),
        ]
        rows = [
            ["Present", given.rate, given.unit_cost, found.present_cost],
            ["Best", found.best_rate, found.best_unit_cost, found.best_cost],
            ["Redesign", given.new_rate, given.new_unit_cost, found.new_cost],
        ]
        facts = [
            ("Index of gain, over all units", with_unit(found.gain, "")),
            ("Half the present MTTF", with_unit(found.break_even_limit, self.unit)),
        ]
        return Summary(
            found.summary,
            figures,
            [Table(columns, [row for row in rows if row[1]]), Facts(facts)],
            found.notes,
            found.assumptions,
        )

    def charts(self) -> Charts:
        return {"cost": self._costs} if self.answer.curve else {}

    def _costs(self) -> Chart:
        found = self.answer
        return cost_chart(
            "Failure rate",
            "Cost of a unit and its failures",
            [Policy("Designed for that rate", found.curve, found.best_rate, found.best_cost)],
            ("The present design", found.present_cost or 0.0),
            own=("The redesign", self.given.new_rate, found.new_cost),
            by_ratio=True,
        )


class Renewals(OfALife):
    kind = "Renewals and warranty cost"
    answer: costs.AnalyzeRenewalsResponse

    def summary(self) -> Summary:
        found, confidence, last = self.answer, Confidence.of(self.given), self.answer.points[-1]
        assert last.renewals
        figures = [
            confidence.figure("Failures, if replaced", last.renewals),
            confidence.figure("Their cost", last.renewal_cost),
            confidence.figure("Failures, if repaired", last.repairs),
            confidence.figure("Their cost then", last.repair_cost),
            KeyFigure("At least one failure", chance(last.first_failure)),
        ]
        headline = (
            "If each failed unit is replaced, the expected failures at one position by "
            f"{with_unit(last.time, self.unit, 10)} are {confidence.phrase(last.renewals)}."
        )
        if last.renewal_cost:
            headline += f" They cost {confidence.phrase(last.renewal_cost)}."
        flow = Facts(
            [("Rate of failures then", number(last.flow)), ("The same in the long run", number(found.long_run_flow))]
        )
        return Summary(
            headline, figures, [flow, self._points() if found.points[1:] else None], found.notes, found.assumptions
        )

    def charts(self) -> Charts:
        return {"renewals": self._curve}

    def tables(self) -> Tables:
        return {"points": self._points, "estimates": self._estimates}

    def _points(self) -> Table:
        columns = [
            Column("time", headed("Time", self.unit), in_full),
            Column("renewals", "If replaced"),
            Column("repairs", "If repaired"),
            Column("first_failure", "At least one", chance),
            Column("flow", "Rate, if replaced"),
        ]
        rows = [
            [it.time, it.renewals and it.renewals.value, it.repairs and it.repairs.value, it.first_failure, it.flow]
            for it in self.answer.points
        ]
        return Table(columns, rows)

    def _estimates(self) -> Table:
        named = [
            (name, f"{text} by {with_unit(point.time, self.unit, 10)}", getattr(point, name))
            for point in self.answer.points
            for name, text in (("renewals", "Replacements"), ("repairs", "Repairs"))
        ]
        return estimate_table(named, Confidence.of(self.given), exactness="approximate")

    def _curve(self) -> Chart:
        request = type(self.request)()
        request.CopyFrom(self.request)
        request.times[:] = np.linspace(0, max(self.request.times), _CURVE_POINTS + 1)[1:].tolist()
        counts = [point.renewals for point in self.ask(request).points]
        edges = ([0.0, *(getattr(count, end) for count in counts)] for end in ("lower", "upper"))
        band = Band(str(Confidence.of(self.given)), *edges) if counts[0].lower is not None else None
        caption = "The expected failures at one position, where each failed unit is replaced by a new one."
        return over_time(
            "Expected failures",
            caption,
            [0.0, *request.times],
            [0.0, *(it.value for it in counts)],
            self.unit,
            band=band,
        )
