"""Tests of a constant failure rate. Under it, each failure is uniform over its unit's time of observation."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.estimate import Exactness
from lifetest_server.basics.prose import figure, listed

_LEVEL = 0.05


@dataclass(frozen=True)
class TrendTest:
    statistic: float
    p_value: float
    percentile: float
    exactness: Exactness
    degrees_of_freedom: int | None = None


@dataclass(frozen=True)
class Trend:
    laplace: TrendTest
    mil_hdbk_189: TrendTest

    @classmethod
    def of(cls, times: Floats, ends: Floats) -> "Trend":
        z = float((times - ends / 2).sum() / math.sqrt((ends**2).sum() / 12))
        half, count = float(np.log(ends / times).sum()), len(times)
        below, above = float(special.gammainc(count, half)), float(special.gammaincc(count, half))
        return cls(
            TrendTest(z, float(2 * special.ndtr(-abs(z))), float(special.ndtr(z)), Exactness.APPROXIMATE),
            TrendTest(2 * half, min(2 * min(below, above), 1.0), below, Exactness.EXACT, 2 * count),
        )

    @property
    def found(self) -> bool:
        """The exact test decides alone: taking the smaller of two p-values would raise the level to 7%."""
        return self.mil_hdbk_189.p_value <= _LEVEL

    @property
    def summary(self) -> str:
        tests = (("MIL-HDBK-189", self.mil_hdbk_189), ("Laplace", self.laplace))
        figures = listed([f"{name} p = {figure(test.p_value, 2)}" for name, test in tests])
        if not self.found:
            doubt = ", though the Laplace test casts doubt on it" * (self.laplace.p_value <= _LEVEL)
            return f"No trend is found at the 5% level ({figures}), so a constant MTBF may be assumed{doubt}."
        pace = "faster" if self.mil_hdbk_189.percentile < 0.5 else "slower"
        return f"Failures are coming {pace} with time ({figures}), so a constant MTBF may not be assumed."


def reversals(times: Floats) -> int:
    """The pairs of gaps in which the later is the longer."""
    gaps = np.diff(times, prepend=0.0)
    return sum(int((gaps[:position] < gap).sum()) for position, gap in enumerate(gaps))
