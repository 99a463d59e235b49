"""A caller sends the question only. What is stored as its answer is computed here."""

import re
import secrets
from hashlib import sha256
from typing import Any

from google.protobuf.message import Message

from lifetest.contract import method_of
from lifetest.v1 import document_pb2, reports_pb2, runs_pb2
from lifetest.v1 import studies_pb2 as pb
from lifetest.version import __version__
from lifetest_server.basics import checks
from lifetest_server.basics.errors import (
    InvalidInputError,
    LimitExceededError,
    NoFiniteEstimateError,
    NotApplicableError,
    NumericRangeError,
)
from lifetest_server.presentation.limits import CHART_PLANS
from lifetest_server.presentation.wording import label
from lifetest_server.rpc.context import Context
from lifetest_server.rpc.conversion import arguments
from lifetest_server.rpc.paging import page_size, position
from lifetest_server.rpc.run_data import with_run_data
from lifetest_server.store import limits
from lifetest_server.store.studies import Attempt, Description, Parts, StoredStudy, StudyStore
from lifetest_server.tables.limits import FILE_BYTES

_KINDS = [name for name in reports_pb2.Subject.DESCRIPTOR.fields_by_name if name != "get_run"]
_OF_HEAD = ("id", "revision", "name", "kind", "file_name", "version", "saved_at", "saved_by")


def save_study(request: pb.SaveStudyRequest, context: Context) -> pb.SaveStudyResponse:
    _check(request)
    store, sent = _store(context), sha256(request.SerializeToString(deterministic=True)).hexdigest()
    attempt = Attempt(request.study_id or secrets.token_hex(8), request.base_revision + 1, sent, context.caller_name)
    # Asked first, so that neither a repeat nor a conflict waits for the calculation.
    if not store.is_saved(attempt):
        result = _result(request.subject, context)
        description = Description(
            request.name.strip(),
            str(request.subject.WhichOneof("request")),
            result.document.kind,
            result.document.headline,
            result.document.HasField("plan"),
            request.file_name,
            __version__,
        )
        subject, answer = (message.SerializeToString(deterministic=True) for message in (request.subject, result))
        store.add(attempt, description, Parts(subject, answer, request.file_content, request.form.encode()))
    return pb.SaveStudyResponse(study=_study(store.get(attempt.id, attempt.revision)))


def get_study(request: pb.GetStudyRequest, context: Context) -> pb.GetStudyResponse:
    revision = checks.positive(request.revision, "revision") if request.HasField("revision") else None
    study_id = checks.given(request.study_id or None, "study_id")
    return pb.GetStudyResponse(study=_study(_store(context).get(study_id, revision)))


def list_studies(request: pb.ListStudiesRequest, context: Context) -> pb.ListStudiesResponse:
    for kind in request.kinds:
        if kind not in _KINDS:
            raise InvalidInputError(f"unknown value {kind!r}; choose from {', '.join(_KINDS)}", "kinds")
    size, filters = page_size(request, 50), arguments(request, "page_size", "page_token")
    found = _store(context).matching(size + 1, position(request.page_token), **filters)
    token = str(found[size - 1].number) if len(found) > size else ""
    return pb.ListStudiesResponse(studies=map(_listing, found[:size]), next_page_token=token)


def _store(context: Context) -> StudyStore:
    return StudyStore(context.store().database)


def _check(request: pb.SaveStudyRequest) -> None:
    if not re.fullmatch(r"[\w.:-]{0,200}", request.study_id, re.ASCII):
        raise InvalidInputError("may hold up to 200 letters, digits and ._:- signs", "study_id")
    if checks.non_negative(request.base_revision, "base_revision") and not request.study_id:
        raise InvalidInputError("is required with a base_revision", "study_id")
    limits.STUDY_NAME.check(len(checks.given(request.name.strip() or None, "name")), "name")
    limits.STUDY_NAME.check(len(request.file_name), "file_name")
    limits.STUDY_FORM.check(len(request.form), "form")
    FILE_BYTES.check(len(request.file_content), "file_content")


def _result(subject: reports_pb2.Subject, context: Context) -> pb.Study:
    """The computed fields of a study. It also puts into `subject` the rows of any run that the data name."""
    result, compares = pb.Study(), subject.HasField("comparison")
    CHART_PLANS.check(len(subject.comparison.subjects), "subjects")
    questions = [_question(part) for part in (subject.comparison.subjects if compares else [subject])]

    def fetch(asked: Any) -> Any:
        if asked.run_id not in result.run_ids:
            result.run_ids.append(asked.run_id)
        return context.call(asked)

    for question in questions:
        question.ParseFromString(with_run_data(method_of(question), question.SerializeToString(), fetch))
    for question in questions:
        (result.compared.add() if compares else result.response).Pack(context.call(question), deterministic=True)
    result.document.CopyFrom(_summary(subject, context))
    return result


def _summary(subject: reports_pb2.Subject, context: Context) -> document_pb2.Document:
    """A summary may need more than its calculation does, such as B-lives. An answer is kept even if it has none."""
    try:
        document: document_pb2.Document = context.call(reports_pb2.GetDocumentRequest(subject=subject)).document
    except (NotApplicableError, NoFiniteEstimateError, LimitExceededError, NumericRangeError) as refusal:
        if subject.HasField("comparison"):
            raise
        kind, headline = label(str(subject.WhichOneof("request"))), f"This result has no summary: {refusal}"
        document = document_pb2.Document(kind=kind, title=kind, headline=headline)
        document.sections.add().blocks.add(text=headline)
    return document


def _question(subject: reports_pb2.Subject) -> Message:
    question: Message = getattr(subject, checks.given(subject.WhichOneof("request"), "subject"))
    if isinstance(question, reports_pb2.Comparison):
        raise InvalidInputError("a comparison can't hold another; list all the plans or fits in one", "subject")
    if isinstance(question, runs_pb2.GetRunRequest):
        raise InvalidInputError(
            "a run is kept already, with its whole history. Save its plan, or an analysis whose data name it", "subject"
        )
    return question


def _study(stored: StoredStudy) -> pb.Study:
    head, parts = stored.head, stored.parts
    study = pb.Study(
        **{name: getattr(head, name) for name in _OF_HEAD},
        file_content=parts.file,
        file_sha256=head.file if parts.file else "",
        form=parts.form.decode(),
        latest_revision=stored.revisions[0].revision,
        revisions=map(_listing, stored.revisions),
    )
    study.subject.ParseFromString(parts.subject)
    study.MergeFromString(parts.result)
    return study


def _listing(row: Any) -> pb.StudyListing:
    return pb.StudyListing(**{name: getattr(row, name) for name in pb.StudyListing.DESCRIPTOR.fields_by_name})
