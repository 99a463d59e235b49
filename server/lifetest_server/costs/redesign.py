"""What a lower failure rate is worth, where a unit's cost rises as a power of its MTBF."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Floats, Numeric
from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.basics.prose import as_power_of_ten, figure, percent, timed
from lifetest_server.basics.roots import least_positive
from lifetest_server.costs.search import CostPoint, cost_curve


@dataclass(frozen=True)
class CostCurve:
    """Of one design, or of several as arrays."""

    rate: Numeric
    cost: Numeric
    exponent: Numeric

    def cost_at(self, rate: Numeric) -> Numeric:
        return self.cost * (self.rate / rate) ** self.exponent

    def best_rate(self, price: Numeric) -> Numeric:
        """Where each unit of rate has this price. No design is made worse."""
        return self.rate * np.minimum(
            (self.exponent * self.cost / (price * self.rate)) ** (1 / (self.exponent + 1)), 1.0
        )

    def meeting(self, total: float) -> Floats:
        """The cheapest rates that add up to no more than the total."""
        return np.asarray(
            self.best_rate(least_positive(lambda price: np.sum(self.best_rate(price)) <= total, 1e-150, 1e150))
        )


@dataclass(frozen=True)
class Redesign:
    summary: str = ""
    present_cost: float | None = None
    best_rate: float | None = None
    best_unit_cost: float | None = None
    best_cost: float | None = None
    new_cost: float | None = None
    payback_time: float | None = None
    gain: float | None = None
    break_even_time: float | None = None
    break_even_limit: float | None = None
    worthwhile: bool | None = None
    curve: Sequence[CostPoint] = ()
    assumptions: Sequence[str] = (
        "The rates are constant, and they and the costs are taken as known. No cost is discounted.",
    )


def assess_redesign(
    rate: float | None = None,
    unit_cost: float | None = None,
    service_time: float | None = None,
    failure_cost: float | None = None,
    exponent: float | None = None,
    new_rate: float | None = None,
    new_unit_cost: float | None = None,
    units: int = 1,
    time_unit: str = "",
) -> Redesign:
    old = checks.positive(rate, "rate"), checks.positive(unit_cost, "unit_cost")
    time, found = checks.positive(service_time, "service_time"), Redesign()
    if (exponent, new_rate, new_unit_cost) == (None, None, None):
        raise InvalidInputError("give an exponent for the best rate, or a new_rate and a new_unit_cost, or both")
    if failure_cost is not None or exponent is not None:
        price = checks.positive(failure_cost, "failure_cost") * time
        found = replace(found, present_cost=old[1] + price * old[0])
        if exponent is not None:
            found = _with_best(found, CostCurve(*old, checks.positive(exponent, "exponent")), price)
    if (new_rate, new_unit_cost) == (None, None):
        return found
    new = checks.positive(new_rate, "new_rate"), checks.positive(new_unit_cost, "new_unit_cost")
    return _with_given(found, old, new, time, failure_cost, checks.positive(units, "units"), time_unit)


def _with_best(found: Redesign, curve: CostCurve, price: float) -> Redesign:
    best = float(curve.best_rate(price))
    built = float(curve.cost_at(best))
    points = cost_curve(
        lambda rate: curve.cost_at(rate) + price * rate, best / 8, float(curve.rate), best, by_ratio=True
    )
    found = replace(found, best_unit_cost=built, best_cost=built + price * best, curve=points)
    if best == curve.rate:
        return replace(found, summary="No lower failure rate pays: it would cost more than the failures that it saves.")
    saved = percent(1 - (built + price * best) / (curve.cost + price * curve.rate))
    return replace(
        found,
        best_rate=best,
        summary=f"Design for a failure rate of {as_power_of_ten(figure(best, 4))}: it saves {saved} of the whole cost.",
    )


def _with_given(
    found: Redesign,
    old: tuple[float, float],
    new: tuple[float, float],
    time: float,
    failure_cost: float | None,
    units: int,
    unit: str,
) -> Redesign:
    fall, ratio, limit = old[0] - new[0], new[1] / old[1], 0.5 / old[0]
    even = max(math.log(ratio), 0.0) / fall if fall > 0 else math.inf
    gain = (math.exp(-new[0] * time) - ratio * math.exp(-old[0] * time)) * units * old[1]
    found = replace(found, gain=gain, break_even_time=even, break_even_limit=limit, worthwhile=even <= min(limit, time))
    why = f"it breaks even at {timed(even, unit)}, against a limit of {timed(min(limit, time), unit)}"
    if failure_cost is not None:
        payback = max(new[1] - old[1], 0.0) / (failure_cost * fall) if fall > 0 else math.inf
        total = new[1] + failure_cost * new[0] * time
        found = replace(found, payback_time=payback, new_cost=total, worthwhile=total < (found.present_cost or 0.0))
        why = (
            f"fewer failures make up for its cost after {timed(payback, unit)}, in a service time of "
            f"{timed(time, unit)}"
        )
    why = why if fall > 0 else "it is cheaper, though it fails no less" if found.worthwhile else "it fails no less"
    verdict = f"The redesign {'pays' if found.worthwhile else 'does not pay'}: {why}."
    return replace(found, summary=f"{found.summary} {verdict}".strip())
