"""What a person in a notebook does: DataFrames in and out, pictures, and help."""

import asyncio
import base64
import inspect
import pickle
import pydoc
import re
import subprocess
import sys

import pandas as pd
import pytest

from lifetest import AsyncClient, Client, DoubtWarning, LifeData
from lifetest.calls.binding import Call
from lifetest.results.fitting import FitResponse
from lifetest.systems import component, parallel
from tests.planning.test_fixed import NEED
from tests.support.refusals import refused

WALD = {"interval_method": "wald"}
TIMES = [1.234, 100 / 3, 45.0, 52.0, 70.0, 88.0]
LIVES = LifeData(TIMES[:4], TIMES[4:], time_unit="hours")
FRAME = pd.DataFrame({"hours": TIMES, "failed": [True] * 4 + [False] * 2}, index=[9, 7, 5, 3, 2, 1])


@pytest.mark.parametrize(
    "frame",
    [
        FRAME,
        FRAME.convert_dtypes(),
        FRAME.set_index("hours"),
        FRAME.assign(note=["two\nlines", 'a "b", c', None, "", "=1", "я\u2028"]),
        FRAME.assign(failed=pd.Categorical(list("FFFFSS"))),
        FRAME.assign(hours=pd.to_timedelta(TIMES, "h")),
    ],
)
def test_a_frame_is_life_data(client, frame):
    assert client.fit(frame, **WALD).log_likelihood == pytest.approx(client.fit(LIVES, **WALD).log_likelihood, rel=1e-9)
    assert client.read_life_data(frame).data.file_rows == [2, 3, 4, 5, 6, 7]


def test_the_asyncio_client_takes_frames_too(client, server):
    async def fit():
        async with AsyncClient(server.target) as other:
            return await other.fit(FRAME, **WALD)

    assert asyncio.run(fit()) == client.fit(FRAME, **WALD)


def test_nothing_about_a_frame_is_guessed_in_silence(client):
    unclear = pd.DataFrame({"T": TIMES, "E": [1, 1, 1, 1, 0, 0]})
    with refused(r"`status_column`.*pass `read_life_data\(frame, \.\.\.\)\.data`"):
        client.fit(unclear)
    assert (
        client.fit(client.read_life_data(unclear, status_column="E", failure_values=[1]).data, **WALD).sample.failures
        == 4
    )
    with pytest.warns(DoubtWarning, match="read_life_data") as caught:
        fit = client.fit(
            pd.DataFrame({"hours": [*TIMES, sum(TIMES)], "serial": [*"abcdef", "Total"]}).assign(
                code=[2, 2, 7, 2, 7, 2, None]
            ),
            **WALD,
        )
    assert caught[0].filename == __file__ and "Doubt" in repr(client.get_document(fit))
    with refused("read it first"):
        Client.fit.request(FRAME)


def test_groups_in_frames(client):
    both = pd.concat([FRAME.assign(supplier="A"), FRAME.assign(supplier="B", hours=FRAME.hours * 3)])
    ways = [
        both.groupby("supplier"),
        {"A": FRAME, "B": both[both.supplier == "B"]},
        client.read_life_data(both, group_column="supplier").groups,
    ]
    for groups in ways:
        first, second = client.compare_groups(groups).groups
        assert (first.name, second.name) == ("A", "B")
        assert second.model.parameters["scale"] == pytest.approx(3 * first.model.parameters["scale"])
    with refused("groupby"):
        client.compare_groups(both)


def test_columns_follow_rows_that_the_reader_splits(client):
    frame = pd.DataFrame({"hours": [90, 150, 20, 45], "failures": [2, 1, 3, 1], "suspensions": [0, 4, 0, 2]})
    frame["Temp"] = [80, 80, 120, 120]
    data = LifeData.from_intervals([90, 150, 150, 20, 45, 45], [90, 150, None, 20, 45, None], [2, 1, 4, 3, 1, 2])
    expected = client.fit_accelerated(data, stresses={"arrhenius": [80] * 3 + [120] * 3}, **WALD).log_likelihood
    for column in ("Temp", frame.Temp, [80, 80, 120, 120]):
        fit = client.fit_accelerated(frame, stresses={"arrhenius": column}, **WALD)
        assert fit.log_likelihood == pytest.approx(expected)
    with refused("index is not the DataFrame's"):
        client.fit_accelerated(frame, stresses={"arrhenius": frame.Temp[::-1]})
    modes = client.fit_modes(FRAME.assign(why=["a", "b", "a", "b", None, None]), "why", **WALD)
    assert [(mode.mode, mode.failures) for mode in modes.modes] == [("a", 2), ("b", 2)]


def test_other_tables_in_frames(client):
    log = pd.DataFrame(
        {"unit": list("aaabb"), "hours": [5, 40, 90, 30, 70], "event": ["failure", "failure", "end", "failure", "end"]}
    )
    for histories in (log, client.read_histories(log).to_pandas()):
        assert client.analyze_repairs(histories).mtbf.value == pytest.approx((90 + 70) / 3)
    wear = pd.DataFrame({"unit": "a", "hours": [0, 10, 20], "value": [1.0, 2.0, 3.0]})
    assert client.fit_degradation(wear, limit=5).units[0].time == pytest.approx(40)
    assert client.predict_rate(pd.DataFrame({"part": ["fan"], "count": [2], "rate": [1e-6]})).mtbf == pytest.approx(5e5)
    stages = pd.DataFrame({"reliability": [0.8, 0.9], "cost": [2, 3]})
    assert client.optimize_redundancy(stages, target=0.99) == client.optimize_redundancy(
        stages.to_dict("records"), target=0.99
    )
    assert client.allocate_requirement(pd.Series({"a": 1, "b": 3}), mtbf=100).parts[1].rate == pytest.approx(0.0075)


