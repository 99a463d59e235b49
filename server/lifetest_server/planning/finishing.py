"""What a caller gets with a plan, beyond what a design needs while it searches."""

from dataclasses import replace

from lifetest_server.planning.demonstration.terms import Demonstration
from lifetest_server.planning.fixed.rounding import with_rounded
from lifetest_server.planning.plan import Plan
from lifetest_server.planning.shapes.exposure import with_exposure


def finished(plan: Plan) -> Plan:
    """`plan` has been evaluated."""
    return with_rounded(with_exposure(plan))


def finished_demonstration(test: Demonstration) -> Demonstration:
    if test.plan is None:
        return test
    plan = finished(test.plan)
    if test.posterior_probability is not None:
        notes = [note.replace("To hold the risks, ", "To hold the risks, drop the prior and ") for note in plan.notes]
        plan = replace(plan, notes=notes)
    return replace(test, plan=plan, notes=[*test.notes, *plan.notes[len(test.plan.notes) :]])
