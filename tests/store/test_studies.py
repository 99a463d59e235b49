"""Saved studies on SQLite and on a real PostgreSQL."""

from concurrent.futures import ThreadPoolExecutor
from hashlib import sha256

import pytest

import lifetest_server
from lifetest import Client, LifeData, LifetestError
from lifetest.v1 import reports_pb2
from lifetest.version import __version__
from lifetest_server.basics.errors import NotApplicableError
from lifetest_server.systems.limits import DEPTH
from tests.planning.test_fixed import NEED
from tests.store.test_store import execute
from tests.support.fuzz import working_requests
from tests.support.refusals import refused

LIVES = LifeData([12, 30, 45, 52, 70, 88, 130, 160])
FIT = Client.fit.request(LIVES, interval_method="wald")


def trials(failures):
    return Client.estimate_proportion.request(trials=50, failures=failures)


@pytest.fixture
def stored(database):
    with lifetest_server.local(database) as client:
        yield client


def test_a_study_comes_back_whole_in_another_process(stored, database):
    file, form = bytes(range(256)), "\0'; DROP TABLE studies; 💥" * 1000
    saved = stored.save_study(FIT, " Насос <b> ", file=file, file_name="ü.xlsx", form=form)
    with lifetest_server.local(database) as other:
        study = other.get_study(saved.id)
    assert study == saved
    assert (study.name, study.kind, study.revision, study.version) == ("Насос <b>", "fit", 1, __version__)
    assert (study.file_name, study.file_content, study.form) == ("ü.xlsx", file, form)
    assert study.file_sha256 == sha256(file).hexdigest()
    assert study.subject.fit.to_message() == FIT
    assert study.response == stored.fit(LIVES, interval_method="wald")
    assert study.document == stored.get_document(FIT)


def test_a_save_adds_a_revision_and_a_repeat_does_not(stored):
    for _ in range(2):
        for base in range(3):
            assert stored.save_study(trials(base), f"v{base}", study_id="a", base_revision=base).revision == base + 1
    assert [(it.revision, it.name) for it in stored.get_study("a").revisions] == [(3, "v2"), (2, "v1"), (1, "v0")]
    old = stored.get_study("a", revision=2)
    assert (old.subject.estimate_proportion.failures, old.latest_revision) == (1, 3)
    with refused("local saved revision 3 .* give `base_revision` 3", "STUDY_CHANGED"):
        stored.save_study(trials(9), "late", study_id="a", base_revision=1)
    with refused("already the id of a study", "ID_CONFLICT"):
        stored.save_study(trials(9), "new", study_id="a")
    with refused("its latest is 3", "NOT_FOUND"):
        stored.save_study(trials(9), "early", study_id="a", base_revision=4)
    with refused("its latest is 3", "NOT_FOUND"):
        stored.get_study("a", revision=4)
    assert stored.save_study(trials(9), "late", study_id="a", base_revision=3).revision == 4


def test_of_those_who_save_from_one_revision_one_wins(stored, database):
    with lifetest_server.local(database) as second, ThreadPoolExecutor(8) as pool:

        def save(number, base):
            try:
                return (stored, second)[number % 2].save_study(
                    trials(number), str(number), study_id="a", base_revision=base, file=b"shared %d" % base
                )
            except LifetestError as error:
                return error.reason

        for base in range(4):
            outcomes = list(pool.map(save, range(8), [base] * 8))
            assert outcomes.count("STUDY_CHANGED" if base else "ID_CONFLICT") == 7
            assert stored.get_study("a") in outcomes


def test_search_ignores_case_in_any_alphabet(stored):
    names = ["Насос ЁЖ", "STRAẞE", "ΟΔΟΣ", "İZMİR ışık", "Cafe\N{COMBINING ACUTE ACCENT}", "100%_", "100 ab"]
    for name in names:
        stored.save_study(trials(1), name)
    for name, text in zip(names, ["нАСОС ёж", "strasse", "οδος", "izmir IŞIK", "CAFÉ", "0%_", "0 A"], strict=True):
        assert [found.name for found in stored.list_studies(name_contains=text).studies] == [name]


