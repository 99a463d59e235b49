import itertools
import math
import random
from fractions import Fraction

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, stats

from lifetest import LifeData
from lifetest.systems import component, copies, k_of_n, network, parallel, series, standby
from tests.support.reference import example
from tests.support.refusals import refused

_NUMBERS = itertools.count()


def part(reliability=None, **life):
    return component(f"part {next(_NUMBERS)}", reliability=reliability, **life)


def bridge(make):
    ends = [("s", "a"), ("s", "b"), ("a", "b"), ("a", "t"), ("b", "t")]
    return network([(*pair, make(str(number))) for number, pair in enumerate(ends, start=1)], source="s", sink="t")


def random_diagram(draw, parts, depth):
    """A block, and a plain function of the set of working parts that says whether it works."""
    if depth == 0 or draw.random() < 0.15:
        number = draw.randrange(len(parts))
        return parts[number], lambda up: number in up
    blocks, tests = zip(*(random_diagram(draw, parts, depth - 1) for _ in range(draw.randint(2, 5))), strict=True)
    kind, k = draw.choice(["series", "parallel", "vote", "network"]), draw.randint(1, len(blocks))
    if kind != "network":
        needed = {"series": len(blocks), "parallel": 1, "vote": k}[kind]
        block = k_of_n(k, *blocks) if kind == "vote" else {"series": series, "parallel": parallel}[kind](*blocks)
        return block, lambda up: sum(test(up) for test in tests) >= needed
    ends = [("0", "1"), ("1", "2"), *(draw.sample("012", 2) if n < 2 else ("3", draw.choice("012")) for n in range(3))]

    def joined(up):
        reached = {"0"}
        for _, (pair, test) in itertools.product(range(4), list(zip(ends, tests, strict=False))):
            reached |= set(pair) if reached & set(pair) and test(up) else set()
        return "2" in reached

    return network([(*pair, block) for pair, block in zip(ends, blocks, strict=False)], source="0", sink="2"), joined


@pytest.mark.parametrize("seed", range(25))
def test_random_diagrams_agree_with_enumeration(local, seed):
    draw = random.Random(seed)
    size = draw.randint(3, 12) if seed % 5 else 12
    rates = [draw.uniform(0.1, 2) for _ in range(size)]
    block, works = random_diagram(
        draw, [component(str(n), rate=rate, mttr=0.3) for n, rate in enumerate(rates)], 2 + (size < 9)
    )
    found = local.evaluate_system(block, times=[0.5], minimal_sets=True)
    states = np.array(list(itertools.product([False, True], repeat=size)))
    sets = [frozenset(np.flatnonzero(state).tolist()) for state in states]
    up = {members: works(members) for members in sets}

    def chance(each):
        return np.where(states, each, 1 - each).prod(axis=1) @ list(up.values())

    survive = np.exp(-0.5 * np.array(rates))
    assert found.points[0].reliability == approx(chance(survive))
    assert found.points[0].density == approx(
        (chance(survive ** (1 - 2e-6)) - chance(survive ** (1 + 2e-6))) / 2e-6, rel=1e-5
    )
    assert found.availability == approx(chance(1 / (1 + 0.3 * np.array(rates))))
    assert found.mttf == approx(integrate.quad(lambda t: chance(survive ** (2 * t)), 0, np.inf)[0])
    for item in found.importances:
        perfect, broken = (np.where(np.arange(size) == int(item.name), value, survive) for value in (1, 0))
        assert item.birnbaum == approx(chance(perfect) - chance(broken))
    everything = sets[-1]
    paths = {s for s in sets if up[s] and not any(up[s - {n}] for n in s)}
    cuts = {everything - s for s in sets if not up[s] and all(up[s | {n}] for n in everything - s)}
    assert [{frozenset(map(int, s.names)) for s in listed} for listed in (found.minimal_paths, found.minimal_cuts)] == [
        paths,
        cuts,
    ]


