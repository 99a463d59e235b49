"""How a single or double sampling plan behaves at a true fraction defective.

Every sample that is begun is inspected in full, except in the trials to the verdict. For AOQ and ATI, a rejected
lot is screened, and each defective that is found is replaced by a good unit.
"""

from dataclasses import replace

import numpy as np

from lifetest_server.basics.arrays import Floats, Numeric
from lifetest_server.planning.lots.sampling import PoissonSampling, sampling_law
from lifetest_server.planning.plan import OperatingPoint, Plan, Sampling, Stage

_MOST_SUMMED = 200


def stages_of(plan: Plan) -> tuple[Stage, ...]:
    assert plan.reject_failures is not None
    return tuple(plan.stages) or (Stage(plan.reject_failures - 1, plan.reject_failures, plan.total_time, plan.units),)


def attribute_point(plan: Plan, fraction: float) -> tuple[OperatingPoint, float]:
    """The operating point, and the chance of rejection."""
    law, stages, lot = sampling_law(plan.sampling, plan.lot_size), stages_of(plan), plan.lot_size
    finite = plan.sampling == Sampling.HYPERGEOMETRIC and lot is not None
    if finite and lot:
        fraction = round(fraction * lot) / lot
    found, chances, drawn = np.zeros(1), np.ones(1), 0
    accepted = rejected = trials = failures = inspected = shipped = 0.0
    for stage in stages:
        size = (stage.units or 0) - drawn
        left = (fraction * lot - found) / (lot - drawn) if finite and lot else np.full(len(found), fraction)
        passed = chances * law.at_most(stage.accept_failures - found, size, fraction, drawn, found)
        accepted += passed.sum()
        rejected += float(chances @ law.more_than(stage.reject_failures - 1 - found, size, fraction, drawn, found))
        trials += size * chances.sum()
        failures += size * float(chances @ left)
        inspected += (drawn + size) * passed.sum()
        if lot is None:
            shipped += fraction * passed.sum()
        elif not finite:
            shipped += fraction * passed.sum() * (lot - drawn - size) / lot
        elif drawn + size < lot:
            # A unit outside the sample ships defective if it is, and the lot passes without it.
            others = law.at_most(stage.accept_failures - found, size, fraction, drawn + 1, found + 1)
            shipped += (chances * left) @ others * (lot - drawn - size) / lot
        found = np.arange(stage.accept_failures + 1.0, stage.reject_failures)
        chances, drawn = law.exactly(found, size, fraction), drawn + size
    point = OperatingPoint(
        min(float(accepted), 1.0),
        float(failures),
        fraction=fraction,
        expected_trials=float(trials),
        average_outgoing_quality=float(shipped),
        average_total_inspection=None if lot is None else float(inspected + rejected * lot),
    )
    return point, float(rejected)


def with_trials_to_verdict(plan: Plan, point: OperatingPoint) -> OperatingPoint:
    """Adds the mean number of trials when the rejecting failure cuts its sample short."""
    law, fraction = sampling_law(plan.sampling, plan.lot_size), point.fraction or 0.0
    found, chances, drawn, trials = np.zeros(1), np.ones(1), 0, 0.0
    for stage in stages_of(plan):
        size, possible = (stage.units or 0) - drawn, chances > 0
        trials += float(chances[possible] @ _cut_short(plan, stage, fraction, drawn, found[possible]))
        found = np.arange(stage.accept_failures + 1.0, stage.reject_failures)
        chances, drawn = law.exactly(found, size, fraction), drawn + size
    return replace(point, expected_trials_to_verdict=trials)


def _cut_short(plan: Plan, stage: Stage, fraction: float, drawn: int, found: Floats) -> Numeric:
    """The mean trials of one stage, which starts with `found` failures in `drawn` trials.

    The k-th failure's trial has the mean k/p, or in a lot k (N + 1)/(D + 1). The part of that mean which lies within
    n trials is the chance of k + 1 failures in n + 1 trials, from a lot with one more defective.
    """
    law, size = sampling_law(plan.sampling, plan.lot_size), (stage.units or 0) - drawn
    needed = stage.reject_failures - found
    if fraction == 0:
        return np.full(len(found), size)
    whole = law.at_most(needed - 1, size, fraction, drawn, found)
    if isinstance(law, PoissonSampling):
        if size <= _MOST_SUMMED:
            return law.at_most(needed - 1, np.arange(size)[:, None], fraction).sum(axis=0)
        # A defect comes on average half way through its unit.
        return size * whole + needed / fraction * law.more_than(needed, size, fraction) + (1 - whole) / 2
    gap: Numeric = 1 / fraction
    if plan.sampling == Sampling.HYPERGEOMETRIC and plan.lot_size:
        gap = (plan.lot_size - drawn + 1) / np.maximum(fraction * plan.lot_size - found + 1, 1)
    return size * whole + needed * gap * law.more_than(needed, size + 1, fraction, drawn - 1, found - 1)


def outgoing_quality_limit(plan: Plan) -> float:
    from scipy.optimize import minimize_scalar

    def outgoing(fraction: float) -> float:
        return attribute_point(plan, fraction)[0].average_outgoing_quality or 0.0

    # The peak lies a little below the fraction at which the plan starts to reject.
    turning = max(stage.reject_failures / (stage.units or 1) for stage in stages_of(plan))
    grid = np.linspace(0, 1.5 * turning if plan.sampling == Sampling.POISSON else min(1.0, 1.5 * turning), 25)
    peak = int(np.argmax([outgoing(fraction) for fraction in grid]))
    around = (grid[max(peak - 1, 0)], grid[min(peak + 1, len(grid) - 1)])
    best = minimize_scalar(lambda f: -outgoing(f), bounds=around, method="bounded", options={"xatol": 1e-5 * grid[1]})
    return max(-float(best.fun), outgoing(grid[peak]))
