import json
from http.client import HTTPConnection

import pytest
from pytest import approx

from lifetest import Client, LifeData
from lifetest.contract import methods
from tests.support.servers import Server

NEED = {"acceptable_mtbf": 2000, "rejectable_mtbf": 1000, "producer_risk": 0.1, "consumer_risk": 0.1}
PLAN = "/lifetest.v1.PlanningService/PlanFixed"


@pytest.fixture(scope="module")
def web():
    with Server("--http-port", 0, "--allowed-hosts", "lab.example") as running:
        yield running


def send(server, path, body=None, method="POST", **headers):
    connection = HTTPConnection(server.url.removeprefix("http://"), timeout=30)
    content = body if body is None or isinstance(body, bytes) else json.dumps(body)
    connection.request(method, path, content, {name.replace("_", "-"): value for name, value in headers.items()})
    response = connection.getresponse()
    text = response.read().decode()
    connection.close()
    return response, json.loads(text) if "json" in response.headers.get("content-type", "") else text


def test_json_gives_what_grpc_gives(web):
    data = {"lower": [480, 700, 900, 2000], "upper": [480, 700, 900, "Infinity"], "count": [1, 1, 1, 57]}
    _, fit = send(web, "/lifetest.v1.AnalysisService/Fit", {"data": data, "options": {"quantiles": [0.1]}})
    with Client(web.target) as client:
        assert fit == client.fit(LifeData([480, 700, 900], [2000] * 57), quantiles=[0.1]).to_dict()
    response, answer = send(web, PLAN, {"requirement": NEED}, x_request_id="trace-7")
    assert answer["plan"]["total_time"] == approx(20128.01)
    assert response.headers["x-request-id"] == "trace-7"
    assert "default-src 'none'" in response.headers["content-security-policy"]


def test_every_unary_method_is_served_and_no_stream_is(web):
    for path, method in methods().items():
        response, answer = send(web, path, {})
        unknown = response.status == 404 and "no such unary method" in answer["error"]["message"]
        assert unknown == method.streams_responses, path
        assert response.status < 500


@pytest.mark.parametrize(
    "body",
    [
        b"{",
        b"[]",
        b'{"nope": 1}',
        b'{"units": "x"}',
        b'{"units": 1e99}',
        b"\xff\xfe",
        b"[" * 100_000,
        b'{"scheme": "\\ud800"}',
    ],
)
def test_a_bad_body_is_refused_plainly(web, body):
    response, answer = send(web, PLAN, body)
    assert (response.status, answer["error"]["reason"]) == (400, "INVALID_ARGUMENT")


def test_errors_carry_the_field_and_the_status(web):
    response, answer = send(web, PLAN, {"requirement": NEED | {"consumer_risk": 10}})
    assert (response.status, answer["error"]["field"]) == (400, "consumer_risk")
    assert send(web, "/lifetest.v1.RunService/GetRun", {"run_id": "none"})[0].status == 404
    response, answer = send(web, PLAN, b"", content_length=str(10**9))
    assert (response.status, answer["error"]["reason"]) == (400, "LIMIT_EXCEEDED")


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"origin": "https://other.example"}, 403),
        ({"origin": "null"}, 403),
        ({"origin": "http://127.0.0.1:1"}, 403),
        ({"host": "other.example", "origin": "http://other.example"}, 403),
        ({"host": "localhost.other.example"}, 403),
        ({"sec_fetch_site": "cross-site"}, 403),
        ({"host": "localhost:1", "origin": "http://localhost:1"}, 200),
        ({"host": "lab.example"}, 200),
    ],
)
def test_other_sites_cannot_drive_the_server(web, headers, status):
    assert send(web, PLAN, {"requirement": NEED}, **headers)[0].status == status


def test_health_and_metrics(web):
    assert send(web, "/healthz", method="GET")[1] == {"status": "SERVING"}
    send(web, "/lifetest.v1.AnalysisService/EstimateProportion", {"trials": 5, "failures": 1})
    metrics = send(web, "/metrics", method="GET")[1]
    assert 'lifetest_calls_total{code="OK",method="EstimateProportion"} 1.0' in metrics
    assert "lifetest_database_up 1.0" in metrics
