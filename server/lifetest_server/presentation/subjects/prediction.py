"""From a design's parts: a shared requirement, a predicted failure rate, and a drifting output."""

from abc import abstractmethod

from lifetest.results import prediction, redundancy
from lifetest_server.basics.prose import counted
from lifetest_server.presentation import limits
from lifetest_server.presentation.charts.curves import shares
from lifetest_server.presentation.document import Column, Facts, KeyFigure, Section, Summary, Table
from lifetest_server.presentation.inputs import stated_inputs, stated_table
from lifetest_server.presentation.subjects.presenter import Charts, Presenter, Tables
from lifetest_server.presentation.wording import chance, chance_if_any, in_full, number, with_unit, words

_SERIES = "Every part is needed, and each fails independently at a constant rate."


class _OfRows(Presenter):
    """A request of tables, and one main table of results."""

    @abstractmethod
    def _table(self) -> Table: ...

    def tables(self) -> Tables:
        return {"results": self._table}

    def details(self) -> list[Section]:
        lists = [rows for field, rows in self.request.ListFields() if field.message_type]
        return [Section("Inputs", [stated_inputs(self.request), *map(stated_table, lists)])]


class Allocation(_OfRows):
    kind = "Requirement shared among parts"
    answer: redundancy.AllocateRequirementResponse

    def summary(self) -> Summary:
        found = self.answer
        least, most = (pick(part.rejectable_mtbf for part in found.parts) for pick in (min, max))
        need = str(with_unit(least, self.unit))
        if number(most) != number(least):
            how = "by its weight" if found.cost is None else "for the least cost"
            need = f"{number(least)} to {with_unit(most, self.unit)}, {how}"
        return Summary(
            f"For the system to reach an MTBF of {with_unit(1 / found.rate, self.unit)}, each of its "
            f"{counted(len(found.parts), 'part')} needs an MTBF of at least {need}.",
            [
                KeyFigure("System's least MTBF", with_unit(1 / found.rate, self.unit)),
                KeyFigure("Its highest rate", number(found.rate)),
                KeyFigure(
                    "Least cost", with_unit(found.cost, ""), f"{with_unit(found.proportional_cost, '')} in proportion"
                ),
            ],
            [self._table()],
            assumptions=[_SERIES],
        )

    def charts(self) -> Charts:
        named = [(part.name, part.rate / self.answer.rate) for part in self.answer.parts]
        return {"shares": lambda: shares("Share of the failure rate", "What each part is allowed of the whole.", named)}

    def _table(self) -> Table:
        columns = [
            Column("name", "Part", str),
            Column("rate", "Highest failure rate"),
            Column("rejectable_mtbf", "Least MTBF"),
            Column("acceptable_mtbf", "MTBF to design for"),
            Column("reliability", "Least reliability", chance),
            Column("cost", "Cost"),
        ]
        return Table.of(self.answer.parts, columns, most_shown=limits.REPORT_ROWS.most)


class PartsList(_OfRows):
    kind = "Predicted failure rate"
    answer: prediction.PredictRateResponse

    def summary(self) -> Summary:
        found = self.answer
        worst = max(found.parts, key=lambda part: part.share)
        largest = f" The largest share of the failures, {chance(worst.share, 3)}, comes from {worst.name}."
        figures = [
            KeyFigure("MTBF", with_unit(found.mtbf, self.unit)),
            KeyFigure("Failure rate", number(found.rate), f"per {self.unit or 'unit of time'}"),
            KeyFigure("Reliability", chance_if_any(found.reliability)),
            KeyFigure("MTTR", with_unit(found.mttr, self.unit)),
        ]
        facts = [
            ("Chance of a repair in time", chance_if_any(found.repair_probability)),
            ("Time as harmful as one cycle", with_unit(found.time_per_cycle, "")),
            *((f"Life with a reliability of {chance(it.reliability, 10)}", number(it.time)) for it in found.lives),
        ]
        phases = [
            Column("name", "Phase", str),
            Column("rate", "Rate in it"),
            Column("share", "Share of the failures", chance),
        ]
        return Summary(
            f"The predicted MTBF is {with_unit(found.mtbf, self.unit)}."
            + largest * bool(worst.name and found.parts[1:]),
            figures,
            [Facts(facts), self._extremes(), Table.of(found.phases, phases), self._table()],
            assumptions=[_SERIES, "The rates and factors are taken as known, so the prediction has no bounds."],
        )

    def charts(self) -> Charts:
        named = [(part.name, part.share) for part in self.answer.parts]
        return {"shares": lambda: shares("Share of the failure rate", "The parts that fail most, first.", named)}

    def _extremes(self) -> Table:
        columns = [
            Column("case", "Every part at its", str),
            Column("rate", "Failure rate"),
            Column("mtbf", "MTBF"),
            Column("reliability", "Reliability" * (self.answer.reliability is not None), chance),
        ]
        cases = (("highest rate", self.answer.worst), ("lowest rate", self.answer.best))
        rows = [[name, it.rate, it.mtbf, it.reliability] for name, it in cases if it]
        return Table(columns, rows, "These are extremes, not confidence bounds.")

    def _table(self) -> Table:
        columns = [
            Column("name", "Part", str),
            Column("rate", "Rate of all of its kind"),
            Column("share", "Share", chance),
        ]
        ordered = sorted(self.answer.parts, key=lambda part: -part.share)
        return Table.of(ordered, columns, most_shown=limits.REPORT_ROWS.most)


class Drift(_OfRows):
    kind = "Drift of an output"
    answer: prediction.PredictDriftResponse

    def summary(self) -> Summary:
        found = self.answer
        worst = min(found.cases, key=lambda case: case.reliability)
        at = f"{in_full(worst.temperature)} {words(found.temperature_unit)}" + ", the worst case" * bool(
            found.cases[1:]
        )
        facts = [
            ("If the elements were independent", chance_if_any(found.if_independent)),
            ("By first order alone", chance_if_any(found.first_order)),
            ("The product of the outputs' chances", chance_if_any(found.product_rule)),
            *(
                (f"Correlation of {it.first} and {it.second}", with_unit(it.correlation, ""))
                for it in found.output_correlations
            ),
        ]
        stay = "All outputs stay within their" if found.outputs[1:] else "The output stays within its"
        together = "with the correlations given" if self.request.correlations else "independently"
        return Summary(
            f"{stay} limits with a chance of {chance(found.reliability)} at {at}.",
            [
                KeyFigure("Within its limits", chance(found.reliability)),
                KeyFigure("SD from manufacture", number(found.production_sd)),
                KeyFigure("SD from ageing", number(found.ageing_sd)),
            ],
            [self._outputs(), Facts(facts), self._table()],
            found.notes,
            [
                f"The elements deviate normally, and {together}.",
                "A formula's chances come from a seeded simulation; its mean and SD are to first order."
                if found.first_order is not None
                else "An output follows them to first order.",
            ],
        )

    def _outputs(self) -> Table:
        columns = [
            Column("name", "Output", str),
            Column("nominal", "Nominal"),
            Column("below", "Too low", chance),
            Column("above", "Too high", chance),
            Column("lowest", "Lowest corner"),
            Column("highest", "Highest corner"),
        ]
        return Table.of(self.answer.outputs, columns)

    def _table(self) -> Table:
        columns = [
            Column("temperature", "Temperature", in_full),
            Column("mean", "Mean deviation"),
            Column("temperature_sd", "SD from temperature"),
            Column("sd", "SD from all causes"),
            Column("reliability", "Within its limits", chance),
        ]
        return Table.of(self.answer.cases, columns)
