"""How a single or double sampling plan behaves at a true fraction defective.

Every sample that is begun is inspected in full. For AOQ and ATI, a rejected lot is screened, and each
defective that is found is replaced by a good unit.
"""

import numpy as np

from lifetest_server.planning.lots.sampling import sampling_law
from lifetest_server.planning.plan import OperatingPoint, Plan, Sampling, Stage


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


def outgoing_quality_limit(plan: Plan) -> float:
    from scipy.optimize import minimize_scalar

    def outgoing(fraction: float) -> float:
        return attribute_point(plan, fraction)[0].average_outgoing_quality or 0.0

    # The peak lies a little below the fraction at which the plan starts to reject.
    turning = max(stage.reject_failures / (stage.units or 1) for stage in stages_of(plan))
    grid = np.linspace(0, min(1.0, 1.5 * turning), 25)
    peak = int(np.argmax([outgoing(fraction) for fraction in grid]))
    around = (grid[max(peak - 1, 0)], grid[min(peak + 1, len(grid) - 1)])
    best = minimize_scalar(lambda f: -outgoing(f), bounds=around, method="bounded", options={"xatol": 1e-5 * grid[1]})
    return max(-float(best.fun), outgoing(grid[peak]))
