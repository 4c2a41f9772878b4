"""An httpx transport for one direct HTTP/1.1 connection, on h11 and asyncio streams.

httpx's own transport yields to the event loop many times a request. Replies that arrive together
then advance in step, and each waits for the work of all the others before its slot is free.
"""

import asyncio
import ssl
import time
from collections.abc import AsyncIterator

import h11
import httpx

from evalflow.files import limits
from evalflow.providers.errors import too_large

CONNECT_SECONDS = 5.0
# Servers and load balancers drop idle connections, often without a word.
_IDLE_SECONDS = 4.0
_CHUNK = 65536


class _Chunks(httpx.AsyncByteStream):
    """Handed on piece by piece, so that a compressed body is measured as it unpacks."""

    def __init__(self, chunks: list[bytes]) -> None:
        self._chunks = chunks

    async def __aiter__(self) -> AsyncIterator[bytes]:
        for chunk in self._chunks:
            yield chunk


class DirectTransport(httpx.AsyncBaseTransport):
    """Serves one request at a time, always to the same server."""

    def __init__(self, tls: ssl.SSLContext) -> None:
        self._tls = tls
        self._streams: tuple[asyncio.StreamReader, asyncio.StreamWriter] | None = None
        self._http = h11.Connection(h11.CLIENT)
        self._used_at = 0.0

    async def handle_async_request(self, request: httpx.Request) -> httpx.Response:
        reader, writer = await self._connection(request.url)
        http, is_reusable = self._http, False
        try:
            head = h11.Request(
                method=request.method, target=request.url.raw_path, headers=request.headers.raw
            )
            writer.write(
                http.send(head)
                + http.send(h11.Data(request.content))
                + http.send(h11.EndOfMessage())
            )
            response = await self._response(reader)
            is_reusable = (
                http.our_state is http.their_state is h11.DONE and not http.trailing_data[0]
            )
            return response
        except (h11.ProtocolError, OSError) as error:
            raise httpx.ReadError(str(error) or type(error).__name__) from error
        finally:
            if is_reusable:
                http.start_next_cycle()
                self._used_at = time.monotonic()
            else:
                await self.aclose()

    async def aclose(self) -> None:
        if self._streams:
            self._streams[1].transport.abort()
            self._streams = None

    async def _connection(
        self, url: httpx.URL
    ) -> tuple[asyncio.StreamReader, asyncio.StreamWriter]:
        if self._streams:
            reader, writer = self._streams
            if not (
                reader.at_eof()
                or writer.is_closing()
                or time.monotonic() - self._used_at > _IDLE_SECONDS
            ):
                return self._streams
            await self.aclose()
        tls = self._tls if url.scheme == "https" else None
        try:
            async with asyncio.timeout(CONNECT_SECONDS):
                self._streams = await asyncio.open_connection(
                    url.raw_host.decode(),
                    url.port or (443 if tls else 80),
                    ssl=tls,
                    happy_eyeballs_delay=0.25,
                )
        except OSError as error:  # TimeoutError is one.
            raise httpx.ConnectError(str(error) or "timed out") from error
        self._http = h11.Connection(h11.CLIENT)
        return self._streams

    async def _response(self, reader: asyncio.StreamReader) -> httpx.Response:
        head, chunks, size = None, [], 0
        while not isinstance(event := self._http.next_event(), h11.EndOfMessage):
            if event is h11.NEED_DATA:
                data = await reader.read(_CHUNK)
                if not data and head is None:
                    raise ConnectionError("the server closed the connection without a reply")
                self._http.receive_data(data)
            elif isinstance(event, h11.Response):
                head = event
            elif isinstance(event, h11.Data):
                chunks.append(bytes(event.data))
                if (size := size + len(event.data)) > limits.REPLY_BYTES:
                    raise too_large()
            elif not isinstance(event, h11.InformationalResponse):
                raise ConnectionError("the server left HTTP")
        assert head is not None
        return httpx.Response(
            head.status_code, headers=head.headers.raw_items(), stream=_Chunks(chunks)
        )
