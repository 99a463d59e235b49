"""Single and double sampling plans for lots by attributes."""

from dataclasses import replace

from lifetest_server.basics import checks
from lifetest_server.basics.errors import InvalidInputError, NoSuchPlanError
from lifetest_server.basics.prose import figure
from lifetest_server.planning import limits
from lifetest_server.planning.evaluation import evaluate
from lifetest_server.planning.lots.sampling import HypergeometricSampling, SamplingLaw, sampling_law, smallest_sample
from lifetest_server.planning.plan import Plan, PlanKind, Sampling, Stage
from lifetest_server.planning.requirement import FractionRequirement, Risks
from lifetest_server.planning.sequential.two_stage import ONE_STAGE, TwoStageSearch
from lifetest_server.planning.validation import checked_sampling


def plan_attribute(
    requirement: FractionRequirement,
    sampling: Sampling | None = None,
    lot_size: int | None = None,
    stages: int = 1,
    second_stage_ratio: float | None = None,
) -> Plan:
    if stages not in (1, 2):
        raise InvalidInputError(f"must be 1 or 2, got {stages}", "stages")
    sampling = checked_sampling(sampling, lot_size)
    law, levels = sampling_law(sampling, lot_size), requirement.fractions
    if isinstance(law, HypergeometricSampling):
        levels = law.whole(levels)
    size, count = single_sample(law, levels, requirement.risks)
    blank = replace(requirement.blank_plan(PlanKind.ATTRIBUTE), sampling=sampling, lot_size=lot_size)
    plan = replace(blank, units=size, reject_failures=count + 1)
    if stages == 1:
        checks.unused("to a single plan", second_stage_ratio=second_stage_ratio)
    else:
        limits.SEQUENTIAL_FAILURES.check(count + 1, "requirement", "Use a single plan.")
        ratio = 1.0 if second_stage_ratio is None else second_stage_ratio
        plan = replace(plan, notes=(ONE_STAGE,))
        search = TwoStageSearch(law, levels, requirement.risks, ratio, whole=True)
        if (best := search.best(size, count)) and search.mean_size(best) < size:
            size = int(best.total)
            first = Stage(best.accept_first, best.reject_first, units=int(best.first))
            plan = replace(blank, stages=(first, Stage(best.accept_total, best.accept_total + 1, units=size)))
    if lot_size is not None and size > lot_size:
        problem = f"the {sampling} law needs {size:,} units, more than the lot; use hypergeometric sampling"
        raise NoSuchPlanError(problem, "lot_size")
    return evaluate(plan)


def single_sample(law: SamplingLaw, levels: tuple[float, float], risks: Risks) -> tuple[int, int]:
    found = smallest_sample(law, levels, risks)
    if found is None:
        limit = limits.UNITS if levels[1] * limits.UNITS.most < limits.FAILURES.most else limits.FAILURES
        raise limit.exceeded(
            f"telling {figure(levels[0], 8)} from {figure(levels[1], 8)} takes too large a sample",
            "requirement",
            "Fractions further apart, or larger risks, would work.",
        )
    return found
