"""The studies that run only when named. They print tables of their own, and have no target."""

from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

from tests.calibration import designs
from tests.calibration.cells import Cell, measure
from tests.calibration.simulators.fits import FIT_TESTS, fit_tests
from tests.calibration.truths import GAMMA, LOGNORMAL, WEIBULL
from tests.runs import test_simulated_labs as labs


class Study(NamedTuple):
    header: list
    row: Callable  # of a client, the samples and a case
    cases: list
    samples: int
    fields: frozenset = frozenset()


def _runs_row(client, samples, style):
    """Pooled over the nine plans, at each of their two levels."""
    plans = [getattr(client, call)(**arguments) for call, arguments in labs.PLANS.values()]
    risks = []
    for level, risk in (("acceptable_mtbf", "producer_risk"), ("rejectable_mtbf", "consumer_risk")):
        counts = sum((labs.study(plan, style, getattr(plan, level), samples) for plan in plans), Counter())
        stated = sum(getattr(plan, risk) for plan in plans) / len(plans)
        risks.append(f"{100 * counts['wrong'] / counts['labs']:.1f} ({100 * stated:.1f})")
    return [style, *risks, f"{100 * counts['missed'] / counts['labs']:.1f}"]


def _power_row(client, samples, case):
    truth, tested, design = case
    cell = Cell("power", fit_tests(truth, design, tested=tested, replicates=399), samples)
    return [truth, tested, design, *measure(client, cell, samples).statements]


_WRONG_FAMILIES = [(LOGNORMAL, "weibull"), (WEIBULL, "lognormal"), (GAMMA, "weibull"), (WEIBULL, "exponential")]
_POWER_DESIGNS = [designs.complete(20), designs.complete(50), designs.time_stopped(50, 100)]

STUDIES = {
    "runs": Study(
        ["Log", "Producer's risk", "Consumer's risk", "Bound misses"],
        _runs_row,
        labs.STYLES,
        500,
        frozenset({"Finding.estimate"}),
    ),
    "power": Study(
        ["Truth", "Tested", "Test", *(test.replace("_", " ") for test in FIT_TESTS)],
        _power_row,
        [(*families, design) for families in _WRONG_FAMILIES for design in _POWER_DESIGNS],
        500,
    ),
}
