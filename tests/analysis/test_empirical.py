import numpy as np
import pytest
from lifelines import NelsonAalenFitter
from pytest import approx
from scipy import optimize, stats

from lifetest import LifeData
from tests.support.peers import FAMILIES, frozen
from tests.support.reference import dataset, example, life_data
from tests.support.refusals import refused


def censored(seed, size, scale=1.0):
    draw = np.random.default_rng(seed)
    lives, exits = np.ceil(20 * scale * draw.weibull(1.5, size)), np.ceil(draw.uniform(0, 40, size))
    return lives[lives <= exits], exits[lives > exits]


def column(rows, name):
    return [getattr(row, name) for row in rows]


def test_kaplan_meier_against_scipy(client):
    failures, suspensions = censored(1, 60)
    steps = client.estimate_survival(LifeData(failures, suspensions)).steps
    peer = stats.ecdf(stats.CensoredData(failures, right=suspensions)).sf
    times, bounds = column(steps, "time"), peer.confidence_interval(0.9, method="log-log")
    for name, curve in (("reliability", peer), ("textbook_lower", bounds.low), ("textbook_upper", bounds.high)):
        assert column(steps, name) == approx(curve.evaluate(times))


def test_delayed_entry_and_nelson_aalen_by_hand(client):
    data = LifeData.from_intervals([2, 4, 4, 6, 7], [2, 4, 4, None, 7], entry=[0, 0, 2, 3, 4])
    steps = client.estimate_survival(data).steps
    assert column(steps, "at_risk") == [2, 3, 1]
    assert column(steps, "reliability") == approx([1 / 2, 1 / 6, 0])
    assert column(client.estimate_survival(data, "nelson_aalen").steps, "cumulative_hazard") == approx(
        np.cumsum([1 / 2, 2 / 3, 1])
    )
    assert column(client.estimate_survival(data, "turnbull").steps, "reliability")[:2] == approx(
        [1 / 2, 1 / 6], abs=1e-6
    )


def test_nelson_aalen_textbook_bounds_against_lifelines(client):
    failures, suspensions = censored(1, 60)
    steps = client.estimate_survival(LifeData(failures, suspensions), "nelson_aalen").steps
    peer = NelsonAalenFitter(alpha=0.1, nelson_aalen_smoothing=False).fit(
        np.append(failures, suspensions), np.arange(60) < len(failures), timeline=column(steps, "time")
    )
    ours = np.array([column(steps, "textbook_upper"), column(steps, "textbook_lower")]).T
    assert ours == approx(np.exp(-peer.confidence_interval_.to_numpy()))


def test_ages_at_which_no_unit_was_watched_are_named(client):
    found = client.estimate_survival(LifeData.from_intervals([2, 5], [None, 5], entry=[0, 2.5]))
    assert any("just before 2.5" in note for note in found.notes)
    with refused("before later ones entered", reason="NOT_APPLICABLE"):
        client.estimate_survival(LifeData.from_intervals([2, 8], [2, None], entry=[0, 4]))


def test_restricted_mean(client):
    inputs, expected = example(51)
    mean = client.estimate_survival(LifeData(inputs["failure_times"], [2000] * 54)).restricted_mean
    assert (mean.value, mean.time) == approx((expected["restricted_mean"], 2000))
    assert mean.standard_error == approx(np.std(inputs["failure_times"] + [2000] * 54) / 60**0.5)


def test_turnbull_reaches_the_maximum_that_an_optimiser_finds(client):
    draw = np.random.default_rng(2)
    lower = draw.integers(0, 8, 40).astype(float)
    upper = lower + draw.choice([1, 2, 3, np.inf], 40)
    steps = client.estimate_survival(LifeData.from_intervals(lower, upper)).steps

    def surviving(time):
        return 0 if time == np.inf else min([1, *(step.reliability for step in steps if step.time <= time)])

    holds = (np.arange(1, 13) > lower[:, None]) & (np.arange(1, 13) <= upper[:, None])
    best = optimize.minimize(
        lambda p: 40 * p.sum() - np.log(holds @ p).sum(), np.full(12, 1 / 12), bounds=[(1e-12, 1)] * 12, tol=1e-13
    )
    assert sum(np.log(surviving(a) - surviving(b)) for a, b in zip(lower, upper, strict=True)) == approx(
        40 - best.fun, abs=1e-6
    )


def test_group_comparison_against_scipy(client):
    groups = [censored(3, 50), censored(4, 50, 1.6)]
    found = client.compare_groups({name: LifeData(*group) for name, group in zip("ab", groups, strict=True)})
    samples = [stats.CensoredData(failures, right=suspensions) for failures, suspensions in groups]
    assert found.log_rank.p_value == approx(stats.logrank(*samples).pvalue)

    def best(failures, suspensions):
        law = stats.weibull_min(*stats.weibull_min.fit(stats.CensoredData(failures, right=suspensions), floc=0))
        return law.logpdf(failures).sum() + law.logsf(suspensions).sum()

    ratio = 2 * (best(*groups[0]) + best(*groups[1]) - best(*map(np.concatenate, zip(*groups, strict=True))))
    assert (found.likelihood_ratio.statistic, found.likelihood_ratio.degrees_of_freedom) == approx((ratio, 2), abs=1e-4)
    with refused(r"groups\[2\].data.lower, row 1"):
        client.compare_groups([LifeData([1]), LifeData([-1])])


