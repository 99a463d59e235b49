"""The standard streams, the same on every system: UTF-8 out, any Unicode in, and progress only for a person."""

import io
import itertools
import json
import shutil
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import click

_NARROWEST, _WIDEST = 60, 100
_PATIENCE_SECONDS, _TICK_SECONDS = 1.0, 0.25


def use_utf8() -> None:
    """Windows gives a file or a pipe a legacy code page, which has no Σ. Its console is Unicode already."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")


def echo_json(content: Any, indent: int | None = 2) -> None:
    # PowerShell's > and | decode a program's output by a legacy code page. Only ASCII survives that.
    escaped = sys.platform == "win32" and not sys.stdout.isatty()
    click.echo(json.dumps(content, indent=indent, ensure_ascii=escaped))


def json_text(content: bytes) -> str:
    """UTF-8, or the UTF-16 that PowerShell writes."""
    return content.decode(json.detect_encoding(content))


def text_width() -> int:
    """Output to a file is the same whatever the window."""
    return max(_NARROWEST, min(_WIDEST, shutil.get_terminal_size().columns - 1)) if sys.stdout.isatty() else _WIDEST


@contextmanager
def progress(doing: str) -> Iterator[None]:
    """Work that takes over a second says so on a terminal's error stream, and leaves no trace."""
    if not sys.stderr.isatty():
        yield
        return
    done = threading.Event()
    ticker = threading.Thread(target=_tick, args=(doing, done), daemon=True)
    ticker.start()
    try:
        yield
    finally:
        done.set()
        ticker.join()


def _tick(doing: str, done: threading.Event) -> None:
    start, line = time.monotonic(), ""
    if done.wait(_PATIENCE_SECONDS):
        return
    for mark in itertools.cycle("|/-\\"):
        # A line that wrapped could not be wiped.
        line = f"{mark} {doing}: {time.monotonic() - start:.0f} s. Ctrl+C stops it."[:_NARROWEST]
        click.echo(f"\r{line}", err=True, nl=False)
        if done.wait(_TICK_SECONDS):
            break
    click.echo(f"\r{' ' * len(line)}\r", err=True, nl=False)
