"""What the times in a test's summary say of its assumptions."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from lifetest_server.analysis.repairable.trend import FEW_FAILURES, Trend, checked_for_trend
from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.assumptions import LEVEL, checked
from lifetest_server.basics.prose import p_clause
from lifetest_server.basics.scheme import Scheme, Stop

CONSTANT_RATE = "The failure rate is constant."
EXPONENTIAL_REPAIRS = "Repair times are exponential."


class Check(NamedTuple):
    assumption: str
    notes: Sequence[str] = ()


def totals_at_failures(
    scheme: Scheme, units: int | None, failure_times: Sequence[float], repair_times: Sequence[float]
) -> Floats | None:
    """The total time on test at each failure, where the summary tells it."""
    units = units or (len(failure_times) if scheme.stop is Stop.ALL_FAILED else None)
    if not (units and failure_times):
        return None
    times: Floats = np.sort(np.array(failure_times, dtype=float))
    if not scheme.renews:
        return units * times - _time_since(times, times)
    began: Floats = np.array(failure_times[: len(repair_times)])
    return units * times - _time_since(began, times) + _time_since(began + repair_times, times)


def _time_since(moments: Floats, times: Floats) -> Floats:
    """At each time, the sum of the times since those of the moments that have passed."""
    moments = np.sort(moments)
    passed = np.searchsorted(moments, times)
    since: Floats = passed * times - np.append(0.0, np.cumsum(moments))[passed]
    return since


def constant_rate(totals: Floats | None, total: float, failures: int) -> Check:
    """At a constant rate, failures are uniform over the total time on test."""
    if totals is None and failures:
        return Check(f"{CONSTANT_RATE} It takes the failure times and the number of units to check this.")
    if totals is not None and totals.max() > total * (1 + 1e-9):
        return Check(f"{CONSTANT_RATE} This is not checked, since the failure times don't fit the total time.")
    trend = None if totals is None else Trend.on_total_time(totals, total)
    notes = [f"{trend.summary} The bounds rest on a constant one."] if trend and trend.found else []
    return Check(checked_for_trend(CONSTANT_RATE, trend), notes)


def exponential_repairs(repair_times: Sequence[float]) -> Check:
    """Bartlett's test, of the mean against the geometric mean. It is two-sided, since times may vary too little."""
    times, count = np.sort(repair_times), len(repair_times)
    if count < 3:
        return Check(checked(EXPONENTIAL_REPAIRS, None, ""))
    statistic = max(2 * float(np.log(times.mean() / times).sum()), 0.0) / (1 + (count + 1) / (6 * count))
    below, above = float(special.chdtr(count - 1, statistic)), float(special.chdtrc(count - 1, statistic))
    p_value = min(2 * min(below, above), 1.0)
    assumption = checked(EXPONENTIAL_REPAIRS, p_value, "Bartlett's test", count < FEW_FAILURES)
    if p_value > LEVEL:
        return Check(assumption)
    spread, width = ("less", "wide") if below < above else ("more", "narrow")
    note = (
        f"The repair times vary {spread} than exponential ones do ({p_clause(p_value)}), so the bounds of the "
        f"MTTR and the availability may be too {width}."
    )
    return Check(assumption, [note])
