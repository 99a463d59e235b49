"""Reports, charts and tables."""

from collections.abc import Iterable

from lifetest.calls.binding import returns
from lifetest.document_layout import study_heading
from lifetest.messages import build
from lifetest.results import document, reports
from lifetest.results.studies import Study
from lifetest.subjects import Subject, subject_of
from lifetest.v1 import reports_pb2


class ReportCalls:
    """A subject is the result of a calculation or its request, a run, a study, or life data for a Weibull fit.

    Each method makes its request without sending it: `Client.fit.request(data, "lognormal", confidence=0.95)`.
    """

    @returns(document.Document)
    @staticmethod
    def get_document(
        subject: Subject, *, depth: str | None = None, title: str | None = None
    ) -> reports_pb2.GetDocumentRequest:
        """The result in plain words, to print or to show in a notebook. `depth` is "summary", "chart" or "full"."""
        return build(reports_pb2.GetDocumentRequest, locals() | {"subject": subject_of(subject)})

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
        if isinstance(subject, Study):
            title, source = title or subject.name, source or study_heading(subject)
        return build(reports_pb2.CreateReportRequest, locals() | {"subject": subject_of(subject)})

    @returns(reports.DrawChartResponse)
    @staticmethod
    def draw_chart(
        *subjects: Subject, chart: str | None = None, format: str | None = None, title: str | None = None
    ) -> reports_pb2.DrawChartRequest:
        """A chart of one subject or of several plans or fits, as "svg", "png" or "pdf", in the result's `content`."""
        return build(reports_pb2.DrawChartRequest, locals() | {"subjects": list(map(subject_of, subjects))})

    @returns(reports.ExportTableResponse)
    @staticmethod
    def export_table(subject: Subject, *, table: str | None = None) -> reports_pb2.ExportTableRequest:
        """One of a subject's tables, in the result's `csv`."""
        return build(reports_pb2.ExportTableRequest, {"subject": subject_of(subject), "table": table})
