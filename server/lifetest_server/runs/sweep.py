"""Running totals along one axis, on which all units at work age alike.

The tally after each mark is kept, so a new mark costs only the replay of those that lie after it: for a log written
in order, none.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Callable
from typing import NamedTuple

from lifetest_server.planning.plan import Ageing
from lifetest_server.runs.events import Key

# A total this close to a boundary has reached it: a duration printed to ten digits is within it.
SLACK = 1e-9


class Tally(NamedTuple):
    at_work: int
    position: float = 0.0
    elapsed: float = 0.0  # the stand's own time
    total: float = 0.0  # on the plan's clock, or in trials
    time_on_test: float = 0.0
    failures: int = 0
    credit: float = 0.0  # see Boundaries.end


class _Mark(NamedTuple):
    key: Key
    change: int
    fails: bool


class Sweep:
    def __init__(
        self, units: int, ageing: Ageing | None, elapsed: Callable[[float], float] = float, end: float = 0.0
    ) -> None:
        """With no `ageing`, each mark is a trial."""
        self._ageing, self._elapsed, self._end = ageing, elapsed, end
        self._marks: list[_Mark] = []
        self._tallies = [Tally(units)]  # one more than the marks that have been replayed

    @property
    def last(self) -> Tally:
        return self._replayed()[-1]

    def mark(self, key: Key, change: int | None, fails: bool = False) -> bool:
        """Set the mark, or with no `change` remove it. Returns whether that changed anything."""
        at = bisect_left(self._marks, key, key=lambda mark: mark.key)
        present = at < len(self._marks) and self._marks[at].key == key
        wanted = [] if change is None else [_Mark(key, change, fails)]
        if self._marks[at : at + present] == wanted:
            return False
        self._marks[at : at + present] = wanted
        del self._tallies[at + 1 :]
        return True

    def keys_at(self, position: float) -> list[Key]:
        sides = (bisect_left, bisect_right)
        start, end = (side(self._marks, position, key=lambda mark: mark.key.position) for side in sides)
        return [mark.key for mark in self._marks[start:end]]

    def failure(self, count: int) -> tuple[Key, Tally]:
        """The failure with this number, from 1, and the tally just after it."""
        tallies = self._replayed()
        at = bisect_left(tallies, count, key=lambda tally: tally.failures)
        return self._marks[at - 1].key, tallies[at]

    def at(self, position: float) -> Tally:
        tallies = self._replayed()
        return self._advanced(tallies[bisect_right(tallies, position, key=lambda tally: tally.position) - 1], position)

    def reaching(self, needed: float) -> Tally | None:
        """Where total and credit come to this much, were the units at work to run on beyond the last mark."""
        tallies = self._replayed()
        at = bisect_left(tallies, needed * (1 - SLACK), key=lambda tally: tally.total + tally.credit)
        if at < len(tallies) and tallies[at].total + tallies[at].credit <= needed * (1 + SLACK):
            return tallies[at]
        before, ageing = tallies[at - 1], self._ageing
        if ageing is None or not before.at_work:
            return None
        total = needed - before.credit
        elapsed = ageing.time(ageing.clock(before.elapsed) + (total - before.total) / before.at_work)
        return before._replace(position=elapsed + (before.position - before.elapsed), elapsed=elapsed, total=total)

    def _advanced(self, tally: Tally, position: float) -> Tally:
        assert self._ageing is not None
        elapsed, clock = self._elapsed(position), self._ageing.clock
        total = tally.total + tally.at_work * (clock(elapsed) - clock(tally.elapsed))
        time_on_test = tally.time_on_test + tally.at_work * (elapsed - tally.elapsed)
        return Tally(tally.at_work, position, elapsed, total, time_on_test, tally.failures, tally.credit)

    def _replayed(self) -> list[Tally]:
        tallies = self._tallies
        for key, change, fails in self._marks[len(tallies) - 1 :]:
            last = tallies[-1]
            if self._ageing is None:
                tallies.append(Tally(0, key.position, total=last.total + 1, failures=last.failures + fails))
                continue
            at_work, position, elapsed, total, time_on_test, failures, credit = self._advanced(last, key.position)
            if fails and self._end:
                credit += max(self._end - self._ageing.clock(elapsed), 0.0)
            tallies.append(Tally(at_work + change, position, elapsed, total, time_on_test, failures + fails, credit))
        return tallies
