"""The failure histories of repairable units."""

from dataclasses import replace

from lifetest.results.repairable import AnalyzeRepairsResponse
from lifetest_server.basics.prose import counted
from lifetest_server.presentation import limits
from lifetest_server.presentation.charts.repairs import mean_cumulative_chart
from lifetest_server.presentation.document import (
    Block,
    Chart,
    Column,
    Facts,
    Fingerprint,
    KeyFigure,
    Section,
    Summary,
    Table,
)
from lifetest_server.presentation.subjects.estimates import Confidence, estimate_table
from lifetest_server.presentation.subjects.goodness import chi_square_table
from lifetest_server.presentation.subjects.life_parts import Lead, data_fingerprint
from lifetest_server.presentation.subjects.presenter import Charts, Presenter, Tables
from lifetest_server.presentation.wording import headed, in_full, p_value, with_unit

_METHOD = "The mean cumulative function is Nelson's estimate, and assumes no law for the rate."


class Repairs(Presenter):
    kind = "Repairable equipment"
    answer: AnalyzeRepairsResponse

    def summary(self) -> Summary:
        repairs, law, confidence = self.answer, self.answer.power_law, Confidence.of(self.given)
        assert repairs.mtbf
        lead = Lead("MTBF", repairs.mtbf, self.unit)
        if repairs.trend and law and law.present_mtbf:
            lead = Lead(f"MTBF at {with_unit(law.present_mtbf.time, self.unit, 10)}", law.present_mtbf, self.unit)
        answer = lead.sentence(confidence) if repairs.failures else f"No unit failed, so {lead.bound(confidence)}"
        extent = f"of {counted(repairs.units, 'unit')} in {with_unit(repairs.total_time, self.unit, 7)}"
        figures = [
            lead.figure(confidence) if repairs.failures else lead.bound_figure(confidence),
            confidence.figure("Power law: shape", law.shape) if law else None,
            KeyFigure("Failures", in_full(repairs.failures), extent),
        ]
        return Summary(f"{answer}. {repairs.summary}", figures, [self._estimates()], repairs.notes, repairs.assumptions)

    def charts(self) -> Charts:
        return {"mean_cumulative": self._chart}

    def tables(self) -> Tables:
        steps = [Column(name, "") for name in ("time", "value", "lower", "upper", "standard_error", "exactness")]
        return {
            "estimates": self._estimates,
            "mean_cumulative": lambda: replace(
                Table.of(self.answer.mean_cumulative, steps), about=Confidence.of(self.given).about()
            ),
            "flow": self._flow,
            "data": self._histories,
        }

    def details(self) -> list[Section]:
        return [
            Section("Power law", [self._power_law()]),
            Section("Trend tests", self._trend_tests()),
            Section("Tests of the counts", [self._interval_tests()]),
            Section("Do the units share one rate?", [self._equal_rates()]),
            Section("Failure flow", [self._flow()]),
            Section("Method", [_METHOD]),
            Section("Data", [self._histories()]),
        ]

    def fingerprint(self) -> Fingerprint:
        return data_fingerprint(self._histories())

    def _chart(self) -> Chart:
        return mean_cumulative_chart(
            self.answer, self.unit, str(Confidence.of(self.given)), self.request.HasField("grouped")
        )

    def _estimates(self) -> Table:
        law = self.answer.power_law
        named = [("mtbf", headed("Pooled MTBF, if constant", self.unit), self.answer.mtbf)]
        if self.answer.units > 1:
            named += [("equal_rates_mtbf", "The same, if all units share one rate", self.answer.equal_rates_mtbf)]
        if law and law.present_mtbf:
            age = with_unit(law.present_mtbf.time, self.unit, 10)
            named += [
                ("shape", "Power law: shape", law.shape),
                ("present_mtbf", f"Power law: MTBF at {age}", law.present_mtbf),
            ]
        return estimate_table(named, Confidence.of(self.given))

    def _power_law(self) -> Facts | None:
        law = self.answer.power_law
        if law is None:
            return None
        return Facts(
            [
                ("Power law: scale", with_unit(law.scale, self.unit)),
                ("Coefficient of t^shape", with_unit(law.rate_coefficient, "")),
                ("Unbiased shape", with_unit(law.unbiased_shape, "")),
                ("Duane's growth slope", with_unit(law.growth_slope, "")),
            ]
        )

    def _trend_tests(self) -> list[Block]:
        columns = [
            Column("test", "Test", str),
            Column("statistic", "Statistic"),
            Column("degrees_of_freedom", "Degrees of freedom"),
            Column("p_value", "Two-sided p-value", p_value),
            Column("exactness", "The p-value is", str),
        ]
        tests = (("Laplace", self.answer.laplace), ("MIL-HDBK-189", self.answer.mil_hdbk_189))
        rows = [[name, *(getattr(test, column.name) for column in columns[1:])] for name, test in tests if test]
        return [Table(columns, rows)] if rows else []

    def _interval_tests(self) -> Table:
        named = (("A constant MTBF", self.answer.interval_trend), ("The power law", self.answer.fit_test))
        return chi_square_table([(name, test) for name, test in named if test], "", None)

    def _equal_rates(self) -> Facts | None:
        test = self.answer.equal_rates
        if test is None:
            return None
        return Facts(
            [
                ("Likelihood-ratio statistic", with_unit(test.statistic, "")),
                ("Degrees of freedom", in_full(test.degrees_of_freedom)),
                ("p-value", f"{p_value(test.p_value)} ({test.exactness})"),
            ]
        )

    def _flow(self) -> Table:
        columns = [
            Column("start", headed("From", self.unit)),
            Column("end", headed("To", self.unit)),
            Column("failures", "Failures"),
            Column("total_time", headed("Time in operation", self.unit)),
            Column("flow", "Failures per unit of time"),
        ]
        return Table.of(self.answer.flow, columns)

    def _histories(self) -> Table:
        if self.request.HasField("grouped"):
            counts = [Column("to", headed("Up to", self.unit), in_full), Column("failures", "Failures", in_full)]
            return Table(counts, list(zip(self.request.grouped.ends, self.request.grouped.failures, strict=True)))
        rows = []
        for number, history in enumerate(self.request.histories, start=1):
            name = history.unit or str(number)
            rows += [[name, time, "failure"] for time in history.failure_times]
            rows += [[name, history.end, "end"]] * history.HasField("end")
        columns = [
            Column("unit", "Unit", str),
            Column("time", headed("Age", self.unit), in_full),
            Column("event", "Event", str),
        ]
        return Table(columns, rows, most_shown=limits.REPORT_ROWS.most)
