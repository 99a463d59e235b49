"""How each component or standby group behaves by itself. Each function gives three rows: the chance that
it works, the chance that it has failed, and its failures per unit of time."""

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.systems import limits
from lifetest_server.systems.blocks import Component, Item, Standby
from lifetest_server.systems.markov import Chain
from lifetest_server.systems.standby import cold_pair, has_constant_rates, standby_chain, state_count


class Items:
    def __init__(self, items: Sequence[Item]) -> None:
        self.names = [item.name for item in items]
        unnamed = [item.unnamed for item in items]
        numbers = {kind: at for at, kind in enumerate(dict.fromkeys(unnamed))}
        self._kinds, self._kind_of = list(numbers), np.array([numbers[kind] for kind in unnamed])
        chained = [kind for kind in self._kinds if isinstance(kind, Standby) and has_constant_rates(kind)]
        limits.STATES.check(sum(state_count(kind) ** 2 for kind in chained) ** 0.5, "system")
        self._chain = cache(standby_chain)
        self._rates = np.array([(k.constant_rate or 0.0) if isinstance(k, Component) else 0.0 for k in self._kinds])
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
        units = [unit for item in items for unit in (item.units if isinstance(item, Standby) else (item,))]
        self.timed = [unit for unit in units if unit.reliability is None and unit.unreliability is None]
        self.unrepaired = [unit.name for unit in self.timed if unit.mttr is None]

    @property
    def repairable(self) -> bool:
        return bool(self.timed) and not self.unrepaired

    def without_repair(self, times: Floats) -> Floats:
        """(3, items, times). Constant rates, the usual case, are done all at once."""
        exposure = self._rates[:, None] * times
        works = np.exp(-exposure)
        table = np.array((works, -np.expm1(-exposure), self._rates[:, None] * works))
        for at in np.flatnonzero(self._rates == 0).tolist():
            table[:, at] = self._unrepaired(self._kinds[at], times)
        return table[:, self._kind_of]

    def with_repair(self, times: Floats) -> Floats:
        """The same for items with constant rates that are repaired."""
        return self._each(lambda kind: self._repaired(kind, times))

    def in_steady_state(self) -> Floats:
        return self._each(self._steady)

    def _each(self, behaviour: Callable[[Item], Floats]) -> Floats:
        table: Floats = np.array([behaviour(kind) for kind in self._kinds])[self._kind_of]
        return table.transpose(1, 0, 2)

    def _unrepaired(self, item: Item, times: Floats) -> Floats:
        if isinstance(item, Standby):
            if not has_constant_rates(item):
                return cold_pair(item, times)
            chain = self._chain(item, False).until_failure
            return chain_rows(chain, chain.at(times))
        if (life := item.model) is None:
            return _fixed(item, len(times))
        return np.array((life.reliability(times), life.unreliability(times), life.density(times)))

    def _repaired(self, item: Item, times: Floats) -> Floats:
        if isinstance(item, Standby):
            return chain_rows(self._chain(item, True), self._chain(item, True).at(times))
        if not (item.constant_rate and item.mttr):
            return _fixed(item, len(times))
        rate, mending = item.constant_rate, 1 / item.mttr
        works = (mending + rate * np.exp(-(rate + mending) * times)) / (rate + mending)
        return np.array((works, -rate * np.expm1(-(rate + mending) * times) / (rate + mending), rate * works))

    def _steady(self, item: Item) -> Floats:
        if isinstance(item, Standby):
            return chain_rows(self._chain(item, True), self._chain(item, True).long_run[None])
        if item.life is None or item.mttr is None:
            return _fixed(item, 1)
        # In the long run only the means matter, whatever the laws of life and repair.
        life = float(item.life.mean)
        cycle = life + item.mttr
        return np.array([[life / cycle], [item.mttr / cycle], [1 / cycle]])


def chain_rows(chain: Chain, chances: Floats) -> Floats:
    return np.array((chances @ ~chain.down, chances @ chain.down, chances @ chain.failure_rates))


def _fixed(item: Component, cases: int) -> Floats:
    works = 1 - (item.unreliability or 0.0) if item.reliability is None else item.reliability
    fails = 1 - works if item.unreliability is None else item.unreliability
    return np.repeat([[works], [fails], [0.0]], cases, axis=1)
