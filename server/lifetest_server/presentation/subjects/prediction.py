"""From a design's parts: a shared requirement, a predicted failure rate, and a drifting output."""

from lifetest.results import prediction, redundancy
from lifetest_server.basics.prose import counted
from lifetest_server.presentation import limits
from lifetest_server.presentation.charts.curves import shares
from lifetest_server.presentation.document import Column, Facts, KeyFigure, Section, Summary, Table
from lifetest_server.presentation.inputs import stated_inputs, stated_table
from lifetest_server.presentation.subjects.presenter import Charts, Presenter, Tables
from lifetest_server.presentation.wording import chance, chance_if_any, in_full, number, with_unit, words

_SERIES = "Every part is needed, and each fails independently at a constant rate."


class Allocation(Presenter):
    kind = "Requirement shared among parts"
    answer: redundancy.AllocateRequirementResponse

    def summary(self) -> Summary:
        found = self.answer
        least, most = (pick(part.rejectable_mtbf for part in found.parts) for pick in (min, max))
        need = number(least) + f" to {number(most)}, by its weight" * (number(most) != number(least))
        return Summary(
            f"For the system to reach an MTBF of {number(1 / found.rate)}, each of its "
            f"{counted(len(found.parts), 'part')} needs an MTBF of at least {need}.",
            [
                KeyFigure("System's least MTBF", number(1 / found.rate)),
                KeyFigure("Its highest rate", number(found.rate)),
            ],
            [self._table()],
            assumptions=[_SERIES],
        )

    def charts(self) -> Charts:
        named = [(part.name, part.rate / self.answer.rate) for part in self.answer.parts]
        return {"shares": lambda: shares("Share of the failure rate", "What each part is allowed of the whole.", named)}

    def tables(self) -> Tables:
        return {"results": self._table}

    def details(self) -> list[Section]:
        return [Section("Inputs", [stated_inputs(self.request), stated_table(self.request.parts)])]

    def _table(self) -> Table:
        columns = [
            Column("name", "Part", str),
            Column("rate", "Highest failure rate"),
            Column("rejectable_mtbf", "Least MTBF"),
            Column("acceptable_mtbf", "MTBF to design for"),
            Column("reliability", "Least reliability", chance),
        ]
        return Table.of(self.answer.parts, columns, most_shown=limits.REPORT_ROWS.most)


class PartsList(Presenter):
    kind = "Predicted failure rate"
    answer: prediction.PredictRateResponse

    def summary(self) -> Summary:
        found = self.answer
        worst = max(found.parts, key=lambda part: part.share)
        largest = f" The largest share of the failures, {chance(worst.share, 3)}, comes from {worst.name}."
        figures = [
            KeyFigure("MTBF", number(found.mtbf)),
            KeyFigure("Failure rate", number(found.rate), "per unit of time"),
            KeyFigure("Reliability", chance_if_any(found.reliability)),
            KeyFigure("MTTR", with_unit(found.mttr, "")),
        ]
        facts = [
            ("Chance of a repair in time", chance_if_any(found.repair_probability)),
            ("Time as harmful as one cycle", with_unit(found.time_per_cycle, "")),
            *((f"Life with a reliability of {chance(it.reliability, 10)}", number(it.time)) for it in found.lives),
        ]
        return Summary(
            f"The predicted MTBF is {number(found.mtbf)}." + largest * bool(worst.name and found.parts[1:]),
            figures,
            [Facts(facts), self._table()],
            assumptions=[_SERIES, "The rates and factors are taken as known, so the prediction has no bounds."],
        )

    def charts(self) -> Charts:
        named = [(part.name, part.share) for part in self.answer.parts]
        return {"shares": lambda: shares("Share of the failure rate", "The parts that fail most, first.", named)}

    def tables(self) -> Tables:
        return {"results": self._table}

    def details(self) -> list[Section]:
        return [Section("Inputs", [stated_inputs(self.request), stated_table(self.request.parts)])]

    def _table(self) -> Table:
        columns = [
            Column("name", "Part", str),
            Column("rate", "Rate of all of its kind"),
            Column("share", "Share", chance),
        ]
        ordered = sorted(self.answer.parts, key=lambda part: -part.share)
        return Table.of(ordered, columns, most_shown=limits.REPORT_ROWS.most)


class Drift(Presenter):
    kind = "Drift of an output"
    answer: prediction.PredictDriftResponse

    def summary(self) -> Summary:
        found = self.answer
        worst = min(found.cases, key=lambda case: case.reliability)
        at = f"{in_full(worst.temperature)} {words(found.temperature_unit)}" + ", the worst case" * bool(
            found.cases[1:]
        )
        return Summary(
            f"The output stays within its limits with a chance of {chance(found.reliability)} at {at}.",
            [
                KeyFigure("Within its limits", chance(found.reliability)),
                KeyFigure("SD from manufacture", number(found.production_sd)),
                KeyFigure("SD from ageing", number(found.ageing_sd)),
            ],
            [self._table()],
            found.notes,
            ["The elements deviate independently and normally, and the output follows them to first order."],
        )

    def tables(self) -> Tables:
        return {"results": self._table}

    def details(self) -> list[Section]:
        return [Section("Inputs", [stated_inputs(self.request), stated_table(self.request.elements)])]

    def _table(self) -> Table:
        columns = [
            Column("temperature", "Temperature", in_full),
            Column("mean", "Mean deviation"),
            Column("temperature_sd", "SD from temperature"),
            Column("sd", "SD from all causes"),
            Column("reliability", "Within its limits", chance),
        ]
        return Table.of(self.answer.cases, columns)
