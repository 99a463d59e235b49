"""The page size and page token that every list takes."""

import re
from typing import Any

from lifetest_server.basics import checks
from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.runs import limits


def page_size(request: Any, default: int) -> int:
    size: int = checks.positive(request.page_size, "page_size") if request.HasField("page_size") else default
    limits.PAGE_SIZE.check(size, "page_size")
    return size


def position(token: str) -> int | None:
    if not re.fullmatch(r"[0-9]{0,9}", token):
        raise InvalidInputError("is not one that this server gave out", "page_token")
    return int(token) if token else None
