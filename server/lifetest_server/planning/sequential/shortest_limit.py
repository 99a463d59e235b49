"""The least limit within which any plan can hold both risks, and a plan that does.

No test beats the most powerful one at its limit, which rejects for many failures and tosses a coin at one
count. The arrival time of that last failure can serve as the coin, so a boundary table attains it.
"""

import numpy as np
from scipy import special

from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.roots import least_positive, least_whole
from lifetest_server.planning.lots.sampling import BinomialSampling, PoissonSampling
from lifetest_server.planning.requirement import Risks
from lifetest_server.planning.sequential.walk import Table

# Room for rounding the one reject time.
_MARGIN = 1 - 1e-7


def most_powerful(limit: float, rates: Floats, risks: Risks, trials: bool) -> Table | None:
    """The table that waits until `limit` and spends the whole producer's risk; None if it fails the consumer."""
    law, (good, bad) = BinomialSampling() if trials else PoissonSampling(), rates
    spendable = risks.producer * _MARGIN
    count = int(least_whole(lambda c: law.more_than(c, limit, good) <= spendable, 0, 2 * limit * bad + 1000))
    coin = 0.0
    reject = np.zeros(count + 1)
    if count:
        coin = float((spendable - law.more_than(count, limit, good)) / law.exactly(count, limit, good))
        reject[count] = limit * coin ** (1 / count)
    if count and trials:

        def chance_by(trial: float) -> float:
            return float(np.exp(special.betaln(limit - count + 1, count) - special.betaln(trial - count + 1, count)))

        reject[count] = least_whole(lambda trial: chance_by(trial) > coin, count, limit) - 1
        coin = chance_by(reject[count]) if reject[count] >= count else 0.0
    consumer = law.at_most(count, limit, bad) - coin * law.exactly(count, limit, bad)
    return Table(np.full(count + 1, limit), reject, trials) if consumer <= risks.consumer * _MARGIN else None


def least_limit(fixed_length: float, rates: Floats, risks: Risks, trials: bool) -> float:
    def possible(limit: float) -> bool:
        return most_powerful(float(limit), rates, risks, trials) is not None

    if trials:
        return min(float(least_whole(possible, 1, fixed_length)), fixed_length)
    return float(least_positive(possible, fixed_length / 10, fixed_length, 1e-7))
