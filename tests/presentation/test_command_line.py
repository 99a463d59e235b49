import hashlib
import subprocess
import sys

import docx
import openpyxl

from tests.presentation.reading import NEED, Report

PLAN = ["plan", "fixed", *(f"--{name.replace('_', '-')}={value}" for name, value in NEED.items()), "--units=10"]
ESTIMATION = "--distribution weibull --parameters shape=2,scale=100 --relative-error 0.3 --duration 90"


def test_a_plan_and_its_run(lifetest, tmp_path):
    report, plot, table, plan = (tmp_path / name for name in ("r.html", "p.PNG", "t.csv", "plan.json"))
    outputs = ["--report", report, "--title", "Насос", "--plot", plot, "--csv", table, "--table", "boundaries"]
    plan.write_text(lifetest(*PLAN, "--json", *outputs))
    assert "Насос" in report.read_text(encoding="utf-8")
    assert plot.read_bytes().startswith(b"\x89PNG")
    assert table.read_bytes().startswith(b"failures,reject_time,accept_time\r\n0,,20128.01")
    lifetest("run", "start", "--plan", plan, "--run-id", "reported")
    lifetest("run", "show", "reported", "--report", report)
    assert Report(report.read_text(encoding="utf-8")).row("Id") == ["reported"]


def test_a_fit_names_its_file_and_never_overwrites_it(lifetest, tmp_path):
    data, report = tmp_path / "lives.csv", tmp_path / "r.html"
    data.write_bytes(b"time\n10\n25\n70\n")
    assert "would overwrite" in lifetest("fit", data, "--csv", data, exit_code=2)
    lifetest("fit", data, "--report", report)
    digest = hashlib.sha256(b"time\n10\n25\n70\n").hexdigest()
    assert Report(report.read_text(encoding="utf-8")).row("Source") == [f"lives.csv, SHA-256 {digest}"]


def test_the_extension_chooses_the_format(lifetest, tmp_path):
    for name in ("r.DOCX", "r.xlsx", "r.htm", "r"):
        lifetest("plan", "estimation", *ESTIMATION.split(), "--report", tmp_path / name, "--title", "P-7")
    assert docx.Document(tmp_path / "r.DOCX").core_properties.title == "P-7"
    assert openpyxl.load_workbook(tmp_path / "r.xlsx").properties.title == "P-7"
    assert all(b"<!doctype html>" in (tmp_path / name).read_bytes() for name in ("r.htm", "r"))


def test_mistakes(lifetest, tmp_path):
    assert "must end in .svg, .png, .pdf" in lifetest(*PLAN, "--plot", tmp_path / "p.jpg", exit_code=2)
    for name, advice in (("r.pdf", "print one"), ("r.doc", "name in .docx"), ("r.XLS", "name in .xlsx")):
        assert advice in lifetest(*PLAN, "--report", tmp_path / name, exit_code=2)
    no_chart = lifetest("indices", "--mtbf", 9, "--mttr", 1, "--plot", tmp_path / "p.png", exit_code=1)
    assert "--plot: this subject has no chart" in no_chart
    assert "only with --plot" in lifetest(*PLAN, "--chart", "boundaries", exit_code=2)
    assert "No such file" in lifetest(*PLAN, "--csv", tmp_path / "absent" / "t.csv", exit_code=1)


def test_a_plain_command_loads_no_drawing_library():
    script = (
        f"import sys; from lifetest_server.cli.main import main; main({PLAN}, standalone_mode=False);"
        "print({'matplotlib', 'jinja2'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).endswith("set()\n")
