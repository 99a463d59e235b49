"""The failure histories of repairable units."""

from lifetest.result import wrap
from lifetest.results.repairable import AnalyzeRepairsResponse
from lifetest.v1 import repairable_pb2
from lifetest_server.presentation import limits, wording
from lifetest_server.presentation.charts.repairs import mean_cumulative_chart
from lifetest_server.presentation.document import Block, Callout, Chart, Column, Document, Facts, Notes, Section, Table
from lifetest_server.presentation.subjects.estimates import estimate_table
from lifetest_server.presentation.subjects.life_parts import data_fingerprint
from lifetest_server.presentation.subjects.presenter import Ask, Charts, Tables, unless_undefined
from lifetest_server.presentation.wording import brief, headed, in_full, with_unit

_METHOD = ["The mean cumulative function is Nelson's estimate, and assumes no law for the rate."]


class Repairs:
    def __init__(self, request: repairable_pb2.AnalyzeRepairsRequest, ask: Ask) -> None:
        self._request, self._unit = request, request.time_unit
        self._repairs: AnalyzeRepairsResponse = ask(request)
        self._level = wording.level_of(self._repairs.confidence, wrap(request).sides)

    def charts(self) -> Charts:
        return {"mean_cumulative": self._chart}

    def tables(self) -> Tables:
        steps = [Column(name, "") for name in ("time", "value", "lower", "upper", "standard_error", "exactness")]
        return {
            "estimates": self._estimates,
            "mean_cumulative": lambda: Table.of(self._repairs.mean_cumulative, steps),
            "flow": self._flow,
            "data": self._histories,
        }

    def document(self) -> Document:
        repairs, data = self._repairs, self._histories()
        facts = [
            ("Units", in_full(repairs.units)),
            ("Failures", in_full(repairs.failures)),
            ("Time in operation", with_unit(repairs.total_time, self._unit, 10)),
        ]
        sections = [
            Section("", [Callout(repairs.summary), Notes(repairs.notes)]),
            Section("Inputs", [Facts(facts)]),
            Section("Estimates", [self._estimates(), self._power_law(), *unless_undefined(lambda: [self._chart()])]),
            Section("Trend tests", self._trend_tests()),
            Section("Do the units share one rate?", [self._equal_rates()]),
            Section("Failure flow", [self._flow()]),
            Section("Method and assumptions", [Notes([*repairs.assumptions, *_METHOD])]),
            Section("Data", [data]),
        ]
        return Document("Repairable equipment", sections, data_fingerprint(data))

    def _chart(self) -> Chart:
        return mean_cumulative_chart(self._repairs, self._unit, self._level)

    def _estimates(self) -> Table:
        law = self._repairs.power_law
        named = [("mtbf", headed("Pooled MTBF, if constant", self._unit), self._repairs.mtbf)]
        if self._repairs.units > 1:
            named += [("equal_rates_mtbf", "The same, if all units share one rate", self._repairs.equal_rates_mtbf)]
        caption = f"{self._level}."
        if law and law.present_mtbf:
            age = with_unit(law.present_mtbf.time, self._unit, 10)
            named += [
                ("shape", "Power law: shape", law.shape),
                ("present_mtbf", headed(f"Power law: MTBF at {age}", self._unit), law.present_mtbf),
            ]
        return estimate_table(named, caption)

    def _power_law(self) -> Facts | None:
        law = self._repairs.power_law
        if law is None:
            return None
        return Facts(
            [
                ("Power law: scale", with_unit(law.scale, self._unit)),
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
            Column("p_value", "Two-sided p-value", brief),
            Column("exactness", "The p-value is", str),
        ]
        tests = (("Laplace", self._repairs.laplace), ("MIL-HDBK-189", self._repairs.mil_hdbk_189))
        rows = [[name, *(getattr(test, column.name) for column in columns[1:])] for name, test in tests if test]
        return [Table(columns, rows)] if rows else []

    def _equal_rates(self) -> Facts | None:
        test = self._repairs.equal_rates
        if test is None:
            return None
        return Facts(
            [
                ("Likelihood-ratio statistic", with_unit(test.statistic, "")),
                ("Degrees of freedom", in_full(test.degrees_of_freedom)),
                ("p-value", f"{brief(test.p_value)} ({test.exactness})"),
            ]
        )

    def _flow(self) -> Table:
        columns = [
            Column("start", headed("From", self._unit)),
            Column("end", headed("To", self._unit)),
            Column("failures", "Failures"),
            Column("total_time", headed("Time in operation", self._unit)),
            Column("flow", "Failures per unit of time"),
        ]
        return Table.of(self._repairs.flow, columns)

    def _histories(self) -> Table:
        rows = []
        for number, history in enumerate(self._request.histories, start=1):
            name = history.unit or str(number)
            rows += [[name, time, "failure"] for time in history.failure_times]
            rows += [[name, history.end, "end"]] * history.HasField("end")
        columns = [
            Column("unit", "Unit", str),
            Column("time", headed("Age", self._unit), in_full),
            Column("event", "Event", str),
        ]
        return Table(columns, rows, most_shown=limits.REPORT_ROWS.most)
