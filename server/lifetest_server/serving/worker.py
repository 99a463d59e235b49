"""A worker process: answers one calculation at a time, and ends when its server does."""

import _thread
import gc
import os
import signal
import threading
import traceback
from importlib import import_module
from multiprocessing.connection import Connection
from types import FrameType

from lifetest.contract import methods
from lifetest_server.basics.errors import CancelledError, RefusalError
from lifetest_server.rpc import routing
from lifetest_server.serving.allocator import keep_freed_memory
from lifetest_server.serving.logs import configure_logs

# The handlers import these only when they need them, and each takes a second or two.
_SLOW_IMPORTS = (
    "lifelines",
    "statsmodels.stats.multitest",
    "scipy.stats",
    "scipy.optimize",
    "lifetest_server.presentation.products",
    "lifetest_server.presentation.charts.rendering",
)
_AGAIN_SECONDS = 0.02


class _Interrupted(BaseException):
    """Not an Exception, so that no library's handler swallows it."""


class _Job:
    running: int | None = None
    cancelled: int | None = None


def work(jobs: Connection, control: Connection, log_level: str) -> None:
    job = _Job()

    def interrupt(_: int, frame: FrameType | None) -> None:
        if job.running is None or job.running != job.cancelled:
            return
        # A library that is stopped halfway through its import would fail every later call.
        if any("importlib._bootstrap" in caller.f_code.co_filename for caller, _ in traceback.walk_stack(frame)):
            threading.Timer(_AGAIN_SECONDS, _thread.interrupt_main).start()
            return
        job.running = None
        raise _Interrupted

    signal.signal(signal.SIGINT, interrupt)
    # The server finishes its calls before it stops, and needs its workers for that.
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    threading.Thread(target=_listen, args=(control, job), daemon=True).start()
    configure_logs(log_level)
    keep_freed_memory()
    problem = _load()
    try:
        jobs.send(problem)
        while problem is None:
            _answer(jobs, job)
    except (EOFError, OSError):
        return


def _load() -> str | None:
    """Import all that a calculation may need. The result is what went wrong."""
    try:
        for path in methods():
            routing.route(path)
        for name in _SLOW_IMPORTS:
            import_module(name)
    except Exception as problem:
        return f"{type(problem).__name__}: {problem}"
    # Else each full collection walks these libraries' objects, which costs more than a batch of fits.
    gc.freeze()
    return None


def _answer(jobs: Connection, job: _Job) -> None:
    number, path = jobs.recv()
    payload = jobs.recv_bytes()
    outcome: bytes | RefusalError
    try:
        try:
            job.running = number
            if job.cancelled == number:
                raise _Interrupted
            outcome = routing.calculate(path, payload)
        finally:
            job.running = None
    except RefusalError as refusal:
        outcome = refusal
    except _Interrupted:
        outcome = CancelledError("the call was cancelled")
    jobs.send(outcome)


def _listen(control: Connection, job: _Job) -> None:
    try:
        while True:
            job.cancelled = control.recv()
            _thread.interrupt_main()
    except (EOFError, OSError):
        # The pipe closes when the server ends, however it ends.
        os._exit(0)
