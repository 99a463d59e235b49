"""What a plan risks if an assumption is wrong, or if its duration is rounded."""

from functools import partial

from lifetest.results.plan import Plan
from lifetest_server.basics.prose import counted, rounded_up
from lifetest_server.presentation import plan_terms as terms
from lifetest_server.presentation.document import Block, Column, Table
from lifetest_server.presentation.wording import chance, headed, label, number

_RISKS = (("producer_risk", "Producer's risk"), ("consumer_risk", "Consumer's risk"))
_HELD = {"reliability": "reliability", "life": "B-life"}


def results(plan: Plan) -> list[Block]:
    return [sensitivity_table(plan), _rounded_durations(plan)]


def sensitivity_table(plan: Plan) -> Table:
    rows = [*plan.sensitivity, *plan.acceleration_sensitivity]
    simulated = max((row.replicates or 0 for row in rows), default=0)
    columns = [
        Column("shape", f"True {terms.shape_name(plan)}"),
        Column("acceleration_factor", "True acceleration factor"),
        *(Column(name, heading, partial(_risk, replicates=simulated)) for name, heading in _RISKS),
        Column("expected_duration", headed("Mean duration, if good", plan.time_unit), lambda time: number(time, 3)),
        Column("exactness", "", label),
        Column("replicates", ""),
        Column("units", ""),
    ]
    held = _HELD.get(plan.stated_as or "", "mean life")
    held = "reliability" if terms.rests_on_a_fit(plan) and not plan.keeps_lives else held
    caption = f"True risks if the plan's assumptions are wrong, at the same {held}"
    caption += f", on {counted(rows[0].units, 'unit')}" if rows and plan.units is None else ""
    caption += f"; those at other shapes are simulated from {simulated:,} tests each" * bool(simulated)
    caption += "; with a wrong factor, the highest in the range" * any(row.shape is None for row in rows)
    return Table.of(rows, columns, f"{caption}.")


def _risk(risk: float, replicates: int) -> str:
    """With no more digits than its method has."""
    least = max(3 / replicates if replicates else 0, 1e-4)
    if least <= risk <= 1 - least:
        return chance(float(f"{risk:.{2 if replicates and risk < 0.9 else 3}g}") if risk < 0.999 else round(risk, 4))
    shown = rounded_up(least, 1)
    return f"< {chance(shown)}" if risk < least else f"> {chance(1 - shown)}"


def _rounded_durations(plan: Plan) -> Table:
    columns = [
        Column("duration", headed("Rounded duration", plan.time_unit), terms.limit),
        *(Column(name, heading, chance) for name, heading in _RISKS),
        Column("exceeds_risks", "Holds the risks asked for", lambda exceeds: "no" if exceeds else "yes"),
    ]
    return Table.of(plan.rounded, columns)
