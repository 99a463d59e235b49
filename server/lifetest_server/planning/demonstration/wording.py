"""A demonstration in words."""

from lifetest_server.basics.prose import figure, percent
from lifetest_server.planning.assumptions import acceleration, life_law
from lifetest_server.planning.demonstration.terms import Demonstration, DemonstrationRequest
from lifetest_server.planning.plan import Plan


def summary_of(request: DemonstrationRequest, result: Demonstration, plan: Plan | None) -> str:
    unit = f" {request.time_unit}".rstrip()
    if result.reliability is None or request.mtbf is not None:
        claim = f"{'an MTBF' if request.shape is None else 'a mean life'} of at least {figure(result.mtbf or 0)}{unit}"
    else:
        mission = f" at {figure(request.mission_time)}{unit}" if request.mission_time else ""
        claim = f"a reliability of at least {percent(result.reliability, 5)}{mission}"
    if request.producer_risk:
        return (
            f"This test bounds only the producer's risk: a product with {claim} fails it "
            f"at most {percent(result.confidence)} of the time."
        )
    if result.posterior_probability is None:
        return f"Passing this test demonstrates {claim} with {percent(result.confidence, 4)} confidence."
    subject = "After passing this test" if plan else "No test is needed: from the prior alone"
    return f"{subject}, the probability of {claim} is at least {percent(result.posterior_probability, 4)}."


def assumptions_of(request: DemonstrationRequest, plan: Plan | None) -> list[str]:
    found = list(plan.assumptions) if plan else [life_law(request.ageing), *acceleration(request.ageing)]
    if request.bayesian:
        found.append(
            f"Earlier knowledge of the failure rate is a gamma prior, worth {figure(request.prior_failures or 0)} "
            f"failures in a time of {figure(request.prior_time or 0)}."
        )
    return found


def notes_on(request: DemonstrationRequest, result: Demonstration) -> list[str]:
    if request.producer_risk:
        return [
            "It does not protect the consumer: passing demonstrates that level "
            f"with only {percent(result.confidence)} confidence."
        ]
    if request.bayesian:
        return [
            f"That probability rests on the prior. Without it, the test gives {percent(result.confidence)} confidence."
        ]
    return []
