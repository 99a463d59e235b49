"""What a subject needs from the store is fetched here. The calculations and the drawing go to a worker."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

from google.protobuf.message import Message

from lifetest.contract import method_of
from lifetest.result import wrap
from lifetest.v1 import reports_pb2 as pb
from lifetest.v1 import runs_pb2
from lifetest_server import checks
from lifetest_server.reports import limits
from lifetest_server.reports.plan_terms import ends_by_calendar
from lifetest_server.reports.stored_run import StoredRun
from lifetest_server.rpc import routing
from lifetest_server.rpc.context import Context
from lifetest_server.rpc.run_data import with_run_data


def create_report(request: pb.CreateReportRequest, context: Context) -> pb.CreateReportResponse:
    limits.TITLE_LENGTH.check(len(request.title), "title")
    question = _question(request.subject, "subject")
    run_id = question.data.run_id if "data" in question.DESCRIPTOR.fields_by_name else ""
    task = partial(_product, "report", _resolved(question, context, log=True), request.title, request.source, run_id)
    return pb.CreateReportResponse(html=context.in_worker(task))


def draw_chart(request: pb.DrawChartRequest, context: Context) -> pb.DrawChartResponse:
    limits.CHART_PLANS.check(len(request.subjects), "subjects")
    subjects: Sequence[pb.Subject] = checks.given(request.subjects or None, "subjects")
    questions = [_resolved(_question(subject, "subjects"), context) for subject in subjects]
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


def _resolved(question: Message, context: Context, log: bool = False) -> Message | StoredRun:
    if isinstance(question, runs_pb2.GetRunRequest):
        return _stored_run(question, context, log)
    return type(question).FromString(with_run_data(method_of(question), question.SerializeToString(), context.call))


def _stored_run(request: runs_pb2.GetRunRequest, context: Context, log: bool) -> StoredRun:
    run = context.call(request).run
    # Events may arrive meanwhile. Those after the state that was read belong to no part of this report.
    wanted, events = min(run.sequence, limits.REPORT_EVENTS.most) * log, list[runs_pb2.Event]()
    while len(events) < wanted:
        page = context.call(runs_pb2.ListEventsRequest(run_id=run.id, after_sequence=len(events))).events
        if not page:
            break
        events += page
    failure_times = []
    if run.failure_count and ends_by_calendar(wrap(run.plan)):
        lives = context.call(runs_pb2.GetRunDataRequest(run_id=run.id)).data
        failure_times = sorted(filter(math.isfinite, lives.upper))
    return StoredRun(wrap(run), [wrap(event) for event in events[:wanted]], failure_times)


def _product(name: str, *arguments: Any) -> Any:
    # Imported here, in the worker, since it loads matplotlib.
    from lifetest_server.reports import products

    return getattr(products, name)(_answer, *arguments)


def _answer(request: Message) -> Any:
    method = method_of(request)
    return wrap(method.response.FromString(routing.calculate(method.path, request.SerializeToString())))
