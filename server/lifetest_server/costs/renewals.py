"""The failures to expect at one position, and what they cost under a warranty."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.estimate import DEFAULT_CONFIDENCE, Estimate, Level, Sides
from lifetest_server.costs import limits
from lifetest_server.costs.search import left_out_below_zero
from lifetest_server.distributions.composed import Life, from_zero
from lifetest_server.distributions.sums import CONVOLVED_DRAWS, renewal_rows
from lifetest_server.inference.quantities import POSITIVE
from lifetest_server.inference.tested import about_knowledge, as_drawn, tests_of
from lifetest_server.inference.uncertainty import uncertainty_of


@dataclass(frozen=True)
class RenewalPoint:
    time: float
    renewals: Estimate
    flow: float
    repairs: Estimate
    first_failure: float
    renewal_cost: Estimate | None
    repair_cost: Estimate | None


@dataclass(frozen=True)
class Renewals:
    points: list[RenewalPoint]
    long_run_flow: float
    notes: list[str]
    assumptions: list[str]


def analyze_renewals(
    model: Life | None = None,
    times: Sequence[float] = (),
    claim_cost: float | None = None,
    confidence: float = DEFAULT_CONFIDENCE,
    sides: Sides = Sides.TWO_SIDED,
) -> Renewals:
    given, level = checks.given(model, "model"), Level(confidence, sides)
    limits.RENEWAL_TIMES.check(len(times), "times")
    at, life = np.array(checks.each(checks.positive, checks.given(times or None, "times"), "times")), from_zero(given)
    if claim_cost is not None:
        checks.positive(claim_cost, "claim_cost")

    def counts(law: Life) -> Floats:
        """With replacement, and with minimal repair."""
        return np.array((renewal_rows(law, at)[0], -from_zero(law).log_reliability(at)))

    values, flows = counts(life), renewal_rows(life, at)[1]
    estimates = [[Estimate(value) for value in row] for row in values.tolist()]
    if uncertainty := uncertainty_of(given, float(at.max()), level, CONVOLVED_DRAWS):
        most, least = uncertainty.of(lambda draws: counts(as_drawn(given, draws)))
        for kind, place in np.ndindex(values.shape):
            ends = least[kind, :, place], most[kind, :, place]
            estimates[kind][place] = uncertainty.estimate(float(values[kind, place]), *ends, None, POSITIVE)
    rows = zip(
        at.tolist(), estimates[0], flows.tolist(), estimates[1], np.ravel(life.unreliability(at)).tolist(), strict=True
    )
    return Renewals(
        [RenewalPoint(*row, _priced(row[1], claim_cost), _priced(row[3], claim_cost)) for row in rows],
        float(1 / np.float64(life.mean)),
        left_out_below_zero(given),
        [
            "The unit is new at time 0. A replacement takes no time, and does not start the warranty again.",
            about_knowledge(list(tests_of(given)), "lives"),
        ],
    )


def _priced(count: Estimate, cost: float | None) -> Estimate | None:
    if cost is None:
        return None
    return replace(
        count,
        value=count.value * cost,
        lower=count.lower and count.lower * cost,
        upper=count.upper and count.upper * cost,
    )
