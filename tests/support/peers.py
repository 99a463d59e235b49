"""SciPy's distributions under our parameter names, and the likelihood written with them."""

import math

import numpy as np
from scipy import stats

FAMILIES = {
    "exponential": lambda mean: stats.expon(scale=mean),
    "weibull": lambda shape, scale: stats.weibull_min(shape, scale=scale),
    "lognormal": lambda log_mean, log_sd: stats.lognorm(log_sd, scale=math.exp(log_mean)),
    "normal": lambda mean, sd: stats.norm(mean, sd),
    "loglogistic": lambda shape, scale: stats.fisk(shape, scale=scale),
    "logistic": lambda location, scale: stats.logistic(location, scale),
    "smallest_extreme_value": lambda location, scale: stats.gumbel_l(location, scale),
    "rayleigh": lambda scale: stats.rayleigh(scale=scale),
    "gamma": lambda shape, scale: stats.gamma(shape, scale=scale),
}


def frozen(model):
    return FAMILIES[model.distribution](**model.parameters)


def log_likelihood(law, lower, upper, count, entry=None):
    between = np.where(law.cdf(upper) < 0.5, law.cdf(upper) - law.cdf(lower), law.sf(lower) - law.sf(upper))
    terms = np.where(lower == upper, law.logpdf(lower), np.log(between))
    if entry is not None:
        terms -= np.where(entry > 0, law.logsf(entry), 0)
    return float(count @ terms)
