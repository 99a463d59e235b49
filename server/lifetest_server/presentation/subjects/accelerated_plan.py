"""The stress levels of an accelerated test."""

from lifetest.results import accelerated_plan
from lifetest_server.presentation.charts.curves import shares
from lifetest_server.presentation.document import Chart, Column, Facts, KeyFigure, Summary, Table
from lifetest_server.presentation.subjects.plan_parts import SIGNATORIES
from lifetest_server.presentation.subjects.presenter import Charts, Presenter, Tables
from lifetest_server.presentation.wording import b_life, brief, chance, headed, number, with_unit

_DEGREES = {"kelvin": "K", "fahrenheit": "°F"}


class AcceleratedPlan(Presenter):
    kind = "Accelerated test plan"
    signatories = SIGNATORIES
    answer: accelerated_plan.PlanAcceleratedResponse

    def summary(self) -> Summary:
        plan, given = self.answer, self.given
        life, simulated = b_life(given.quantile or 0.1), plan.simulated_precision_factor
        figures = [
            KeyFigure(f"{life} life in use", with_unit(plan.life, given.time_unit), "at the planning values"),
            KeyFigure(
                f"{chance(given.confidence or 0.9, 8)} bounds within a factor of",
                brief(plan.precision_factor),
                f"{brief(simulated)} in simulation" if simulated else "",
            ),
            KeyFigure("Expected failures", brief(sum(level.expected_failures for level in plan.levels))),
            KeyFigure("Chance of a level with no failure", _rare(plan.chance_of_empty_level)),
        ]
        facts = [
            (f"Standard error of ln {life}", number(plan.standard_error)),
            (f"The same in {plan.replicates:,} simulated tests", with_unit(plan.simulated_standard_error, "", 3)),
            ("Share of those with no estimate", chance(plan.chance_of_no_estimate, 2)),
        ]
        return Summary(plan.summary, figures, [self._levels(), Facts(facts)], plan.notes, plan.assumptions)

    def charts(self) -> Charts:
        return {"shares": self._allocation}

    def tables(self) -> Tables:
        return {"results": self._levels}

    @property
    def _stress_unit(self) -> str:
        return _DEGREES.get(self.given.temperature_unit, "°C") if self.given.law in ("arrhenius", "eyring") else ""

    def _allocation(self) -> Chart:
        levels = self.answer.levels
        total = sum(level.units for level in levels)
        named = [(str(with_unit(level.value, self._stress_unit)), level.units / total) for level in levels]
        return shares("Units at each stress", f"The share of the {total:,} units at each level.", named, by_size=False)

    def _levels(self) -> Table:
        columns = [
            Column("value", headed("Stress", self._stress_unit)),
            Column("units", "Units"),
            Column("acceleration_factor", "Acceleration", brief),
            Column("fraction", "Fraction failing", lambda fraction: chance(fraction, 3)),
            Column("expected_failures", "Expected failures", brief),
            Column("chance_of_no_failure", "Chance of none", _rare),
        ]
        return Table.of(self.answer.levels, columns)


def _rare(probability: float) -> str:
    return "< 0.01%" if probability < 1e-4 else chance(probability, 2)
