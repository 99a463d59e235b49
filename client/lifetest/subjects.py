"""What a report, a chart, a table or a saved study is about."""

from collections.abc import Mapping, Sequence

from google.protobuf.message import Message

from lifetest.errors import LifetestError
from lifetest.frames import Frame
from lifetest.life_data import LifeData
from lifetest.messages import build
from lifetest.result import Result, request_of
from lifetest.v1 import (
    acceptance_pb2,
    fitting_pb2,
    life_data_pb2,
    models_pb2,
    plan_pb2,
    reports_pb2,
    runs_pb2,
    studies_pb2,
)

One = Result | LifeData | Message | Frame
Subject = One | Sequence[One] | Mapping[str, One]
_FIELDS = {it.message_type.name: it.name for it in reports_pb2.Subject.DESCRIPTOR.fields if it.message_type}


def is_calculation(request: Message) -> bool:
    return request.DESCRIPTOR.name in _FIELDS and not isinstance(request, runs_pb2.GetRunRequest)


def subject_of(subject: Subject, as_designed: bool = False) -> reports_pb2.Subject:
    """A plan stands for its own limits, which need no search; or with `as_designed` for the request that found them."""
    if isinstance(subject, Mapping | list | tuple):
        names, parts = (list(subject), subject.values()) if isinstance(subject, Mapping) else ([], subject)
        compared = {"subjects": [subject_of(part, as_designed) for part in parts], "names": names}
        return build(reports_pb2.Subject, {"comparison": compared})
    message = subject.to_message() if isinstance(subject, Result | LifeData) else subject
    if isinstance(subject, Result) and (as_designed or not isinstance(message, plan_pb2.Plan)):
        message = request_of(subject) or message
    if isinstance(message, studies_pb2.Study | models_pb2.ReadModelResponse):
        return message.subject
    if isinstance(message, reports_pb2.Subject):
        return message
    if isinstance(message, plan_pb2.Plan):
        message = acceptance_pb2.EvaluatePlanRequest(plan=message)
    elif isinstance(message, runs_pb2.Run):
        message = runs_pb2.GetRunRequest(run_id=message.id, confidence=message.confidence or None)
    elif isinstance(message, life_data_pb2.LifeData):
        message = fitting_pb2.FitRequest(data=message)
    if isinstance(message, Message) and message.DESCRIPTOR.name in _FIELDS:
        return build(reports_pb2.Subject, {_FIELDS[message.DESCRIPTOR.name]: message})
    raise LifetestError(
        f"subject: can't report on a {type(subject).__name__}; give a plan, a run, a study, life data, the whole "
        "result of a calculation, or its request, such as Client.fit.request(data)",
        field="subject",
    )
