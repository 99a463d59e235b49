"""Each design of a test plan, in this process and with no simulation kept from the last call."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import lifetest_server
from benchmarks import peers
from benchmarks.measure import Row, best_times, ms, sample
from lifetest import Client
from lifetest_server.planning.shapes.statistic import statistic_law

_RISKS = {"producer_risk": 0.1, "consumer_risk": 0.1}
_MTBFS: Any = {"acceptable_mtbf": 2000, "rejectable_mtbf": 1000, **_RISKS}
_MISSION: Any = {"acceptable_reliability": 0.99, "rejectable_reliability": 0.9, "mission_time": 1000, **_RISKS}
_BOND: Any = {"use_value": 50, "highest_value": 120, "units": 300, "duration": 183, "shape": 1.667}
_BOND |= {"constant": 0.726, "use_fraction": 0.001}


def _designs(client: Client) -> dict[str, Callable[[], object]]:
    return {
        "NRT with its risks at other shapes": partial(client.plan_fixed, **_MTBFS, units=10),
        "NUT over a range of shapes": partial(client.plan_fixed, **_MTBFS, scheme="NUT", shape_range=(0.8, 2.5)),
        "unknown Weibull shape": partial(client.plan_unknown_shape, **_MISSION),
        "unknown lognormal shape": partial(client.plan_unknown_shape, **_MISSION, distribution="lognormal"),
        "the plans that fit a lab": partial(client.suggest_plans, units=25, weeks=6, **_MTBFS),
        "accelerated, with its simulation": partial(client.plan_accelerated, "arrhenius", **_BOND),
        "MIL-STD-105E": partial(client.plan_standard, "105E", lot_size=1000, aql=1.0),
    }


def plans() -> Iterator[Row]:
    def cold(design: Callable[[], object]) -> None:
        statistic_law.cache_clear()
        design()

    fit = partial(peers.by_lifelines, "weibull", *sample(20))
    with lifetest_server.local() as client:
        own, peer = best_times([partial(client.plan_sequential, **_MTBFS | {"acceptable_mtbf": 1500}), fit])
        what = "Optimal sequential plan at ratio 1.5, over a lifelines fit"
        yield Row(what, f"{ms(own)}, {ms(peer)}", own / peer, most=5)
        for name, design in _designs(client).items():
            own, peer = best_times([partial(cold, design), fit], 0.6)
            yield Row(f"A plan over a lifelines fit: {name}", f"{ms(own)}, {ms(peer)}", own / peer, most=10)
