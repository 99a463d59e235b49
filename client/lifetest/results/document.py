# Generated from lifetest/v1/document.proto by `make generate`. Do not edit.
from __future__ import annotations

from lifetest.result import Result
from lifetest.results.plan import Plan


class Document(Result):
    'A result laid out for people. All of it is plain text, with numbers already rounded for reading, and its wording may change from one release to the next. A program that needs the numbers calls the method itself.'

    kind: str
    title: str
    headline: str
    sections: list[DocumentSection]
    charts: list[str]
    tables: list[str]
    plan: Plan | None
    rounding_step: float | None

    _comments = {
        'kind': 'The kind of result, such as "Life data analysis".',
        'title': "Its heading: the title that was asked for, the run's or the model's name, or else the kind.",
        'headline': 'The answer in a sentence. The first section opens with it too, after any warning.',
        'sections': 'The content, in reading order.',
        'charts': 'The charts that DrawChart has for this subject, as words of ChartKind such as "probability".',
        'tables': 'The tables that ExportTable has for this subject, as words of TableKind such as "estimates".',
        'plan': 'Where the result is a plan that a run can follow: that plan.',
        'rounding_step': 'Where ties show that failure times were rounded, and the request does not say how: the step. Ask the user.',
    }


class DocumentSection(Result):
    'A part of a document.'

    heading: str
    blocks: list[DocumentBlock]
    detail: bool

    _comments = {
        'heading': 'Its heading. Empty for the opening, and for a chart that speaks for itself.',
        'blocks': 'Its content.',
        'detail': 'True for what lies beyond the summary and the main chart.',
    }


class DocumentBlock(Result):
    'One piece of a section.'

    text: str | None
    callout: Callout | None
    figures: LabelledValues | None
    facts: LabelledValues | None
    notes: Sentences | None
    table: DocumentTable | None
    pictures: Pictures | None

    _comments = {
        'text': 'A paragraph.',
        'callout': 'A sentence that stands out.',
        'figures': 'The few numbers that matter most.',
        'facts': 'A list of labelled values.',
        'notes': 'A list of sentences.',
        'table': 'A table.',
        'pictures': 'A chart, or two side by side.',
    }


class Callout(Result):
    'A sentence that stands out.'

    text: str
    tone: str
    heading: str

    _comments = {
        'text': 'The sentence.',
        'tone': 'Its look: "plain", "accept", "reject" or "warning".',
        'heading': 'A line above it. May be empty.',
    }


class LabelledValues(Result):
    'Labelled values.'

    items: list[LabelledValue]

    _comments = {
        'items': 'The values, in order.',
    }


class LabelledValue(Result):
    'A value with its label.'

    label: str
    value: str
    remark: str

    _comments = {
        'label': 'The label.',
        'value': 'The value, with its unit.',
        'remark': 'A line below it, such as its bounds. May be empty.',
    }


class Sentences(Result):
    'Pieces of text.'

    items: list[str]

    _comments = {
        'items': 'The pieces, in order.',
    }


class DocumentTable(Result):
    'A table of text.'

    caption: str
    headings: list[str]
    text_columns: list[bool]
    rows: list[Sentences]
    row_count: int

    _comments = {
        'caption': 'What it shows. May be empty.',
        'headings': 'The heading of each column.',
        'text_columns': 'For each column, true if it holds words, which align left, and false for numbers.',
        'rows': 'The cells of each row that is shown.',
        'row_count': 'All its rows, of which a long table shows only the first.',
    }


class Pictures(Result):
    'Charts that stand side by side.'

    items: list[Picture]

    _comments = {
        'items': 'One or two.',
    }


class Picture(Result):
    'A chart.'

    title: str
    caption: str
    svg: bytes
    kind: str

    _comments = {
        'title': 'Its title.',
        'caption': 'What it shows, in a sentence or two.',
        'svg': 'The image, as SVG.',
        'kind': 'The word of ChartKind by which DrawChart gives it in other formats.',
    }
