"""A log line and metrics for every call."""

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, ProcessCollector, generate_latest

from lifetest.contract import Method
from lifetest_server.basics.errors import RefusalError, UnavailableError
from lifetest_server.rpc.caller import Caller
from lifetest_server.rpc.service import Service, Visit

_log = logging.getLogger("lifetest")
_BUCKETS = (0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 120)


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

    def watch_lanes(self, service: Service) -> None:
        for lane in (service.calculations, service.calculation_bytes, service.store_calls, service.streams):
            self._open.labels(lane.limit.name).set_function(partial(getattr, lane, "taken"))

    def metrics(self) -> bytes:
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
            seconds = time.perf_counter() - started
            self._calls.labels(method.name, code).inc()
            if not method.streams_responses:
                self._seconds.labels(method.name).observe(seconds)
            if _log.isEnabledFor(logging.INFO):
                # A refusal's text may quote test data, so it is logged only where the server itself is the cause.
                fields = {"request_id": caller.request_id, "method": method.name, "caller": visit.caller_name}
                fields |= {"code": code, "reason": reason} | ({"cause": cause} if cause else {})
                _log.info("call", extra={"fields": {**fields, "seconds": round(seconds, 6)}})