def test_the_list_has_each_study_once_as_it_is_now(stored):
    for name in "abcde":
        stored.save_study(trials(1), name, study_id=name)
    stored.save_study(Client.plan_fixed.request(**NEED, units=12), "plan", study_id="b", base_revision=1)
    first = stored.list_studies(page_size=3)
    second = stored.list_studies(page_size=3, page_token=first.next_page_token)
    assert "".join(it.id for it in first.studies + second.studies) == "bedca" and not second.next_page_token
    assert not stored.list_studies(name_contains="b").studies
    assert len(stored.list_studies(kinds="estimate_proportion").studies) == 4
    assert stored.list_studies(starts_runs=True).studies == stored.list_studies(kinds=["plan_fixed", "fit"]).studies
    with refused("choose from plan_fixed"):
        stored.list_studies(kinds=["plan"])


def test_a_damaged_revision_is_not_passed_off(stored, database):
    stored.save_study(trials(1), "a", study_id="a", file=b"12345")
    execute(database, "UPDATE contents SET content = substr(content, 2) WHERE length(content) = 5")
    with refused("changed outside Lifetest", "STUDY_ALTERED"):
        stored.get_study("a")


def test_a_study_of_a_run_keeps_the_rows_as_they_were(client):
    run = client.start_run(units=5)
    for unit, time in enumerate([10, 25, 40], start=1):
        client.record(run.id, kind="failure", unit=unit, time=time)
    fits = [
        {"fit": Client.fit.request({"run_id": run.id}, family, interval_method="wald")}
        for family in ("weibull", "lognormal")
    ]
    request = Client.save_study.request(reports_pb2.Comparison(subjects=fits), "Two families")
    saved = client.call(request)
    client.record(run.id, kind="failure", unit=4, time=90)
    assert client.call(request) == saved
    study = client.get_study(saved.study.id)
    assert study.run_ids == [run.id] and study.response is None
    assert [fit.sample.failures for fit in study.compared] == [3, 3]
    assert client.get_document(study) == study.document
    assert study.to_dict()["compared"][1]["model"]["distribution"] == "DISTRIBUTION_LOGNORMAL"


def test_what_has_no_answer_is_not_saved(client):
    for subject, name, message in [
        (trials(51), "a", "failures"),
        (trials(1), " ", "name"),
        (trials(1), "a" * 201, "study_name_length"),
        (reports_pb2.Subject(), "a", "subject"),
        (client.start_run(units=1), "a", "a run is kept already"),
    ]:
        with pytest.raises(LifetestError, match=message):
            client.save_study(subject, name, study_id="unsaved")
    with refused("there is no study", "NOT_FOUND"):
        client.get_study("unsaved")


def test_every_kind_of_calculation_is_saved(client):
    subjects = [request.subject for request in working_requests(client)["GetDocument"]]
    for subject in (subject for subject in subjects if not subject.HasField("get_run")):
        study = client.save_study(subject, "Any")
        assert study.kind == subject.WhichOneof("request") and study.subject.to_message() == subject
        assert study.document.charts or study.document.tables or study.document.sections[0].blocks[0].callout
        if study.kind != "comparison":
            assert study.response.to_message() == client.call(getattr(subject, study.kind))


def test_the_deepest_diagram_is_saved(client):
    text = "system: " + "{series: [" * (DEPTH.most - 1) + "{name: a, reliability: 0.9}" + "]}" * (DEPTH.most - 1)
    study = client.save_study(client.read_model(text=text), "Deep")
    assert study.response.reliability == pytest.approx(0.9) and study.to_dict()


def test_an_answer_is_kept_even_if_it_has_no_summary(local, monkeypatch):
    def refuse(*_):
        raise NotApplicableError("it needs a B-life")

    monkeypatch.setattr("lifetest_server.presentation.products.document", refuse)
    study = local.save_study(trials(5), "Trials")
    assert "no summary: it needs a B-life" in repr(study)
    assert study.response == local.estimate_proportion(trials=50, failures=5)
