"""Tests of a constant failure rate. Under it, each failure is uniform over its unit's time of observation."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.assumptions import LEVEL, checked
from lifetest_server.basics.estimate import Exactness
from lifetest_server.basics.prose import counted, listed, p_clause

# With fewer failures, the test usually misses even a rate that grows in proportion to age.
FEW_FAILURES = 10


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
    failures: int  # but for those that ended an observation

    @classmethod
    def of(cls, times: Floats, ends: Floats) -> "Trend":
        z = float((times - ends / 2).sum() / math.sqrt((ends**2).sum() / 12))
        half, count = float(np.log(ends / times).sum()), len(times)
        below, above = float(special.gammainc(count, half)), float(special.gammaincc(count, half))
        return cls(
            TrendTest(z, float(2 * special.ndtr(-abs(z))), float(special.ndtr(z)), Exactness.APPROXIMATE),
            TrendTest(2 * half, min(2 * min(below, above), 1.0), below, Exactness.EXACT, 2 * count),
            count,
        )

    @classmethod
    def on_total_time(cls, totals: Floats, end: float) -> "Trend | None":
        """From the total time on test at each failure, and at the end."""
        inside = totals[(totals > 0) & (totals < end * (1 - 1e-12))]
        return cls.of(inside, np.full(len(inside), end)) if len(inside) > 2 else None

    @property
    def found(self) -> bool:
        """The exact test decides alone: taking the smaller of two p-values would raise the level to 7%."""
        return self.mil_hdbk_189.p_value <= LEVEL

    @property
    def summary(self) -> str:
        tests = (("MIL-HDBK-189", self.mil_hdbk_189), ("Laplace", self.laplace))
        figures = listed([f"{name} {p_clause(test.p_value)}" for name, test in tests])
        if not self.found:
            doubt = ", though the Laplace test points to one" * (self.laplace.p_value <= LEVEL)
            proof = "That is no proof that the MTBF is constant."
            if self.failures < FEW_FAILURES:
                proof = (
                    f"The test rests on {counted(self.failures, 'failure')}, too few to show that the MTBF is constant."
                )
            return f"No trend is found at the 5% level ({figures}){doubt}. {proof}"
        pace = "faster" if self.mil_hdbk_189.percentile < 0.5 else "slower"
        return f"Failures are coming {pace} with time ({figures}), so a constant MTBF may not be assumed."


def checked_for_trend(claim: str, trend: Trend | None) -> str:
    if trend is None:
        return checked(claim, None, "")
    return checked(claim, trend.mil_hdbk_189.p_value, "MIL-HDBK-189 trend test", trend.failures < FEW_FAILURES)


def reversals(times: Floats) -> int:
    """The pairs of gaps in which the later is the longer."""
    gaps = np.diff(times, prepend=0.0)
    return sum(int((gaps[:position] < gap).sum()) for position, gap in enumerate(gaps))
