"""The three things that are made of a subject: a report, a chart and a table."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from lifetest_server.basics.errors import NotApplicableError
from lifetest_server.presentation.charts.canvas import MEDIA_TYPES, rendered
from lifetest_server.presentation.document import Callout, Section
from lifetest_server.presentation.html import as_html
from lifetest_server.presentation.subjects.accelerated import Accelerated
from lifetest_server.presentation.subjects.analysis import Analysis
from lifetest_server.presentation.subjects.degradation import Degradation
from lifetest_server.presentation.subjects.field import FieldFit, Forecast
from lifetest_server.presentation.subjects.modes import Modes
from lifetest_server.presentation.subjects.plan import PlanStudy, comparisons
from lifetest_server.presentation.subjects.presenter import Ask, Study
from lifetest_server.presentation.subjects.repairs import Repairs
from lifetest_server.presentation.subjects.run import RunStudy
from lifetest_server.presentation.subjects.sizing import Demonstration, Estimation, Variables
from lifetest_server.presentation.subjects.system import SystemStudy

T = TypeVar("T")

_STUDIES: dict[str, Callable[[Any, Ask], Study]] = {
    "PlanFixedRequest": PlanStudy,
    "PlanTwoStageRequest": PlanStudy,
    "PlanSequentialRequest": PlanStudy,
    "PlanAttributeRequest": PlanStudy,
    "PlanSequentialAttributeRequest": PlanStudy,
    "EvaluatePlanRequest": PlanStudy,
    "PlanVariablesRequest": Variables,
    "PlanDemonstrationRequest": Demonstration,
    "PlanEstimationRequest": Estimation,
    "FitRequest": Analysis,
    "StoredRun": RunStudy,
    "FitAcceleratedRequest": Accelerated,
    "AnalyzeRepairsRequest": Repairs,
    "FitFieldModelRequest": FieldFit,
    "FitModesRequest": Modes,
    "ForecastFailuresRequest": Forecast,
    "FitDegradationRequest": Degradation,
    "EvaluateSystemRequest": SystemStudy,
}


def report(ask: Ask, question: object, title: str, source: str, run_id: str, doubts: Sequence[str]) -> str:
    """`run_id` names the run that the question's data came from, if any."""
    document = _study(question, ask).document()
    # They come before the answer, which they may undo.
    warnings = [Callout(doubt.replace("`", ""), "warning", "Doubt about how the file was read") for doubt in doubts]
    return as_html(replace(document, sections=[Section("", warnings), *document.sections]), title, source, run_id)


def chart(ask: Ask, questions: Sequence[object], kind: str | None, image_format: str) -> dict[str, Any]:
    studies = [_study(question, ask) for question in questions]
    chosen = _chosen(studies[0].charts() if len(studies) == 1 else comparisons(studies), kind, "chart")
    content = rendered(chosen, image_format)
    return {"content": content, "media_type": MEDIA_TYPES[image_format], "caption": chosen.caption}


def table(ask: Ask, question: object, kind: str | None) -> str:
    return _chosen(_study(question, ask).tables(), kind, "table").csv()


def _study(question: object, ask: Ask) -> Study:
    return _STUDIES[type(question).__name__](question, ask)


def _chosen(offered: Mapping[str, Callable[[], T]], kind: str | None, field: str) -> T:
    if not offered:
        raise NotApplicableError(f"this subject has no {field}", field)
    if kind is not None and kind not in offered:
        raise NotApplicableError(f"this subject has no {kind}; choose from {', '.join(offered)}", field)
    return offered[kind or next(iter(offered))]()
