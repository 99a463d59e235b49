"""Estimates without a model, and comparisons of groups that are alike."""

from scipy import integrate

from tests.calibration.checks import Bounds, PValue, Simulator


def survival(truth, design, method="kaplan_meier"):
    law, horizon = truth.law, truth.law.ppf(0.4)

    def ask(client, draw):
        asked = {"horizon": horizon, "times": [law.ppf(0.2)], "quantiles": [0.3]}
        return client.estimate_survival(design.sample(law, draw), method, **asked)

    def then(step, _):
        return law.sf(step.time)

    def fifth(steps):
        """Not the last: that one is picked by what follows it, which no pointwise bound allows for."""
        return steps[4] if len(steps) > 4 else None

    steps = "EstimateSurvivalResponse.steps.lower"
    checks = [
        Bounds(steps, "first failure", then, (0,)),
        Bounds(steps, "fifth failure", then, (fifth,)),
        Bounds("EstimateSurvivalResponse.reliability", "reliability", 0.8, (0,)),
        Bounds("EstimateSurvivalResponse.quantiles", "B30", law.ppf(0.3), (0,)),
        Bounds("EstimateSurvivalResponse.restricted_mean", "restricted mean", integrate.quad(law.sf, 0, horizon)[0]),
    ]
    return Simulator(f"{method.replace('_', ' ')}, {truth}, {design}", ask, checks)


def turnbull(truth, design):
    def ask(client, draw):
        asked = {"times": [truth.law.ppf(0.2)], "quantiles": [0.3]}
        return client.estimate_survival(design.sample(truth.law, draw), "turnbull", **asked)

    checks = [
        Bounds("EstimateSurvivalResponse.reliability", "reliability", 0.8, (0,)),
        Bounds("EstimateSurvivalResponse.quantiles", "B30", truth.law.ppf(0.3), (0,)),
    ]
    return Simulator(f"turnbull, {truth}, {design}", ask, checks)


def life_table(truth, design):
    edges = truth.law.ppf([0, 0.1, 0.25, 0.4])

    def ask(client, draw):
        return client.build_life_table(design.sample(truth.law, draw), edges=edges)

    rows = "BuildLifeTableResponse.rows.lower"
    checks = [Bounds(rows, "first row", 0.9, (0,)), Bounds(rows, "third row", 0.6, (2,))]
    return Simulator(f"life table, {truth}, {design}", ask, checks)


def ratios(first, second, design, other_design=None):
    """Two groups that differ in shape as well as in scale."""

    def ask(client, draw):
        samples = [design.sample(first.law, draw), (other_design or design).sample(second.law, draw)]
        return client.compare_groups(samples, first.family, quantiles=[0.1, 0.5])

    root = "CompareGroupsResponse"
    checks = [
        Bounds(f"{root}.ratios.ratio", f"ratio of B{100 * p:.0f}", second.law.ppf(p) / first.law.ppf(p), (place,))
        for place, p in enumerate((0.1, 0.5))
    ]
    checks.append(Bounds(f"{root}.groups.quantiles", "B10", first.law.ppf(0.1), (0, 0)))
    checks += [Bounds(f"{root}.groups.parameters", name, it, (0, name)) for name, it in first.parameters.items()]
    return Simulator(f"{first} against another shape, {design}", ask, checks)


def groups(truth, design, count):
    def ask(client, draw):
        return client.compare_groups([design.sample(truth.law, draw) for _ in range(count)], truth.family)

    def least(pairs):
        return min(pairs, key=lambda pair: pair.adjusted_p_value)

    checks = [
        PValue("CompareGroupsResponse.log_rank.p_value", "log-rank"),
        PValue("CompareGroupsResponse.likelihood_ratio.p_value", "likelihood ratio"),
    ]
    if count > 2:
        checks += [
            PValue("CompareGroupsResponse.pairs.p_value", "one pair", (0,)),
            PValue("CompareGroupsResponse.pairs.adjusted_p_value", "any pair, adjusted", (least,), bounded=True),
        ]
    return Simulator(f"{truth}, {count} groups, {design}", ask, checks)
