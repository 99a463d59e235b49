"""What a subject needs from the store is fetched here. The calculations and the drawing go to a worker."""

from functools import lru_cache, partial
from typing import Any, cast

from google.protobuf.message import Message

from lifetest.contract import method_of
from lifetest.result import wrap
from lifetest.v1 import life_data_pb2, runs_pb2
from lifetest.v1 import reports_pb2 as pb
from lifetest_server.basics import checks
from lifetest_server.basics.estimate import Level
from lifetest_server.presentation import limits
from lifetest_server.presentation.stored_run import StoredRun
from lifetest_server.rpc import routing
from lifetest_server.rpc.context import Context
from lifetest_server.rpc.conversion import arguments, respond
from lifetest_server.rpc.run_data import with_run_data

# The page asks for a summary, then its chart, then the detail, and each rests on the answers before it.
_recent = lru_cache(32)(routing.calculate)
_MOST_REMEMBERED_BYTES = 100_000


def get_document(request: pb.GetDocumentRequest, context: Context) -> pb.GetDocumentResponse:
    limits.TITLE_LENGTH.check(len(request.title), "title")
    question, depth = _question(request.subject, "subject"), wrap(request).depth or "summary"
    resolved, doubts = _resolved(question, context, as_record=depth == "full"), _data_of(question).doubts
    task = partial(_product, "document", resolved, depth, request.title, list(doubts))
    return pb.GetDocumentResponse(document=context.in_worker(task))


def create_report(request: pb.CreateReportRequest, context: Context) -> pb.CreateReportResponse:
    limits.TITLE_LENGTH.check(len(request.title), "title")
    question = _question(request.subject, "subject")
    data = _data_of(question)
    doubts = list(dict.fromkeys([*data.doubts, *request.doubts]))
    about = (wrap(request).format or "html", request.title, request.source, data.run_id, doubts)
    return pb.CreateReportResponse(
        **context.in_worker(partial(_product, "report", _resolved(question, context), *about))
    )


def draw_chart(request: pb.DrawChartRequest, context: Context) -> pb.DrawChartResponse:
    limits.TITLE_LENGTH.check(len(request.title), "title")
    first, *others = checks.given(request.subjects or None, "subjects")
    question = pb.Comparison(subjects=request.subjects) if others else _question(first, "subjects")
    resolved, wanted = _resolved(question, context, as_record=False), wrap(request)
    task = partial(_product, "chart", resolved, wanted.chart, wanted.format or "svg", request.title)
    return pb.DrawChartResponse(**context.in_worker(task))


def export_table(request: pb.ExportTableRequest, context: Context) -> pb.ExportTableResponse:
    question, table = _question(request.subject, "subject"), wrap(request).table
    if isinstance(question, runs_pb2.GetRunRequest) and table in (None, "events"):
        return pb.ExportTableResponse(csv=context.call(runs_pb2.ExportRunRequest(run_id=question.run_id)).csv)
    task = partial(_product, "table", _resolved(question, context), table)
    return pb.ExportTableResponse(csv=context.in_worker(task))


def _question(subject: pb.Subject, field: str) -> Any:
    return getattr(subject, checks.given(subject.WhichOneof("request"), field))


def _data_of(question: Any) -> life_data_pb2.LifeData:
    """The life data that carry a question's doubts and its run's id. The groups of a file all have the file's."""
    if isinstance(question, pb.Comparison):
        parts = [_data_of(_question(subject, "subjects")) for subject in question.subjects]
    else:
        holders = [question, *getattr(question, "groups", ())]
        parts = [holder.data for holder in holders if hasattr(holder, "data")]
    doubts = dict.fromkeys(doubt for part in parts for doubt in part.doubts)
    return life_data_pb2.LifeData(doubts=doubts, run_id=", ".join(part.run_id for part in parts if part.run_id))


def _resolved(question: Message, context: Context, as_record: bool = True) -> Message | StoredRun:
    """A report or a table is made from rows that have just been checked. A chart, redrawn at each event, is not."""
    if isinstance(question, pb.Comparison):
        limits.CHART_PLANS.check(len(question.subjects), "subjects")
        for subject in question.subjects:
            if subject.HasField("fit"):
                subject.fit.CopyFrom(cast(Any, _resolved(subject.fit, context)))
        return question
    if not isinstance(question, runs_pb2.GetRunRequest):
        payload = with_run_data(method_of(question), question.SerializeToString(), context.call)
        return type(question).FromString(payload)
    if not as_record:
        return StoredRun(wrap(context.call(question).run))
    # Imported here so that a report on anything else does not pay for the database's libraries.
    from lifetest_server.rpc.stored_runs import run_message

    level = Level(**arguments(question, "run_id"))
    stored, log = context.store().intact(question.run_id)
    corrected = {entry.voids or entry.reclassifies for entry in log}
    judged = [e for e in log if e.voids or e.reclassifies or e.relevant is False or e.event_id in corrected]
    events, judgements = (
        [wrap(respond(runs_pb2.Event, entry)) for entry in entries[: limits.REPORT_EVENTS.most]]
        for entries in (log, judged)
    )
    return StoredRun(wrap(run_message(stored, level)), events, judgements)


def _product(name: str, *arguments: Any) -> Any:
    # Imported here, in the worker, since it loads the mathematics.
    from lifetest_server.presentation import products

    return getattr(products, name)(_answer, *arguments)


def _answer(request: Message) -> Any:
    method, payload = method_of(request), request.SerializeToString(deterministic=True)
    calculate = _recent if len(payload) <= _MOST_REMEMBERED_BYTES else routing.calculate
    return wrap(method.response.FromString(calculate(method.path, payload)))
