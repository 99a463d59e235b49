"""Warranty returns, from units that are sold and fail day by day."""

import numpy as np
from scipy import optimize

from tests.calibration.checks import Bounds, PValue, Simulator
from tests.calibration.simulators.fits import parameter_checks
from tests.calibration.simulators.simulation import effort

DAYS, AHEAD = 30, 3
_RESPONSE = "AnalyzeWarrantyResponse"


def sold_and_returned(lives_in_months, months, each, draw, length=np.inf):
    """Each unit's month of sale, and the month in which it comes back; never, if that is after its warranty."""
    sold = np.repeat(np.arange(months), each)
    day = DAYS * sold + draw.integers(DAYS, size=len(sold)) + 0.5
    lives = lives_in_months(len(sold))
    return sold, np.where(lives <= length, np.floor(day + DAYS * lives) // DAYS, np.inf)


def chart_of(sold, back, months):
    return [[int(np.sum((sold == i) & (back == j))) if j >= i else None for j in range(months)] for i in range(months)]


def warranty(truth, returns, months, each, length=None, replicates=None):
    """The month is as long as gives this many returns on average. One more shipment follows the chart."""
    law, ages = truth.law, np.minimum(np.arange(months) + 0.5, length or np.inf)
    month = optimize.brentq(lambda hours: each * law.cdf(hours * ages).sum() - returns, 1e-6, 1e5)

    def ask(client, draw):
        def lives(units):
            return law.rvs(units, random_state=draw) / month

        sold, back = sold_and_returned(lives, months + 1, each, draw, length or np.inf)
        coming = (back >= months) & (back < months + AHEAD)
        came = {"all": coming.sum(), "first": np.sum(back == months), "latest": np.sum(coming & (sold == months - 1))}
        asked = {"periods": AHEAD, "future_shipments": [each], "warranty_length": length, "cost_per_return": 2}
        asked |= {"distribution": truth.family, "times": [months / 2], **effort(draw, replicates)}
        return client.analyze_warranty(shipped=[each] * months, returns=chart_of(sold, back, months), **asked), came

    shape = {name: value for name, value in truth.parameters.items() if name in ("shape", "log_sd")}
    checks = [
        *parameter_checks(f"{_RESPONSE}.fit", shape),
        Bounds(f"{_RESPONSE}.fit.reliability", "reliability", law.sf(month * months / 2), (0,)),
        Bounds(f"{_RESPONSE}.total.lower", "returns to come", lambda _, came: came["all"]),
        Bounds(f"{_RESPONSE}.forecast.lower", "next month's", lambda _, came: came["first"], (0,)),
        Bounds(f"{_RESPONSE}.shipments.forecast.lower", "a shipment's", lambda _, came: came["latest"], (months - 1,)),
        PValue(f"{_RESPONSE}.least_p_value", "any shipment worse", bounded=True),
        PValue(f"{_RESPONSE}.shipments.p_value", "one shipment worse", (0,), bounded=True),
    ]
    limit = f", warranty of {length}" if length else ""
    return Simulator(f"{truth}, {returns} returns of {months} months of {each}{limit}", ask, checks)
