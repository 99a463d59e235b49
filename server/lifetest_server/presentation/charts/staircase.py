"""A run's way between its plan's boundaries, on an axis that is a time or a count."""

import numpy as np

from lifetest.results.runs import Run
from lifetest_server.basics.arrays import Numeric
from lifetest_server.planning.sequential.walk import Table
from lifetest_server.presentation import plan_terms as terms
from lifetest_server.presentation.charts.boundaries import Staircase, boundary_chart
from lifetest_server.presentation.document import Chart
from lifetest_server.presentation.wording import headed


def staircase_chart(run: Run) -> Chart:
    plan, decision = run.plan, run.decision
    if plan and terms.ends_by_calendar(plan):
        return _by_age(run, terms.limits_of(plan))
    if plan and terms.rests_on_a_fit(plan):
        return _by_age(run, None)
    shape = plan.shape if plan and terms.has_shape(plan) else None

    def along(total: Numeric) -> Numeric:
        """A sum of time^shape becomes the time that every unit would need to run for it."""
        return (total / len(run.units)) ** (1 / shape) if shape else total

    staircase = Staircase(
        [along(total) for total in run.failure_totals],
        along(run.total_time) if run.trials is None else run.trials,
        run.failure_count,
        (along(decision.total_time), decision.failure_count) if decision else None,
    )
    name = "Equivalent time on each unit" if shape else "Total time on test"
    limits = terms.limits_of(plan) if plan else None
    limits = limits and Table(along(limits.accept), along(limits.reject), limits.trials)
    return boundary_chart(limits, headed(name, run.time_unit) if run.trials is None else "Trials", staircase)


def _by_age(run: Run, limits: Table | None) -> Chart:
    """The run has come as far as the unit that has run least, or as its last failure that counts."""
    decision, ages = run.decision, run.failure_ages
    # The end comes later than planned where the others must make up for withdrawn units.
    if limits and run.duration_to_accept is not None and run.age_reached is not None:
        limits.accept[:] = run.age_reached + run.duration_to_accept
    elif limits and decision and (run.verdict == "accept" or decision.time > limits.accept[0]):
        limits.accept[:] = decision.time
    reached = max(ages, default=0.0) if run.age_reached is None else run.age_reached
    if decision:
        staircase = Staircase(
            ages, max([reached, decision.time, *ages]), len(ages), (decision.time, decision.failure_count)
        )
    else:
        so_far = ages[: int(np.searchsorted(ages, reached, "right"))]
        staircase = Staircase(so_far, reached, len(so_far), None)
    return boundary_chart(limits, headed("Age that every unit on test has reached", run.time_unit), staircase)
