"""Who is calling, as a front end knows it."""

import os
import re
from collections.abc import Callable
from dataclasses import dataclass, field

REQUEST_ID_HEADER = "x-request-id"
_SAFE_ID = re.compile(r"[\w.:-]{1,64}", re.ASCII)


def request_id(offered: str | None = None) -> str:
    """The caller's own id, if it is fit for a log, or a new one."""
    return offered if offered and _SAFE_ID.fullmatch(offered) else os.urandom(8).hex()


@dataclass(frozen=True)
class Caller:
    authorization: str | None = field(default=None, repr=False)
    certificate_name: str | None = None
    request_id: str = ""
    # False once the caller has gone or its deadline has passed.
    waiting: Callable[[], bool] = lambda: True
