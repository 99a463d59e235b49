"""A LifeModel message as a life law, and back."""

import math
from functools import lru_cache
from hashlib import sha256
from typing import Any

import numpy as np

from lifetest import enums
from lifetest.v1 import common_pb2 as pb
from lifetest_server.basics import checks
from lifetest_server.basics.errors import InvalidInputError, LimitExceededError, NoFiniteEstimateError, within
from lifetest_server.distributions.composed import Competing, Life, Mixture, Named, Stressed, Truncated, Uniform
from lifetest_server.distributions.families import FAMILIES, Distribution
from lifetest_server.distributions.model import LifeModel
from lifetest_server.distributions.sums import Sum
from lifetest_server.fitting.fitter import held_shape
from lifetest_server.inference.plausible import Plausible, plausible
from lifetest_server.inference.summarised import FitError, Summarised
from lifetest_server.inference.tested import Test, Tested, Unbounded
from lifetest_server.rpc import limits
from lifetest_server.rpc.conversion import arguments, life_data
from lifetest_server.samples.life_data import LifeData, Stopping, StopRule

_FAMILIES, _FORMS = enums.words(pb.Distribution.DESCRIPTOR), enums.words(pb.LifeForm.DESCRIPTOR)
_FITTED_AS = enums.words(pb.FittedAs.DESCRIPTOR)
_OF_A_SAMPLE = ("data", "total_time", "failures", "known_shape", "fitted_as")
_OF_A_TEST = (*_OF_A_SAMPLE, "fit_error", "test")
_ON_A_BOUNDARY = "the search for its subpopulations ended on a boundary, so the data don't support that model"


def life_law(message: pb.LifeModel, field: str = "model", owner: str = "") -> Life:
    """`owner` is the component whose life it is."""
    limits.LIFE_PARTS.check(_size(message), field)
    with within(field):
        return _law(message, owner or field, in_mixture=False)


def one_family(message: pb.LifeModel) -> LifeModel:
    """For planning values, which are of the family that will be fitted."""
    life = life_law(message)
    life = life.parts[0] if isinstance(life, Tested) and life.test.failures else life
    if not isinstance(life, LifeModel):
        raise InvalidInputError(
            "must be one family with its parameters, since the test will be fitted with it", "model"
        )
    return life


def _size(message: pb.LifeModel) -> int:
    """A sum within a sum costs far more than its parts."""
    return 1 + sum(map(_size, message.parts)) * (3 if message.form == pb.LIFE_FORM_SUM else 1)


def _law(message: pb.LifeModel, owner: str, in_mixture: bool) -> Life:
    given = {field.name: value for field, value in message.ListFields()}
    parameters, form, threshold = dict(message.parameters), _FORMS.get(message.form), 0.0
    if form is None:
        checks.unused("without a form", parts=given.get("parts"))
        life = _family(message, given, owner)
    else:
        checks.unused(f"to a {form} law", **{name: given.get(name) for name in ("distribution", *_OF_A_TEST)})
        threshold = checks.finite(parameters.pop("threshold", 0.0), "parameters.threshold")
        life = _uniform(message, parameters) if form == "uniform" else _joined(message, form, parameters, owner)
    factors = [checks.positive(given.get(name, 1.0), name) for name in ("time_factor", "hazard_factor")]
    if factors != [1, 1] or threshold:
        life = Stressed((life,), factors[0], factors[1], threshold)
    if message.truncated:
        if not life.log_reliability(0.0) > -700:
            raise InvalidInputError("leaves no unit, since all have failed by time 0", "truncated")
        life = Truncated((life,))
    if "share" in given and not in_mixture and _share(message) < 1:
        life = Mixture((life,), (message.share,))
    return life


def _share(message: pb.LifeModel) -> float:
    return checks.positive(checks.probability(message.share if message.HasField("share") else None, "share"), "share")


