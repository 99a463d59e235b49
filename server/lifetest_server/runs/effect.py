"""What a batch of events does to a run, so that no verdict comes by accident."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from lifetest_server.basics.prose import counted, figure, listed
from lifetest_server.runs.admission import admit
from lifetest_server.runs.events import Event
from lifetest_server.runs.notes import log_notes, outrunning, readings_needed
from lifetest_server.runs.timeline import Progress, Timeline
from lifetest_server.runs.verdict import Verdict

# A slipped digit multiplies a time by ten. The second of two equal stretches only doubles it.
_FAR_FACTOR = 2.5
_FAR_SHARE_OF_PLAN = 0.25
_IN_WORDS = {"h": "hours", "hr": "hours", "hrs": "hours", "min": "minutes", "s": "seconds", "d": "days"}


@dataclass(frozen=True)
class Effect:
    summary: str
    verdict: Verdict
    total_time: float
    time_on_test: float | None
    failure_count: int
    credited: float | None
    needs_confirmation: bool
    readings_needed: list[str]
    notes: list[str]


def apply(timeline: Timeline, batch: Sequence[Event]) -> tuple[Effect, Callable[[], None]]:
    """Add all of the events or none. Returns what they did, and what takes them back."""
    before, verdict, waited = timeline.progress, timeline.verdict, timeline.judge.pending is not None
    gaps = len(timeline.bench.gaps) + len(timeline.bench.repeats)
    undo = admit(timeline, batch) if batch else lambda: None
    after, timed = timeline.progress, timeline.setup.failed is not None
    waits = timeline.judge.pending is not None and not waited
    doubtful = outrunning(timeline, batch)
    mistaken = bool(doubtful) or len(timeline.bench.gaps) + len(timeline.bench.repeats) > gaps
    changes = _changes(timeline, before) + _verdict_change(verdict, timeline.verdict, waits)
    effect = Effect(
        f"This {listed(changes)}." if changes else "This changes no total and no verdict.",
        timeline.verdict,
        after.total * timed,
        after.time_on_test if timed else None,
        after.failures,
        after.time_on_test - before.time_on_test if timed else None,
        timeline.verdict != verdict or waits or mistaken or (timed and _moves_far(timeline, before)),
        readings_needed(timeline),
        doubtful + log_notes(timeline),
    )
    return effect, undo


def _changes(timeline: Timeline, before: Progress) -> list[str]:
    after, unit, changes = timeline.progress, timeline.setup.time_unit, []
    credited = round(after.time_on_test - before.time_on_test, 9)
    if timeline.setup.failed is None and (trials := after.total - before.total):
        changes.append(f"{'counts' if trials > 0 else 'takes back'} {counted(abs(trials), 'trial')}")
    elif credited:
        name = f"unit-{_IN_WORDS.get(unit, unit)}" if unit else "of time on test"
        changes.append(f"{'credits' if credited > 0 else 'takes back'} {figure(abs(credited), 6)} {name}")
    if failures := after.failures - before.failures:
        changes.append(f"{'counts' if failures > 0 else 'takes back'} {counted(abs(failures), 'failure')}")
    return changes


def _verdict_change(before: Verdict, after: Verdict, waits: bool) -> list[str]:
    undone = {Verdict.ACCEPT: ["undoes the acceptance"], Verdict.REJECT: ["undoes the rejection"]}
    if after == Verdict.CONTINUE:
        return undone.get(before, []) + ["rejects, unless the readings still to come show otherwise"] * waits
    return [] if after == before else [*undone.get(before, []), f"{after}s"]


def _moves_far(timeline: Timeline, before: Progress) -> bool:
    after, plan, setup = timeline.progress, timeline.setup.plan, timeline.setup
    if after.time_on_test <= before.time_on_test:
        return False
    if before.time and after.time > _FAR_FACTOR * before.time:
        return True
    if plan is None or not plan.total_time:
        return False
    planned = len(setup.units) * setup.ageing.time(plan.total_time / len(setup.units))
    return bool(after.time_on_test - before.time_on_test > _FAR_SHARE_OF_PLAN * planned)
