import json

from click.testing import CliRunner

from lifetest.calls.tables import ReadOptions
from lifetest.v1 import tables_pb2
from lifetest_server.cli import files
from tests.support.reference import DATASETS


def test_a_file_a_bundled_set_and_standard_input_agree(lifetest):
    path, flags = DATASETS / "genfan.csv", ["--interval-method", "wald", "--json", "--time-unit", "h"]
    expected = lifetest("fit", path, *flags)
    assert lifetest("fit", "genfan", *flags) == expected
    assert lifetest("fit", "-", *flags, stdin=path.read_bytes()) == expected


def test_flags_reach_the_reader(lifetest):
    flags = ["--header-row", 0, "--time-column", 1, "--status-column", 2, "--failure-values", "x,y"]
    fit = lifetest("fit", "-", *flags, "--interval-method", "wald", "--json", stdin="5,x\n6,y\n7,z\n")
    assert json.loads(fit)["sample"]["failures"] == 2


def test_a_missing_file(lifetest):
    assert "neither a file nor a bundled data set" in lifetest("fit", "absent.csv", exit_code=2)


def test_read_and_datasets():
    run = CliRunner().invoke
    assert "70 units: 12 failures, 58 suspensions" in run(files.read, ["genfan"]).stdout
    assert "10 units" in run(files.read, ["repair_histories", "--kind", "histories"]).stdout
    assert "Proschan" in run(files.datasets).stdout


def test_the_client_declares_every_option():
    assert list(ReadOptions.__annotations__) == [field.name for field in tables_pb2.ReadOptions.DESCRIPTOR.fields]
