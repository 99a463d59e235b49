"""Wald's sequential probability ratio test, cut off at a limit."""

import math

import numpy as np

from lifetest_server.basics.arrays import Floats
from lifetest_server.planning import limits
from lifetest_server.planning.plan import WaldLines
from lifetest_server.planning.requirement import Risks
from lifetest_server.planning.sequential.walk import Table


def wald_lines(rates: Floats, risks: Risks, trials: bool) -> WaldLines:
    good, bad = rates.tolist()
    drift = math.log1p(-good) - math.log1p(-bad) if trials else bad - good
    drop = math.log(bad / good) + drift * trials
    return WaldLines(
        drift / drop,
        math.log((1 - risks.producer) / risks.consumer) / drop,
        math.log((1 - risks.consumer) / risks.producer) / drop,
    )


def wald_table(lines: WaldLines, limit: float, trials: bool) -> Table:
    """At the limit, a test below the line through the origin accepts.

    The rows end where a test is still undecided less than once in 1e13, however far off the limit is.
    """
    band = lines.accept_intercept + lines.reject_intercept + 1
    rows = max(1, math.ceil(min(lines.slope * limit, 30 * 2 * band**2 / math.pi**2 + 30) - 1e-9))
    limits.BOUNDARY_ROWS.check(rows, "max_trials" if trials else "max_total_time", "Set a lower limit.")
    failures = np.arange(rows)
    accept = np.minimum((failures + lines.accept_intercept) / lines.slope, limit)
    reject = np.maximum((failures - lines.reject_intercept) / lines.slope, 0.0)
    if trials:
        return Table(np.ceil(accept - 1e-9), np.floor(reject + 1e-9), trials)
    return Table(accept, reject, trials)
