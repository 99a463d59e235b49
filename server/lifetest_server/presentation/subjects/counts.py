"""Estimates from the summary of a test: a rate, a proportion, an availability, and moments."""

import math

from lifetest.results import repairable, summary
from lifetest_server.basics.prose import counted
from lifetest_server.presentation import limits
from lifetest_server.presentation.document import Column, Facts, KeyFigure, Summary, Table
from lifetest_server.presentation.subjects import life_parts as parts
from lifetest_server.presentation.subjects.estimates import Confidence, estimate_table
from lifetest_server.presentation.subjects.presenter import Presenter, Tables
from lifetest_server.presentation.subjects.sample import OfSample
from lifetest_server.presentation.wording import chance, chance_if_any, headed, in_full, number, p_value, with_unit


class Rate(Presenter):
    kind = "Failure rate and MTBF"
    answer: summary.EstimateRateResponse

    def summary(self) -> Summary:
        found, confidence = self.answer, Confidence.of(self.given)
        assert found.mtbf
        unit = self.request.time_unit
        lead = parts.Lead("MTBF" + " in use" * bool(self.given.acceleration_factor), found.mtbf, unit)
        exposure = f" in a total time on test of {with_unit(found.total_time, unit, 7)}" * (
            found.total_time is not None
        )
        headline = f"{lead.sentence(confidence)}, from {counted(found.failures, 'failure')}{exposure}."
        if not found.failures:
            headline = f"No unit failed{exposure}, so {lead.bound(confidence)}."
        figures = [
            lead.figure(confidence) if found.failures else lead.bound_figure(confidence),
            confidence.figure(self._in_fit, found.rate_fit),
            confidence.figure("Availability", found.availability, "%"),
            KeyFigure("Failures", in_full(found.failures), f"scheme {found.scheme}"),
        ]
        sure = f"one-sided, with {chance(confidence.level, 8)} confidence"
        both = confidence.sides == "two_sided"
        facts = [
            ("Unbiased failure rate", with_unit(found.unbiased_rate, "")),
            (f"{self._in_fit}, upper bound, {sure}", with_unit(found.upper_rate_fit, "", 5) if both else None),
            (f"MTBF, lower bound, {sure}", with_unit(found.lower_mtbf, unit) if both else None),
        ]
        return Summary(headline, figures, [self._estimates(), Facts(facts)], found.notes, found.assumptions)

    def tables(self) -> Tables:
        return {"estimates": self._estimates}

    @property
    def _in_fit(self) -> str:
        unit, found = self.request.time_unit, self.answer
        as_hours = math.isclose(found.upper_rate_fit * found.lower_mtbf, 1e9)
        return f"Failures per 10⁹ {unit}" if as_hours and unit.lower()[:1] not in ("", "h") else "Rate in FIT"

    def _estimates(self) -> Table:
        found = self.answer
        named = [
            ("mtbf", headed("MTBF", self.request.time_unit), found.mtbf),
            ("rate", "Failure rate", found.rate),
            ("rate_fit", self._in_fit + ", if time is in hours" * (not self.request.time_unit), found.rate_fit),
            *parts.named_by_time("reliability", "Reliability at", found.reliability, self.request.time_unit),
            ("mttr", headed("MTTR", self.request.time_unit), found.mttr),
            ("availability", "Availability", found.availability),
        ]
        return estimate_table(named, Confidence.of(self.given), family="exponential", exactness=found.exactness)


class Proportion(Presenter):
    kind = "Pass/fail trials"
    answer: summary.EstimateProportionResponse

    def summary(self) -> Summary:
        found, confidence, given = self.answer, Confidence.of(self.given), self.given
        assert found.reliability
        lead = parts.Lead("reliability", found.reliability, "%")
        return Summary(
            f"{lead.sentence(confidence)}, from {counted(given.failures, 'failure')} in "
            f"{counted(given.trials, 'trial')}.",
            [lead.figure(confidence), confidence.figure("Fraction defective", found.fraction, "%")],
            [self._estimates()],
            assumptions=found.assumptions,
        )

    def tables(self) -> Tables:
        return {"estimates": self._estimates}

    def _estimates(self) -> Table:
        found = self.answer
        named = [("reliability", "Reliability", found.reliability), ("fraction", "Fraction defective", found.fraction)]
        return estimate_table(named, Confidence.of(self.given), exactness=found.exactness)


class Availability(Presenter):
    kind = "Observed availability"
    answer: summary.EstimateAvailabilityResponse

    def summary(self) -> Summary:
        found, confidence = self.answer, Confidence.of(self.given)
        assert found.availability
        lead = parts.Lead("availability", found.availability, "%")
        headline = f"{lead.sentence(confidence)}, from {counted(self.given.failures, 'failure')}."
        return Summary(headline, [lead.figure(confidence)], [self._estimates()], assumptions=found.assumptions)

    def tables(self) -> Tables:
        return {"estimates": self._estimates}

    def _estimates(self) -> Table:
        named = [("availability", "Availability", self.answer.availability)]
        return estimate_table(named, Confidence.of(self.given), family="exponential", exactness=self.answer.exactness)


class Moments(OfSample):
    kind = "Mean and standard deviation"
    answer: summary.EstimateMomentsResponse

    def summary(self) -> Summary:
        found, confidence = self.answer, Confidence.of(self.given)
        assert found.mean
        lead = parts.Lead("mean", found.mean, self.unit)
        facts = [
            ("SD with divisor n", with_unit(found.population_sd, self.unit)),
            ("Coefficient of variation", chance_if_any(found.cv)),
        ]
        return Summary(
            f"{lead.sentence(confidence)}, from {counted(found.units, 'unit')}.",
            [lead.figure(confidence), confidence.figure("Standard deviation", found.sd, self.unit)],
            [self._estimates(), Facts(facts)],
            found.notes,
            found.assumptions,
        )

    def tables(self) -> Tables:
        return {"estimates": self._estimates, "data": self.data_table}

    def _estimates(self) -> Table:
        found, unit = self.answer, self.unit
        named = [("mean", headed("Mean", unit), found.mean), ("sd", headed("Standard deviation", unit), found.sd)]
        return estimate_table(named, Confidence.of(self.given), family="normal")


class Dispersion(Presenter):
    kind = "Counts of failures, compared"
    answer: repairable.CompareCountsResponse

    def summary(self) -> Summary:
        found = self.answer
        figures = [
            KeyFigure("p-value", p_value(found.p_value)),
            KeyFigure("Mean count", number(found.mean), f"variance {number(found.variance)}"),
        ]
        facts = [
            ("Statistic", f"{number(found.statistic)}, on {found.degrees_of_freedom:,} degrees of freedom"),
            ("p-value by the chi-square law", p_value(found.textbook_p_value)),
        ]
        return Summary(found.summary, figures, [Facts(facts), self._table()], found.notes, found.assumptions)

    def tables(self) -> Tables:
        return {"results": self._table}

    def _table(self) -> Table:
        columns = [
            Column("name", "Unit", str),
            Column("failures", "Failures"),
            Column("expected", "Expected at one rate"),
        ]
        pairs = enumerate(zip(self.given.units, self.answer.expected, strict=True), start=1)
        return Table(
            columns,
            [[it.name or str(place), it.failures, due] for place, (it, due) in pairs],
            most_shown=limits.REPORT_ROWS.most,
        )
