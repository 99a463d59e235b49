"""The mathematics, in this process."""

from collections.abc import Iterator
from functools import partial
from itertools import product

import numpy as np
from scipy import stats

import lifetest_server
from benchmarks import peers
from benchmarks.measure import Row, best_times, life_data, ms, sample
from lifetest import LifeData
from lifetest.systems import Block, component, network, parallel, series
from lifetest_server.basics.arrays import Floats
from lifetest_server.distributions.families import FAMILIES, Distribution
from lifetest_server.fitting.fitter import solve
from lifetest_server.inference.pivotal import pivots
from lifetest_server.samples import life_data as inner


def _fit_with_covariance(family: str, lower: Floats, upper: Floats) -> object:
    with np.errstate(all="ignore"):
        return solve(inner.LifeData(lower, upper).check(), FAMILIES[Distribution(family)]).covariance


def fitter() -> Iterator[Row]:
    for family, rows in product(("weibull", "lognormal"), (20, 1_000, 100_000, 1_000_000)):
        times, failed = sample(rows)
        ours = partial(_fit_with_covariance, family, times, np.where(failed, times, np.inf))
        own, peer = best_times([ours, partial(peers.by_surpyval, family, times, failed)])
        others = {"SurPyval": peer, "survreg": peers.survreg_seconds(family, times, failed)}
        if rows <= 100_000:
            slow = [partial(call, family, times, failed) for call in (peers.by_lifelines, peers.by_scipy)]
            others |= zip(("lifelines", "SciPy"), best_times(slow, 0.3), strict=True)
        if family == "weibull" and rows <= 1_000:
            (others["predictr without covariance"],) = best_times([partial(peers.by_predictr, times, failed)], 0.3)
        measured = ", ".join(f"{name} {ms(seconds)}" for name, seconds in others.items() if seconds)
        what = f"SurPyval over the fitter with covariance: {family}, {rows:,} rows"
        yield Row(what, f"{ms(own)}; {measured}", peer / own, least=40 if rows <= 1_000 else 12)


def _untidy(lives: Floats) -> dict[str, LifeData]:
    steps, minima = np.linspace(100, 400, len(lives)), lives.reshape(20, -1).min(axis=1)
    return {
        "sudden death": LifeData(minima, np.repeat(minima, 4)),
        "delayed entry": LifeData.from_intervals(lives + steps, lives + steps, entry=steps),
        "own inspections": LifeData.from_intervals(steps * np.floor(lives / steps), steps * np.ceil(lives / steps)),
        "rounded times": LifeData(250 * np.ceil(lives / 250)),
    }


def defaults() -> Iterator[Row]:
    with lifetest_server.local() as client:

        def cold(data: LifeData) -> None:
            pivots.cache_clear()
            client.fit(data, quantiles=[0.1])

        for units, censoring in product((20, 100), ("complete", "time-stopped", "randomly censored")):
            times, failed = sample(units)
            if censoring != "randomly censored":
                stop = 1000 if censoring == "time-stopped" else np.inf
                times = np.minimum(1000 * np.random.default_rng(1).weibull(1.5, units), stop)
                failed = times < stop
            own, peer = best_times(
                [partial(cold, life_data(times, failed)), partial(peers.by_lifelines, "weibull", times, failed)]
            )
            yield Row(
                f"Default fit, cold cache, over lifelines: {units} units, {censoring}",
                f"{ms(own)}, {ms(peer)}",
                own / peer,
                most=1,
            )
        lives = 1000 * np.random.default_rng(1).weibull(1.5, 100)
        plain = partial(peers.by_lifelines, "weibull", lives, lives > 0)
        for design, data in _untidy(lives).items():
            own, peer = best_times([partial(cold, data), plain])
            yield Row(f"The same over lifelines on plain lives: {design}", f"{ms(own)}, {ms(peer)}", own / peer, most=1)
        mixed = LifeData(np.where(np.arange(100) < 30, lives / 10, lives + 500))
        own, peer = best_times([partial(client.fit_field_model, mixed, "mixture", quantiles=[0.1]), plain])
        yield Row("Calibrated mixture of 100 units, over lifelines", f"{ms(own)}, {ms(peer)}", own / peer, most=50)
        by_age = -np.diff(np.exp(-((np.append(0, np.arange(120) + 0.5) / 900) ** 1.3)))
        chart = [np.random.default_rng(month).poisson(83_334 * by_age[: 120 - month]) for month in range(120)]
        own, peer = best_times([partial(client.analyze_warranty, shipped=[83_334] * 120, returns_by_age=chart), plain])
        what = "Warranty chart of 120 months and ten million units, over lifelines on 100"
        yield Row(what, f"{ms(own)}, {ms(peer)}", own / peer, most=30)
        lives = np.random.default_rng(1).weibull(1.5, 30)
        ours = partial(client.goodness_of_fit, LifeData(lives), tests=["kolmogorov"], replicates=2000)
        theirs = partial(
            stats.goodness_of_fit, stats.weibull_min, lives, known_params={"loc": 0}, statistic="ks", n_mc_samples=2000
        )
        own, peer = best_times([ours, theirs], 0.3)
        yield Row(
            "SciPy over a 2,000-replicate Kolmogorov test of 30 units", f"{ms(own)}, {ms(peer)}", peer / own, least=150
        )


def systems() -> Iterator[Row]:
    def part(number: object) -> Block:
        return component(str(number), rate=1e-4 * (1 + hash(number) % 97 / 97), mttr=5)

    def pairs(count: int) -> Block:
        return series(*(parallel(part(number), part(-1 - number)) for number in range(count // 2)))

    rails = [(f"{side}{n}", f"{side}{n + 1}", part((side, n))) for n in range(33) for side in (1, 2)]
    ladder = network([*rails, *((f"1{n}", f"2{n}", part((3, n))) for n in range(34))], source="10", sink="233")
    with lifetest_server.local() as client:
        small, large, solved = best_times(
            [partial(client.evaluate_system, b, times=[100]) for b in (pairs(500), pairs(5000), ladder)]
        )
    yield Row("Series-parallel diagram, 5,000 components over 500", f"{ms(large)}, {ms(small)}", large / small, most=13)
    yield Row("Ladder network of 100 components, solved exactly", ms(solved))
