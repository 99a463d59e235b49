"""How each component or standby group behaves by itself.

Each table has three rows: the chance that it works, the chance that it has failed, and its failures per unit of time.
Its cases are the times or, where the tests' values are drawn, each draw's times in turn.
"""

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from lifetest_server.basics.arrays import Floats, Numeric
from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.inference.tested import Draws, distinct
from lifetest_server.systems import limits
from lifetest_server.systems.blocks import Component, Item, Standby
from lifetest_server.systems.markov import Chain
from lifetest_server.systems.standby import has_constant_rates, standby_chain, state_count
from lifetest_server.systems.standby_life import standby_life


class Items:
    def __init__(self, items: Sequence[Item]) -> None:
        self.names = [item.name for item in items]
        unnamed = [item.unnamed for item in items]
        numbers = {kind: at for at, kind in enumerate(dict.fromkeys(unnamed))}
        self.kinds, self.kind_of = list(numbers), np.array([numbers[kind] for kind in unnamed])
        chained = [kind for kind in self.kinds if isinstance(kind, Standby) and has_constant_rates(kind)]
        limits.STATES.check(sum(state_count(kind) ** 2 for kind in chained) ** 0.5, "system")
        self.short_shares = np.array(
            [(item.short_share or 0.0) if isinstance(item, Component) else 0.0 for item in items]
        )
        silent = [item.name for item in items if not isinstance(item, Component) or item.short_share is None]
        if silent and self.short_shares.any():
            raise InvalidInputError(
                f"with shorts the whole diagram is one circuit, in which {silent[0]!r} would block any short in series "
                "with it. If that is meant, give it a short_share of 0; if not, evaluate the circuit by itself and "
                "enter its result as a component",
                "system",
            )
        self.units = [unit for item in items for unit in (item.units if isinstance(item, Standby) else (item,))]
        self.timed = [unit for unit in self.units if not unit.is_fixed]
        self.unrepaired = [unit.name for unit in self.timed if unit.mttr is None]
        self.tests = distinct(test for unit in self.units for test in unit.tests)
        self.best = self.under({})

    @property
    def repairable(self) -> bool:
        return bool(self.timed) and not self.unrepaired

    def under(self, draws: Draws, count: int = 1) -> "Behaviour":
        """With `count` draws of some of the tests, and the best fits of the others."""
        return Behaviour([kind.drawn(draws) for kind in self.kinds] if self.tests else self.kinds, self.kind_of, count)


class Behaviour:
    def __init__(self, kinds: Sequence[Item], kind_of: Numeric, count: int) -> None:
        self._kinds, self._kind_of, self._count = kinds, kind_of, count
        self._chain = cache(lambda at, repaired: _chain(kinds[at], repaired))
        self._life = cache(lambda at: standby_life(kinds[at]))
        self._rates = np.array([(kind.given_rate or 0.0) if isinstance(kind, Component) else 0.0 for kind in kinds])

    def without_repair(self, times: Floats) -> Floats:
        """(3, items, cases). Given rates, the usual case, are done all at once."""
        exposure = self._rates[:, None] * np.tile(times, self._count)
        works = np.exp(-exposure)
        table = np.array((works, -np.expm1(-exposure), self._rates[:, None] * works))
        for at in np.flatnonzero(self._rates == 0).tolist():
            table[:, at] = self._cases(self._unrepaired(at, times), len(times))
        return table[:, self._kind_of]

    def with_repair(self, times: Floats) -> Floats:
        """The same for items with constant rates that are repaired."""
        return self._each(lambda at: self._repaired(at, times), len(times))

    def in_steady_state(self) -> Floats:
        return self._each(self._steady, 1)

    def _cases(self, rows: Sequence[Numeric] | Floats, times: int) -> Floats:
        return np.array([np.broadcast_to(row, (self._count, times)).ravel() for row in rows])

    def _each(self, behaviour: Callable[[int], Sequence[Numeric] | Floats], times: int) -> Floats:
        table: Floats = np.array([self._cases(behaviour(at), times) for at in range(len(self._kinds))])[self._kind_of]
        return table.transpose(1, 0, 2)

    def _unrepaired(self, at: int, times: Floats) -> Sequence[Numeric] | Floats:
        item = self._kinds[at]
        if isinstance(item, Standby):
            if not has_constant_rates(item):
                return self._life(at).rows(times)
            chain = self._chain(at, False).until_failure
            return chain.rows(chain.at(times))
        if (life := item.life) is None:
            return (*item.chances, 0.0)
        return life.reliability(times), life.unreliability(times), life.density(times)

    def _repaired(self, at: int, times: Floats) -> Sequence[Numeric] | Floats:
        item = self._kinds[at]
        if isinstance(item, Standby):
            return self._chain(at, True).rows(self._chain(at, True).at(times))
        if (rate := item.constant_rate) is None or not item.mttr:
            return self._unrepaired(at, times)
        mending = 1 / item.mttr
        works = (mending + rate * np.exp(-(rate + mending) * times)) / (rate + mending)
        return works, -rate * np.expm1(-(rate + mending) * times) / (rate + mending), rate * works

    def _steady(self, at: int) -> Sequence[Numeric] | Floats:
        item = self._kinds[at]
        if isinstance(item, Standby):
            return self._chain(at, True).rows(self._chain(at, True).long_run[..., None, :])
        if item.life is None or item.mttr is None:
            return (*item.chances, 0.0)
        # In the long run only the means matter, whatever the laws of life and repair.
        life = np.maximum(item.life.mean, 0.0)
        return 1 / (1 + item.mttr / life), item.mttr / (life + item.mttr), 1 / (life + item.mttr)


def _chain(item: Item, repaired: bool) -> Chain:
    assert isinstance(item, Standby)
    return standby_chain(item, repaired)