def _uniform(message: pb.LifeModel, parameters: dict[str, float]) -> Life:
    if parameters.keys() != {"start", "end"} or message.parts:
        raise InvalidInputError("the uniform law takes a start and an end, and no parts", "parameters")
    start, end = (checks.finite(parameters[name], f"parameters.{name}") for name in ("start", "end"))
    if not start < end:
        raise InvalidInputError(f"must be after the start, {start:g}", "parameters.end")
    return Uniform((), start, end)


def _joined(message: pb.LifeModel, form: str, parameters: dict[str, float], owner: str) -> Life:
    checks.unused(f"to a {form} law, but for a threshold", parameters=parameters or None)
    parts, shares = [], []
    for number, part in enumerate(checks.given(message.parts or None, "parts"), start=1):
        with within(f"parts[{number}]"):
            parts.append(_law(part, f"{owner}, part {number}", form == "mixture"))
            shares += [_share(part)] if form == "mixture" else []
    if form != "mixture":
        return (Sum if form == "sum" else Competing)(tuple(parts))
    if abs(math.fsum(shares) - 1) > 1e-6:
        problem = (
            f"their shares add up to {math.fsum(shares):g}, not 1; for units that never fail, give the whole a share"
        )
        raise InvalidInputError(problem, "parts")
    return Mixture(tuple(parts), tuple(share / math.fsum(shares) for share in shares))


def _family(message: pb.LifeModel, given: dict[str, Any], owner: str) -> Life:
    if "fit_error" in given:
        checks.unused("beside a fit_error", **{name: given.get(name) for name in _OF_A_SAMPLE})
        return _summarised(message, owner)
    if not given.keys() & {"data", "total_time", "failures"}:
        checks.unused("without data", **{name: given.get(name) for name in _OF_A_TEST})
        return LifeModel.named(_FAMILIES.get(message.distribution), message.parameters, "")
    if message.fitted_as:
        checks.unused("beside fitted_as", parameters=given.get("parameters"), known_shape=given.get("known_shape"))
        checks.given(given.get("data"), "data")
    content = pb.LifeModel(**{name: given[name] for name in ("distribution", *_OF_A_SAMPLE) if name in given})
    for label in ("file_rows", "doubts", "time_unit") if "data" in given else ():
        content.data.ClearField(label)
    encoded = content.SerializeToString(deterministic=True)
    try:
        (best, found), digest = _plausible(encoded), sha256(encoded).hexdigest()
    except (NoFiniteEstimateError, LimitExceededError) as refusal:
        if not message.parameters:
            raise
        return Unbounded(
            (LifeModel.named(_FAMILIES.get(message.distribution), message.parameters, ""),), refusal.problem
        )
    if found is None:
        return Unbounded((best,), _ON_A_BOUNDARY)
    if message.parameters and found.failures and isinstance(best, LifeModel):
        stated = LifeModel.named(best.family.name, message.parameters, "")
        if not np.allclose([stated.mu, stated.shape, stated.threshold], [best.mu, best.shape, 0], 1e-4, 1e-4):
            raise InvalidInputError("are not those that the data give; leave out one or the other", "parameters")
    # Two tests may well have the same count, but not the same failure times.
    same = digest if "data" in given and found.failures else f"of {owner}, {digest}"
    return Tested((best,), Test(message.test or same, message.test or owner, digest, found))


def _summarised(message: pb.LifeModel, owner: str) -> Life:
    best = LifeModel.named(_FAMILIES.get(message.distribution), message.parameters, "")
    with within("fit_error"):
        error = FitError(**arguments(message.fit_error)).checked()
        if error.log_shape and best.family.fixed_shape:
            raise InvalidInputError(f"the {best.family.label} distribution has no shape to err in", "log_shape")
    content = f"{best.family.name} {best.parameters} {error}"
    test = Test(message.test or content, message.test or owner, content, Summarised(best, error), error.source)
    return Tested((best,), test)


