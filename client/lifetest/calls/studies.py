"""Saved studies. A new study's id is made here, before the first attempt, so that a retry can't save it twice."""

import os
from collections.abc import Iterable
from pathlib import Path

from lifetest.calls.binding import returns
from lifetest.calls.runs import new_id
from lifetest.calls.tables import File, file_content
from lifetest.frames import is_frame
from lifetest.messages import build, without
from lifetest.results.studies import ListStudiesResponse, Study
from lifetest.subjects import Subject, subject_of
from lifetest.v1 import studies_pb2


class StudyCalls:
    @returns(
        Study,
        study_id="The study to add a revision to, or an id of your own for a new one. Default: a random one.",
        file="The input file, by its path or its bytes, or a DataFrame. It is kept beside the subject, and not read.",
    )
    @staticmethod
    def save_study(
        subject: Subject,
        name: str,
        *,
        study_id: str | None = None,
        base_revision: int | None = None,
        file: File | None = None,
        file_name: str | None = None,
        form: str | None = None,
    ) -> studies_pb2.SaveStudyRequest:
        """Save a plan or an analysis under a name. The server computes the result that it stores."""
        fields = without(locals(), "file") | {
            "subject": subject_of(subject, as_designed=True),
            "file_content": file_content(file),
        }
        if file_name is None and isinstance(file, str | os.PathLike):
            fields["file_name"] = Path(file).name
        elif file_name is None and is_frame(file):
            fields["file_name"] = "data.csv"
        if not (study_id or base_revision):
            fields["study_id"] = new_id()
        return build(studies_pb2.SaveStudyRequest, fields)

    @returns(Study)
    @staticmethod
    def get_study(study_id: str, *, revision: int | None = None) -> studies_pb2.GetStudyRequest:
        """A study as it was saved, with the list of its revisions."""
        return build(studies_pb2.GetStudyRequest, locals())

    @returns(ListStudiesResponse)
    @staticmethod
    def list_studies(
        *,
        name_contains: str | None = None,
        kinds: Iterable[str] = (),
        starts_runs: bool | None = None,
        page_size: int | None = None,
        page_token: str | None = None,
    ) -> studies_pb2.ListStudiesRequest:
        """A page of studies, the last saved first."""
        return build(studies_pb2.ListStudiesRequest, locals())
