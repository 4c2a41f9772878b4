"""An httpx transport for one direct HTTP/1.1 connection, on h11 and asyncio.

httpx's own transport yields to the event loop many times a request. Replies that arrive together
then advance in step, and each waits for the work of all the others before its slot is free.
"""

import asyncio
import select
import ssl
import sys
import time
from collections.abc import AsyncIterator
from typing import cast

import h11
import httpx

from evalflow.files import limits
from evalflow.providers.errors import too_large
from evalflow.providers.network.stream_end import StreamEnd

CONNECT_SECONDS = 5.0
# Servers and load balancers drop idle connections, often without a word.
_IDLE_SECONDS = 4.0
_MOST_HEADER_BYTES = 100 * 1024


class Chunks(httpx.AsyncByteStream):
    """Handed on piece by piece, so that a compressed body is measured as it unpacks."""

    def __init__(self) -> None:
        self._chunks: list[tuple[bytes, float]] = []
        self.is_left_open = False
        # When the piece that was last handed on came in, by `time.perf_counter`.
        self.arrived_at = 0.0

    def add(self, chunk: bytes) -> None:
        self._chunks.append((chunk, time.perf_counter()))

    async def __aiter__(self) -> AsyncIterator[bytes]:
        for chunk, arrived_at in self._chunks:
            self.arrived_at = arrived_at
            yield chunk


class _Connection(asyncio.Protocol):
    _transport: asyncio.Transport

    def __init__(self) -> None:
        self._http = h11.Connection(h11.CLIENT, max_incomplete_event_size=_MOST_HEADER_BYTES)
        self._arrived = asyncio.Event()
        self._lost: Exception | None = None
        self._used_at = time.monotonic()

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)

    def data_received(self, data: bytes) -> None:
        if self._http.our_state is h11.IDLE:
            self.close()  # Nothing was asked, so this must never pass for the next reply.
        else:
            self._http.receive_data(data)
            self._arrived.set()

    def connection_lost(self, exc: Exception | None) -> None:
        self._lost = exc
        if exc is None:
            self._http.receive_data(b"")
        self._arrived.set()

    def close(self) -> None:
        self._transport.abort()

    def is_usable(self) -> bool:
        if self._transport.is_closing() or time.monotonic() - self._used_at > _IDLE_SECONDS:
            return False
        # The event loop may not have seen yet what the server sent while the connection was idle.
        return not _is_readable(self._transport.get_extra_info("socket").fileno())

    async def exchange(self, request: httpx.Request) -> httpx.Response:
        http, is_reusable = self._http, False
        try:
            head = h11.Request(
                method=request.method, target=request.url.raw_path, headers=request.headers.raw
            )
            parts = [head, h11.Data(request.content), h11.EndOfMessage()]
            self._transport.write(b"".join(http.send(part) or b"" for part in parts))
            response = await self._response()
            is_reusable = (
                http.our_state is http.their_state is h11.DONE
                and not http.trailing_data[0]
                and not self._transport.get_write_buffer_size()
            )
            return response
        finally:
            if is_reusable:
                http.start_next_cycle()
                self._used_at = time.monotonic()
            else:
                self.close()

    async def _response(self) -> httpx.Response:
        head, body = await self._head(), Chunks()
        is_gzipped = (b"content-encoding", b"gzip") in head.headers
        async with StreamEnd(is_gzipped=is_gzipped) as end:
            await self._read_into(body, end)
        body.is_left_open = end.is_left_open
        return httpx.Response(head.status_code, headers=head.headers.raw_items(), stream=body)

    async def _head(self) -> h11.Response:
        while not isinstance(event := self._http.next_event(), h11.Response):
            if event is h11.NEED_DATA:
                await self._more_data(has_head=False)
            elif not isinstance(event, h11.InformationalResponse):
                raise ConnectionError("the server left HTTP")
        return event

    async def _read_into(self, body: Chunks, end: StreamEnd) -> None:
        size = 0
        while not isinstance(event := self._http.next_event(), h11.EndOfMessage):
            if event is h11.NEED_DATA:
                await self._more_data(has_head=True)
            elif isinstance(event, h11.Data):
                body.add(chunk := bytes(event.data))
                if (size := size + len(chunk)) > limits.REPLY_BYTES:
                    raise too_large()
                end.follow(chunk)
            else:
                raise ConnectionError("the server left HTTP")

    async def _more_data(self, *, has_head: bool) -> None:
        if self._lost:
            raise ConnectionError(str(self._lost) or type(self._lost).__name__)
        self._arrived.clear()
        await self._arrived.wait()
        if not has_head and self._http.trailing_data == (b"", True):
            raise ConnectionError("the server closed the connection without a reply")


def _is_readable(socket: int) -> bool:
    if sys.platform == "win32":
        return bool(select.select([socket], [], [], 0)[0])
    poll = select.poll()  # `select` fails for descriptors above 1,023.
    poll.register(socket, select.POLLIN)
    return bool(poll.poll(0))


class DirectTransport(httpx.AsyncBaseTransport):
    """Serves one request at a time, always to the same server."""

    def __init__(self, tls: ssl.SSLContext) -> None:
        self._tls = tls
        self._connection: _Connection | None = None

    async def handle_async_request(self, request: httpx.Request) -> httpx.Response:
        if self._connection is None or not self._connection.is_usable():
            await self.aclose()
            self._connection = await self._connect(request.url)
        try:
            return await self._connection.exchange(request)
        except (h11.ProtocolError, OSError) as error:
            raise httpx.ReadError(str(error) or type(error).__name__) from error

    async def aclose(self) -> None:
        if self._connection:
            self._connection.close()
            self._connection = None

    async def _connect(self, url: httpx.URL) -> _Connection:
        tls = self._tls if url.scheme == "https" else None
        try:
            async with asyncio.timeout(CONNECT_SECONDS):
                _, connection = await asyncio.get_running_loop().create_connection(
                    _Connection,
                    url.raw_host.decode(),
                    url.port or (443 if tls else 80),
                    ssl=tls,
                    happy_eyeballs_delay=0.25,
                )
        except OSError as error:  # TimeoutError is one.
            raise httpx.ConnectError(str(error) or "timed out") from error
        return connection
