from itertools import combinations, pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lifetest import Client
from lifetest.formatting import readable
from lifetest.systems import component, copies, k_of_n, parallel, series, standby
from lifetest_server.presentation.charts.network import network_shape
from lifetest_server.presentation.charts.shapes import item
from tests.presentation.reading import Report, in_percent, svg_texts
from tests.support.refusals import refused


def part(name):
    return component(name, mtbf=1000, mttr=10)


def test_a_report_has_the_results_the_diagram_and_the_curves(client):
    vote = k_of_n(2, copies(part("sensor"), 3), voter=part("<i>$v$"))
    system = series(standby(part("pump"), spares=2), vote, parallel(copies(part("fan"), 8)))
    result = client.evaluate_system(system, times=[100])
    report = Report(client.create_report(Client.evaluate_system.request(system, times=[100])))
    assert report.figure("Availability") == in_percent(result.availability)
    assert report.figure("MTTF") == readable(result.mttf, 4)
    assert report.row("100")[0] == in_percent(result.points[0].reliability)
    assert ["<i>$v$", "1,000", "10"] in report.rows
    diagram, reliability, availability = map(svg_texts, report.charts)
    assert {"sensor#3", "2 of 3", "<i>$v$", "2 like spares", "8 copies in parallel"} <= set(diagram)
    assert "MTTF" in reliability and "Steady state" in availability


def test_fixed_chances_have_no_curves(client):
    with refused("choose from block_diagram$", "NOT_APPLICABLE"):
        client.draw_chart(Client.evaluate_system.request(component("a", reliability=0.9)), chart="reliability")


def test_a_diagram_too_large_to_draw_leaves_the_rest_of_the_report(client):
    request = Client.evaluate_system.request(series(*(component(f"c{n}", rate=0.001) for n in range(200))))
    with refused("diagram_blocks", "LIMIT_EXCEEDED"):
        client.draw_chart(request)
    report = Report(client.create_report(request))
    assert "too large to draw" in report.text and report.figure("MTTF") == "5"


@settings(max_examples=60)
@given(st.lists(st.sampled_from(list(combinations("sabct", 2))), min_size=1, max_size=12))
def test_no_wire_of_a_network_runs_through_a_block(pairs):
    shape = network_shape("s", "t", [(start, end, item("x" * 3 * n)) for n, (start, end) in enumerate(pairs)])
    assert len(shape.boxes) == len(pairs)
    for box in shape.boxes:
        (left, bottom), slack = box.corner, 1e-9
        for (x1, y1), (x2, y2) in (step for wire in shape.wires for step in pairwise(wire)):
            across = min(x1, x2) < left + box.width - slack and max(x1, x2) > left + slack
            assert not (across and min(y1, y2) < bottom + box.height and max(y1, y2) > bottom)


@pytest.mark.parametrize("example", ["power_unit", "bridge", "cooling"])
def test_the_bundled_examples(lifetest, tmp_path, example):
    lifetest("system", example, "--report", tmp_path / "r.html", "--plot", tmp_path / "d.svg")
    assert (tmp_path / "d.svg").read_bytes() == Report((tmp_path / "r.html").read_text(encoding="utf-8")).charts[0]


def test_a_markov_model_has_a_report_too(lifetest, tmp_path):
    lifetest("system", "duplex", "--report", tmp_path / "r.html")
    # Two units of rate 0.01 and one crew of rate 0.1 are both down for 1 part in 61.
    assert Report((tmp_path / "r.html").read_text()).figure("Availability") == in_percent(60 / 61)
