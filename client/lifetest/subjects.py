"""What a report, a chart, a table or a saved study is about."""

from google.protobuf.message import Message

from lifetest.errors import LifetestError
from lifetest.life_data import LifeData
from lifetest.messages import build
from lifetest.result import Result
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

Subject = Result | LifeData | Message


def subject_of(subject: Subject) -> reports_pb2.Subject:
    message = subject.to_message() if isinstance(subject, Result | LifeData) else subject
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
    for field in reports_pb2.Subject.DESCRIPTOR.fields:
        if isinstance(message, Message) and field.message_type is message.DESCRIPTOR:
            return build(reports_pb2.Subject, {field.name: message})
    raise LifetestError(
        f"subject: can't report on a {type(subject).__name__}; give a plan, a run, life data, "
        "or the request for any calculation, such as Client.fit.request(data)",
        field="subject",
    )
