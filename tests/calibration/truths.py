"""The laws that lives are drawn from, with their parameters under the product's names."""

import math
from dataclasses import dataclass
from typing import Any

from scipy import stats


@dataclass(frozen=True)
class Truth:
    family: str
    law: Any
    parameters: dict

    def __str__(self):
        return self.family


def weibull(shape, scale=1000):
    return Truth("weibull", stats.weibull_min(shape, scale=scale), {"shape": shape, "scale": scale})


def lognormal(log_sd, median=1000):
    parameters = {"log_sd": log_sd, "log_mean": math.log(median), "median": median}
    return Truth("lognormal", stats.lognorm(log_sd, scale=median), parameters)


WEIBULL = weibull(1.5)
LOGNORMAL = lognormal(0.8)
EXPONENTIAL = Truth("exponential", stats.expon(scale=1000), {"mean": 1000, "rate": 0.001})
RAYLEIGH = Truth("rayleigh", stats.rayleigh(scale=1000), {"scale": 1000})
LOGLOGISTIC = Truth("loglogistic", stats.fisk(3, scale=1000), {"shape": 3, "scale": 1000})
GAMMA = Truth("gamma", stats.gamma(2, scale=500), {"shape": 2, "scale": 500})
# These three are narrow, so that no life is negative.
NORMAL = Truth("normal", stats.norm(1000, 150), {"mean": 1000, "sd": 150})
LOGISTIC = Truth("logistic", stats.logistic(1000, 50), {"location": 1000, "scale": 50})
EXTREME_VALUE = Truth("smallest_extreme_value", stats.gumbel_l(1000, 50), {"location": 1000, "scale": 50})