def test_events_in_a_frame(client):
    events = pd.DataFrame({"kind": ["failure", "clock"], "unit": [2, None], "time": [40, 100.5]})
    for send in (client.record_events, client.import_events, lambda *given: list(client.stream_events(*given))):
        run = client.start_run(units=3)
        send(run.id, events)
        assert client.get_run(run.id).total_time == 40 + 2 * 100.5
    assert list(client.list_events(run.id).to_pandas().kind) == ["failure", "clock"]


def test_to_pandas(client):
    fit = client.fit(LIVES, quantiles=[0.1], **WALD)
    table = fit.to_pandas().set_index("quantity")
    assert list(table.index) == ["scale", "shape", "mean", "quantiles"]
    assert table.loc["quantiles", ["probability", "lower", "exactness"]].tolist() == [
        0.1,
        fit.quantiles[0].lower,
        "approximate",
    ]
    assert fit.to_pandas("values").loc[0, "sample.failures"] == 4
    assert client.estimate_survival(LIVES).to_pandas().reliability[0] == pytest.approx(5 / 6)
    assert client.fit(LIVES.to_pandas(), **WALD).log_likelihood == pytest.approx(fit.log_likelihood)
    assert client.export_table(fit, table="plot_points").to_pandas().shape[0] == 4
    nothing = client.list_studies(name_contains="no such name").to_pandas()
    assert nothing.empty and "headline" in nothing.columns
    with refused("choose from estimates, parameters"):
        fit.to_pandas("steps")


def test_a_result_stands_for_its_request(client):
    request = Client.fit.request(LIVES, "lognormal", confidence=0.8, **WALD)
    fit = client.fit(LIVES, "lognormal", confidence=0.8, **WALD)
    _, batched = client.fit_many(iter([LifeData([1, 2]), LIVES]), "lognormal", confidence=0.8, **WALD)
    for result in (fit, pickle.loads(pickle.dumps(fit)), batched):
        assert Client.create_report.request(result) == Client.create_report.request(request)
    study = client.save_study(fit, "Lognormal")
    assert study.response == fit and study.to_pandas().equals(fit.to_pandas())
    assert study.document.headline[:40] in repr(study) and "revision 1 of 1" in study._repr_html_()
    system = client.evaluate_system(parallel(component("a", reliability=0.9), component("b", reliability=0.8)))
    assert "98%" in client.get_document(system).headline
    assert "Ours" in repr(client.get_document({"Ours": fit, "Theirs": client.fit(LIVES, confidence=0.8, **WALD)}))
    with refused("the whole result"):
        client.draw_chart(fit.model)


def test_a_saved_plan_starts_runs(client):
    plan = client.plan_fixed(**NEED, units=12)
    study = client.save_study(plan, "Contract")
    assert study.kind == "plan_fixed"
    run = client.start_run(study, labels={"lot": "7"})
    assert run.plan == client.start_run(plan).plan
    assert run.labels == {"lot": "7", "study": study.id, "study_revision": "1"}
    with refused("not a plan that a run can follow"):
        client.start_run(client.save_study(client.estimate_proportion(trials=5, failures=1), "Trials"))


@pytest.mark.parametrize(("image_format", "opening"), [("svg", b"<"), ("png", b"\x89PNG")])
def test_a_chart_shows_as_a_picture(client, image_format, opening):
    chart = client.draw_chart(client.fit(LIVES, **WALD), format=image_format, title='"<b>')
    shown = re.fullmatch(r'<img src="data:(.*?);base64,(.*?)" [^<>]*><p>[^<>]*</p>', chart._repr_html_())
    assert (shown[1], base64.b64decode(shown[2])) == (chart.media_type, chart.content)
    assert chart.content.startswith(opening)


def test_help_gives_every_argument_and_the_real_result(client):
    text = pydoc.render_doc(client.fit, renderer=pydoc.plaintext)
    assert "confidence: Confidence level, in (0, 1). Default: 0.9." in text and '"lognormal"' in text
    assert "FitRequest" not in text and inspect.signature(client.fit).return_annotation is FitResponse
    for name in (name for name in dir(Client) if isinstance(getattr(Client, name), Call)):
        method = getattr(client, name)
        for argument in inspect.signature(method).parameters.values():
            assert argument.kind is not argument.VAR_KEYWORD, name
            explained = re.search(rf"^    {argument.name}: \S", method.__doc__.partition("\nReturns ")[0], re.MULTILINE)
            assert explained, f"{name}: say what {argument.name} means in @returns, since it is no field of the request"


def test_the_client_imports_neither_numpy_nor_pandas(server):
    program = (
        "import sys, lifetest; client = lifetest.Client(sys.argv[1]);"
        "fit = client.fit(lifetest.LifeData([1, 2]), 'exponential'); repr(client.get_document(fit));"
        "assert not {'numpy', 'pandas'} & set(sys.modules); assert len(fit.to_pandas())"
    )
    subprocess.run([sys.executable, "-c", program, server.target], check=True, timeout=120)
