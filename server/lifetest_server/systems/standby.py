"""Checks standby groups, and makes a Markov chain of one whose rates are constant."""

import math
from collections.abc import Iterator
from enum import IntEnum
from itertools import groupby, product

import numpy as np

from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Numeric
from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.systems import limits
from lifetest_server.systems.blocks import Component, Standby
from lifetest_server.systems.markov import Chain


class _Switch(IntEnum):
    SOUND = 0
    STUCK = 1  # a switch-over has failed
    DEAD = 2  # the next one will


# The failed units of each kind, and the switch.
_State = tuple[tuple[int, ...], _Switch]
_SWITCH_NAMES = ("", ", not switched", ", switch dead")


def check_standby(group: Standby) -> None:
    checks.given(group.units or None, "units")
    total = len(group.units) + checks.non_negative(group.spares, "spares")
    if not 1 <= group.needed <= total:
        raise InvalidInputError(f"must be from 1 to the {total:,} units, got {group.needed}", "needed")
    checks.probability(group.switch_reliability, "switch_reliability")
    if group.crews is not None:
        checks.positive(group.crews, "crews")
        checks.given(group.units[0].mttr, "units.mttr")
    if len({unit.mttr is None for unit in group.units}) > 1:
        raise InvalidInputError("give a repair time for every unit or for none", "units")
    for unit in group.units:
        checks.unused("in a standby group", short_share=unit.short_share, capacity=unit.capacity)
    checks.non_negative(group.switch_rate or 0.0, "switch_rate")
    if has_constant_rates(group):
        limits.STATES.check(state_count(group), "units", "Use fewer spares, or fewer kinds of unit.")
        return
    limits.STANDBY_UNITS.check(total, "spares")
    if any(unit.is_fixed for unit in group.units):
        raise InvalidInputError(
            "need lives, since a spare is used only from a failure on. For fixed chances, use parallel", "units"
        )
    if group.units[0].mttr:
        raise InvalidInputError(
            "need constant rates to be repaired. Leave out the mttr, or for hot spares use parallel", "units"
        )
    warm = group.switch_rate or any(unit.standby_rate or unit.standby_model for unit in group.units)
    if group.needed > 1 and (warm or len(_kinds(group)) > 1):
        problem = (
            "need constant rates where several work at once, unless all are alike and nothing fails while it waits"
        )
        raise InvalidInputError(problem, "units")


def has_constant_rates(group: Standby) -> bool:
    return all(unit.constant_rate is not None and not unit.standby_model for unit in group.units)


def _switches(group: Standby) -> list[_Switch]:
    return list(_Switch)[: 3 if group.switch_rate else 2 if group.switch_reliability < 1 else 1]


def state_count(group: Standby) -> int:
    return math.prod(count + 1 for _, count in _kinds(group)) * len(_switches(group))


def standby_chain(group: Standby, repaired: bool) -> Chain:
    kinds = _kinds(group)
    states: list[_State] = list(product(product(*(range(count + 1) for _, count in kinds)), _switches(group)))
    number, total = {state: at for at, state in enumerate(states)}, sum(count for _, count in kinds)
    moves = [
        (number[state], number[target], rate)
        for state in states
        for target, rate in _transitions(group, kinds, state, repaired)
        if np.any(rate)
    ]
    down = np.array([switch == _Switch.STUCK or total - sum(failed) < group.needed for failed, switch in states])
    names = ["+".join(map(str, failed)) + " failed" + _SWITCH_NAMES[switch] for failed, switch in states]
    return Chain.of(names, down, moves)


def _kinds(group: Standby) -> list[tuple[Component, int]]:
    drawn = any(np.asarray(unit.constant_rate).ndim for unit in group.units)
    runs = [list(run) for _, run in groupby(group.units, id if drawn else lambda unit: unit.unnamed)]
    kinds = [(run[0], len(run)) for run in runs]
    return [*kinds[:-1], (kinds[-1][0], kinds[-1][1] + group.spares)]


def _transitions(
    group: Standby, kinds: list[tuple[Component, int]], state: _State, repaired: bool
) -> Iterator[tuple[_State, Numeric]]:
    """A dead switch is found only when it is needed, and is mended with the next repair after that."""
    failed, switch = state
    wanted, crews = group.needed, group.crews or sum(failed)
    spare_left = sum(count for _, count in kinds) - sum(failed) > group.needed
    switched = group.switch_reliability * (switch == _Switch.SOUND) if spare_left else 1.0
    if switch == _Switch.SOUND:
        yield (failed, _Switch.DEAD), group.switch_rate or 0.0
    for at, (unit, count) in enumerate(kinds):
        more, fewer = ((*failed[:at], failed[at] + change, *failed[at + 1 :]) for change in (1, -1))
        working, mended = min(count - failed[at], wanted), min(failed[at], crews)
        wanted, crews = wanted - working, crews - mended
        if switch != _Switch.STUCK:
            rate: Numeric = unit.constant_rate
            wear, idle = working * rate, (count - failed[at] - working) * (unit.standby_rate or 0.0)
            yield (more, switch), wear * switched + idle
            yield (more, _Switch.STUCK), wear * (1 - switched)
        if repaired and unit.mttr:
            yield (fewer, _Switch.SOUND if switch == _Switch.STUCK else switch), mended / unit.mttr