def test_textbook_structures(client):
    def reliability(block):
        return client.evaluate_system(block).reliability

    assert reliability(bridge(lambda name: component(name, reliability=0.9))) == approx(example(11)[1]["R"])
    point = client.evaluate_system(
        bridge(lambda name: component(name, rate=0.01)), times=[10], minimal_sets=True
    ).points[0]
    assert (point.lower_bound, point.reliability, point.upper_bound) == approx(
        [example(12)[1][k] for k in ("lower", "exact", "upper")]
    )
    assert reliability(k_of_n(2, copies(part(0.9), 3))) == approx(example(21)[1]["correct"])
    assert reliability(k_of_n(2, copies(part(0.9), 3), voter=part(0.99))) == approx(0.99 * 0.972)
    for number in (29, 65):
        assert reliability(series(*map(part, example(number)[0]["p"]))) == approx(example(number)[1]["R"])
    chains = parallel(copies(series(copies(part(0.9), 3)), 2))
    assert reliability(parallel(series(chains, part(0.8), parallel(copies(part(0.9), 3))), part(0.9))) == approx(
        example(30)[1]["R"]
    )
    assert reliability(parallel(copies(series(copies(part(0.8, short_share=0.5), 2)), 2))) == approx(
        example(47)[1]["R"]
    )
    redundant = series(parallel(copies(part(0.6), 3)), part(0.95), parallel(copies(part(0.8), 2)))
    assert reliability(parallel(redundant, series(part(0.6), part(0.95), part(0.8)))) == approx(example(48)[1]["R"])
    elements = series(copies(parallel(copies(part(0.9), 2)), 3))
    assert (reliability(chains), reliability(elements)) == approx((example(69)[1]["common"], example(69)[1]["element"]))


def test_textbook_series_systems(client):
    assert client.evaluate_system(series(*(part(mtbf=m) for m in (400, 200, 500)))).mttf == approx(
        example(66)[1]["mttf"]
    )
    rates = [-math.log(p) / 100 for p in example(67)[0]["p"]]
    assert client.evaluate_system(series(*(part(rate=rate) for rate in rates))).mttf == approx(example(67)[1]["mttf"])
    found, expected = client.evaluate_system(series(copies(part(rate=5.4e-7), 6000)), times=[100]), example(68)[1]
    point = found.points[0]
    assert (point.hazard, point.reliability, point.unreliability, found.mttf, point.density) == approx(
        tuple(expected.values())
    )
    assert client.evaluate_system(part(mtbf=100, mttr=2)).availability == approx(example(57)[1]["availability"])


def test_example_20_every_kind_of_standby(client):
    def group(waiting, needed=1):
        return standby(part(rate=0.01, standby_rate=waiting), spares=needed + 1, needed=needed)

    blocks = {"hot": group(0.01), "warm": group(0.003), "cold": group(0)}
    blocks |= {f"separate_{kind}": series(copies(blocks[kind], 3)) for kind in ("hot", "cold")}
    blocks |= {f"sliding_{kind}": group(waiting, 3) for kind, waiting in (("hot", 0.01), ("warm", 0.003), ("cold", 0))}
    for name, expected in example(20)[1].items():
        found = client.evaluate_system(blocks[name], times=[80])
        assert [found.points[0].reliability, found.mttf] == approx(expected), name


def test_the_power_unit(client):
    inputs, expected = example(73)
    items = [
        (component(g["name"], mtbf=g["mtbf"], mttr=g["mttr"], capacity=g["capacity_percent_each"]), g["count"])
        for g in inputs["groups"]
    ]
    found = client.evaluate_system(series(*(parallel(copies(*item)) for item in items)), planned_outage=30 / 365)
    assert (found.availability, found.availability_with_outage) == approx(
        (0.9429433006748716, expected["availability_with_planned_outage"]), rel=1e-12
    )
    at_least = {f"{level.capacity:g}": level.at_least for level in found.capacities if level.capacity}
    assert at_least == approx(expected["probability_capacity_at_least"], rel=1e-12)


def test_tiny_unreliabilities_keep_their_digits(client):
    q = Fraction(1, 10**9)
    found = client.evaluate_system(bridge(lambda name: component(name, unreliability=float(q))))
    assert found.unreliability == approx(float(2 * q**2 + 2 * q**3 - 5 * q**4 + 2 * q**5), rel=1e-12, abs=0)
    point = client.evaluate_system(standby(part(rate=1e-6), spares=2), times=[1]).points[0]
    assert (point.unreliability, point.density) == approx(
        (stats.gamma.cdf(1e-6, 3), stats.gamma.pdf(1e-6, 3) * 1e-6), rel=1e-10, abs=0
    )


def test_a_ladder_of_100_against_its_recursion(client):
    """Rung by rung: the chance that both rails, or just one, are reached."""
    links = [(f"{rail}{n}", f"{rail}{n + 1}", part(0.9)) for n in range(33) for rail in "ab"]
    links += [(f"a{n}", f"b{n}", part(0.9)) for n in range(34)]
    p, q = 0.9, 0.1
    both, one = p, q
    for _ in range(33):
        both, one = both * (p * p + 2 * p * q * p) + one * p * p, both * 2 * p * q * q + one * p * q
    ends = [client.evaluate_system(network(links, source="a0", sink=sink)).reliability for sink in ("a33", "b33")]
    assert sum(ends) == approx(2 * both + one)


