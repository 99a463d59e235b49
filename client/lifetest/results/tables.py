# Generated from lifetest/v1/tables.proto by `make generate`. Do not edit.
from __future__ import annotations

from lifetest.result import Result
from lifetest.results.life_data import LifeData


class ReadLifeDataRequest(Result):
    'A file of life data.'

    content: bytes

    _comments = {
        'content': "The file's bytes. Required.",
    }


class ReadLifeDataResponse(Result):
    'Life data read from a file.'

    data: LifeData | None
    summary: str

    _comments = {
        'data': "The rows, in the file's order.",
        'summary': 'What was understood, in one sentence.',
    }
