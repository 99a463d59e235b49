"""Builders of life laws. Every call that takes a distribution takes one of these, or a fit."""

from collections.abc import Mapping
from typing import Any

from lifetest.errors import LifetestError
from lifetest.messages import build
from lifetest.result import Result, request_of, wrap
from lifetest.results.common import LifeModel
from lifetest.v1 import common_pb2, field_pb2, fitting_pb2

__all__ = ["competing", "from_counts", "from_data", "in_turn", "life", "mixture"]

# A family's name with its parameters beside it, a fit, or a law from this module.
Law = str | Result


def life(
    distribution: Law,
    parameters: Mapping[str, float] | None = None,
    *,
    share: float | None = None,
    truncated: bool | None = None,
    time_factor: float | None = None,
    hazard_factor: float | None = None,
) -> LifeModel:
    """A family, "uniform" with a start and an end, or another law; perhaps changed. See the LifeModel message."""
    changes = {"share": share, "truncated": truncated, "time_factor": time_factor, "hazard_factor": hazard_factor}
    law = build(common_pb2.LifeModel, with_sample(distribution, parameters))
    if any(field.name in changes for field, _ in law.ListFields()):
        law = common_pb2.LifeModel(form=common_pb2.LIFE_FORM_COMPETING, parts=[law])
    law.MergeFrom(build(common_pb2.LifeModel, changes))
    return _law(law)


def mixture(*parts: tuple[float, Result]) -> LifeModel:
    """Each unit has one of these lives: (share, law), with shares that add up to 1."""
    return _law({"form": "mixture", "parts": [life(law, share=share) for share, law in parts]})


def competing(*modes: Result) -> LifeModel:
    """Independent failure modes, of which the first ends the life."""
    return _law({"form": "competing", "parts": list(map(with_sample, modes))})


def in_turn(*lives: Result) -> LifeModel:
    """The sum of lives that follow one another."""
    return _law({"form": "sum", "parts": list(map(with_sample, lives))})


def from_data(
    data: Any,
    distribution: str = "weibull",
    *,
    known_shape: float | None = None,
    fitted_as: str | None = None,
    test: str | None = None,
) -> LifeModel:
    """Fitted to life data, such as `LifeData.from_run(id)`, with the error of that fit.

    `fitted_as` is "threshold", "any_threshold", "defective" or "mixture", for more than the family.
    """
    return _law(locals())


def from_counts(*, total_time: float, failures: int, test: str | None = None) -> LifeModel:
    """A constant rate that is known from a test's totals, even with no failure.

    Each use of it is a test of its own, unless they are given one name as `test`.
    """
    return _law(locals())


def life_model(distribution: Law, parameters: Mapping[str, float] | None = None) -> Any:
    """A LifeModel, in a form that `build` takes. A fit gives its parameters alone."""
    if isinstance(distribution, Result):
        if (model := getattr(distribution, "model", distribution)) is None:
            raise LifetestError("distribution: this result has no fitted life", field="distribution")
        return model
    return {"form" if distribution == "uniform" else "distribution": distribution, "parameters": parameters}


def with_sample(distribution: Law, parameters: Mapping[str, float] | None = None) -> Any:
    """The same, but a fit brings its sample, unless its model already holds its error."""
    model = life_model(distribution, parameters)
    request = request_of(distribution) if isinstance(distribution, Result) else None
    if isinstance(request, field_pb2.FitFieldModelRequest) and model.fit_error is None:
        kind = field_pb2.FieldModel.Name(request.field_model).removeprefix("FIELD_MODEL_").lower()
        fitted_as = "any_threshold" if request.negative_threshold else kind
        return {"data": request.data, "distribution": request.distribution or None, "fitted_as": fitted_as}
    if not isinstance(request, fitting_pb2.FitRequest) or model.fit_error is not None:
        return model
    law = common_pb2.LifeModel(data=request.data)
    law.MergeFrom(model.to_message())
    if request.options.HasField("known_shape"):
        law.known_shape = request.options.known_shape
    return law


def _law(fields: Any) -> LifeModel:
    law: LifeModel = wrap(build(common_pb2.LifeModel, fields))
    return law
