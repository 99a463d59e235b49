"""How many effects each row of a worksheet can expect in a mission: MIL-STD-1629A's Cm = β·α·λ·t, for each item."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

from lifetest_server.basics import checks
from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.basics.prose import percent
from lifetest_server.diagnosis.matrix import key_of
from lifetest_server.diagnosis.modes import FailureMode, ObservedMode
from lifetest_server.distributions.composed import from_zero
from lifetest_server.systems.prediction import Part, predict_rate


class Criticality:
    def __init__(
        self, modes: Sequence[FailureMode], time: float | None, parts: Sequence[Part], observed: Sequence[ObservedMode]
    ) -> None:
        needed = time is not None or (parts and all(mode.operating_time is None for mode in modes))
        self._modes, self._time = modes, checks.positive(time, "mission_time") if needed else None
        self._rates, self._shares = defaultdict[str, float](float), defaultdict[str, float](float)
        self._counted = set[object]()
        for part in predict_rate(parts).parts if parts else ():
            self._rates[key_of(part.name)] += part.rate
        checks.each(checks.given, [it.mode or None for it in observed], "observed.mode")
        self._lives = {key_of(it.mode): it.model for it in observed if it.model}
        self.quantities_unused = False

    def of(self, mode: FailureMode) -> float | None:
        chance = checks.probability(mode.effect_probability, "effect_probability")
        quantity = checks.non_negative(mode.quantity, "quantity")
        if mode.share is not None and checks.probability(mode.share, "share"):
            self._count_share(mode, mode.share)
        rate = None if mode.rate is None else checks.non_negative(mode.rate, "rate")
        time = self._time if mode.operating_time is None else checks.non_negative(mode.operating_time, "operating_time")
        if time is None:
            return None
        if rate is None and self._lives and (seen := next((it for it in mode.keys if it in self._lives), None)):
            if seen == key_of(mode.mode) and seen in self._shared_modes:
                raise InvalidInputError(
                    f"several items have this mode, so name the observed one as {mode.name!r}", "mode"
                )
            return -float(from_zero(self._lives[seen]).log_reliability(time)) * chance * quantity
        if rate is None and (item := key_of(mode.item)) in self._rates:
            if mode.share is None and item in self._divided_items:
                raise InvalidInputError("is required, to divide its item's rate among the modes", "share")
            # A parts list has counted its parts already.
            self.quantities_unused |= quantity != 1
            rate, quantity = self._rates[item], 1.0
        return None if rate is None else rate * quantity * (1.0 if mode.share is None else mode.share) * chance * time

    def _count_share(self, mode: FailureMode, share: float) -> None:
        identity = mode.identity
        if (item := identity[0]) and identity not in self._counted:
            self._counted.add(identity)
            self._shares[item] += share
            if self._shares[item] > 1 + 1e-9:
                raise InvalidInputError(
                    f"the shares of its item's modes reach {percent(self._shares[item], 4)}, above the whole", "share"
                )

    @cached_property
    def _shared_modes(self) -> set[str]:
        return _with_several([(key_of(it.mode), key_of(it.item)) for it in self._modes])

    @cached_property
    def _divided_items(self) -> set[str]:
        return _with_several([(key_of(it.item), key_of(it.mode)) for it in self._modes])


def _with_several(pairs: Sequence[tuple[str, str]]) -> set[str]:
    """The first members that go with more than one second."""
    last = dict(pairs)
    return {first for first, second in pairs if last[first] != second}