def test_textbook_life_tables(client):
    inputs, expected = example(1)
    table = client.build_life_table(LifeData.from_grouped(inputs["edges_h"], inputs["failures"], 32))
    for ours, theirs in (("reliability", "R"), ("density", "density"), ("hazard", "hazard")):
        assert column(table.rows, ours) == approx(expected[theirs])
    assert table.mean_hazard == approx(expected["mean_hazard"])
    table = client.build_life_table(LifeData.from_grouped([0, 1000, 2000], [50, 500], 450), hazard_divisor="start")
    assert (*column(table.rows, "reliability"), table.rows[1].hazard) == approx(
        (*example(24)[1]["R"], example(25)[1]["hazard"])
    )
    _, expected = example(52)
    for divisor, name in (("end", "hazard"), ("start", "hazard_start_convention"), ("middle", "hazard_mid_convention")):
        row = client.build_life_table(LifeData.from_grouped([0, 100, 110], [25, 7], 168), hazard_divisor=divisor).rows[
            1
        ]
        assert (row.hazard, row.density) == approx((expected[name], expected["density"]))
    inputs, expected = example(53)
    table = client.build_life_table(
        LifeData.from_grouped(range(0, 1100, 100), inputs["failures"]), hazard_divisor="end"
    )
    assert column(table.rows, "hazard") == approx(expected["hazard"])
    inputs, expected = example(55)
    lives = client.build_life_table(
        LifeData.from_grouped(range(0, 1100, 100), inputs["failures"]), reliabilities=inputs["gamma"]
    ).lives
    assert (column(lives, "time"), column(lives, "conservative_time")) == (
        approx(expected["interpolated"]),
        expected["conservative_row"],
    )
    _, expected = example(62)
    table = client.build_life_table(LifeData(expected["gaps"]), edges=range(30, 1151, 140))
    assert (column(table.rows, "failures"), column(table.rows, "density")) == (
        expected["counts"],
        approx(expected["density"]),
    )


def test_a_suspension_inside_an_interval_is_at_risk_for_half_of_it(client):
    (row,) = client.build_life_table(LifeData([4], [5, 10, 10, 10]), width=10).rows
    assert row.reliability == approx(1 - 1 / 4.5)
    with refused("can't be placed"):
        client.build_life_table(LifeData.from_intervals([5], [15]), width=10)


def test_adjusted_ranks_by_johnsons_recursion(client):
    failures, suspensions = censored(5, 30)
    rank, expected = 0, []
    for position, (_, suspended) in enumerate(
        sorted([(t, False) for t in failures] + [(t, True) for t in suspensions])
    ):
        if not suspended:
            rank += (31 - rank) / (31 - position)
            expected.append(rank)
    expected = np.array(expected)
    points = client.get_plot_points(LifeData(failures, suspensions)).points
    assert column(points, "rank") == approx(expected)
    assert column(points, "y") == approx(np.log(-np.log1p(-(expected - 0.3) / 30.4)))
    exact = client.get_plot_points(LifeData(failures, suspensions), plotting_position="median").points
    assert column(exact, "probability") == approx(stats.beta.median(expected, 31 - expected))


def test_rank_regression_both_ways(client):
    data = life_data(dataset("genfan")[0])
    points = client.get_plot_points(data).points
    on_x, on_y = (
        stats.linregress(column(points, "y"), column(points, "x")),
        stats.linregress(column(points, "x"), column(points, "y")),
    )
    found = client.estimate_parameters(data, estimator="rank_regression_x")
    assert found.model.parameters == approx({"shape": 1 / on_x.slope, "scale": np.exp(on_x.intercept)})
    assert found.correlation == approx(on_x.rvalue)
    assert client.estimate_parameters(data, estimator="rank_regression_y").model.parameters["shape"] == approx(
        on_y.slope
    )


@pytest.mark.parametrize("family", [name for name in FAMILIES if name not in ("exponential", "rayleigh")])
def test_the_method_of_moments_matches_the_moments(client, family):
    gaps = example(62)[1]["gaps"]
    law = frozen(client.estimate_parameters(LifeData(gaps), family, estimator="moments").model)
    assert (law.mean(), law.std()) == approx((np.mean(gaps), np.std(gaps)))


def test_example_63(client):
    histogram, expected = example(62)[1], example(63)[1]
    grouped = LifeData.from_grouped(range(30, 1151, 140), histogram["counts"])
    for model, prefix in (
        (client.estimate_parameters(grouped, estimator="moments").model, "moment"),
        (client.fit(LifeData(histogram["gaps"])).model, "mle"),
        (client.fit(LifeData(histogram["gaps"], histogram["censored_tails"])).model, "mle_censored"),
    ):
        assert model.parameters == approx({name: expected[f"{prefix}_{name}"] for name in ("shape", "scale")})


@pytest.mark.parametrize("by_time", [False, True])
def test_the_corrected_shape_is_unbiased(local, by_time):
    samples = []
    for lives in np.sort(np.random.default_rng(8).weibull(2, (4000, 20)), axis=1):
        stop = 0.7 if by_time else lives[5]
        if (lives <= stop).sum() >= 3:
            samples.append(LifeData(lives[lives <= stop], np.full((lives > stop).sum(), stop)))
    fits = local.fit_many(samples, interval_method="wald")
    # The factor depends on next to nothing but the number of failures, so one sample serves for each number.
    examples = {fit.sample.failures: sample for fit, sample in zip(fits, samples, strict=True)}
    factors = {r: local.estimate_parameters(one, estimator="bias_corrected").correction for r, one in examples.items()}
    assert np.mean([fit.parameters["shape"].value for fit in fits]) > 2.2
    assert np.mean([fit.parameters["shape"].value * factors[fit.sample.failures] for fit in fits]) == approx(
        2, rel=0.04
    )
