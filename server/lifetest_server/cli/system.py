"""`lifetest system FILE`, and the system calculations that need no file."""

from pathlib import Path
from typing import Any

import click
from google.protobuf.message import Message

from lifetest import Client
from lifetest.messages import build
from lifetest.v1 import availability_pb2, diagram_pb2, fault_tree_pb2, prediction_pb2, redundancy_pb2
from lifetest_server.cli.answers import ANSWER_OPTIONS, answer
from lifetest_server.cli.commands import rpc_command
from lifetest_server.cli.files import read_file, reading_options
from lifetest_server.cli.help import Command
from lifetest_server.cli.life_source import law_source
from lifetest_server.cli.options import field_option
from lifetest_server.cli.saving import as_input
from lifetest_server.cli.session import common_options, connected
from lifetest_server.tables.datasets import model_paths
from lifetest_server.tables.model_file import read_model

_OVERRIDES = ("times", "reliabilities", "minimal_sets", "confidence", "sides")
_OF_TREES = ("top", "cut_sets")
_PREDICTION = prediction_pb2.PredictRateRequest.DESCRIPTOR
_OF_PARTS = ("environment_factor", "mission_time", "storage_time", "storage_ratio", "cycles", "allowed_repair")
_SHEETS = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods")


def _model_path(name: str) -> Path:
    examples = model_paths()
    if not Path(name).exists() and name not in examples:
        raise click.UsageError(f"{name!r} is neither a file nor one of the examples: {', '.join(sorted(examples))}")
    return Path(name) if Path(name).exists() else examples[name]


@click.command(
    cls=Command,
    params=[
        click.Argument(["file"]),
        *(field_option(diagram_pb2.EvaluateSystemRequest.DESCRIPTOR.fields_by_name[name]) for name in _OVERRIDES),
        *(field_option(_PREDICTION.fields_by_name[name]) for name in _OF_PARTS),
        *(field_option(fault_tree_pb2.EvaluateFaultTreeRequest.DESCRIPTOR.fields_by_name[name]) for name in _OF_TREES),
        *reading_options("parts"),
        *ANSWER_OPTIONS,
        *common_options(),
    ],
)
def system(**given: Any) -> None:
    """Evaluate a model in TOML or YAML: a block diagram, a fault tree, a Markov model, a parts list and more.

    FILE may also be a fault tree in Open-PSA XML or a parts list as CSV or a workbook, or name a bundled example,
    such as power_unit. Options override the file.
    """
    with connected(given) as client:
        path = _model_path(given["file"])
        request: Message
        if path.suffix.lower() in _SHEETS:
            request = Client.predict_rate.request(read_file(client, given, "parts", str(path)).parts)
        else:
            model = read_model(as_input(path, path.read_bytes()), "toml" if path.suffix.lower() == ".toml" else None)
            request = model.request
            for note in model.notes:
                click.echo(f"Note: {note}", err=True)
        stated = {name: given[name] for name in (*_OVERRIDES, *_OF_PARTS, *_OF_TREES) if given[name] not in (None, [])}
        overrides = build(type(request), stated)
        for field, _ in overrides.ListFields():
            request.ClearField(field.name)
        request.MergeFrom(overrides)
        answer(client, given, request)


indices = rpc_command("indices", availability_pb2.ComputeIndicesRequest)
queue = rpc_command("queue", availability_pb2.AnalyzeQueueRequest)
size = click.Group(
    "size",
    [
        rpc_command("spares", redundancy_pb2.SizeSparesRequest, law_source()),
        rpc_command("stock", redundancy_pb2.SizeStockRequest, law_source()),
        rpc_command("sections", redundancy_pb2.OptimizeSectionsRequest),
    ],
    help="Size spares, a stock, or redundant sections.",
)
