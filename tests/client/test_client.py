import math
import pickle
import re
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import grpc
import numpy as np
import pandas as pd
import pytest

import lifetest
from lifetest import AsyncClient, Client, LifeData, LifetestError
from lifetest.v1 import tables_pb2, tables_pb2_grpc
from tests.support.refusals import refused

COLUMNS = {
    "list": list,
    "generator": iter,
    "array": lambda values: np.array(values, dtype=float),
    "strided, big-endian": lambda values: np.repeat(np.array(values, dtype=float), 2).astype(">f4")[::2],
    "pandas": lambda values: pd.Series(values, index=range(len(values), 0, -1), dtype=float),
    "nullable pandas": lambda values: pd.Series(values, dtype="Int64"),
}


@pytest.mark.parametrize("column", COLUMNS.values(), ids=COLUMNS)
@pytest.mark.parametrize("repeats", [1, 100])
def test_any_kind_of_column(column, repeats):
    rows = LifeData.from_intervals(column([None, 2, 3] * repeats), column([1, 2, None] * repeats)).to_message()
    assert (rows.lower, rows.upper) == ([-math.inf, 2, 3] * repeats, [1, 2, math.inf] * repeats)
    rows = LifeData(column([1, 2] * repeats), column([3])).to_message()
    assert (rows.lower, rows.upper) == ([1, 2] * repeats + [3], [1, 2] * repeats + [math.inf])


@pytest.mark.parametrize(
    ("failures", "message"),
    [
        ([1, "2 h"], "row 2 is '2 h'"),
        (np.ones((3, 2)), "one column"),
        (pd.DataFrame({"time": [1, 2]}), "one column"),
        (np.array([5], dtype="timedelta64[h]"), "plain numbers"),
        (pd.Series(pd.to_timedelta([5], "h")), "plain numbers"),
        (pd.Series(pd.to_datetime(["2024-01-05"])), "plain numbers"),
    ],
)
def test_a_column_that_is_not_of_numbers(failures, message):
    with refused(message):
        LifeData(failures)


def test_a_masked_value_is_missing():
    upper = np.ma.masked_array(np.arange(1.0, 101), mask=np.arange(100) == 99)
    assert LifeData.from_intervals(upper.data, upper).to_message().upper[-2:] == [99, math.inf]


def test_a_mistyped_argument_is_named(client):
    with refused("confidense: unknown"):
        client.fit(LifeData([1, 2]), confidense=0.9)
    with refused("choose from .*weibull"):
        client.fit(LifeData([1, 2]), "weibul")


def test_a_whole_result_in_the_place_of_its_part(client):
    with refused(r"pass its \.data"):
        client.fit(client.read_life_data(dataset="genfan"))
    with refused(r"pass its \.id"):
        client.get_run(client.start_run(units=1))


def test_a_result_prints_keeps_text_as_text_and_survives_pickling(client):
    fit = client.fit(LifeData([100, 200], [600], time_unit="<b>h"), "exponential")
    assert "exponential: mean 450" in repr(fit)
    assert "&lt;b&gt;h" in fit._repr_html_() and "<b>h" not in fit._repr_html_()
    assert pickle.loads(pickle.dumps(fit)) == fit
    assert fit.bounds.replicates is None


def test_an_error_survives_pickling(client):
    with refused("negative") as caught:
        client.fit(LifeData([1, -2]))
    assert vars(pickle.loads(pickle.dumps(caught.value))) == vars(caught.value)


def test_both_clients_have_the_same_methods():
    assert {name for name in dir(Client) if name[0] != "_"} - {"over"} <= set(dir(AsyncClient))


@contextmanager
def answering(answer):
    """A real gRPC server on loopback whose ListDatasets runs `answer`."""

    class Tables(tables_pb2_grpc.TableServiceServicer):
        def ListDatasets(self, request, context):  # noqa: N802
            answer(context)
            return tables_pb2.ListDatasetsResponse()

    server = grpc.server(ThreadPoolExecutor(2))
    tables_pb2_grpc.add_TableServiceServicer_to_server(Tables(), server)
    port = server.add_insecure_port("127.0.0.1:0")
    server.start()
    try:
        yield f"127.0.0.1:{port}"
    finally:
        server.stop(0)


def test_only_unavailable_is_retried():
    codes = [grpc.StatusCode.UNAVAILABLE] * 3 + [grpc.StatusCode.RESOURCE_EXHAUSTED, grpc.StatusCode.UNKNOWN]
    with answering(lambda context: context.abort(codes.pop(0), "no")) as target, Client(target) as client:
        with pytest.raises(LifetestError) as caught:
            client.list_datasets()
        assert (caught.value.reason, codes) == ("RESOURCE_EXHAUSTED", [grpc.StatusCode.UNKNOWN])


def test_every_call_has_a_deadline():
    remaining, ended = [], threading.Event()
    with answering(lambda context: remaining.append(context.time_remaining())) as target, Client(target) as client:
        client.list_datasets()
    assert 0 < remaining[0] <= 121
    with answering(lambda context: ended.wait(30)) as target, Client(target, timeout=0.2) as client:
        with refused("", "DEADLINE_EXCEEDED"):
            client.list_datasets()
        ended.set()


def test_a_token_is_sent_without_the_white_space_around_it():
    sent = []
    with answering(lambda context: sent.append(dict(context.invocation_metadata()).get("authorization"))) as target:
        for token in (" abc\r\n", "\ufeffabc\u00a0", "\n"):
            with Client(target, token=token) as client:
                client.list_datasets()
        assert sent == ["Bearer abc", "Bearer abc", None]
    for token in ("a\nb", "Bearer abc", "abç"):
        with refused("token: holds a space"):
            Client(target, token=token)


def test_the_client_uses_nothing_that_protobuf_5_lacks():
    """The quick half of the slow test that installs it there."""
    sources = [path for path in Path(lifetest.__file__).parent.rglob("*.py") if path.name != "messages.py"]
    found = [path.name for path in sources if re.search(r"\.is_repeated|runtime_version|GENERATED_V", path.read_text())]
    assert not found, "use lifetest.messages.is_repeated, and generate with `make generate`"
