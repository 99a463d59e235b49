"""Lets one test drive the blocking client and the asyncio one."""

import asyncio
import inspect
import threading

import pytest

from lifetest import AsyncClient, Client


class Awaited:
    """An AsyncClient on a loop of its own, with the blocking client's manners."""

    def __init__(self, target, **options):
        self._client, self._loop = AsyncClient(target, **options), asyncio.new_event_loop()
        self._thread = threading.Thread(target=self._loop.run_forever, daemon=True)
        self._thread.start()

    def __getattr__(self, name):
        def call(*arguments, **options):
            result = getattr(self._client, name)(*arguments, **options)
            return (
                iter(lambda: self._run(anext(result, None)), None) if inspect.isasyncgen(result) else self._run(result)
            )

        return call

    def _run(self, work):
        async def awaited():
            return await work

        return asyncio.run_coroutine_threadsafe(awaited(), self._loop).result()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._run(self._loop.shutdown_asyncgens())
        self.close()
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()


either_client = pytest.mark.parametrize("connect", [Client, Awaited], ids=["blocking", "asyncio"])
