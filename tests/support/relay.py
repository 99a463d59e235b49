"""A loopback relay that can drop traffic as a bad network does: silently, with no reset and no close."""

import asyncio
import threading
from contextlib import suppress


class Relay:
    def __init__(self, port, host="127.0.0.1", own_port=0, bytes_a_second=None):
        self._upstream, self._rate = port, bytes_a_second
        self._links, self._dropped, self._writers = [], set(), []
        self.accepting = True
        self._loop = asyncio.new_event_loop()
        self._thread = threading.Thread(target=self._loop.run_forever, daemon=True)
        self._thread.start()
        self._server = self._run(asyncio.start_server(self._link, host, own_port))
        self.port = self._server.sockets[0].getsockname()[1]
        self.target = f"{host}:{self.port}"

    def drop(self, answers_only=False):
        """The connections that are open lose all from now on. New ones work while `accepting`."""
        self._dropped |= {(link, way) for link in self._links for way in ("down", "up")[: 2 - answers_only]}

    async def _link(self, near_reader, near_writer):
        link = asyncio.current_task()
        self._links.append(link)
        self._writers.append(near_writer)
        if not self.accepting:
            self._dropped |= {(link, "up"), (link, "down")}
        with suppress(OSError, asyncio.CancelledError):
            far_reader, far_writer = await asyncio.open_connection("127.0.0.1", self._upstream)
            self._writers.append(far_writer)
            await asyncio.gather(
                self._carry(near_reader, far_writer, (link, "up")), self._carry(far_reader, near_writer, (link, "down"))
            )

    async def _carry(self, reader, writer, way):
        with suppress(OSError):
            while data := await reader.read(2**14):
                if way not in self._dropped:
                    writer.write(data)
                    await writer.drain()
                if self._rate:
                    await asyncio.sleep(len(data) / self._rate)
        if way not in self._dropped:
            writer.close()

    def _run(self, work):
        return asyncio.run_coroutine_threadsafe(work, self._loop).result()

    async def _close(self):
        self._server.close()
        for writer in self._writers:
            writer.transport.abort()
        for link in self._links:
            link.cancel()
        await asyncio.gather(*self._links, return_exceptions=True)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._run(self._close())
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()
