"""An acceleration factor from known constants."""

from lifetest.results.accelerated import ComputeAccelerationResponse
from lifetest_server.presentation.document import Column, KeyFigure, Section, Summary, Table
from lifetest_server.presentation.subjects.presenter import Presenter, Tables
from lifetest_server.presentation.wording import in_full, label, number, words


class Acceleration(Presenter):
    kind = "Acceleration factor"
    answer: ComputeAccelerationResponse

    def summary(self) -> Summary:
        found, factor = self.answer, number(self.answer.acceleration_factor)
        return Summary(
            f"Units age {factor} times as fast on test as in use: an hour on test stands for {factor} in use.",
            [KeyFigure("Acceleration factor", factor), self._junction()],
            [self._stresses(), self._heating()],
            found.notes,
            found.assumptions,
        )

    def tables(self) -> Tables:
        return {"results": self._stresses}

    def details(self) -> list[Section]:
        return []

    def _junction(self) -> KeyFigure | None:
        found = self.answer
        if found.junction_in_use is None or found.junction_rise is None:
            return None
        unit = next(it.temperature_unit for it in self.given.stresses if it.thermal_resistance) or "celsius"
        return KeyFigure(
            "Junction in use",
            f"{number(found.junction_in_use)} {words(unit)}",
            f"{number(found.junction_rise)} above the ambient",
        )

    def _heating(self) -> Table:
        columns = [
            Column("thermal_resistance", "Thermal resistance (°C/W)", in_full),
            Column("power", "Rated power (W)", in_full),
            Column("load_factor", "Load factor", in_full),
            Column("unpowered_test", "Powered on test", lambda unpowered: "no" if unpowered else "yes"),
        ]
        return Table.of([it for it in self.given.stresses if it.thermal_resistance], columns)

    def _stresses(self) -> Table:
        stresses = self.given.stresses
        columns = [
            Column("law", "Law", str),
            Column("constant", "Its constant", in_full),
            Column("use_value", "In use", in_full),
            Column("test_value", "On test", in_full),
            Column("temperature_unit", "Temperatures in" * any(it.temperature_unit for it in stresses), str),
            Column("factor", "Factor"),
        ]
        rows = [
            [label(it.law), it.constant, it.use_value, it.test_value, words(it.temperature_unit), factor]
            for it, factor in zip(stresses, self.answer.factors, strict=True)
        ]
        return Table(columns, rows)
