from lifetest import LifeData

LIVES = LifeData([17.9, 28.9, 33, 41.5, 42.1, 45.6, 48.4, 51.8, 55.6, 67.8])


def test_exactness_is_said_once_where_rows_agree_and_for_each_where_not(client):
    agreeing = repr(client.fit(LIVES, interval_method="wald"))
    assert agreeing.count("approximate") == 1 and "These bounds are approximate." in agreeing
    fit = client.fit(LIVES)
    assert (fit.bounds.exactness, fit.mean.exactness) == ("exact", "approximate")
    labelled = [line.split() for line in repr(fit).splitlines() if line.endswith(("exact", "approximate"))]
    assert {row[0]: row[-1] for row in labelled} == {"scale": "exact", "shape": "exact", "mean": "approximate"}


def test_a_shape_that_is_held_is_no_exception_to_its_table(client):
    fit = client.fit(LIVES, known_shape=3, interval_method="wald")
    assert "These bounds are approximate." in repr(fit) and "These bounds are approximate." in fit._repr_html_()


def test_a_part_states_only_its_own_assumptions(client):
    modes = client.fit_modes(LIVES, "ababababab", known_shape=3)
    text = " ".join(repr(modes).split())
    assert all(claim in text for result in (modes, *(m.fit for m in modes.modes)) for claim in result.assumptions)
    assert text.count("Lives follow the Weibull") == text.count("fail independently") == 1
    assert text.index("fail independently") > text.rindex("b: fit")


def test_the_textbook_p_value_is_kept_for_the_json(client):
    comparison = client.compare_groups({"a": LIVES, "b": LifeData([60, 75, 81, 99])})
    assert "textbook" not in repr(comparison) and "textbook_p_value" in comparison.to_dict()["likelihood_ratio"]
