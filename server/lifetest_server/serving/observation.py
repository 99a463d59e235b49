"""A log line and metrics for every call."""

import logging
import threading
import time
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, ProcessCollector, generate_latest

from lifetest.contract import Method
from lifetest_server.basics.errors import RefusalError, UnavailableError
from lifetest_server.rpc.caller import Caller
from lifetest_server.rpc.routing import route
from lifetest_server.rpc.service import Service, Visit

_log = logging.getLogger("lifetest")
_BUCKETS = (0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 120)
# An answered calculation is put on record this much later, so that its caller does not wait for that.
_BATCH_SECONDS = 0.05


class Observer:
    def __init__(self) -> None:
        self._registry = registry = CollectorRegistry()
        ProcessCollector(registry=registry)
        self._calls = Counter("lifetest_calls", "Calls that have ended.", ["method", "code"], registry=registry)
        self._seconds = Histogram(
            "lifetest_call_seconds", "Time to answer a unary call.", ["method"], buckets=_BUCKETS, registry=registry
        )
        self._open = Gauge(
            "lifetest_open", "How much of each limit on open work is taken.", ["limit"], registry=registry
        )
        self.database_up = Gauge("lifetest_database_up", "1 while it can be read and written.", registry=registry)
        self.workers_replaced = Counter("lifetest_workers_replaced", "Workers that ended.", registry=registry)
        self._ended: deque[tuple[Method, dict[str, str], float, float]] = deque()
        self._pending, self._flushing = threading.Event(), threading.Lock()
        threading.Thread(target=self._flush_now_and_then, daemon=True).start()

    def watch_lanes(self, service: Service) -> None:
        for lane in (service.calculations, service.calculation_bytes, service.store_calls, service.streams):
            self._open.labels(lane.limit.name).set_function(partial(getattr, lane, "taken"))

    def metrics(self) -> bytes:
        self.flush()
        return generate_latest(self._registry)

    @contextmanager
    def observed(self, method: Method, caller: Caller) -> Iterator[Visit]:
        visit, started = Visit(), time.perf_counter()
        # A stream that its caller leaves ends with neither an answer nor a refusal.
        code = reason = "CANCELLED"
        cause = ""
        try:
            yield visit
            code = reason = "OK"
        except RefusalError as refusal:
            code, reason = refusal.code, refusal.reason
            cause = str(refusal) if isinstance(refusal, UnavailableError) else ""
            raise
        finally:
            fields = {"request_id": caller.request_id, "method": method.name, "caller": visit.caller_name}
            # A refusal's text may quote test data, so it is logged only where the server itself is the cause.
            fields |= {"code": code, "reason": reason} | ({"cause": cause} if cause else {})
            self._ended.append((method, fields, time.perf_counter() - started, time.time()))
            if code == "OK" and route(method.path).is_calculation:
                self._pending.set()
            else:
                self.flush()

    def flush(self) -> None:
        with self._flushing:
            while self._ended:
                method, fields, seconds, moment = self._ended.popleft()
                self._calls.labels(method.name, fields["code"]).inc()
                if not method.streams_responses:
                    self._seconds.labels(method.name).observe(seconds)
                _log.info("call", extra={"fields": {**fields, "seconds": round(seconds, 6)}, "moment": moment})

    def _flush_now_and_then(self) -> None:
        while self._pending.wait():
            time.sleep(_BATCH_SECONDS)
            self._pending.clear()
            self.flush()
