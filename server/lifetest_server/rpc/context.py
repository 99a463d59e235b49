"""What a handler that uses the store is given besides its request."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from google.protobuf.message import Message

if TYPE_CHECKING:
    from lifetest_server.store.run_store import RunStore


@dataclass(frozen=True)
class Context:
    caller_name: str
    store: Callable[[], "RunStore"]
    # Answers another request for the same caller; a calculation goes to a worker.
    call: Callable[[Message], Any]
    # Waits up to this many seconds. Raises if the caller has gone or lost its access, or the server is stopping.
    pause: Callable[[float], None]
    # Runs a function in a worker, under the limits of a calculation. It and its result must be picklable.
    in_worker: Callable[[Callable[[], Any]], Any]
