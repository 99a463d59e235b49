"""What a test must tell apart, in any of the forms that engineers state it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from lifetest_server.basics import checks
from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.basics.prose import figure
from lifetest_server.basics.scheme import Scheme
from lifetest_server.planning.plan import Ageing, Plan, PlanKind, Terms
from lifetest_server.planning.shapes.levels import checked_shape

_FORMS = ("mtbf", "rate", "reliability", "life")


@dataclass(frozen=True)
class Risks:
    producer: float
    consumer: float

    @classmethod
    def checked(cls, producer: float | None, consumer: float | None) -> "Risks":
        return cls(checks.fraction(producer, "producer_risk", 0.5), checks.fraction(consumer, "consumer_risk", 0.5))

    def within(self, most: "Risks") -> bool:
        return self.producer <= most.producer and self.consumer <= most.consumer


def checked_ageing(shape: float | None, acceleration_factor: float | None, scheme: Scheme | None = None) -> Ageing:
    if shape is not None:
        checked_shape(shape, "shape")
    if shape not in (None, 1) and scheme is not None and scheme.renews:
        raise InvalidInputError(
            f"a Weibull shape is not valid under {scheme.code}: replaced or repaired units differ in age, "
            "so their failures follow no simple law. Use a U scheme, such as NUT or NUr",
            "shape",
        )
    factor = 1.0 if acceleration_factor is None else checks.positive(acceleration_factor, "acceleration_factor")
    return Ageing(shape or 1.0, factor)


def mean_life(time: float, reliability: float, shape: float) -> float:
    """The mean of the Weibull life that survives `time` with this reliability."""
    return float(time * (-math.log(reliability)) ** (-1 / shape) * math.gamma(1 + 1 / shape))


@dataclass(frozen=True)
class Requirement:
    acceptable_mtbf: float | None = None
    rejectable_mtbf: float | None = None
    acceptable_rate: float | None = None
    rejectable_rate: float | None = None
    acceptable_reliability: float | None = None
    rejectable_reliability: float | None = None
    mission_time: float | None = None
    acceptable_life: float | None = None
    rejectable_life: float | None = None
    life_fraction: float | None = None
    producer_risk: float | None = None
    consumer_risk: float | None = None
    shape: float | None = None
    acceleration_factor: float | None = None
    time_unit: str = ""
    shape_range: Sequence[float] = ()
    sensitivity_shapes: Sequence[float] = ()

    @cached_property
    def risks(self) -> Risks:
        return Risks.checked(self.producer_risk, self.consumer_risk)

    @cached_property
    def ageing(self) -> Ageing:
        return checked_ageing(self.shape, self.acceleration_factor)

    def states(self, level: str) -> bool:
        return any(getattr(self, f"{level}_{form}") is not None for form in _FORMS)

    def form(self, level: str) -> str:
        return self._stated(level)[0].removeprefix(f"{level}_")

    def mtbf(self, level: str) -> float:
        field, value = self._stated(level)
        shape = self.ageing.shape
        if field.endswith("reliability"):
            return mean_life(checks.positive(self.mission_time, "mission_time"), checks.fraction(value, field), shape)
        checks.positive(value, field)
        if field.endswith("life"):
            return mean_life(value, 1 - checks.fraction(self.life_fraction, "life_fraction"), shape)
        if field.endswith("rate") and (shape != 1 or self.shape_range):
            raise InvalidInputError("a Weibull life has no constant rate; give a mean life or a reliability", field)
        return 1 / value if field.endswith("rate") else value

    @cached_property
    def scales(self) -> tuple[float, float]:
        """The acceptable and the rejectable mean life on the plan's clock."""
        good, bad = self.mtbf("acceptable"), self.mtbf("rejectable")
        if not good > bad:
            (good_field, good_value), (bad_field, bad_value) = self._stated("acceptable"), self._stated("rejectable")
            remedy = "Swap them" if good < bad else "No test can tell equal levels apart; a ratio of 1.5 to 3 is usual"
            raise InvalidInputError(
                f"{figure(good_value)} must be better than {bad_field} {figure(bad_value)}. {remedy}", good_field
            )
        return self.ageing.scale(good), self.ageing.scale(bad)

    @property
    def ratio(self) -> float:
        return self.scales[0] / self.scales[1]

    def blank_plan(self, kind: PlanKind, scheme: Scheme, units: int | None) -> Plan:
        checked_ageing(self.shape, self.acceleration_factor, scheme)
        if self.shape_range and not (kind == PlanKind.FIXED and scheme.binomial):
            raise InvalidInputError("needs a fixed plan of the scheme NUT", "shape_range")
        if self.acceptable_reliability is None and self.rejectable_reliability is None:
            checks.unused("without a reliability", mission_time=self.mission_time)
        if self.acceptable_life is None and self.rejectable_life is None:
            checks.unused("without a B-life", life_fraction=self.life_fraction)
        form = self.form("rejectable")
        return Plan(
            kind,
            scheme.code,
            units,
            requested_producer_risk=self.risks.producer,
            requested_consumer_risk=self.risks.consumer,
            acceptable_mtbf=self.mtbf("acceptable"),
            rejectable_mtbf=self.mtbf("rejectable"),
            shape=self.shape,
            acceleration_factor=self.acceleration_factor,
            time_unit=self.time_unit,
            sensitivity_shapes=self.sensitivity_shapes,
            stated_as=None if form == "mtbf" else Terms(form),
            mission_time=self.mission_time if form == Terms.RELIABILITY else None,
            life_fraction=self.life_fraction if form == Terms.LIFE else None,
        )

    def _stated(self, level: str) -> tuple[str, float]:
        field = checks.exactly_one(**{f"{level}_{form}": getattr(self, f"{level}_{form}") for form in _FORMS})
        return field, getattr(self, field)


@dataclass(frozen=True)
class FractionRequirement:
    acceptable_fraction: float | None = None
    rejectable_fraction: float | None = None
    producer_risk: float | None = None
    consumer_risk: float | None = None

    @cached_property
    def risks(self) -> Risks:
        return Risks.checked(self.producer_risk, self.consumer_risk)

    @cached_property
    def fractions(self) -> tuple[float, float]:
        good = checks.fraction(self.acceptable_fraction, "acceptable_fraction")
        bad = checks.fraction(self.rejectable_fraction, "rejectable_fraction")
        if not good < bad:
            raise InvalidInputError(
                f"{figure(good)} must be below rejectable_fraction {figure(bad)}; "
                "both are fractions defective, not reliabilities",
                "acceptable_fraction",
            )
        return good, bad

    def blank_plan(self, kind: PlanKind) -> Plan:
        good, bad = self.fractions
        return Plan(
            kind,
            requested_producer_risk=self.risks.producer,
            requested_consumer_risk=self.risks.consumer,
            acceptable_fraction=good,
            rejectable_fraction=bad,
        )
