"""Reports, charts and tables."""

from collections.abc import Iterable

from google.protobuf.message import Message

from lifetest.calls.binding import returns
from lifetest.errors import LifetestError
from lifetest.life_data import LifeData
from lifetest.messages import build
from lifetest.result import Result
from lifetest.results import document, reports
from lifetest.v1 import acceptance_pb2, fitting_pb2, life_data_pb2, plan_pb2, reports_pb2, runs_pb2

Subject = Result | LifeData | Message


class ReportCalls:
    """A subject is a plan, a run, life data for a Weibull fit, or a method's request.

    Each method makes its request without sending it: `Client.fit.request(data, "lognormal", confidence=0.95)`.
    """

    @returns(document.Document)
    @staticmethod
    def get_document(
        subject: Subject, *, depth: str | None = None, title: str | None = None
    ) -> reports_pb2.GetDocumentRequest:
        """The result in plain words, to print or to show in a notebook. `depth` is "summary", "chart" or "full"."""
        return build(reports_pb2.GetDocumentRequest, locals() | {"subject": _subject(subject)})

    @returns(reports.CreateReportResponse)
    @staticmethod
    def create_report(
        subject: Subject,
        *,
        title: str | None = None,
        source: str | None = None,
        doubts: Iterable[str] = (),
        format: str | None = None,
    ) -> reports_pb2.CreateReportRequest:
        """A report as "html", "docx" or "xlsx", in the result's `content`. Its results are computed afresh."""
        return build(reports_pb2.CreateReportRequest, locals() | {"subject": _subject(subject)})

    @returns(reports.DrawChartResponse)
    @staticmethod
    def draw_chart(
        *subjects: Subject, chart: str | None = None, format: str | None = None, title: str | None = None
    ) -> reports_pb2.DrawChartRequest:
        """A chart of one subject or of several plans or fits, as "svg", "png" or "pdf", in the result's `content`."""
        return build(reports_pb2.DrawChartRequest, locals() | {"subjects": list(map(_subject, subjects))})

    @returns(reports.ExportTableResponse)
    @staticmethod
    def export_table(subject: Subject, *, table: str | None = None) -> reports_pb2.ExportTableRequest:
        """One of a subject's tables, in the result's `csv`."""
        return build(reports_pb2.ExportTableRequest, {"subject": _subject(subject), "table": table})


def _subject(subject: Subject) -> reports_pb2.Subject:
    message = subject.to_message() if isinstance(subject, Result | LifeData) else subject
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
