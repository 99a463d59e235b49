"""How far a population stays from its limits: tolerance limits, and stress against strength."""

from dataclasses import replace

from lifetest.results.common import LifeModel
from lifetest.results.margins import AnalyzeStressStrengthResponse, EstimateToleranceResponse
from lifetest.v1 import distribution_pb2, life_data_pb2
from lifetest_server.basics.prose import counted
from lifetest_server.presentation.charts.curves import densities
from lifetest_server.presentation.document import Chart, Column, Facts, KeyFigure, Section, Summary, Table
from lifetest_server.presentation.inputs import stated_inputs
from lifetest_server.presentation.subjects import life_parts as parts
from lifetest_server.presentation.subjects.estimates import Confidence, estimate_table
from lifetest_server.presentation.subjects.presenter import Charts, Presenter, Tables
from lifetest_server.presentation.wording import chance, described, exactness, headed, in_full, number, with_unit

_CURVE = [0.0005 + 0.999 * (step / 120) ** 2 * (3 - step / 60) for step in range(121)]


def _values(data: life_data_pb2.LifeData) -> Table:
    """A measured load neither works nor fails, so a complete sample has one column."""
    table = parts.data_table(data)
    if list(data.lower) != list(data.upper):
        return table
    columns = [Column("value", headed("Value", data.time_unit), in_full), *table.columns[2:]]
    return replace(table, columns=columns, rows=[row[1:] for row in table.rows], caption="")


class Tolerance(Presenter):
    kind = "Tolerance limits"
    answer: EstimateToleranceResponse

    def summary(self) -> Summary:
        found, confidence, unit = self.answer, Confidence.of(self.given), self.request.data.time_unit
        of_logs = " of the logarithms" * (self.given.distribution == "lognormal")
        lower = None if confidence.sides == "upper" else with_unit(found.lower, unit, 5)
        upper = None if confidence.sides == "lower" else with_unit(found.upper, unit, 5)
        if found.mean is None:
            way = {"lower": "above the mean less", "upper": "below the mean plus"}.get(confidence.sides, "within")
            where = f"{way} {number(found.k)} standard deviations{' of the mean' * (way == 'within')}{of_logs}"
        else:
            where = (
                f"between {lower} and {upper}" if lower and upper else f"above {lower}" if lower else f"below {upper}"
            )
        share = f"at least {chance(self.request.content, 8)} of all units lie {where}"
        moments = [(f"Mean{of_logs}", found.mean), (f"Standard deviation{of_logs}", found.sd)]
        return Summary(
            f"With {chance(confidence.level, 8)} confidence, {share}, by a sample of {counted(found.units, 'unit')}.",
            [
                KeyFigure("Lower limit", lower),
                KeyFigure("Upper limit", upper),
                KeyFigure("Factor k", number(found.k, 5)),
            ],
            [
                Facts([(name, with_unit(it, unit * (not of_logs), 5)) for name, it in moments]),
                exactness(found.exactness),
            ],
            found.notes,
            found.assumptions,
        )

    def tables(self) -> Tables:
        columns = [Column(name, name) for name in ("lower", "upper", "k", "units", "mean", "sd")]
        about = Confidence.of(self.given).about() | {"content": self.request.content}
        return {"results": lambda: Table(columns, [[getattr(self.answer, it.name) for it in columns]], about=about)}

    def details(self) -> list[Section]:
        rows = [_values(self.request.data)] * self.request.HasField("data")
        return [Section("Inputs", [stated_inputs(self.request, "data")]), Section("Data", rows)]


class StressStrength(Presenter):
    kind = "Stress against strength"
    answer: AnalyzeStressStrengthResponse

    @property
    def unit(self) -> str:
        return str(next((group.data.time_unit for group in self.request.groups), ""))

    def summary(self) -> Summary:
        found, confidence = self.answer, Confidence.of(self.given)
        assert found.failure and found.stress and found.strength
        turned = Confidence(confidence.level, {"lower": "upper", "upper": "lower"}.get(confidence.sides, "two_sided"))
        laws = [
            (name, described(model, self.unit) + (f"; fitted to {counted(sample.units, 'value')}" if sample else ""))
            for name, model, sample in (
                ("Stress", found.stress, found.stress_sample),
                ("Strength", found.strength, found.strength_sample),
            )
        ]
        return Summary(
            f"The chance that the stress exceeds a unit's strength is {turned.phrase(found.failure, '%')}.",
            [
                turned.figure("Chance of failure", found.failure, "%"),
                confidence.figure("Reliability", found.reliability, "%"),
                KeyFigure("Safety factor", with_unit(found.safety_factor, ""), "mean strength over mean stress"),
                KeyFigure("Safety margin", with_unit(found.safety_margin, ""), "in standard deviations"),
            ],
            [Facts(laws)],
            found.notes,
            found.assumptions,
        )

    def charts(self) -> Charts:
        return {"interference": self._chart}

    def tables(self) -> Tables:
        named = [
            ("fraction", "Chance of failure", self.answer.failure),
            ("reliability", "Reliability", self.answer.reliability),
        ]
        return {"estimates": lambda: estimate_table(named, Confidence.of(self.given) if self.request.groups else None)}

    def details(self) -> list[Section]:
        samples = [Section(f"Data: {group.name}", [_values(group.data)]) for group in self.request.groups]
        return [Section("Inputs", [stated_inputs(self.request, "stress", "strength")]), *samples]

    def _chart(self) -> Chart:
        curves = {"Stress": self._density(self.answer.stress), "Strength": self._density(self.answer.strength)}
        caption = "Units fail where a high stress meets a low strength. The overlap's area is not the chance of that."
        return densities("Stress against strength", caption, curves, self.unit)

    def _density(self, model: LifeModel | None) -> list[tuple[float, float]]:
        """From the slope of the quantiles, which may be negative where a time may not."""
        assert model
        request = distribution_pb2.EvaluateDistributionRequest(model=model.to_message(), quantiles=_CURVE)
        values = [life.time for life in self.ask(request).lives]
        steps = zip(values, values[1:], _CURVE, _CURVE[1:], strict=False)
        return [((low + high) / 2, (above - below) / (high - low)) for low, high, below, above in steps if high > low]
