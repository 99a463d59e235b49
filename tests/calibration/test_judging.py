"""The measuring itself: reading a response, counting what is left out, and the verdict on a rate."""

import pytest

from lifetest import LifeData
from tests.calibration.cells import AT_MOST_EIGHT, FIVE, Cell, Rates, measure
from tests.calibration.checks import Bounds, Simulator
from tests.calibration.report import worst_cells


@pytest.mark.parametrize(
    ("rates", "conservative", "target", "met"),
    [
        ((0.02, 0.086), 0, FIVE, True),
        ((0.05, 0.087), 0, FIVE, False),
        ((0.019, 0.05), 0, FIVE, False),
        ((0.0, 0.05), 1, FIVE, True),
        ((0.0, 0.087), 1, FIVE, False),
        ((0.0, 0.097), 0, AT_MOST_EIGHT, True),
        ((0.098,), 0, AT_MOST_EIGHT, False),
    ],
)
def test_a_target_allows_two_standard_errors(rates, conservative, target, met):
    """Of 1,000 samples, they are 1.08 at 3%, 1.61 at 7% and 1.72 at 8%."""
    assert Rates("", rates, 1000, conservative, target).met == met


def test_each_tail_is_counted_by_itself(local):
    def ask(client, draw):
        return client.estimate_moments(LifeData([4, 5, 6]))

    checks = [Bounds("EstimateMomentsResponse.mean", str(truth), truth) for truth in (1, 5, 9)]
    measurement = measure(local, Cell("moments", Simulator("fixed", ask, checks), 20), 20)
    assert [rates.rates for rates in measurement.statements] == [(1, 0), (0, 0), (0, 1)]
    assert [rates.met for rates in measurement.statements] == [False, True, False]
    assert worst_cells([measurement]).endswith("| moments | 1 | fixed | 1 | 100.0 / 0.0 | 20 | 3 to 7 | no |")


def test_a_cell_whose_samples_have_no_estimate_misses(local):
    def ask(client, draw):
        return client.fit(LifeData(suspensions=[1, 2]))

    measurement = measure(local, Cell("fit", Simulator("no failure", ask, [Bounds("FitResponse.mean", "", 1)]), 3), 3)
    assert (measurement.used, measurement.left_out.total(), measurement.met) == (0, 3, False)