@lru_cache(maxsize=16)
def _plausible(encoded: bytes) -> tuple[Life, Plausible | None]:
    message = pb.LifeModel.FromString(encoded)
    named = _FAMILIES.get(message.distribution)
    if message.HasField("data"):
        checks.unused("beside data", total_time=message.total_time or None, failures=message.failures or None)
        family, data = FAMILIES[Distribution(named or "weibull")], life_data(message.data, not message.fitted_as)
    elif named not in (None, "exponential"):
        raise InvalidInputError(
            "a total time and a count give only the exponential; for another family give data", "distribution"
        )
    else:
        family, data = FAMILIES[Distribution.EXPONENTIAL], _counted(message)
    if kind := _FITTED_AS.get(message.fitted_as):
        return _field_laws(data, family.name, kind)
    shape = held_shape(family, message.known_shape if message.HasField("known_shape") else None)
    found = plausible(data, family, shape)
    return found.best, found


def _field_laws(data: LifeData, family: Distribution, kind: str) -> tuple[Life, Plausible | None]:
    # Loaded late, since few calls need the searches.
    from lifetest_server.analysis.field.plausible_laws import plausible_field_laws
    from lifetest_server.analysis.field.result import FieldModel, FieldOptions

    model = FieldModel(kind.removeprefix("any_"))
    return plausible_field_laws(data, FieldOptions(model, family, negative_threshold=kind != model))


def _counted(message: pb.LifeModel) -> LifeData:
    """At a constant rate only the total counts, so it is shared evenly among the failures and one survivor."""
    failures = checks.non_negative(message.failures if message.HasField("failures") else None, "failures")
    each = checks.positive(message.total_time if message.HasField("total_time") else None, "total_time") / (
        failures + 1
    )
    lower, upper, count = np.array([[each, each, failures], [each, np.inf, 1]])[int(not failures) :].T
    return LifeData(lower, upper, count, stopping=Stopping(StopRule.TIME), resolution=0.0)


def law_fields(life: Life) -> dict[str, Any]:
    """The fields of the LifeModel that says the same, with a tested life at its best fit."""
    if isinstance(life, LifeModel):
        return {"distribution": f"DISTRIBUTION_{life.family.name.upper()}", "parameters": life.parameters}
    parts = [law_fields(part) for part in life.parts]
    if isinstance(life, Named):
        return parts[0]
    if isinstance(life, Uniform):
        return {"form": pb.LIFE_FORM_UNIFORM, "parameters": {"start": life.start, "end": life.end}}
    if isinstance(life, Mixture) and len(parts) > 1:
        whole = 1 - life.immune
        shared = [
            _bare(part, "share") | {"share": share / whole} for part, share in zip(parts, life.shares, strict=True)
        ]
        return {"form": pb.LIFE_FORM_MIXTURE, "parts": shared, "share": whole if life.immune else None}
    if isinstance(life, Mixture):
        return _bare(parts[0], "share") | {"share": life.shares[0]}
    if isinstance(life, Truncated):
        return _bare(parts[0], "share") | {"truncated": True}
    if isinstance(life, Stressed):
        factors = {name: value for name in ("time_factor", "hazard_factor") if (value := getattr(life, name)) != 1}
        later = {"form": pb.LIFE_FORM_COMPETING, "parts": parts, "parameters": {"threshold": life.threshold}}
        return (later if life.threshold else _bare(parts[0], "share", "truncated", *factors)) | factors
    return {"form": pb.LIFE_FORM_SUM if isinstance(life, Sum) else pb.LIFE_FORM_COMPETING, "parts": parts}


def _bare(fields: dict[str, Any], *names: str) -> dict[str, Any]:
    """A law that already has one of these fields is wrapped, as the one mode of another."""
    return {"form": pb.LIFE_FORM_COMPETING, "parts": [fields]} if any(map(fields.get, names)) else fields
