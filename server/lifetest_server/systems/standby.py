"""Standby groups: as Markov chains, or for a cold pair of any lives as a convolution."""

import math
from collections.abc import Iterator
from itertools import groupby, product

import numpy as np

from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.errors import InvalidInputError, NumericRangeError
from lifetest_server.basics.quadrature import tanh_sinh
from lifetest_server.distributions.model import LifeModel
from lifetest_server.systems import limits
from lifetest_server.systems.blocks import Component, Standby
from lifetest_server.systems.markov import Chain

# The failed units of each kind, and whether a switch-over has failed.
_State = tuple[tuple[int, ...], bool]
_NODES, _WEIGHTS = tanh_sinh(64)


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
    if has_constant_rates(group):
        limits.STATES.check(state_count(group), "units", "Use fewer spares, or fewer kinds of unit.")
    elif not all(
        unit.life and unit.life.family.log_time and not (unit.standby_rate or unit.mttr) for unit in group.units
    ) or ((total, group.needed) != (2, 1)):
        raise InvalidInputError(
            "need constant rates, unless they are one unit and one cold spare with positive lives and no repair. "
            "For hot spares of any life, use parallel",
            "units",
        )


def has_constant_rates(group: Standby) -> bool:
    return all(unit.constant_rate for unit in group.units)


def state_count(group: Standby) -> int:
    return math.prod(count + 1 for _, count in _kinds(group)) * (2 if group.switch_reliability < 1 else 1)


def standby_chain(group: Standby, repaired: bool) -> Chain:
    kinds = _kinds(group)
    counts = product(*(range(count + 1) for _, count in kinds))
    states: list[_State] = list(product(counts, (False, True) if group.switch_reliability < 1 else (False,)))
    number = {state: at for at, state in enumerate(states)}
    rates, total = np.zeros((len(states), len(states))), sum(count for _, count in kinds)
    for state in states:
        for target, rate in _transitions(group, kinds, state, repaired):
            if rate:
                rates[number[state], number[target]] += rate
    down = np.array([stuck or total - sum(failed) < group.needed for failed, stuck in states])
    names = ["+".join(map(str, failed)) + " failed" + ", not switched" * stuck for failed, stuck in states]
    return Chain(names, down, rates)


def _kinds(group: Standby) -> list[tuple[Component, int]]:
    kinds = [(unit, len(list(run))) for unit, run in groupby(unit.unnamed for unit in group.units)]
    return [*kinds[:-1], (kinds[-1][0], kinds[-1][1] + group.spares)]


def _transitions(
    group: Standby, kinds: list[tuple[Component, int]], state: _State, repaired: bool
) -> Iterator[tuple[_State, float]]:
    failed, stuck = state
    wanted, crews = group.needed, group.crews or sum(failed)
    spare_left = sum(count for _, count in kinds) - sum(failed) > group.needed
    switched = group.switch_reliability if spare_left else 1.0
    for at, (unit, count) in enumerate(kinds):
        more, fewer = ((*failed[:at], failed[at] + change, *failed[at + 1 :]) for change in (1, -1))
        working, mended = min(count - failed[at], wanted), min(failed[at], crews)
        wanted, crews = wanted - working, crews - mended
        if not stuck:
            wear, idle = (
                working * (unit.constant_rate or 0.0),
                (count - failed[at] - working) * (unit.standby_rate or 0.0),
            )
            yield (more, False), wear * switched + idle
            yield (more, True), wear * (1 - switched)
        if repaired and unit.mttr:
            yield (fewer, False), mended / unit.mttr


def cold_pair(group: Standby, times: Floats) -> Floats:
    """Reliability, unreliability and density of the first life plus, if the switch works, the second."""
    first, second = group.units[0].life, group.units[-1].life
    assert first is not None and second is not None
    half = times / 2
    both = _with_short(first, second, times) + _with_short(second, first, times)
    both[0] += first.reliability(half) * second.reliability(half)
    both[1] -= first.unreliability(half) * second.unreliability(half)
    alone = np.array((first.reliability(times), first.unreliability(times), first.density(times)))
    return (
        group.switch_reliability * both + (1 - group.switch_reliability) * alone
        if group.switch_reliability < 1
        else both
    )


def _with_short(short: LifeModel, other: LifeModel, times: Floats) -> Floats:
    """The part of the convolution in which `short` lasts under half the time, which has no singularity."""
    reach = short.unreliability(times / 2)[:, None]
    left = times[:, None] - np.minimum(short.quantile(reach * _NODES), times[:, None] / 2)
    values = np.array((other.reliability(left), other.unreliability(left), other.density(left))) * reach
    integral: Floats = values @ _WEIGHTS
    if np.abs(integral - 2 * values[..., ::2] @ _WEIGHTS[::2])[0].max(initial=0.0) > 1e-5:
        raise NumericRangeError("one life of a cold pair is too narrow beside the other to be convolved accurately")
    return integral
