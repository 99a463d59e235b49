"""A bound on a process's memory for the systems that have no cap of their own."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import psutil

_SECONDS_BETWEEN_LOOKS = 0.02


@contextmanager
def memory_watch(pid: int, most: int) -> Iterator[threading.Event]:
    """Kills the process if it comes to hold more than `most` bytes, and then sets the event."""
    exceeded, finished = threading.Event(), threading.Event()

    def watch() -> None:
        with suppress(psutil.NoSuchProcess):
            process = psutil.Process(pid)
            while not finished.wait(_SECONDS_BETWEEN_LOOKS):
                # On Windows, the Python of a virtual environment only launches the real one.
                family = [*process.children(), process] if psutil.WINDOWS else [process]
                if sum(member.memory_info().rss for member in family) > most:
                    exceeded.set()
                    for member in family:
                        member.kill()
                    return

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield exceeded
    finally:
        finished.set()
        watcher.join()
