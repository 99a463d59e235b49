"""Writes the table of limits from their definitions."""

from importlib import import_module

from lifetest_server.basics.limits import Limit
from tools.protos import ROOT

_HEAD = """\
# Limits

Generated from the code by `make generate`. A request past a limit is refused at once with the status
`INVALID_ARGUMENT`, the reason `LIMIT_EXCEEDED` and the limit's name. A server that is full answers
`RESOURCE_EXHAUSTED` instead: try again later.

| Area | Limit | At most | What it counts |
| --- | --- | --- | --- |
"""


def limits_page() -> str:
    rows = []
    for path in sorted((ROOT / "server/lifetest_server").glob("*/limits.py")):
        module = import_module(f"lifetest_server.{path.parent.name}.limits")
        own = [limit for limit in vars(module).values() if isinstance(limit, Limit)]
        rows += [f"| {path.parent.name} | `{it.name}` | {it.most:,} | {it.meaning} |\n" for it in own]
    return _HEAD + "".join(rows)
