# Generated from lifetest/v1/reports.proto by `make generate`. Do not edit.
from __future__ import annotations

from lifetest.result import Result
from lifetest.results.accelerated import FitAcceleratedRequest
from lifetest.results.acceptance import EvaluatePlanRequest
from lifetest.results.acceptance import PlanAttributeRequest
from lifetest.results.acceptance import PlanFixedRequest
from lifetest.results.acceptance import PlanSequentialAttributeRequest
from lifetest.results.acceptance import PlanSequentialRequest
from lifetest.results.acceptance import PlanTwoStageRequest
from lifetest.results.diagram import EvaluateSystemRequest
from lifetest.results.field import FitDegradationRequest
from lifetest.results.field import FitFieldModelRequest
from lifetest.results.field import FitModesRequest
from lifetest.results.field import ForecastFailuresRequest
from lifetest.results.fitting import FitRequest
from lifetest.results.repairable import AnalyzeRepairsRequest
from lifetest.results.runs import GetRunRequest
from lifetest.results.sizing import PlanDemonstrationRequest
from lifetest.results.sizing import PlanEstimationRequest
from lifetest.results.sizing import PlanVariablesRequest


class Subject(Result):
    "What a report, chart or table is about: the request of the method that has the field's name. Set one."

    plan_fixed: PlanFixedRequest | None
    plan_two_stage: PlanTwoStageRequest | None
    plan_sequential: PlanSequentialRequest | None
    plan_attribute: PlanAttributeRequest | None
    plan_sequential_attribute: PlanSequentialAttributeRequest | None
    plan_variables: PlanVariablesRequest | None
    plan_demonstration: PlanDemonstrationRequest | None
    plan_estimation: PlanEstimationRequest | None
    evaluate_plan: EvaluatePlanRequest | None
    fit: FitRequest | None
    get_run: GetRunRequest | None
    fit_accelerated: FitAcceleratedRequest | None
    analyze_repairs: AnalyzeRepairsRequest | None
    fit_field_model: FitFieldModelRequest | None
    fit_modes: FitModesRequest | None
    forecast_failures: ForecastFailuresRequest | None
    fit_degradation: FitDegradationRequest | None
    evaluate_system: EvaluateSystemRequest | None

    _comments = {
        'plan_fixed': 'A fixed plan, designed afresh.',
        'plan_two_stage': 'A two-stage plan, designed afresh.',
        'plan_sequential': 'A sequential plan, designed afresh.',
        'plan_attribute': 'A plan by attributes, designed afresh.',
        'plan_sequential_attribute': 'A sequential plan of pass/fail trials, designed afresh.',
        'plan_variables': 'A plan by variables, designed afresh.',
        'plan_demonstration': 'A demonstration test, designed afresh.',
        'plan_estimation': 'A test for estimation, designed afresh. It has no chart.',
        'evaluate_plan': 'A given plan. Its results are ignored and computed afresh.',
        'fit': 'A fit, with its fit tests and the ranking of the families. Without quantiles, B1, B5, B10 and B50 are shown.',
        'get_run': 'A stored run as it now stands.',
        'fit_accelerated': 'An accelerated test. With a use condition and no quantiles, B1, B5, B10 and B50 are shown.',
        'analyze_repairs': 'The histories of repairable units.',
        'fit_field_model': 'A threshold, defective-subpopulation or mixture model.',
        'fit_modes': 'Competing failure modes.',
        'forecast_failures': 'A forecast of failures. It has no chart.',
        'fit_degradation': 'Measurements of wear or drift.',
        'evaluate_system': 'A block diagram.',
    }


class CreateReportRequest(Result):
    'Asks for a report.'

    subject: Subject | None
    title: str
    source: str
    doubts: list[str]

    _comments = {
        'subject': 'What it is about. Required.',
        'title': 'Its heading, such as the product or the contract; at most 200 characters. Default: the kind of report.',
        'source': "Where the data came from, such as a file's name. It is printed as the requester's own statement.",
        'doubts': "The reader's doubts about a file of histories or measurements, to be printed. Life data carry their own.",
    }


class CreateReportResponse(Result):
    'A report.'

    html: str

    _comments = {
        'html': 'The whole document. It holds no script and refers to no other file.',
    }


class DrawChartRequest(Result):
    'Asks for a chart.'

    subjects: list[Subject]
    chart: str | None
    format: str | None

    _comments = {
        'subjects': 'What it is about: one subject, or up to 6 plans to compare by operating characteristic or expected time.',
        'chart': "Which chart. Default: the subject's main one; for several plans, the operating characteristic.",
        'format': 'The format. Default: SVG.',
    }


class DrawChartResponse(Result):
    'A chart.'

    content: bytes
    media_type: str
    caption: str

    _comments = {
        'content': 'The bytes of the image file.',
        'media_type': 'Its media type, such as image/svg+xml.',
        'caption': "What it shows, in a sentence or two: a caption, or a text for those who can't see it.",
    }


class ExportTableRequest(Result):
    'Asks for a table.'

    subject: Subject | None
    table: str | None

    _comments = {
        'subject': 'What it is about. Required.',
        'table': "Which table. Default: the subject's main one.",
    }


class ExportTableResponse(Result):
    'A table.'

    csv: str

    _comments = {
        'csv': 'A header and the rows, with every digit of each number. Text that a spreadsheet would run as a formula has an apostrophe before it.',
    }
