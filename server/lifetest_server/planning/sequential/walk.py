"""The exact outcome of any boundary table, for total time and for pass/fail trials.

Between two neighbouring boundary times the open rows don't change, and failures only add up. So the
distribution of the count is carried from one such time to the next by one convolution.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from lifetest_server.basics.arrays import Floats
from lifetest_server.planning import limits
from lifetest_server.planning.plan import Boundary, Stage

_BLOCK = 200_000


@dataclass(frozen=True)
class Table:
    """Row r accepts on reaching accept[r], and rejects if entered at or before reject[r] (0: never).

    The failure after the last row always rejects. `trials` says whether the clock counts trials.
    """

    accept: Floats
    reject: Floats
    trials: bool = False

    @classmethod
    def of_boundaries(cls, rows: Sequence[Boundary], trials: bool) -> "Table":
        pairs = [
            (row.accept_trials, row.reject_trials) if trials else (row.accept_time, row.reject_time) for row in rows
        ]
        accept, reject = np.array([(accept, reject or 0) for accept, reject in pairs if accept], dtype=float).T
        return cls(accept, reject, trials)

    @classmethod
    def of_stages(cls, stages: Sequence[Stage], trials: bool) -> "Table":
        accept, reject = np.zeros((2, stages[-1].accept_failures + 1))
        for stage in reversed(stages):
            accept[: stage.accept_failures + 1] = stage.units if trials else stage.total_time
        for stage in stages:
            reject[stage.reject_failures :] = stage.units if trials else stage.total_time
        return cls(accept, reject, trials)

    def boundaries(self) -> list[Boundary]:
        rows = [*zip(self.reject.tolist(), self.accept.tolist(), strict=True), (float(self.accept[-1]), 0.0)]
        if self.trials:
            return [
                Boundary(
                    r, reject_trials=int(reject) if reject >= max(r, 1) else None, accept_trials=int(accept) or None
                )
                for r, (reject, accept) in enumerate(rows)
            ]
        return [Boundary(r, reject or None, accept or None) for r, (reject, accept) in enumerate(rows)]


@dataclass(frozen=True)
class Outcomes:
    """The chance of each verdict with each number of failures: (rates, rows + 1)."""

    accepted: Floats
    rejected: Floats

    @property
    def expected_failures(self) -> Floats:
        failures: Floats = (self.accepted + self.rejected) @ np.arange(self.accepted.shape[1])
        return failures

    @property
    def reached(self) -> Floats:
        """The chance of a first failure, a second, and so on."""
        return np.cumsum((self.accepted + self.rejected)[:, :0:-1], axis=1)[:, ::-1]


def walk(table: Table, rates: Floats, until: float = np.inf) -> Outcomes:
    """The verdicts reached by the time `until`, at each rate of failures per unit of the table's clock."""
    reject = np.maximum.accumulate(np.append(table.reject, np.inf))
    times = np.unique(np.minimum(np.concatenate((table.accept, reject[:-1], [0.0])), min(until, table.accept[-1])))
    first_open = np.searchsorted(table.accept, times, side="right")
    first_rejecting = np.searchsorted(reject, times[1:], side="left")
    widths = np.maximum(first_rejecting - first_open[:-1], 0)
    limits.BOUNDARY_WORK.check(len(rates) * float(np.square(widths, dtype=float).sum()), "boundaries")
    accepted, rejected = np.zeros((2, len(rates), len(reject)))
    widest = max(1, int(widths.max(initial=1)))
    size = max(1, _BLOCK // widest)
    steps = list(zip(first_open[:-1].tolist(), first_rejecting.tolist(), strict=True))
    for rate, waiting, lost in zip(rates, accepted, rejected, strict=True):
        # A row's entry stops changing once the row has accepted, so one array holds both states.
        waiting[0] = 1.0
        for start in range(0, len(steps), size):
            exactly, more_than = _step_laws(np.diff(times[start : start + size + 1]), rate, widest, table.trials)
            for (low, high), chances, tails in zip(steps[start : start + size], exactly, more_than, strict=True):
                if high > low:
                    counts = waiting[low:high]
                    lost[high] += counts @ tails[high - low - 1 :: -1]
                    waiting[low:high] = np.convolve(counts, chances[: high - low])[: high - low]
        waiting[first_open[-1] :] = 0.0
    return Outcomes(accepted, rejected)


def _step_laws(lengths: Floats, rate: float, width: int, trials: bool) -> tuple[Floats, Floats]:
    """P(k failures) and P(more than k) in each step, for k below `width`."""
    k, length = np.arange(width), lengths[:, None]
    if trials:
        ways = np.cumsum(np.log(np.maximum(length - k + 1, 0) / np.maximum(k, 1)) * (k > 0), axis=1)
        log_chances = ways + special.xlogy(k, rate) + special.xlog1py(np.maximum(length - k, 0), -rate)
        beyond = np.where(lengths >= width, special.betainc(width, np.maximum(lengths - width + 1, 1), rate), 0.0)
    else:
        log_chances = special.xlogy(k, rate * length) - rate * length - special.gammaln(k + 1)
        beyond = special.gammainc(width, rate * lengths)
    exactly = np.exp(log_chances)
    more_than = np.cumsum(np.hstack((beyond[:, None], exactly[:, :0:-1])), axis=1)[:, ::-1]
    return exactly, more_than
