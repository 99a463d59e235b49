"""A pool of worker processes, so that calculations use every core and never hold up the server's own."""

import itertools
import logging
import multiprocessing
import queue
import threading
import time
from collections.abc import Callable
from contextlib import suppress

from lifetest_server.basics.errors import CancelledError, RefusalError, UnavailableError
from lifetest_server.rpc import limits
from lifetest_server.rpc.caller import Caller
from lifetest_server.serving.worker import work

_log = logging.getLogger("lifetest")
_POLL_SECONDS = 0.05
# A worker that is deep in one library call can't be interrupted, so after this long it is replaced.
_INTERRUPT_SECONDS = 1.0
_START_SECONDS = 300
# One failure to start may be chance, such as a kill for want of memory.
_FAILED_STARTS = 2
_FIRST_PAUSE, _LONGEST_PAUSE = 0.2, 30.0


class _Worker:
    def __init__(self, log_level: str) -> None:
        context = multiprocessing.get_context("spawn")
        self.jobs, their_jobs = context.Pipe()
        their_control, self.control = context.Pipe(duplex=False)
        self.process = context.Process(target=work, args=(their_jobs, their_control, log_level), daemon=True)
        self.process.start()
        their_jobs.close()
        their_control.close()
        self.ended = False

    def failure_to_start(self) -> str | None:
        """Wait until it is ready, or else end it and say why it is not."""
        problem: str | None = f"it was not ready after {_START_SECONDS} s"
        try:
            if self.jobs.poll(_START_SECONDS):
                problem = self.jobs.recv()
        except (EOFError, OSError):
            self.process.join(1)
            problem = f"it ended with exit code {self.process.exitcode}"
        if problem:
            self.process.kill()
        return problem


class Workers:
    def __init__(self, count: int, log_level: str, on_replacement: Callable[[], None]) -> None:
        self._log_level = log_level
        self._on_replacement = on_replacement
        self._idle: queue.LifoQueue[_Worker] = queue.LifoQueue()
        self._current: dict[int, _Worker] = {}
        self._numbers = itertools.count()
        self._started = threading.Semaphore(0)
        # For each place in the pool, why it keeps failing to get a worker.
        self._problems: list[str | None] = [None] * count
        self._closed = threading.Event()
        self._keepers = [threading.Thread(target=self._keep, args=(slot,), daemon=True) for slot in range(count)]
        for keeper in self._keepers:
            keeper.start()

    def wait_until_ready(self, stop: threading.Event) -> None:
        for _ in self._keepers:
            while not (self._started.acquire(timeout=0.1) or stop.is_set()):
                if problem := next(filter(None, self._problems), None):
                    raise UnavailableError(problem)

    def problem(self) -> str | None:
        """Why there is no worker at all, and none is to be expected."""
        problems = list(self._problems)
        return problems[0] if all(problems) else None

    def calculate(self, path: str, payload: bytes, caller: Caller) -> bytes:
        worker = self._take(caller)
        try:
            outcome = self._run(worker, path, payload, caller)
        except (EOFError, OSError):
            worker.process.kill()
            raise UnavailableError("the worker ended during this call and is being replaced; try again") from None
        self._idle.put(worker)
        if isinstance(outcome, RefusalError):
            raise outcome
        return outcome

    def close(self) -> None:
        self._closed.set()
        for worker in list(self._current.values()):
            worker.process.kill()
        for keeper in self._keepers:
            keeper.join(timeout=5)

    def _take(self, caller: Caller) -> _Worker:
        while caller.waiting() and not self._closed.is_set():
            with suppress(queue.Empty):
                worker = self._idle.get(timeout=_POLL_SECONDS)
                if not worker.ended:
                    return worker
            if problem := self.problem():
                raise UnavailableError(problem)
        raise CancelledError("the call was cancelled")

    def _run(self, worker: _Worker, path: str, payload: bytes, caller: Caller) -> bytes | RefusalError:
        number, deadline = next(self._numbers), time.monotonic() + limits.CALL_SECONDS.most
        worker.jobs.send((number, path))
        worker.jobs.send_bytes(payload)
        while not worker.jobs.poll(_POLL_SECONDS):
            overdue = time.monotonic() > deadline
            if overdue or not caller.waiting():
                worker.control.send(number)
                refusal: RefusalError = CancelledError("the call was cancelled")
                if overdue:
                    refusal = limits.CALL_SECONDS.exceeded("the calculation took too long")
                if not worker.jobs.poll(_INTERRUPT_SECONDS):
                    worker.process.kill()
                    raise refusal
                worker.jobs.recv()
                return refusal
        outcome: bytes | RefusalError = worker.jobs.recv()
        return outcome

    def _keep(self, slot: int) -> None:
        """Keep one worker alive until the pool closes. While none will start, try ever less often."""
        failures, pause = 0, _FIRST_PAUSE
        while not self._closed.is_set():
            try:
                problem = self._serve_out(slot)
            except OSError as refusal:
                problem = str(refusal)
            failures, pause = (failures + 1, min(2 * pause, _LONGEST_PAUSE)) if problem else (0, _FIRST_PAUSE)
            if failures >= _FAILED_STARTS:
                self._problems[slot] = f"a worker process can't start: {problem}"
            if not self._closed.wait(pause):
                self._on_replacement()
                fields = {"cause": problem} if problem else {"exit_code": self._current[slot].process.exitcode}
                _log.warning("a worker ended and is replaced", extra={"fields": fields})

    def _serve_out(self, slot: int) -> str | None:
        """Start a worker and wait for its end. The result says why it never became ready."""
        self._current[slot] = worker = _Worker(self._log_level)
        if self._closed.is_set():
            worker.process.kill()
        problem = worker.failure_to_start()
        if problem is None:
            self._problems[slot] = None
            self._idle.put(worker)
            self._started.release()
        worker.process.join()
        worker.ended = True
        return problem
