"""The long calibration studies: `python -m tests.calibration [STUDY...]` prints the tables of docs/calibration.md."""

import os
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np

import lifetest_server
from tests.calibration.studies import FIT_TESTS, Design, accelerated_misses, forecast_misses, misses, rejections
from tests.runs import test_simulated_labs as labs

FAMILIES = ("weibull", "lognormal")
EXACT = [Design("complete", 3, 3), Design("complete", 10, 10), Design("failures", 20, 3), Design("failures", 20, 4)]
BOOTSTRAPPED = [
    Design(censoring, units, failures)
    for censoring in ("time", "random", "inspections")
    for units, failures in ((20, 7), (200, 7))
]
TESTED = [Design(censoring, 40, 20) for censoring in ("failures", "time", "random", "inspections")]
TESTED = [Design("complete", 20, 20), *TESTED]


def bounds_row(family, design):
    cells = []
    for method, count in (("auto", 10_000 if design in EXACT else 2_000), ("likelihood", 1_000), ("wald", 4_000)):
        with lifetest_server.local() as client:
            rates, _ = misses(client, family, design, method, count)
        cells += [f"{100 * low:.1f} / {100 * high:.1f}" for low, high in rates.values()]
    return [family, design, *cells]


def size_row(family, design):
    return [family, design, *_rejections(family, family, design, 4_000)]


def power_row(truth, family, design):
    return [truth, family, design, *_rejections(truth, family, design, 500)]


def extrapolation_row(study, family):
    with lifetest_server.local() as client:
        low, high = (accelerated_misses if study == "B10 in use" else forecast_misses)(client, family, 1_000)
    return [study, family, f"{100 * low:.1f} / {100 * high:.1f}", f"{100 * (1 - low - high):.1f}"]


def runs_row(style):
    """Pooled over the nine plans, at each of their two levels."""
    with lifetest_server.local() as client, np.errstate(all="ignore"):
        plans = [getattr(client, call)(**arguments) for call, arguments in labs.PLANS.values()]
        cells = []
        for level, risk in (("acceptable_mtbf", "producer_risk"), ("rejectable_mtbf", "consumer_risk")):
            counts = sum((labs.study(plan, style, getattr(plan, level), 500) for plan in plans), Counter())
            stated = sum(getattr(plan, risk) for plan in plans) / len(plans)
            cells.append(f"{100 * counts['wrong'] / counts['labs']:.1f} ({100 * stated:.1f})")
    return [style, *cells, f"{100 * counts['missed'] / counts['labs']:.1f}"]


def _rejections(truth, family, design, count):
    with lifetest_server.local() as client:
        rates = rejections(client, truth, family, design, count, replicates=399)
    return [f"{100 * rate:.1f}" for rate in rates.values()]


_TEST_NAMES = [test.replace("_", " ") for test in FIT_TESTS]
STUDIES = {
    "bounds": (
        bounds_row,
        [(family, design) for family in FAMILIES for design in EXACT + BOOTSTRAPPED],
        ["Family", "Test"] + [f"{m}: {q}" for m in ("default", "likelihood", "Wald") for q in ("shape", "B10", "R")],
    ),
    "size": (
        size_row,
        [(family, design) for family in FAMILIES for design in TESTED],
        ["Family", "Test", *_TEST_NAMES],
    ),
    "extrapolation": (
        extrapolation_row,
        [(study, family) for study in ("B10 in use", "forecast") for family in FAMILIES],
        ["Interval", "Family", "Misses", "Coverage"],
    ),
    "runs": (
        runs_row,
        [(style,) for style in labs.STYLES],
        ["Log", "Producer's risk", "Consumer's risk", "Bound misses"],
    ),
    "power": (
        power_row,
        [
            (truth, family, design)
            for truth, family in (
                ("lognormal", "weibull"),
                ("weibull", "lognormal"),
                ("gamma", "weibull"),
                ("weibull", "exponential"),
            )
            for design in (Design("complete", 20, 20), Design("complete", 50, 50), Design("time", 100, 50))
        ],
        ["Truth", "Tested", "Test", *_TEST_NAMES],
    ),
}


def main():
    with ProcessPoolExecutor(int(os.environ.get("JOBS", os.cpu_count()))) as pool:
        for name in sys.argv[1:] or STUDIES:
            row, cases, header = STUDIES[name]
            print(f"\n{name}\n\n| {' | '.join(header)} |\n{'| --- ' * len(header)}|", flush=True)
            for cells in pool.map(row, *zip(*cases, strict=True)):
                print(f"| {' | '.join(map(str, cells))} |", flush=True)


if __name__ == "__main__":
    main()
