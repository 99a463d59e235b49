"""The power-law (Crow-AMSAA) process, whose intensity is a Weibull hazard."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from lifetest_server.analysis.life.fit import fit
from lifetest_server.analysis.life.options import FitOptions
from lifetest_server.analysis.repairable.histories import Fleet
from lifetest_server.analysis.repairable.present_rate import present_rate_ends
from lifetest_server.basics.estimate import Estimate, Exactness, Level
from lifetest_server.inference.counts import expected_count_ends, reciprocal
from lifetest_server.inference.question import IntervalMethod
from lifetest_server.samples.life_data import LifeData


@dataclass(frozen=True)
class PowerLaw:
    shape: Estimate
    scale: float
    rate_coefficient: float
    unbiased_shape: float | None
    growth_slope: float | None
    present_mtbf: Estimate
    exactness: Exactness
    handbook_mtbf: Estimate | None
    log_likelihood: float


def fit_power_law(fleet: Fleet, level: Level) -> PowerLaw:
    """A failure adds its hazard and no exposure, as does a unit that enters just as it fails. So the
    fitter for lives serves. The shape times the sum of ln(end/t) is gamma, which gives its exact bounds."""
    times, now = np.concatenate(fleet.times), float(fleet.ends.max())
    lower, open_ends = np.concatenate((times, fleet.ends)), np.full(len(fleet.ends), np.inf)
    data = LifeData(lower, np.concatenate((times, open_ends)), entry=np.concatenate((times, 0 * fleet.ends)))
    two_sided = abs(1 - 2 * level.tail) or 1e-9
    fitted = fit(data, FitOptions(confidence=two_sided, interval_method=IntervalMethod.LIKELIHOOD, times=[now]))
    shape, scale, hazard = fitted.parameters["shape"].value, fitted.parameters["scale"].value, fitted.hazard[0]
    free, ends = fleet.free_failures()
    logs = float(np.log(ends / free).sum())
    shape_ends = (fitted.parameters["shape"].lower or 0.0, fitted.parameters["shape"].upper or 0.0)
    if logs > 0:
        least, most = expected_count_ends(len(free), True, level.tail)
        shape_ends = (least / logs, most / logs)
    unbiased = (len(free) - 1) / logs if len(free) > 1 and logs > 0 else None
    (least, most), exactness = present_rate_ends(fleet, hazard.value, level.tail)
    handbook = None
    if unbiased and not any(fleet.by_failure) and fleet.ends.min() == now:
        handbook = _handbook(len(times), float(fleet.ends.sum()), unbiased, level, now)
    return PowerLaw(
        level.estimate(shape, shape_ends, exactness=Exactness.EXACT if logs > 0 else Exactness.APPROXIMATE),
        scale,
        float(np.float64(scale) ** -shape),
        unbiased,
        None if unbiased is None else 1 - unbiased,
        level.estimate(reciprocal(hazard.value), (reciprocal(most), reciprocal(least)), time=now, exactness=exactness),
        exactness,
        handbook,
        fitted.log_likelihood,
    )


def _handbook(failures: int, total_time: float, unbiased_shape: float, level: Level, now: float) -> Estimate:
    z, mtbf = -float(special.ndtri(level.tail)), total_time / (failures * unbiased_shape)
    scaled = mtbf * failures * (failures - 1)
    lower = scaled / (failures + z * z / 4 + z * math.sqrt(failures / 2 + z * z / 16)) ** 2
    return level.estimate(
        mtbf, (lower, scaled * reciprocal(max(failures - z * math.sqrt(failures / 2), 0.0) ** 2)), time=now
    )
