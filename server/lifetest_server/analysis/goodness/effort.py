"""How much simulation a fit test is given, and when its p-value is settled."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass

import numpy as np

from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.errors import NotApplicableError
from lifetest_server.inference.calibrator import simulated_p_value
from lifetest_server.inference.simulation import Simulation

_FIRST_BATCH = 72
# These statistics have exponential tails, so hardly one in a million lies so many standard deviations above its mean.
_FAR_OUT = 15


@dataclass(frozen=True)
class Effort:
    replicates: int
    # A sample of more rows than this is stood in for by one with this many failures and exit times.
    large_rows: int
    stand_in_failures: int
    stand_in_exits: int
    # A test is settled once so many replicates are as far from their models as the real sample.
    exceedances: int | None = None

    def settles_at(self, simulation: Simulation) -> int | None:
        """A caller who names the replicates gets them all."""
        return self.exceedances if simulation.replicates is None else None


OF_ONE_FAMILY = Effort(2_000, 4_000, 2_000, 500)
OF_A_RANKING = Effort(1_000, 400, 250, 40, exceedances=30)


@dataclass(frozen=True)
class Trial:
    """The real sample's statistics by test, and a way to those of so many replicates, less any without an estimate."""

    observed: Mapping[str, float]
    replicate: Callable[[int, Collection[str]], Mapping[str, Floats]]
    count: int
    stood_in: bool = False
    # A replicate that ties with the real sample counts against rejection.
    slack: float = 1e-9

    def p_values(self, exceedances: int | None = None) -> tuple[dict[str, float | NotApplicableError], int, int]:
        """From replicates that all tests share; with how many were drawn, and how many of those had no estimate."""
        found: dict[str, float | NotApplicableError] = {}
        unsettled, drawn, lacking = dict.fromkeys(self.observed, np.empty(0)), 0, 0
        while unsettled and drawn < self.count:
            batch = min(max(drawn, _FIRST_BATCH), self.count - drawn) if exceedances else self.count
            simulated = self.replicate(batch, unsettled)
            drawn, lacking = drawn + batch, lacking + batch - len(next(iter(simulated.values())))
            for test, earlier in list(unsettled.items()):
                unsettled[test] = np.append(earlier, simulated[test])
                if exceedances and (p_value := self._settled(self.observed[test], unsettled[test], exceedances)):
                    found[test] = p_value
                    del unsettled[test]
        for test, statistics in unsettled.items():
            try:
                found[test] = simulated_p_value(self.observed[test], statistics, self.slack)
            except NotApplicableError as why:
                found[test] = why
        return found, drawn, lacking

    def _settled(self, observed: float, simulated: Floats, exceedances: int) -> float | None:
        """Besag and Clifford's sequential p-value, which is as exact as that of a fixed number.

        Against a stand-in, a statistic that no replicate could reach gets the p-value that all of them would give.
        """
        beyond = np.flatnonzero(~(simulated < observed * (1 - self.slack)))
        if len(beyond) >= exceedances:
            return exceedances / (int(beyond[exceedances - 1]) + 1)
        enough = self.stood_in and len(simulated) >= _FIRST_BATCH // 2
        return 1 / (self.count + 1) if enough and observed > simulated.mean() + _FAR_OUT * simulated.std() else None
