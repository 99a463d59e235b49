"""What a subject needs from the store is fetched here. The calculations and the drawing go to a worker."""

from collections.abc import Sequence
from functools import partial
from typing import Any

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


def create_report(request: pb.CreateReportRequest, context: Context) -> pb.CreateReportResponse:
    limits.TITLE_LENGTH.check(len(request.title), "title")
    question = _question(request.subject, "subject")
    data = question.data if "data" in question.DESCRIPTOR.fields_by_name else life_data_pb2.LifeData()
    doubts = list(dict.fromkeys([*data.doubts, *request.doubts]))
    task = partial(_product, "report", _resolved(question, context), request.title, request.source, data.run_id, doubts)
    return pb.CreateReportResponse(html=context.in_worker(task))


def draw_chart(request: pb.DrawChartRequest, context: Context) -> pb.DrawChartResponse:
    limits.CHART_PLANS.check(len(request.subjects), "subjects")
    subjects: Sequence[pb.Subject] = checks.given(request.subjects or None, "subjects")
    questions = [_resolved(_question(subject, "subjects"), context, as_record=False) for subject in subjects]
    wanted = wrap(request)
    image = context.in_worker(partial(_product, "chart", questions, wanted.chart, wanted.format or "svg"))
    return pb.DrawChartResponse(**image)


def export_table(request: pb.ExportTableRequest, context: Context) -> pb.ExportTableResponse:
    question, table = _question(request.subject, "subject"), wrap(request).table
    if isinstance(question, runs_pb2.GetRunRequest) and table in (None, "events"):
        return pb.ExportTableResponse(csv=context.call(runs_pb2.ExportRunRequest(run_id=question.run_id)).csv)
    task = partial(_product, "table", _resolved(question, context), table)
    return pb.ExportTableResponse(csv=context.in_worker(task))


def _question(subject: pb.Subject, field: str) -> Any:
    return getattr(subject, checks.given(subject.WhichOneof("request"), field))


def _resolved(question: Message, context: Context, as_record: bool = True) -> Message | StoredRun:
    """A report or a table is made from rows that have just been checked. A chart, redrawn at each event, is not."""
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
    # Imported here, in the worker, since it loads matplotlib.
    from lifetest_server.presentation import products

    return getattr(products, name)(_answer, *arguments)


def _answer(request: Message) -> Any:
    method = method_of(request)
    return wrap(method.response.FromString(routing.calculate(method.path, request.SerializeToString())))
