"""One unit of temperature for all the stresses of a request that are temperatures."""

from collections.abc import Iterable

from lifetest.errors import LifetestError
from lifetest.messages import build
from lifetest.v1 import accelerated_pb2 as pb

_LAWS = (pb.STRESS_LAW_ARRHENIUS, pb.STRESS_LAW_EYRING, pb.STRESS_LAW_COFFIN_MANSON)


def set_temperature_unit(stresses: Iterable[pb.Stress | pb.KnownStress], unit: str | None) -> None:
    """A stress that has its own unit keeps it."""
    if unit is None:
        return
    number = build(pb.Stress, {"temperature_unit": unit}).temperature_unit
    temperatures = [stress for stress in stresses if stress.law in _LAWS]
    if not temperatures:
        problem = "does not apply, since no stress has the law arrhenius, eyring or coffin_manson"
        raise LifetestError(f"temperature_unit: {problem}", field="temperature_unit")
    for stress in temperatures:
        stress.temperature_unit = stress.temperature_unit or number
