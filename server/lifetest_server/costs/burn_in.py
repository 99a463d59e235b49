"""The burn-in of least cost for each unit that is shipped."""

from dataclasses import dataclass

import numpy as np

from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.basics.estimate import DEFAULT_CONFIDENCE, Level, Sides
from lifetest_server.basics.prose import timed
from lifetest_server.costs.search import Ageing, CostPoint, Saving, about_life, advice, cheapest, cost_curve
from lifetest_server.distributions.composed import Life


@dataclass(frozen=True)
class BurnInPlan:
    summary: str
    time: float | None
    cost: float
    cost_without: float
    reliability: float
    reliability_without: float
    lost: float
    saving: Saving | None
    assumptions: list[str]
    curve: list[CostPoint]


def plan_burn_in(
    model: Life | None = None,
    warranty: float | None = None,
    cost_per_time: float | None = None,
    cost_in_house: float | None = None,
    cost_in_field: float | None = None,
    acceleration: float = 1.0,
    repaired: bool = False,
    confidence: float = DEFAULT_CONFIDENCE,
    sides: Sides = Sides.TWO_SIDED,
    time_unit: str = "",
) -> BurnInPlan:
    item, level = Ageing(checks.given(model, "model")), Level(confidence, sides)
    covered = checks.positive(warranty, "warranty")
    per_age = checks.positive(cost_per_time, "cost_per_time") / checks.positive(acceleration, "acceleration")
    in_house, in_field = (
        checks.non_negative(cost_in_house, "cost_in_house"),
        checks.positive(cost_in_field, "cost_in_field"),
    )

    def hazards(ages: Floats, life: Life = item.life) -> tuple[Floats, Floats]:
        """Summed over the burn-in, and over the warranty after it."""
        before = -np.asarray(life.log_reliability(ages))
        return before, -life.log_reliability(ages + covered) - before

    def cost(ages: Floats, life: Life = item.life) -> Floats:
        before, after = hazards(ages, life)
        if repaired:
            return per_age * ages + in_house * before + in_field * after
        burning = per_age * item.time_worked(life, ages) * np.exp(before) if ages.any() else 0.0
        return burning + in_house * np.expm1(before) - in_field * np.expm1(-after)

    none = np.zeros(1)
    plain = float(cost(none)[0])
    if not np.isfinite(plain):
        raise InvalidInputError("outlasts every unit, so its repairs would have no end", "warranty")
    age, least = cheapest(cost, item.ages, plain)
    chosen, saving = np.array([age or 0.0]), None
    summary = item.hedged("No burn-in pays: it would cost more than the failures that it keeps from the field.")
    if age is not None:
        saving = item.saving(lambda life: 1 - cost(chosen, life) / cost(none, life), level)
        summary = advice(
            f"Burn in for {timed(age / acceleration, time_unit)}",
            1 - least / plain,
            saving,
            level,
            "Test more units first.",
        )
    # A longer burn-in would by itself cost more than all the failures do without one.
    longest = 4 * age if age else min(plain / per_age, covered, item.late_age)
    failed = (
        "is repaired, and is then as old as it was"
        if repaired
        else "is scrapped, and one in the field is paid for once"
    )
    return BurnInPlan(
        summary,
        age and age / acceleration,
        least,
        plain,
        float(np.exp(-hazards(chosen)[1][0])),
        float(np.exp(-hazards(none)[1][0])),
        abs(float(item.life.unreliability(chosen[0]))),
        saving,
        [
            f"Burn-in ages weak and strong units alike. A unit that fails in it {failed}.",
            *about_life(item.given),
        ],
        cost_curve(lambda times: cost(times * acceleration), 0.0, longest / acceleration, age and age / acceleration),
    )