@pytest.mark.parametrize(
    ("family", "parameters", "law"),
    [
        ("weibull", {"shape": 0.3, "scale": 1e-7}, stats.weibull_min(0.3, scale=1e-7)),
        ("normal", {"mean": 1e9, "sd": 10}, stats.norm(1e9, 10)),
        ("loglogistic", {"shape": 1.05, "scale": 3}, stats.fisk(1.05, scale=3)),
        ("weibull", {"shape": 0.8, "scale": 5, "threshold": 40}, stats.weibull_min(0.8, 40, 5)),
    ],
)
def test_mean_and_lives_at_any_scale(client, family, parameters, law):
    found = client.evaluate_system(
        component("one", distribution=family, parameters=parameters), reliabilities=[0.999999, 0.1]
    )
    assert [found.mttf, *(life.time for life in found.lives)] == approx(
        [law.mean(), *law.isf([0.999999, 0.1])], rel=1e-7, abs=0
    )


def test_a_fit_is_a_component_and_a_heavy_tail_has_no_mean(client):
    fit = client.fit(LifeData([3, 5, 9, 14]))
    assert client.evaluate_system(component("one", distribution=fit)).mttf == approx(fit.mean.value)
    heavy = component("one", distribution="loglogistic", parameters={"shape": 0.9, "scale": 1})
    assert client.evaluate_system(heavy).mttf == math.inf


def test_a_cold_pair_of_any_lives(client):
    first, second = (part(distribution="gamma", parameters={"shape": shape, "scale": 10}) for shape in (0.6, 3))
    found = client.evaluate_system(standby(first, second, switch_reliability=0.9), times=[0.01, 25])
    for point in found.points:
        assert point.unreliability == approx(
            0.9 * stats.gamma.cdf(point.time / 10, 3.6) + 0.1 * stats.gamma.cdf(point.time / 10, 0.6)
        )
        assert point.density == approx(
            0.09 * stats.gamma.pdf(point.time / 10, 3.6) + 0.01 * stats.gamma.pdf(point.time / 10, 0.6)
        )
    assert found.mttf == approx(6 + 0.9 * 30)


def test_open_and_short_over_time(client):
    """Two diodes in parallel fail at the first short, or when both are open."""
    found = client.evaluate_system(parallel(copies(part(rate=0.5, short_share=0.3), 2)))
    assert found.mttf == approx(1 + 0.7 * 2)


def nested(depth):
    block = part(0.9)
    for level in range(depth):
        block = (series if level % 2 else parallel)(block, part(0.9))
    return block


@pytest.mark.parametrize(
    ("block", "message", "reason"),
    [
        (
            series(part(0.9), parallel(component("x"))),
            r"system.series\[2\].parallel\[1\]: the component 'x' is not described",
            "INVALID_ARGUMENT",
        ),
        (
            series(component("x", rate=1), component("x", rate=2)),
            r"series\[2\].x: 'x' is described twice",
            "INVALID_ARGUMENT",
        ),
        (k_of_n(3, part(0.9), part(0.9)), "k_of_n.k: must be from 1 to the 2", "INVALID_ARGUMENT"),
        (
            network([("s", "a", part(0.9)), ("b", "t", part(0.9))], source="s", sink="t"),
            "disconnected",
            "INVALID_ARGUMENT",
        ),
        (series(component("x", rate=-1)), r"series\[1\].x.rate: must be above 0", "INVALID_ARGUMENT"),
        (series(part(0.9, short_share=0.5), part(0.99)), "one circuit", "INVALID_ARGUMENT"),
        (series(), "has no blocks", "INVALID_ARGUMENT"),
        (series(standby(component("x", rate=1), spares=1), component("x")), "appears again", "INVALID_ARGUMENT"),
        (series(copies(parallel(copies(part(0.9), 5000)), 5000)), "`components`", "LIMIT_EXCEEDED"),
        (standby(part(rate=1), spares=10**6), "`states`", "LIMIT_EXCEEDED"),
        (nested(31), "`depth`", "LIMIT_EXCEEDED"),
        (nested(3000), "`depth`", "LIMIT_EXCEEDED"),
    ],
    ids=range(12),
)
def test_bad_models_point_at_the_place(client, block, message, reason):
    with refused(message, reason):
        client.evaluate_system(block)


def test_a_name_twice_in_one_block_is_noted(client):
    pump = component("pump", reliability=0.9)
    result = client.evaluate_system(parallel(pump, pump))
    assert result.reliability == pytest.approx(0.9)
    assert "is one item" in result.notes[0]
