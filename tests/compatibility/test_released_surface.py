"""All that a release offered is still offered. The pinned files were printed by those releases, and never change."""

import copy
import json

import pytest

from tests.compatibility.surface import surface
from tests.support.reference import VALUES

RELEASES = sorted(VALUES.glob("surface-*.json"))


def breaks(released, now):
    for part, items in released.items():
        for name, old in items.items():
            new = now[part].get(name)
            if new is None:
                yield f"{name} is gone"
            elif isinstance(old, dict):
                yield from (f"{name}: {problem}" for problem in _call_breaks(old, new))
            elif old not in (new, "any"):
                yield f"{name} was {old}"


def _call_breaks(old, new):
    before, after = old.get("arguments", {}), new.get("arguments", {})
    for name, default in before.items():
        if name not in after:
            yield f"{name} is gone"
        elif default not in ("required", after[name]):
            yield f"{name} was {default}"
    yield from (f"{name} is newly required" for name in after.keys() - before.keys() if after[name] == "required")
    if new.get("positional", [])[: len(old.get("positional", []))] != old.get("positional", []):
        yield "the order of its arguments changed"
    for name, words in old.get("choices", {}).items():
        yield from (f"{name} lost {word}" for word in words if word not in new["choices"].get(name, ()))
    if old.get("returns") != new.get("returns"):
        yield f"it returned {old.get('returns')}"


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_nothing_released_is_renamed_or_removed(release):
    assert list(breaks(json.loads(release.read_text()), surface())) == []


def test_a_break_is_caught():
    released = json.loads(RELEASES[0].read_text())
    now = copy.deepcopy(released)
    del now["python"]["lifetest.Client.record"]["arguments"]["voids"]
    now["python"]["lifetest.Client.fit"]["positional"].reverse()
    now["commands"]["lifetest run start"]["arguments"]["--new"] = "required"
    now["commands"]["lifetest run record"]["choices"]["--kind"].remove("clock")
    now["settings"]["LIFETEST_PORT"] = "1"
    del now["routes"]["/lifetest.v1.RunService/GetRun"]
    assert len(list(breaks(released, now))) == 6
