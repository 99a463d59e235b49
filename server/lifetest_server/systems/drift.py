"""The chance that outputs stay in their limits, from their elements' tolerances, temperature and ageing.

The elements' relative deviations are normal, and a tolerance is three standard deviations.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.errors import InvalidInputError, within
from lifetest_server.basics.prose import figure
from lifetest_server.basics.temperature import KELVINS_FROM, TemperatureUnit
from lifetest_server.systems import limits
from lifetest_server.systems.drift_outputs import DriftOutput, Output, Spread, relative_limits

_MADE, _THERMAL, _AGED = (slice(cause, cause + 1) for cause in range(3))
_ROOM = {TemperatureUnit.CELSIUS: 20.0, TemperatureUnit.KELVIN: 293.15, TemperatureUnit.FAHRENHEIT: 68.0}


@dataclass(frozen=True)
class DriftingElement:
    name: str = ""
    influence: float | None = None
    tolerance: float = 0.0
    temperature_coefficient: float = 0.0
    hot_tolerance: float = 0.0
    cold_tolerance: float = 0.0
    ageing_coefficient: float = 0.0
    ageing_tolerance: float = 0.0
    nominal: float | None = None


@dataclass(frozen=True)
class Correlation:
    first: str = ""
    second: str = ""
    correlation: float | None = None


@dataclass(frozen=True)
class OutputDrift:
    name: str
    mean: float
    sd: float
    below: float
    above: float
    reliability: float
    influences: dict[str, float]
    nominal: float | None
    lowest: float | None
    highest: float | None


@dataclass(frozen=True)
class DriftCase:
    temperature: float
    mean: float
    temperature_sd: float
    sd: float
    reliability: float


@dataclass(frozen=True)
class DriftPrediction:
    reliability: float
    production_sd: float
    ageing_sd: float
    cases: list[DriftCase]
    temperature_unit: TemperatureUnit
    notes: list[str]
    outputs: list[OutputDrift]
    if_independent: float | None
    product_rule: float | None
    first_order: float | None
    output_correlations: list[Correlation]


def predict_drift(
    elements: Sequence[DriftingElement] = (),
    limit: float | None = None,
    lower_limit: float | None = None,
    time: float = 0.0,
    reference_temperature: float | None = None,
    temperatures: Sequence[float] = (),
    temperature_unit: TemperatureUnit | None = None,
    formula: str = "",
    minimum: float | None = None,
    maximum: float | None = None,
    in_percent: bool | None = None,
    correlations: Sequence[Correlation] = (),
    outputs: Sequence[DriftOutput] = (),
) -> DriftPrediction:
    limits.TIMES.check(len(temperatures), "temperatures")
    unit = TemperatureUnit(temperature_unit or TemperatureUnit.CELSIUS)
    reference = _ROOM[unit] if reference_temperature is None else reference_temperature
    for field, values in (("reference_temperature", [reference]), ("temperatures", temperatures)):
        for value in checks.each(checks.finite, values, field):
            if temperature_unit and value < unit.absolute_zero:
                raise InvalidInputError(f"{figure(value)} {unit.symbol} is below absolute zero", field)
    single = DriftOutput("output", {}, limit, lower_limit, formula, minimum, maximum)
    if outputs:
        checks.unused(
            "beside outputs",
            formula=formula or None,
            limit=limit,
            lower_limit=lower_limit,
            minimum=minimum,
            maximum=maximum,
        )
    described, whole = outputs or [single], 100.0 if in_percent else 1.0
    _check(elements, described, by_name=bool(outputs or formula), paired=bool(correlations))
    if size := sum(len(it.formula) + len(elements) for it in described if it.formula or outputs[1:]):
        limits.DRIFT_WORK.check(
            size * len(described) * max(len(temperatures), 1), "temperatures", "Give only the two ends of the range."
        )
    if any(it.formula for it in described) and in_percent is None:
        raise InvalidInputError("is required with a formula: say whether a tolerance of 1 means 1%", "in_percent")
    found, matrix = _outputs(elements, single, outputs, whole), _matrix(elements, correlations)
    ageing = checks.non_negative(time, "time")

    def column(name: str) -> Floats:
        return np.array([getattr(element, name) for element in elements])

    def spread_at(change: float) -> Spread:
        thermal = abs(change) * column("hot_tolerance" if change > 0 else "cold_tolerance")
        means = change * column("temperature_coefficient") + ageing * column("ageing_coefficient")
        return Spread(means, np.array([column("tolerance"), thermal, ageing * column("ageing_tolerance")]) / 3, matrix)

    first, cases = found[0], []
    for temperature in temperatures or [reference]:
        it = spread_at(temperature - reference)
        cases.append(
            DriftCase(
                temperature, float(first.slopes @ it.means), it.sd(first, _THERMAL), it.sd(first), it.all_within(found)
            )
        )
    worst = min(cases, key=lambda case: case.reliability)
    spread, names = (
        spread_at(worst.temperature - reference),
        [it.name or f"output {n + 1}" for n, it in enumerate(described)],
    )
    rows = [_described(name, output, spread, elements, whole) for name, output in zip(names, found, strict=True)]
    covariances = spread.covariances(np.array([output.slopes for output in found]))
    return DriftPrediction(
        worst.reliability,
        spread.sd(first, _MADE),
        spread.sd(first, _AGED),
        cases,
        unit,
        _unit_notes(temperature_unit, reference, [case.temperature for case in cases]),
        rows,
        replace(spread, correlations=None).all_within(found) if correlations else None,
        math.prod(row.reliability for row in rows) if rows[1:] else None,
        spread.all_within([replace(it, curved=None) for it in found]) if any(it.curved for it in found) else None,
        [
            Correlation(names[a], names[b], float(np.clip(covariances[a, b] / (rows[a].sd * rows[b].sd), -1, 1)))
            for a, b in combinations(range(len(rows)), 2)
            if rows[a].sd * rows[b].sd
        ],
    )


def _check(elements: Sequence[DriftingElement], outputs: Sequence[DriftOutput], by_name: bool, paired: bool) -> None:
    limits.DRIFT_OUTPUTS.check(len(outputs), "outputs")
    for number, element in enumerate(checks.given(elements or None, "elements"), start=1):
        with within(f"elements[{element.name or number}]"):
            if by_name:
                checks.unused("beside a formula or outputs", influence=element.influence)
            else:
                checks.finite(element.influence, "influence")
            for name, value in list(vars(element).items())[2:-1]:
                (checks.non_negative if name.endswith("tolerance") else checks.finite)(value, name)
    if by_name or paired:
        limits.DRIFTING.check(len(elements), "elements")
        if len({element.name for element in elements} - {""}) < len(elements):
            raise InvalidInputError("each needs a name of its own", "elements")


def _outputs(
    elements: Sequence[DriftingElement], single: DriftOutput, listed: Sequence[DriftOutput], whole: float
) -> list[Output]:
    nominals, found = {element.name: element.nominal for element in elements}, []
    for number, output in enumerate(listed, start=1):
        with within(f"outputs[{output.name or number}]"):
            found.append(Output.of(output, nominals, whole))
    if listed or single.formula:
        return found or [Output.of(single, nominals, whole)]
    checks.unused("without a formula", minimum=single.minimum, maximum=single.maximum)
    return [Output(np.array([element.influence for element in elements]), *relative_limits(single))]


def _matrix(elements: Sequence[DriftingElement], correlations: Sequence[Correlation]) -> Floats | None:
    if not correlations:
        return None
    places, matrix = {element.name: at for at, element in enumerate(elements)}, np.eye(len(elements))
    for number, pair in enumerate(correlations, start=1):
        with within(f"correlations[{number}]"):
            for field, name in (("first", pair.first), ("second", pair.second)):
                if name not in places:
                    raise InvalidInputError(f"there is no element {name!r}", field)
            value, a, b = checks.finite(pair.correlation, "correlation"), places[pair.first], places[pair.second]
            if abs(value) > 1:
                raise InvalidInputError(f"must be from -1 to 1, got {value:g}", "correlation")
            if matrix[a, b] not in (0, value):
                raise InvalidInputError(f"this pair already has {matrix[a, b]:g}", "correlation")
            matrix[a, b] = matrix[b, a] = value
    if np.linalg.eigvalsh(matrix)[0] < -1e-9:
        problem = "can't all hold at once. A pair that is left out has 0, which two close to a third can't have"
        raise InvalidInputError(problem, "correlations")
    return matrix


def _described(
    name: str, output: Output, spread: Spread, elements: Sequence[DriftingElement], whole: float
) -> OutputDrift:
    below, above = spread.tails(output)
    influences = {it.name: slope for it, slope in zip(elements, output.slopes.tolist(), strict=True) if it.name}
    corners = output.corners(spread.means, 3 * spread.sds.sum(axis=0), whole)
    mean = float(output.slopes @ spread.means)
    return OutputDrift(
        name, mean, spread.sd(output), below, above, max(1 - below - above, 0.0), influences, output.nominal, *corners
    )


def _unit_notes(given: TemperatureUnit | None, reference: float, temperatures: Sequence[float]) -> list[str]:
    if given == TemperatureUnit.FAHRENHEIT:
        return ["The temperature coefficients and their tolerances were taken per °F. Divide one per °C by 1.8."]
    if given is None and (hottest := max(reference, *temperatures)) >= KELVINS_FROM:
        return [
            f"The temperatures were taken as °C, from a reference of {figure(reference)} °C, but {figure(hottest)} "
            "looks like kelvins. Give the temperature_unit: kelvin, or celsius to confirm."
        ]
    return []
