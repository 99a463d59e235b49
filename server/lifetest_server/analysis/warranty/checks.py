"""What a warranty chart says against its model: shipments that do worse, and ages that the fit misses."""

import numpy as np
from scipy import special

from lifetest_server.analysis.warranty.chart import Chart
from lifetest_server.basics.arrays import Floats

_LEAST_EXPECTED = 8


def against_the_rest(chart: Chart) -> tuple[Floats, Floats]:
    """Each shipment's share of the returns at its ages, and its p-value, which is NaN where it has no rival.

    If shipments are alike, the returns of one age fall at random on the units of that age, whatever the life
    distribution is. A binomial law with the mean and variance of that gives the tail, and Bonferroni's factor allows
    for the number compared.
    """
    at_risk, returned = chart.at_risk, chart.returns.sum(axis=0)
    everyone = np.maximum(at_risk.sum(axis=0), 1.0)
    shares = at_risk / everyone
    expected = shares @ returned
    variance = (shares * (1 - shares)) @ (returned * (everyone - returned) / np.maximum(everyone - 1, 1.0))
    compared, observed = variance > 0, chart.returns.sum(axis=1)
    chance = np.clip(1 - variance / np.maximum(expected, 1e-300), 1e-12, 1.0)
    beyond = special.betainc(np.maximum(observed, 1), np.maximum(expected / chance - observed + 1, 1.0), chance)
    p_values = np.minimum(np.where(observed > expected, beyond, 1.0) * compared.sum(), 1.0)
    return expected, np.where(compared, p_values, np.nan)


def misfit_p_value(returned: Floats, expected: Floats, at_risk: Floats, parameters: int) -> float | None:
    """Pearson's test over the ages, pooled until each cell expects enough. None where too few cells are left."""
    cells = (np.cumsum(expected) // _LEAST_EXPECTED).astype(np.intp)
    cells = np.unique(np.minimum(np.append(0, cells[:-1]), max(cells[-1] - 1, 0)), return_inverse=True)[1]
    variances = expected * (1 - expected / np.maximum(at_risk, 1.0))
    gaps, spreads = np.bincount(cells, returned - expected), np.bincount(cells, variances)
    freedom = int((spreads > 0).sum()) - parameters
    return float(special.chdtrc(freedom, (gaps**2 / spreads)[spreads > 0].sum())) if freedom > 0 else None
