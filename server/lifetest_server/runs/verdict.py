"""The first boundary that a test crosses."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from enum import StrEnum, auto

from lifetest_server.runs.bench import Bench
from lifetest_server.runs.boundaries import Boundaries
from lifetest_server.runs.events import Key
from lifetest_server.runs.sweep import SLACK, Sweep, Tally

_HALVINGS = 40


class Verdict(StrEnum):
    CONTINUE = auto()
    ACCEPT = auto()
    REJECT = auto()


@dataclass(frozen=True)
class Decision:
    verdict: Verdict
    time: float
    total_time: float
    failure_count: int
    # Its place in the run's time, where it has one.
    position: float | None = field(default=None, compare=False)


class TotalJudge:
    """Follows the staircase of failures against the total. A failure exactly on the accept boundary still counts.

    On meters the totals are lower bounds until every unit has been read. More time can only help a product, so an
    acceptance stands on them as they are, but a rejection has to wait.
    """

    def __init__(self, bench: Bench, boundaries: Boundaries) -> None:
        self._bench, self._boundaries = bench, boundaries
        self._passed: list[float] = []  # the positions of the first so many failures, which decided nothing
        self._decision: Decision | None = None
        self._depends_until = math.inf
        # The position of a failure that rejects unless the readings still to come show otherwise.
        self.pending: float | None = None

    def forget_from(self, position: float, units: Iterable[str]) -> None:
        del self._passed[bisect_left(self._passed, position) :]
        if position <= self._depends_until:
            self._decision = None

    def decision(self, total: float) -> Decision | None:
        if self._decision is None and self._boundaries.accept:
            self._decision = self._first_crossing(total)
            self._depends_until = self._settled_at(self._decision) if self._decision else math.inf
        return self._decision

    def _settled_at(self, decision: Decision) -> float:
        """While the total stays on the accept boundary, as in a pause, a later failure is still in time to count."""
        bench, position = self._bench, decision.position or 0.0
        if decision.verdict == Verdict.REJECT or bench.setup.failed is None:
            return position
        beyond = position + (bench.sweep.last.position - position) / 1000
        total = bench.sweep.at(beyond).total if bench.ages_alike else bench.total(beyond)
        return beyond if total > decision.total_time * (1 + 2 * SLACK) else math.inf

    def _first_crossing(self, total: float) -> Decision | None:
        bench, boundaries, self.pending = self._bench, self._boundaries, None
        for count in range(len(self._passed) + 1, bench.sweep.last.failures + 1):
            key, reached = bench.failure(count)
            if reached > boundaries.accepts_at(count - 1) * (1 + SLACK):
                return self._acceptance(key.position)
            if boundaries.rejects(count, reached):
                if bench.unread(key.position):
                    self.pending = key.position
                    return None
                return Decision(Verdict.REJECT, self._time_at(key.position), reached, count, key.position)
            self._passed.append(key.position)
        if total >= boundaries.accepts_at(len(self._passed)) * (1 - SLACK):
            return self._acceptance(bench.sweep.last.position)
        return None

    def _acceptance(self, latest: float) -> Decision:
        bench, failures = self._bench, len(self._passed)
        needed = self._boundaries.accepts_at(failures)
        if bench.ages_alike:
            tally = bench.sweep.reaching(needed)
            assert tally is not None
            position = max([tally.position, *self._passed[-1:]])
            return Decision(Verdict.ACCEPT, position, tally.total, failures, position)
        short = self._passed[-1] if failures else min(bench.origin, latest)
        position = _least(lambda at: bench.total(at) >= needed * (1 - SLACK), short, latest)
        return Decision(Verdict.ACCEPT, self._time_at(position), needed, failures, position)

    def _time_at(self, position: float) -> float:
        return max(age for age, _ in self._bench.ages(position)) if self._bench.setup.on_meters else position


class AgeJudge:
    """For NUT, whose risks are those of units that each run to the same age.

    The test is followed in order of the units' own ages, as if all had started together and never paused. So a unit
    that is ahead can't stand in for one that is behind, and a failure beyond the plan's duration doesn't count.
    """

    pending = None

    def __init__(self, bench: Bench, boundaries: Boundaries) -> None:
        self._bench, self._boundaries = bench, boundaries
        self.sweep = Sweep(len(bench.setup.units), bench.setup.ageing, end=boundaries.end)
        self._ends: dict[str, Key] = {}

    @property
    def age_reached(self) -> float:
        """By every unit that is still on test; infinite when none is."""
        bench = self._bench
        behind = [unit for unit in (bench.meters or bench.lagging) if unit not in self._ends]
        in_step = len(bench.setup.units) - len(self._ends) - len(behind)
        return min((bench.age(unit) for unit in [*behind, *[""] * (in_step > 0)]), default=math.inf)

    @property
    def finish(self) -> Tally | None:
        """Where it accepts if nothing more fails: at the plan's duration, or later to make up for withdrawals."""
        return self.sweep.reaching(self._boundaries.accept[0])

    def forget_from(self, position: float, units: Iterable[str]) -> None:
        for unit in units:
            if unit in self._ends:
                self.sweep.mark(self._ends.pop(unit), None)
            if stop := self._bench.logs[unit].last.stopped_by:
                self._ends[unit] = stop.key._replace(position=self._bench.age_by(stop), meter=0.0)
                self.sweep.mark(self._ends[unit], -1, stop.counts)

    def decision(self, total: float) -> Decision | None:
        needed, rejecting, reached = self._boundaries.accept[0], len(self._boundaries.accept), self.age_reached
        if self.sweep.last.failures >= rejecting:
            key, tally = self.sweep.failure(rejecting)
            credit = self.sweep.failure(rejecting - 1)[1].credit if rejecting > 1 else 0.0
            if tally.total + credit <= needed * (1 + SLACK):
                by_then = tally.total if key.position <= reached else self._total_up_to(key.position)
                return Decision(Verdict.REJECT, key.position, by_then, rejecting)
        finish, known = self.finish, self.sweep.last if reached == math.inf else self.sweep.at(reached)
        if finish is None or known.total + known.credit < needed * (1 - SLACK):
            return None
        failures = min(self.sweep.at(finish.position * (1 + SLACK / 100)).failures, rejecting - 1)
        return Decision(Verdict.ACCEPT, finish.position, finish.total, failures)

    def position_of(self, decision: Decision) -> float:
        """When it was decided: at the last of the failures that reject, or as the last unit came of age."""
        bench, counts = self._bench, range(1, decision.failure_count + 1)
        failed = [self.sweep.failure(count)[0].unit for count in counts]
        stops = [stop.key.position for unit in failed if (stop := bench.logs[unit].last.stopped_by)]
        if decision.verdict == Verdict.REJECT:
            return max(stops)
        early = {unit for unit, key in self._ends.items() if key.position < decision.time}
        units = [unit for unit in bench.logs if unit not in early] + [""] * (len(bench.logs) < len(bench.setup.units))
        of_age = _least(
            lambda at: all(bench.age(unit, at) >= decision.time * (1 - 2 * SLACK) for unit in units),
            bench.origin,
            bench.sweep.last.position,
        )
        return max([of_age, *stops])

    def _total_up_to(self, age: float) -> float:
        clock = self._bench.setup.ageing.clock
        return math.fsum(count * clock(min(own, age)) for own, count in self._bench.ages())


def _least(holds: Callable[[float], bool], failing: float, holding: float) -> float:
    for _ in range(_HALVINGS):
        middle = (failing + holding) / 2
        failing, holding = (failing, middle) if holds(middle) else (middle, holding)
    return holding
