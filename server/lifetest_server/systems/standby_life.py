"""The life of a standby group whose units may have any law, and are not repaired."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial

import numpy as np

from lifetest_server.basics.arrays import Floats
from lifetest_server.distributions.composed import Life, from_zero
from lifetest_server.distributions.lattice import FINE, ROUGH, Curves, Lattice
from lifetest_server.distributions.sums import Convolved, renewal_counts, typical_life
from lifetest_server.systems.blocks import Component, Item, Standby

# The most and the fewest, where each step costs a lattice of its own.
_AGED_STEPS = 512, 64
# No spare or switch outlasts so many of its mean waiting lives.
_FADED = 36.0


@dataclass(frozen=True)
class _InTurn(Convolved):
    """One unit works at a time. A spare that failed while it waited is passed over."""

    group: Standby

    @property
    def copies(self) -> int:
        return len(self.parts) + self.group.spares

    @cached_property
    def _curves(self) -> Curves:
        curves = Curves(lambda origin: self.on_lattice(origin).rows, typical_life(self.parts))
        aged = any(unit.standby_model for unit in self.group.units)
        return Curves(curves.solve, curves.scale, *_AGED_STEPS) if aged else curves

    def on_lattice(self, origin: Lattice) -> Lattice:
        return self._turns(origin)[0]

    @cached_property
    def _early(self) -> Callable[[float, int], list[tuple[Lattice, Lattice]]]:
        return lru_cache(32)(lambda rate, steps: self._turns(Lattice.at_zero(_FADED / rate / steps, steps))[1])

    def _turns(self, origin: Lattice) -> tuple[Lattice, list[tuple[Lattice, Lattice]]]:
        """The group's life, and for each unit when it is called for `alive` and when it fails with the switch `sound`.

        `needed` is when the next unit is called for with the switch sound, and `ended` when all has stopped.
        """
        group, lives = self.group, [origin.of(part.log_reliability) for part in self.parts]
        switch_rate, turns = group.switch_rate or 0.0, list[tuple[Lattice, Lattice]]()
        decay = -switch_rate * origin.times
        aged = lru_cache(1)(lambda at: _Aged(group.units[at], self.parts[at], origin))

        def resolved(parts: tuple[Lattice, Lattice], rate: float, which: int) -> tuple[Lattice, Lattice]:
            """The first part fades at this rate. If that is too fast for these steps, a shorter lattice gives it."""
            if rate * origin.times[-1] < 4 * _FADED:
                return parts
            early = self._early(rate, len(decay) - 1)
            kept = early[len(turns)][which].on_steps_of(origin) if len(turns) < len(early) else origin * 0.0
            whole = parts[0] + parts[1]
            # With few steps the two lattices disagree, but a part must not outweigh the whole.
            kept = kept * np.fmin(whole.masses.sum(-1, keepdims=True) / kept.masses.sum(-1, keepdims=True), 1.0)
            return kept, whole - kept

        needed, ended = resolved(lives[0].split(decay), switch_rate, 1)
        turns.append((origin, needed))
        for at in [*range(1, len(lives)), *[len(lives) - 1] * group.spares]:
            if needed.is_spent:
                break
            unit = group.units[at]
            alive, dead = resolved(needed.split(_waited(unit, origin.times)), switch_rate + (unit.standby_rate or 0), 0)
            switched, stuck = alive.split(np.log(group.switch_reliability))
            if unit.standby_model:
                sound, unsound = aged(at).after(switched, decay)
            else:
                sound, unsound = (switched.then(part) for part in lives[at].split(decay))
            sound, unsound = resolved((sound, unsound), switch_rate, 1)
            turns.append((alive, sound))
            needed, ended = sound + dead, ended + stuck + unsound
        return needed + ended, turns


def _waited(unit: Component, times: Floats) -> Floats:
    if unit.standby_model:
        logs: Floats = from_zero(unit.standby_model).log_reliability(times)
        return logs
    return -(unit.standby_rate or 0.0) * times


class _Aged:
    """A spare starts at the age at which, in work, it would have been as likely to survive as it was in waiting."""

    def __init__(self, unit: Component, life: Life, origin: Lattice) -> None:
        waited, size = np.maximum(_waited(unit, origin.times), -600.0), len(origin.times)
        ages = np.minimum(life.life_at(waited), 1e200)
        waited = np.broadcast_to(waited, ages.shape)

        def remaining(at: slice, times: Floats) -> Floats:
            when = ages[..., at, None] + times
            logs = life.log_reliability(when.reshape(*ages.shape[:-1], -1))
            left: Floats = np.minimum(np.reshape(logs, when.shape) - waited[..., at, None], 0.0)
            return left

        # For the spares that start at each few steps, the law of the time that they work. Many laws need less care.
        many, self._size = ages.ndim > 1, size
        stride = 2 if many else 32
        self._laws = [
            (
                first,
                Lattice.at_zero(origin.step, size - 1 - first).of(
                    partial(remaining, slice(first, first + stride)), ROUGH if many else FINE
                ),
            )
            for first in range(0, size, stride)
        ]

    def after(self, starts: Lattice, decay: Floats) -> tuple[Lattice, Lattice]:
        """When the spare fails, with the switch still sound and with it failed."""
        shape = np.broadcast_shapes(starts.masses.shape, (*self._laws[0][1].masses.shape[:-2], 1))
        (sound, unsound), beyond = np.zeros((2, *shape)), np.zeros(shape[:-1])
        kept, lost = np.exp(decay), -np.expm1(decay)
        for first, laws in self._laws:
            for row in range(laws.masses.shape[-2]):
                at, own = first + row, laws.masses[..., row, :]
                size, started = self._size - at, starts.masses[..., at]
                within = own[..., :size] * started[..., None]
                sound[..., at:] += within * kept[:size]
                unsound[..., at:] += within * lost[:size]
                beyond += started * (own[..., size:].sum(axis=-1) + np.asarray(laws.beyond)[..., row])
        return Lattice(starts.step, sound, 0.0), Lattice(starts.step, unsound, beyond)


@dataclass(frozen=True)
class _Sliding:
    """Several like units work, and share cold spares: the group fails when their renewals outnumber those."""

    group: Standby
    life: Life

    @property
    def _spares(self) -> int:
        return len(self.group.units) + self.group.spares - self.group.needed

    @cached_property
    def _counts(self) -> Curves:
        return renewal_counts(self.life, self._spares + 1)

    def rows(self, times: Floats) -> Floats:
        works, fails = self._chances(times)
        # The density is the slope of whichever chance is the smaller.
        (before, was), (after, will) = (self._chances(times * factor) for factor in (1 - 1e-4, 1 + 1e-4))
        rise = np.where(fails < 0.5, will - was, before - after)
        return np.array((works, fails, np.where(times > 0, np.maximum(rise, 0.0) / (2e-4 * times), 0.0)))

    def _chances(self, times: Floats) -> tuple[Floats, Floats]:
        at_least = np.minimum(self._counts(times)[2:], 1.0) * (times > 0)
        none = np.broadcast_to(self.life.reliability(times), at_least.shape[1:])
        # A position that has had one failure more than there are spares has had too many.
        one = np.concatenate(([none], np.maximum(at_least[:-1] - at_least[1:], 0.0)))
        total, excess = one, at_least[-1]
        for _ in range(self.group.needed - 1):
            excess = excess + (total * at_least[::-1]).sum(axis=0)
            total = np.array([(total[: n + 1] * one[n::-1]).sum(axis=0) for n in range(len(one))])
        switched = (self.group.switch_reliability ** np.arange(len(one))).reshape(-1, *[1] * (total.ndim - 1))
        most = self.group.needed * len(one) * self.life.reliability(times / len(one))
        return np.minimum((total * switched).sum(axis=0), most), excess + (total * (1 - switched)).sum(axis=0)


def standby_life(group: Item) -> _InTurn | _Sliding:
    assert isinstance(group, Standby)
    lives = tuple(from_zero(unit.life) for unit in group.units if unit.life)
    return _InTurn(lives, group) if group.needed == 1 else _Sliding(group, lives[0])
