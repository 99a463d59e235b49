"""The life law in a file: a model file, or what a command that fits printed with --json."""

import json
from pathlib import Path
from typing import Any

import click
from google.protobuf import json_format

from lifetest.v1 import common_pb2
from lifetest_server.cli.session import warn
from lifetest_server.tables.model_file import read_model

# Every result of a calculation has one of these, and no model file does.
_OF_RESULTS = {"notes", "assumptions", "groups"}


def law_in(path: Path) -> common_pb2.LifeModel:
    content = path.read_bytes()
    try:
        printed = json.loads(content)
    except (ValueError, RecursionError):
        printed = None
    if isinstance(printed, dict) and printed.keys() & _OF_RESULTS:
        return _fitted(printed, path)
    request: Any = read_model(content).request
    if "model" not in request.DESCRIPTOR.fields_by_name:
        raise click.BadParameter(f"{path} must hold one life law, under `model`")
    law: common_pb2.LifeModel = request.model
    return law


def _fitted(printed: dict[str, Any], path: Path) -> common_pb2.LifeModel:
    # A warranty's result has its fit within it.
    fit = printed["fit"] if isinstance(printed.get("fit"), dict) else printed
    if not isinstance(fit.get("model"), dict):
        raise click.BadParameter(f"{path} is a result that holds no single fitted life")
    try:
        law = json_format.ParseDict(fit["model"], common_pb2.LifeModel())
    except json_format.ParseError as problem:
        raise click.BadParameter(f"the life in {path} can't be read: {problem}") from None
    if not _holds_error(law):
        warn(
            f"Warning: {path} holds a fit's parameters but not its error, so the life is taken as known and the answer "
            "has no bounds. For bounds, give the data as FILE in place of --life"
            + (", with --fitted-as." if "subpopulations" in fit else ".")
        )
    return law


def _holds_error(law: common_pb2.LifeModel) -> bool:
    return all(map(_holds_error, law.parts)) if law.parts else law.HasField("fit_error") or law.HasField("data")
