import json
from pathlib import Path

import pytest

NEED = ["--acceptable-mtbf", 3000, "--rejectable-mtbf", 1000, "--producer-risk", 0.1, "--consumer-risk", 0.1]
LIVES = b"hours,status,lot\n12,F,a\n30,F,a\n45,S,a\n70,F,b\n90,F,b\n99,S,b\n"
WALD = ["--interval-method", "wald"]


@pytest.fixture(autouse=True)
def _own_folder_and_database(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("LIFETEST_DATABASE", str(tmp_path / "runs.db"))


@pytest.fixture
def shown(lifetest):
    return lambda *arguments: json.loads(lifetest("study", "show", *arguments, "--json"))["study"]


def test_a_calculation_is_saved_with_its_file_and_reported(lifetest, shown):
    printed = lifetest("fit", "-", *WALD, "--json", "--save", "Pumps", "--study-id", "p", stdin=LIVES)
    assert shown("p")["response"].items() >= json.loads(printed).items()
    text = lifetest("study", "show", "p", "--input-file", "back.csv", "--report", "r.html")
    assert text.startswith("Pumps (study p, revision 1 of 1)") and "B10" in text
    assert Path("back.csv").read_bytes() == LIVES
    assert "study p, revision 1" in Path("r.html").read_text(encoding="utf-8")
    assert "exists" in lifetest("study", "show", "p", "--input-file", "r.html", exit_code=1)
    assert "log likelihood" in lifetest("study", "show", "p", "--all")


def test_following_a_refusal_adds_a_revision(lifetest):
    save = ["estimate", "proportion", "--trials", 9, "--study-id", "t"]
    lifetest(*save, "--failures", 1, "--save", "Trials")
    assert "give --base-revision 1" in lifetest(*save, "--failures", 2, "--save", "Опыты", exit_code=1)
    lifetest(*save, "--failures", 2, "--save", "Опыты", "--base-revision", 1)
    assert "Опыты" in lifetest("study", "list", "--name-contains", "ОПЫТ")
    assert lifetest("study", "show", "t", "--revision", 1).startswith("Trials (study t, revision 1 of 2)")
    assert "only with --save" in lifetest(*save, "--failures", 2, exit_code=2)


def test_groups_are_one_study(lifetest, shown):
    Path("lots.csv").write_bytes(LIVES)
    lifetest("fit", "lots.csv", "--group", "lot", *WALD, "--save", "Lots", "--study-id", "g")
    assert len(json.loads(lifetest("study", "list", "--json"))["studies"]) == 1
    study = shown("g")
    assert (study["subject"]["comparison"]["names"], study["file_name"]) == (["a", "b"], "lots.csv")


def test_a_saved_plan_starts_runs(lifetest):
    Path("plan.json").write_text(lifetest("plan", "fixed", *NEED, "--units", 4, "--json"))
    lifetest("study", "save", "Contract", "plan.json", "--study-id", "c")
    lifetest("plan", "fixed", *NEED, "--units", 8, "--save", "Contract", "--study-id", "c", "--base-revision", 1)
    for options, revision, units in (([], "2", 8), (["--revision", 1], "1", 4)):
        run = json.loads(lifetest("run", "start", "--study", "c", *options, "--labels", "lot=7", "--json"))["run"]
        assert (run["plan"]["units"], run["labels"]) == (units, {"lot": "7", "study": "c", "study_revision": revision})
    assert "not both" in lifetest("run", "start", "--study", "c", "--plan", "plan.json", exit_code=2)


def test_files_are_saved_as_they_are(lifetest, shown):
    Path("pair.yaml").write_text("system: {parallel: [{name: a, reliability: 0.9, count: 2}]}")
    assert "99%" in lifetest("study", "save", "Pair", "pair.yaml", "--study-id", "a")
    lifetest("system", "pair.yaml", "--save", "Pair", "--study-id", "b")
    Path("copy.json").write_text(lifetest("study", "show", "a", "--json"), encoding="utf-16")
    lifetest("study", "save", "Pair", "copy.json", "--study-id", "c")
    parts = [[shown(name)[part] for part in ("subject", "response", "file_name", "file_content")] for name in "abc"]
    assert parts[0] == parts[1] == parts[2]
    Path("asked.json").write_text('{"estimate_proportion": {"trials": 5, "failures": 1, "sides": "lower"}}')
    assert "80%" in lifetest("study", "save", "Asked", "asked.json")
    Path("lives.csv").write_bytes(LIVES)
    assert "fit FILE --save NAME" in lifetest("study", "save", "Lives", "lives.csv", exit_code=2)


def test_json_files_are_read_as_strictly_as_requests(lifetest):
    Path("plan.json").write_text('{"total_time": true, "reject_failures": 1}')
    assert "total_time: must be a number" in lifetest("run", "start", "--plan", "plan.json", exit_code=1)
    lifetest("run", "start", "--units", 2, "--run-id", "r")
    record = ("run", "record", "r", "--batch", "-")
    assert "must be a number" in lifetest(*record, stdin='{"kind": "clock", "time": true}', exit_code=1)
    assert "twice" in lifetest(*record, stdin='{"time": 1, "time": 2}', exit_code=2)
    lifetest(*record, stdin='{"kind": "failure", "unit": 2, "time": 5}')
