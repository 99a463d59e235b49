"""How long each list of a request may be, for the checks that count before anything is parsed."""

from functools import cache
from typing import Any

from lifetest_server.analysis.limits import SAMPLES_PER_BATCH
from lifetest_server.basics.errors import LimitExceededError
from lifetest_server.basics.limits import Limit
from lifetest_server.rpc import limits
from lifetest_server.rpc.screening import COLUMNS
from lifetest_server.runs.limits import BATCH
from lifetest_server.samples.limits import ROWS

# Parsing this much costs less than a hundredth of a second, whatever it holds.
SMALL_BYTES = 2**17
# No parser goes deeper, so past this it is the parser that refuses.
DEEPEST = 300
_OWN_LIMITS = {
    **dict.fromkeys(COLUMNS, ROWS),
    "lifetest.v1.RecordEventsRequest.events": BATCH,
    "lifetest.v1.FitManyRequest.samples": SAMPLES_PER_BATCH,
}


@cache
def limit_of(field: Any) -> Limit:
    return _OWN_LIMITS.get(field.full_name, limits.LIST_LENGTH) if field else limits.LIST_LENGTH


def place_of(field: Any, within: str) -> str:
    """As the checks after parsing name it: options are flat, and a sample's rows are counted as a whole."""
    if field is None or field.full_name in COLUMNS or field.name in ("options", "requirement"):
        return within
    return f"{within}.{field.name}" if within else str(field.name)


def too_long(field: Any, place: str) -> LimitExceededError:
    """Counting stops at the limit, so the list's full length is not known."""
    return limit_of(field).exceeded("has too many entries", place)


def too_many_items() -> LimitExceededError:
    return limits.REQUEST_ITEMS.exceeded("the request holds too many items")
