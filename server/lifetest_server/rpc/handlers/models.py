from lifetest.subjects import subject_of
from lifetest.v1 import models_pb2 as pb
from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.rpc.conversion import arguments, respond
from lifetest_server.rpc.screening import screen_request
from lifetest_server.tables import datasets, model_file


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


def list_models(request: pb.ListModelsRequest) -> pb.ListModelsResponse:
    response = pb.ListModelsResponse()
    for name in datasets.model_paths():
        model = read_model(pb.ReadModelRequest(example=name))
        # Each opens with a comment that says what it is.
        description = model.text.partition("\n")[0].removeprefix("#").strip()
        response.models.add(name=name, kind=model.kind, description=description, text=model.text, format=model.format)
    return response
