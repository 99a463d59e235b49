"""What a run's verdict and bounds take for granted, and what its failures say of that."""

from dataclasses import dataclass

import numpy as np

from lifetest_server.analysis.repairable.trend import Trend, checked_for_trend
from lifetest_server.basics.assumptions import INDEPENDENT, UNINFORMATIVE
from lifetest_server.basics.prose import figure, p_clause
from lifetest_server.distributions.families import FAMILIES, Distribution
from lifetest_server.planning.shapes.levels import range_text
from lifetest_server.runs.timeline import Timeline

# A watched run is checked after every write, so the work must not grow with the log.
_MOST_FAILURES = 1_000
_MOST_AGES = 20_000


@dataclass(frozen=True)
class Assumptions:
    sentences: list[str]
    notes: list[str]


def run_assumptions(timeline: Timeline) -> Assumptions:
    setup = timeline.setup
    if setup.failed is None:
        return Assumptions(["Trials are alike, and a fair sample of the product that the result is used for."], [])
    law, notes = _law_of_lives(timeline)
    sentences = [law, INDEPENDENT, UNINFORMATIVE]
    if (factor := setup.ageing.acceleration_factor) != 1:
        sentences.append(f"The acceleration factor, {figure(factor)}, is known without error.")
    return Assumptions(sentences, notes)


def _law_of_lives(timeline: Timeline) -> tuple[str, list[str]]:
    """Under the plan's law, failures are uniform over the total on its clock."""
    state, bench, shape = timeline.progress, timeline.bench, timeline.setup.ageing.shape
    if (plan := timeline.setup.plan) and plan.distribution:
        return (
            f"Lives are {FAMILIES[Distribution(plan.distribution)].label}, of any shape, down to the mission time.",
            [],
        )
    if plan and plan.shape_range:
        return f"Lives are Weibull, of a shape {range_text(plan.shape_range)}. A fit of the run can check that.", []
    claim = "The failure rate is constant." if shape == 1 else f"Lives are Weibull, of the shape {figure(shape)}."
    most = _MOST_FAILURES if bench.ages_alike else min(_MOST_FAILURES, max(_MOST_AGES // max(len(bench.logs), 1), 4))
    count = min(state.failures, most)
    if count > 2 and bench.unread(bench.sweep.failure(count)[0].position):
        return f"{claim} This can be checked once every meter has been read since the failures.", []
    totals = np.array(timeline.failure_totals(count))
    trend = Trend.on_total_time(totals, state.total if len(totals) == state.failures else totals[-1])
    sentence = checked_for_trend(claim, trend)
    if len(totals) < state.failures:
        sentence += f" The check is of the first {len(totals):,} failures."
    if not (trend and trend.found):
        return sentence, []
    resting = "The plan's risks and the bounds" if timeline.setup.plan else "The bounds"
    if shape == 1:
        return sentence, [f"{trend.summary} {resting} rest on a constant one."]
    side, p_value = "larger" if trend.mil_hdbk_189.percentile < 0.5 else "smaller", trend.mil_hdbk_189.p_value
    doubt = f"The failures point to a {side} Weibull shape than {figure(shape)} ({p_clause(p_value)})."
    return sentence, [f"{doubt} {resting} rest on that shape."]
