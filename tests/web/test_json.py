"""The JSON that the HTTP routes take and give, and the OpenAPI document that describes it."""

import copy
import json

import pytest
from google.protobuf import json_format
from jsonschema import Draft202012Validator
from openapi_spec_validator import validate

from lifetest import Client
from lifetest.contract import method_of, methods
from lifetest.result import json_form
from lifetest_server.rpc.json_input import from_json
from tests.support.fuzz import working_requests
from tests.support.servers import Server
from tests.web.test_api import send

FIT, RECORD = "/lifetest.v1.AnalysisService/Fit", "/lifetest.v1.RunService/RecordEvents"
READ, DOCUMENT = "/lifetest.v1.TableService/ReadLifeData", "/lifetest.v1.ReportService/GetDocument"


@pytest.fixture(scope="module")
def web():
    with Server("--http-port", 0) as running:
        yield running


@pytest.fixture(scope="module")
def working(web):
    with Client(web.target) as client:
        return working_requests(client)


@pytest.fixture(scope="module")
def document(web):
    return send(web, "/openapi.json", method="GET")[1]


@pytest.fixture(scope="module")
def check(document):
    """Holds a value against a schema. The document leaves objects open to later fields; here none may be missing."""
    components = copy.deepcopy(document["components"])
    for schema in components["schemas"].values():
        schema["additionalProperties"] = False

    def against(holder, value):
        schema = holder["content"]["application/json"]["schema"]
        Draft202012Validator(schema | {"components": components}).validate(value)

    return against


def test_the_document_is_valid_and_has_every_unary_method(document):
    validate(document)
    assert set(document["paths"]) == {path for path, method in methods().items() if not method.streams_responses}


def test_real_requests_and_responses_conform(web, working, document, check):
    for path, item in document["paths"].items():
        operation = item["post"]
        requests = working[operation["operationId"]]
        for request in requests:
            check(operation["requestBody"], json_form(request))
        # Each kind of subject gives the same few messages, and drawing is slow.
        for request in requests[:1] if "Report" in path else requests:
            response, answer = send(web, path, json_form(request))
            assert response.status == 200, answer
            check(operation["responses"]["200"], answer)
    check(document["components"]["responses"]["Refusal"], send(web, FIT, {"data": {"lower": [-1], "upper": [-1]}})[1])


def test_whatever_protobuf_writes_is_read_back(working):
    for request in (request for requests in working.values() for request in requests):
        for style in ({}, {"preserving_proto_field_name": True}, {"use_integers_for_enums": True}):
            written = json.loads(json_format.MessageToJson(request, **style))
            assert from_json(type(request), written) == request, method_of(request).name


def test_an_enum_value_may_be_its_word(web, document, check):
    run = send(web, "/lifetest.v1.RunService/StartRun", {"units": "4", "plan": None})[1]["run"]["id"]
    kinds = ["failure", "EVENT_KIND_FAILURE", "Failure"]
    events = [{"kind": kind, "unit": str(n), "time": n, "event_id": str(n)} for n, kind in enumerate(kinds, start=1)]
    assert send(web, RECORD, {"run_id": run, "events": events})[1]["failure_count"] == 3
    check(document["paths"][RECORD]["post"]["requestBody"], {"run_id": run, "events": events[:2]})


@pytest.mark.parametrize(
    ("path", "body", "message"),
    [
        (RECORD, '{"events": [{"kind": "failed"}]}', 'events[1].kind: unknown value "failed"; choose from failure, '),
        (FIT, '{"options": {"distribution": 2.7}}', "distribution: unknown value 2.7; choose from exponential, weib"),
        (FIT, '{"options": {"distribution": true}}', "distribution: unknown value true"),
        (FIT, '{"options": {"distribution": 99}}', "distribution: unknown value 99"),
        (FIT, '{"options": {"known_shape": true}}', "known_shape: must be a number"),
        (FIT, '{"options": {"seed": true}}', "seed: must be a whole number"),
        (FIT, '{"options": {"seed": 2.5}}', "seed: must be a whole number"),
        (FIT, '{"options": {"times": 5}}', "times: must be a list"),
        (FIT, '{"options": {"confidense": 0.9}}', "confidense: is unknown; the fields of FitOptions are distrib"),
        (FIT, '{"data": {"lower": [1, true]}}', "data.lower, row 2: must be a number"),
        (FIT, '{"data": {"upper": [1, null]}}', 'data.upper, row 2: must be a number, or "Infinity"'),
        (FIT, '{"data": {"upper": [1e999]}}', "data.upper, row 1: must be a number"),
        (FIT, '{"data": []}', "data: must be an object"),
        (FIT, '{"options": {"seed": 1, "seed": 2}}', "seed: is given twice"),
        (RECORD, '{"run_id": "a", "runId": "b"}', "run_id: is given twice"),
        (RECORD, '{"validate_only": "false"}', "validate_only: must be true or false"),
        (RECORD, '{"\\ud800": 1}', "?: is unknown"),
        (READ, '{"content": "time,status\\n5,F"}', "content: must be the bytes in base64"),
        (
            DOCUMENT,
            '{"subject": {"fit": {}, "plan_fixed": {}}}',
            "subject.plan_fixed: can't be given together with fit",
        ),
        (DOCUMENT, '{"subject": {"goodness_of_fit": {"parameters": {"shape": true}}}}', "parameters.shape: must be a"),
        (DOCUMENT, '{"subject": ' + '{"comparison": {"subjects": [' * 150 + "]}}" * 150 + "}", "more than 100 deep"),
    ],
    ids=lambda value: value[-40:],
)
def test_nothing_is_read_as_something_else(web, path, body, message):
    response, answer = send(web, path, body.encode())
    assert response.status == 400 and message in answer["error"]["message"], answer
