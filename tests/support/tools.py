import os
import signal
import time
from contextlib import contextmanager, suppress

import psutil
import pytest


def require(present, reason):
    """Skip for want of an outside program, unless LIFETEST_REQUIRE_ALL says that nothing may be skipped."""
    if not present:
        (pytest.fail if os.environ.get("LIFETEST_REQUIRE_ALL") == "1" else pytest.skip)(reason)


def quick_only(kept, cases):
    """All the cases as parameters, with those that are not kept marked slow."""
    cases = list(cases)
    assert all(case in cases for case in kept), "a kept case is gone"
    spread = ((case, case if isinstance(case, tuple) else (case,)) for case in cases)
    return [pytest.param(*values, marks=() if case in kept else pytest.mark.slow) for case, values in spread]


def eventually(condition, seconds=60):
    """Wait for something that must come about. The limit only ends a test that would hang."""
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never came about"
        time.sleep(0.02)
    return result


@contextmanager
def within(seconds):
    """For a promise that a fault is noticed in so many seconds."""
    started = time.monotonic()
    yield
    assert time.monotonic() - started < seconds


@contextmanager
def frozen(pid):
    """Stop a process that the test started, with its children. Its kernel goes on acknowledging packets."""
    parent = psutil.Process(pid)
    parent.send_signal(signal.SIGSTOP)
    family = [*parent.children(recursive=True), parent]
    try:
        _signal_all(family, signal.SIGSTOP)
        yield
    finally:
        _signal_all(family, signal.SIGCONT)


def _signal_all(processes, number):
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            process.send_signal(number)
