import os
import time

import pytest


def require(present, reason):
    """Skip for want of an outside program, unless LIFETEST_REQUIRE_ALL says that nothing may be skipped."""
    if not present:
        (pytest.fail if os.environ.get("LIFETEST_REQUIRE_ALL") == "1" else pytest.skip)(reason)


def eventually(condition, seconds=60):
    """Wait for something that must come about. The limit only ends a test that would hang."""
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never came about"
        time.sleep(0.02)
    return result
