from typing import Any

from lifetest.subjects import subject_of
from lifetest.v1 import models_pb2 as pb
from lifetest_server.basics import checks
from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.rpc.conversion import arguments, respond
from lifetest_server.rpc.life_conversion import life_law
from lifetest_server.rpc.screening import screen_request
from lifetest_server.tables import datasets, model_editing, model_file
from lifetest_server.tables.written_laws import written_law


def read_model(request: pb.ReadModelRequest) -> pb.ReadModelResponse:
    given = arguments(request)
    language = given.pop("format", None)
    if len(given) != 1:
        raise InvalidInputError("give one of text, content and example", max(given, default="text"))
    ((field, source),) = given.items()
    model = model_file.read_model(datasets.model_text(source) if field == "example" else source, language, field)
    screen_request(model.request)
    subject = subject_of(model.request)
    found = {"kind": subject.WhichOneof("request"), "text": model.text, "format": model.format, "notes": model.notes}
    return respond(pb.ReadModelResponse, found | {"subject": subject})


def add_tested_part(request: pb.AddTestedPartRequest) -> pb.AddTestedPartResponse:
    names = list(dict.fromkeys(checks.given(name.strip() or None, "names") for name in request.names or [""]))
    trials, failures = (getattr(request, it) if request.HasField(it) else None for it in ("trials", "failures"))
    # Counts that are written twice would otherwise be taken for two tests.
    shared: dict[str, Any] = {"test": names[0]} if names[1:] and not request.model.HasField("data") else {}
    if request.HasField("model"):
        checks.unused("beside a life", trials=trials, failures=failures)
        # Data that have no fit are refused now, while the user still has them in hand.
        life_law(request.model)
        law = written_law(request.model, request.run_id)
        life: dict[str, Any] = {"model": (shared if "total_time" in law else {}) | law}
    elif checks.non_negative(failures, "failures") > checks.positive(trials, "trials"):
        raise InvalidInputError("can't be more than the trials", "failures")
    else:
        life = {"trials": trials, "failures": failures, **shared}
    unit = request.time_unit or request.model.data.time_unit
    return respond(
        pb.AddTestedPartResponse, model_editing.with_life(request.text, names, life, unit, request.fault_tree)
    )


def list_models(request: pb.ListModelsRequest) -> pb.ListModelsResponse:
    response = pb.ListModelsResponse()
    for name in datasets.model_paths():
        model = read_model(pb.ReadModelRequest(example=name))
        # Each opens with a comment that says what it is.
        description = model.text.partition("\n")[0].removeprefix("#").strip()
        response.models.add(name=name, kind=model.kind, description=description, text=model.text, format=model.format)
    return response
