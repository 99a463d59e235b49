"""Finds the handler of a method by its name, and runs a handler under the checks that all share."""

import logging
import pickle
import re
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from pathlib import PurePosixPath
from typing import Any

import numpy as np
from google.protobuf.message import DecodeError, Message

from lifetest.contract import Method, methods
from lifetest_server.basics.errors import InternalError, InvalidInputError, NumericRangeError, RefusalError
from lifetest_server.rpc.file_rows import in_file_terms
from lifetest_server.rpc.screening import screen_request, screen_response
from lifetest_server.rpc.time_units import check_time_units

_log = logging.getLogger("lifetest")
# Marks a function that a handler pickled for a worker. It is the path of no method, so no caller can send one.
TASK = "task"


@dataclass(frozen=True)
class Route:
    method: Method
    handler: Callable[..., Any]

    @property
    def is_calculation(self) -> bool:
        return self.handler.__code__.co_argcount == 1

    @property
    def writes(self) -> bool:
        """A method that uses the store counts as writing unless its proto says otherwise."""
        return not (self.is_calculation or self.method.only_reads)


@cache
def route(path: str) -> Route:
    """Handlers are imported on first use, so that a command loads only the mathematics it needs."""
    method = methods()[path]
    module = PurePosixPath(method.request.DESCRIPTOR.file.name).stem
    name = re.sub(r"(?<!^)(?=[A-Z])", "_", method.name).lower()
    return Route(method, getattr(import_module(f"lifetest_server.rpc.handlers.{module}"), name))


def decode(method: Method, payload: bytes) -> Any:
    try:
        return method.request.FromString(payload)
    except DecodeError:
        name = method.request.DESCRIPTOR.name
        raise InvalidInputError(f"the request is not a valid {name}, or is nested more than 100 deep") from None


def parse(method: Method, payload: bytes) -> Any:
    request = decode(method, payload)
    screen_request(request)
    return request


def encode(response: Message) -> bytes:
    encoded = response.SerializeToString()
    screen_response(response, encoded)
    return encoded


def calculate(path: str, payload: bytes) -> bytes:
    """Answer a pure calculation, here or in a worker process."""
    if path == TASK:
        with guarded():
            return pickle.dumps(pickle.loads(payload)())
    found = route(path)
    return answer(found, decode(found.method, payload))


def answer(found: Route, request: Any) -> bytes:
    with guarded():
        screen_request(request)
        check_time_units(request)
        try:
            return encode(found.handler(request))
        except RefusalError as refusal:
            raise in_file_terms(refusal, request) from refusal.__cause__


@contextmanager
def guarded() -> Iterator[None]:
    """Let nothing but a refusal out. The mathematics uses infinities freely, so NumPy is told not to warn."""
    try:
        with np.errstate(all="ignore"):
            yield
    except RefusalError:
        raise
    except (OverflowError, ZeroDivisionError):
        raise NumericRangeError("these inputs take the calculation beyond the range of floating point") from None
    except Exception as fault:
        # The exception's own text may quote test data, so only its type and place are logged.
        frames = traceback.extract_tb(fault.__traceback__)
        places = [f"{frame.filename}:{frame.lineno} {frame.name}" for frame in frames]
        _log.error("internal fault", extra={"fields": {"fault": type(fault).__name__, "frames": places}})
        raise InternalError("the server failed on this request; the fault is in its log. Please report it.") from fault
