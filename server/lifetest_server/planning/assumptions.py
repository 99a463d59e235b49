"""What a plan's risks and expected lengths take for granted, in plain words."""

from lifetest_server.basics.prose import figure, ordinal
from lifetest_server.basics.scheme import Failed
from lifetest_server.planning.plan import Ageing, Plan, PlanKind, Sampling
from lifetest_server.planning.shapes.levels import range_text

FAIR_SAMPLE = "The units tested are a fair sample of the product, and the test's conditions stand for those of use."
HANDLING = {
    Failed.LEFT_OUT: "A failed unit is not replaced.",
    Failed.REPLACED: "A failed unit is replaced by a new one.",
    Failed.REPAIRED: "A failed unit is repaired, and time under repair does not count.",
}
_SAMPLING = {
    Sampling.BINOMIAL: "Trials are independent, and each fails with the same chance (binomial law).",
    Sampling.HYPERGEOMETRIC: "The sample is drawn at random from one lot, without replacement (hypergeometric law).",
    Sampling.POISSON: "Defects occur independently at a constant rate per unit (Poisson law).",
}


def assumptions_of(plan: Plan) -> list[str]:
    if plan.counts_trials:
        found = [_SAMPLING[plan.sampling or Sampling.BINOMIAL], "Every trial is rightly judged as a pass or a failure."]
    else:
        law = _any_shape(plan) if plan.shape_range else life_law(plan.ageing)
        found = [f"{law} {HANDLING[plan.parsed_scheme.failed]}", *acceleration(plan.ageing)]
    return [*found, FAIR_SAMPLE, _stopping(plan)]


def life_law(ageing: Ageing) -> str:
    if ageing.shape == 1:
        return "Units fail independently and have a constant failure rate (exponential lives)."
    return f"Units fail independently and have Weibull lives of the known shape {figure(ageing.shape, 10)}."


def _any_shape(plan: Plan) -> str:
    shown = figure(plan.ageing.shape, 4)
    return (
        f"Units fail independently and have Weibull lives of any shape {range_text(plan.shape_range)}. Each risk is "
        f"the highest in that range; the curve and the expected lengths are for a shape of {shown}."
    )


def acceleration(ageing: Ageing) -> list[str]:
    if ageing.acceleration_factor == 1:
        return []
    return [
        f"Units age {figure(ageing.acceleration_factor, 10)} times faster on test than in use, and that factor is "
        "taken as known. Times are on the test's clock; MTBFs are at the use condition."
    ]


def _stopping(plan: Plan) -> str:
    last = f"{ordinal(plan.reject_failures or 1)} failure"
    if plan.kind == PlanKind.ATTRIBUTE:
        return (
            "The expected trials count in full each sample that is begun. The trials to the verdict stop at the "
            "rejecting failure, as a run does, which changes no risk."
        )
    if plan.kind != PlanKind.FIXED:
        return "The test stops at the first boundary that it reaches."
    if plan.parsed_scheme.by_failures_alone:
        return (
            f"The expected total time and duration run to the {last}. The time to the verdict stops on reaching "
            "the total that accepts, as a run does, which changes no risk."
        )
    return f"The expected times and failures are those of a test that stops at the {last}, which settles a rejection."
