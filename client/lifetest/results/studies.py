# Generated from lifetest/v1/studies.proto by `make generate`. Do not edit.
from __future__ import annotations

from typing import Any

from lifetest.result import Result
from lifetest.results.document import Document
from lifetest.results.reports import Subject


class Study(Result):
    'One revision of a saved plan or analysis.'

    id: str
    revision: int
    name: str
    kind: str
    subject: Subject | None
    document: Document | None
    response: Any | None
    compared: list[Any]
    file_name: str
    file_content: bytes
    file_sha256: str
    form: str
    run_ids: list[str]
    version: str
    saved_at: str
    saved_by: str
    latest_revision: int
    revisions: list[StudyListing]

    _comments = {
        'id': "The study's id, which all its revisions share.",
        'revision': 'This revision, from 1.',
        'name': 'Its name.',
        'kind': 'The field of Subject that is set, such as "plan_fixed" or "fit".',
        'subject': "What was asked. Where the data named a run, this holds the run's rows as they were at the save.",
        'document': 'The summary of the result, as GetDocument gave it at the save. Its `plan`, if set, starts runs.',
        'response': "The response that the subject's own method gave at the save. Unset for a comparison.",
        'compared': 'For a comparison: the response to each of its subjects, in order.',
        'file_name': "The input file's name.",
        'file_content': "The input file's bytes.",
        'file_sha256': 'Their SHA-256, in hexadecimal. Empty without a file.',
        'form': "The front end's own state, as it was sent.",
        'run_ids': 'The runs whose rows the subject holds.',
        'version': 'The version of Lifetest that computed the result.',
        'saved_at': 'When this revision was saved, in RFC 3339 and UTC.',
        'saved_by': 'Who saved it: the name of the token or certificate.',
        'latest_revision': "The study's latest revision, which the next save gives as its base_revision.",
        'revisions': "All the study's revisions, the latest first.",
    }


class StudyListing(Result):
    'One revision of a study, in a list.'

    id: str
    revision: int
    name: str
    kind: str
    kind_name: str
    headline: str
    starts_runs: bool
    file_name: str
    version: str
    saved_at: str
    saved_by: str

    _comments = {
        'id': "The study's id.",
        'revision': 'The revision, from 1.',
        'name': 'Its name.',
        'kind': 'The field of Subject that is set, such as "plan_fixed" or "fit".',
        'kind_name': 'That kind in words, such as "Life data analysis".',
        'headline': 'Its answer in a sentence.',
        'starts_runs': 'True for a plan that a run can follow.',
        'file_name': "The input file's name.",
        'version': 'The version of Lifetest that computed the result.',
        'saved_at': 'When it was saved, in RFC 3339 and UTC.',
        'saved_by': 'Who saved it.',
    }


class SaveStudyRequest(Result):
    'Saves a study. Each revision is whole: it inherits nothing from the one before.'

    study_id: str
    base_revision: int
    name: str
    subject: Subject | None
    file_name: str
    file_content: bytes
    form: str

    _comments = {
        'study_id': "The study's id: 1 to 200 letters, digits and ._:- signs. Default: a random one, which makes a retry unsafe.",
        'base_revision': 'The revision that this one follows; 0 for a new study. If someone has saved since, nothing is stored and the reason is STUDY_CHANGED: look at their revision, then follow it or save under another id.',
        'name': 'A name for people, of at most 200 characters. Required.',
        'subject': 'The request of any calculation, or a comparison. Required.',
        'file_name': "The input file's name, of at most 200 characters.",
        'file_content': "The input file's bytes. They are kept beside the subject, and not read.",
        'form': 'Any text by which a front end restores its form. It is kept, and not read.',
    }


class SaveStudyResponse(Result):
    'A saved study.'

    study: Study | None

    _comments = {
        'study': 'The revision that was saved.',
    }


class GetStudyRequest(Result):
    'Asks for a study.'

    study_id: str
    revision: int | None

    _comments = {
        'study_id': 'The study. Required.',
        'revision': 'The revision, from 1. Default: the latest.',
    }


class GetStudyResponse(Result):
    'A study.'

    study: Study | None

    _comments = {
        'study': 'The revision that was asked for.',
    }


class ListStudiesRequest(Result):
    'Asks for the studies whose latest revision matches every filter given.'

    name_contains: str
    kinds: list[str]
    starts_runs: bool | None
    page_size: int | None
    page_token: str

    _comments = {
        'name_contains': 'Only studies whose name holds this text, whatever its case and alphabet.',
        'kinds': 'Only studies of these kinds: fields of Subject, such as "fit".',
        'starts_runs': 'Only plans that a run can follow, or only other studies.',
        'page_size': 'Studies per page, from 1 to 1,000. Default: 50.',
        'page_token': 'The next_page_token of the page before.',
    }


class ListStudiesResponse(Result):
    'A page of studies.'

    studies: list[StudyListing]
    next_page_token: str

    _comments = {
        'studies': 'The latest revision of each study, the last saved first.',
        'next_page_token': 'Asks for the next page; empty on the last.',
    }
