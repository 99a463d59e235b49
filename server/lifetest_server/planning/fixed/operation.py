"""How a fixed plan behaves at a true mean life.

The rejecting failure settles the verdict, so under every scheme the test ends there at the latest, as a run does.
"""

import numpy as np
from scipy import special

from lifetest_server.basics.arrays import Floats, Numeric
from lifetest_server.basics.quadrature import tanh_sinh
from lifetest_server.planning.fixed.counting import POISSON, Counting
from lifetest_server.planning.plan import OperatingPoint, Plan
from lifetest_server.planning.requirement import Risks

_NODES, _WEIGHTS = tanh_sinh(8)
_COMPLEMENTS = _NODES[::-1]


def law_and_length(plan: Plan) -> tuple[Counting, float, int]:
    """The plan's law, the length on its clock that accepts, and the failures that reject."""
    assert plan.reject_failures is not None
    if plan.parsed_scheme.binomial:
        return Counting(plan.units), plan.ageing.clock(plan.duration), plan.reject_failures
    assert plan.total_time is not None
    return POISSON, plan.total_time, plan.reject_failures


def fixed_risks(plan: Plan) -> Risks:
    law, length, failures = law_and_length(plan)
    good, bad = (plan.ageing.scale(mtbf) for mtbf in plan.levels)
    return Risks(float(law.reached(failures, length / good)), float(law.not_reached(failures, length / bad)))


def fixed_point(plan: Plan, mtbf: float) -> tuple[OperatingPoint, float]:
    """The operating point, and the chance of rejection, which keeps its digits when it is small."""
    law, length, failures = law_and_length(plan)
    scale = plan.ageing.scale(mtbf)
    expected = _expected_failures(plan, length / scale)
    point = OperatingPoint(
        float(law.not_reached(failures, length / scale)),
        expected,
        mtbf=mtbf,
        # Wald's identity: failures come at one per mean life of total time, whenever the test stops.
        expected_total_time=expected * scale,
        expected_duration=expected_duration(plan, scale),
        expected_time_to_verdict=(
            scale * _failures_by(law, failures, length / scale) if plan.parsed_scheme.by_failures_alone else None
        ),
    )
    return point, float(law.reached(failures, length / scale))


def expected_duration(plan: Plan, scale: float) -> float | None:
    scheme, units, ageing = plan.parsed_scheme, plan.units, plan.ageing
    if units is None:
        return None
    law, length, failures = law_and_length(plan)
    if plan.failures_per_unit:
        # The slowest unit's r-th failure.
        chances = -np.expm1(np.where(_NODES < 0.5, np.log(_NODES), np.log1p(-_COMPLEMENTS)) / units)
        return float(scale * _WEIGHTS @ special.gammainccinv(plan.failures_per_unit, chances))
    if scheme.renews:
        return _expected_failures(plan, length / scale) * scale / units
    if scheme.by_failures_alone:
        return mean_time_of_failure(units, failures, scale, ageing.shape)
    if scheme.binomial:
        assert plan.duration is not None
        rejected = float(law.reached(failures, length / scale))
        exposures = np.fmin(law.exposure_reached(failures, rejected * _NODES), length / scale)
        return rejected * float(_WEIGHTS @ ageing.time(scale * exposures)) + (1 - rejected) * plan.duration
    if ageing.shape != 1:
        return None
    return calendar_time(law.reached(np.arange(1, failures + 1), length / scale), units, scale)


def mean_time_of_failure(units: int, failures: int, scale: float, shape: float) -> float:
    """The mean of the `failures`-th order statistic of `units` Weibull lives whose time^shape has mean `scale`."""
    if shape == 1:
        return float(scale * (1 / (units - np.arange(failures))).sum())
    law = Counting(units)
    exposures: Numeric = np.where(
        _NODES < 0.5, law.exposure_reached(failures, _NODES), law.exposure_not_reached(failures, _COMPLEMENTS)
    )
    return float(_WEIGHTS @ (scale * exposures) ** (1 / shape))


def calendar_time(reached: Floats, units: int, scale: float) -> float:
    """Without replacement, from the chance of reaching each failure: after j of them, units - j are running."""
    return float(scale * (reached / (units - np.arange(len(reached)))).sum())


def _expected_failures(plan: Plan, exposure: float) -> float:
    law, _, failures = law_and_length(plan)
    return float(failures) if plan.parsed_scheme.by_failures_alone else _failures_by(law, failures, exposure)


def _failures_by(law: Counting, most: int, exposure: float) -> float:
    """The mean count in a test that stops at `most`: the chances of a first failure, a second and so on, added."""
    return float(law.reached(np.arange(1, most + 1), exposure).sum())
