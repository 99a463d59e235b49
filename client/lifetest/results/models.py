# Generated from lifetest/v1/models.proto by `make generate`. Do not edit.
from __future__ import annotations

from lifetest.result import Result
from lifetest.results.common import LifeModel
from lifetest.results.reports import Subject


class ReadModelRequest(Result):
    'Asks for a model to be read. Give one of text, content and example.'

    text: str
    content: bytes
    example: str
    format: str | None

    _comments = {
        'text': 'The model as it was typed.',
        'content': "A file's bytes, in any encoding.",
        'example': 'The name of an example, such as "power_unit".',
        'format': 'Its language. Default: found from the text.',
    }


class ReadModelResponse(Result):
    'A model that was read.'

    subject: Subject | None
    kind: str
    text: str
    format: str | None
    notes: list[str]

    _comments = {
        'subject': 'The request that evaluates it. It goes into GetDocument, DrawChart, CreateReport and SaveStudy as it is.',
        'kind': 'The field of the subject that is set, such as "evaluate_system".',
        'text': "The model's text, to edit.",
        'format': 'The language that it was read as.',
        'notes': "What was guessed, such as the file's encoding.",
    }


class AddTestedPartRequest(Result):
    'Gives parts of a block diagram, or events of a fault tree, the life that one test showed.'

    text: str
    names: list[str]
    model: LifeModel | None
    trials: int | None
    failures: int | None
    time_unit: str
    run_id: str
    fault_tree: bool

    _comments = {
        'text': "The model's text. If it is empty, a model is begun.",
        'names': 'The parts. One that the model has loses its life and keeps the rest, such as its MTTR. Required.',
        'model': "Their life, such as a sample or a test's totals.",
        'trials': 'In place of a life: pass/fail trials, at least 1.',
        'failures': 'The failures in those trials, at least 0.',
        'time_unit': "The life's unit of time. Where the model has another, the life is converted or refused. Default: that of its data.",
        'run_id': "The stored run that the life's data are of. The text then names it in their place, and so follows it.",
        'fault_tree': 'True if an empty text is to become a fault tree.',
    }


class AddTestedPartResponse(Result):
    'A model with a test written into it.'

    text: str
    notes: list[str]

    _comments = {
        'text': 'Its text, in YAML.',
        'notes': 'What was done, and what is left to do.',
    }


class ListModelsRequest(Result):
    'Asks for all example models.'


    _comments = {
    }


class ListModelsResponse(Result):
    'The example models that come with Lifetest.'

    models: list[ExampleModel]

    _comments = {
        'models': 'All of them, by name.',
    }


class ExampleModel(Result):
    'A model that comes with Lifetest.'

    name: str
    kind: str
    description: str
    text: str
    format: str | None

    _comments = {
        'name': 'The name to read it by.',
        'kind': 'The field of Subject that it sets, such as "evaluate_system".',
        'description': 'What it models.',
        'text': 'Its text.',
        'format': 'Its language.',
    }
