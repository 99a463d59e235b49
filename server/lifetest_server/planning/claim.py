"""A plan's requirement in the terms in which it was stated.

Only the terms are kept with a plan. The figure follows from its rejectable level, so the two can't disagree.
"""

import math
from dataclasses import dataclass

from lifetest_server.basics.estimate import DEFAULT_CONFIDENCE
from lifetest_server.basics.prose import as_power_of_ten, figure, percent, rounded_down, rounded_up
from lifetest_server.planning.plan import Plan, PlanKind, Sampling, Terms


@dataclass(frozen=True)
class Quantity:
    """What a requirement is about. A `level` is an MTBF or a mean life, or for trials a fraction defective."""

    trials: bool
    time_unit: str = ""
    terms: Terms | None = None
    shape: float = 1.0
    mission_time: float | None = None
    life_fraction: float | None = None

    @classmethod
    def of(cls, plan: Plan, time_unit: str = "") -> "Quantity":
        shape = plan.ageing.shape
        terms = None if plan.stated_as == Terms.RATE and shape != 1 else plan.stated_as
        terms = Terms.RELIABILITY if plan.kind == PlanKind.UNKNOWN_SHAPE else terms
        return cls(plan.has_fractions, time_unit or plan.time_unit, terms, shape, plan.mission_time, plan.life_fraction)

    @property
    def is_fraction(self) -> bool:
        return self.trials or self.terms == Terms.RELIABILITY

    @property
    def less_is_better(self) -> bool:
        return self.terms == Terms.RATE or (self.trials and self.terms is None)

    @property
    def name(self) -> str:
        if self.terms == Terms.LIFE:
            return f"B{figure(100 * (self.life_fraction or 0), 8)} life"
        if self.terms is not None:
            return "failure rate" if self.terms == Terms.RATE else "reliability"
        return "fraction defective" if self.trials else "MTBF" if self.shape == 1 else "mean life"

    @property
    def heading(self) -> str:
        unit = f" ({self._unit})" if self._unit else ""
        return f"{self.name[0].upper()}{self.name[1:]}{self._mission}{unit}"

    def value(self, level: float) -> float:
        if self.trials:
            return 1 - level if self.terms else level
        scale = level / math.gamma(1 + 1 / self.shape)
        if self.terms == Terms.RELIABILITY:
            ratio = (self.mission_time or 0) / scale if scale else math.inf
            return math.exp(-math.exp(min(self.shape * math.log(ratio), 700))) if ratio else 1.0
        if self.terms == Terms.LIFE:
            return float(scale * (-math.log1p(-(self.life_fraction or 0))) ** (1 / self.shape))
        return level if self.terms is None else 1 / level if level else math.inf

    def written(self, value: float, digits: int) -> str:
        if self.is_fraction:
            return percent(value, digits)
        return f"{as_power_of_ten(figure(value, digits))} {self._unit}".rstrip()

    def claim(self, value: float, confidence: float, digits: int) -> str:
        """Both figures are rounded towards claiming less."""
        if self.is_fraction and 0.99 < value < 1:
            digits = max(digits, 3 - math.floor(math.log10(1 - value)))
        if 0 < value < math.inf:
            # Without the noise of the way through the mean life, 95% stays 95%.
            value = (rounded_up if self.less_is_better else rounded_down)(float(f"{value:.{digits + 3}g}"), digits)
        limit = f"{'at most' if self.less_is_better else 'at least'} {self.written(value, digits)}"
        sure = percent(rounded_down(float(f"{confidence:.9g}"), 4 if confidence < 0.9999 else 9), 9)
        return f"{self.name} of {limit}{self._mission}, with {sure} confidence"

    @property
    def _unit(self) -> str:
        if self.is_fraction or not self.time_unit:
            return ""
        return f"per {self.time_unit}" if self.terms == Terms.RATE else self.time_unit

    @property
    def _mission(self) -> str:
        return f" at {figure(self.mission_time, 10)} {self.time_unit}".rstrip() if self.mission_time else ""


def confidence_of(plan: Plan | None) -> float:
    """One minus the consumer's risk: as asked for if the plan holds it, and otherwise the true one."""
    if plan is None or plan.consumer_risk is None:
        return DEFAULT_CONFIDENCE
    asked = plan.requested_consumer_risk
    risk = asked if asked is not None and plan.consumer_risk <= asked * (1 + 1e-9) else plan.consumer_risk
    return min(max(1 - risk, 1e-12), 1 - 1e-12)


def requirement_of(plan: Plan, time_unit: str = "") -> str:
    """What an acceptance shows. `plan` has its true risks."""
    quantity, level = Quantity.of(plan, time_unit), plan.levels[1]
    if plan.kind == PlanKind.UNKNOWN_SHAPE and plan.stated_as == Terms.LIFE:
        life = Quantity(False, quantity.time_unit, Terms.LIFE, life_fraction=level)
        return life.claim(plan.mission_time or 0.0, confidence_of(plan), 6)
    if level is not None and plan.sampling == Sampling.POISSON and plan.standard:
        sure = percent(rounded_down(confidence_of(plan), 4), 9)
        return f"at most {figure(rounded_up(100 * level, 6))} defects per hundred units, with {sure} confidence"
    return "" if level is None else quantity.claim(quantity.value(level), confidence_of(plan), 6)
