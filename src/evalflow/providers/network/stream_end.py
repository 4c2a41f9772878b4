"""Telling that an event stream is over, though its server keeps the connection open."""

import asyncio
import re
import zlib
from types import TracebackType
from typing import Self

from evalflow.files import limits

# A server that passes on several streams goes on after a [DONE], and one that closes is reusable.
SECONDS_AFTER_DONE = 1.0
_BEGINS_LIKE_EVENTS = re.compile(rb"\s*(?:data|event|id|retry|):")
_DONE = re.compile(rb"data:\s*\[DONE\]\s*")
_PING = re.compile(rb"event:\s*(?:ping|heartbeat)\s*")
_LINE_END = re.compile(rb"\r\n|\r|\n")
_LONGEST_MARK = 64


class StreamEnd:
    """Leaves its block, with no error, when nothing but pings has followed a `[DONE]`."""

    def __init__(self, *, is_gzipped: bool = False) -> None:
        self.is_left_open = False
        self._limit = asyncio.timeout(None)
        self._gzip = zlib.decompressobj(zlib.MAX_WBITS | 16) if is_gzipped else None
        self._start = b""
        self._line = b""
        self._is_ping = False
        self._is_done = False

    async def __aenter__(self) -> Self:
        await self._limit.__aenter__()
        return self

    async def __aexit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> bool:
        try:
            await self._limit.__aexit__(kind, error, traceback)
        except TimeoutError:
            self.is_left_open = True
        return self.is_left_open

    def follow(self, chunk: bytes) -> None:
        """Take the body's next piece."""
        if len(self._start) >= _LONGEST_MARK and not _BEGINS_LIKE_EVENTS.match(self._start):
            return
        chunk = self._unpacked(chunk)
        self._start = (self._start + chunk[:_LONGEST_MARK])[:_LONGEST_MARK]
        if not _BEGINS_LIKE_EVENTS.match(self._start):
            self._line = self._start
            return
        *lines, rest = _LINE_END.split(self._line + chunk)
        self._line = rest[:_LONGEST_MARK]
        for line in lines:
            self._read(line)
        if rest.startswith(b"data:"):  # The last line may never get its end.
            self._read(rest)
        if self._is_done and self._limit.when() is None:
            self._limit.reschedule(asyncio.get_running_loop().time() + SECONDS_AFTER_DONE)

    def _read(self, line: bytes) -> None:
        if not line or line.startswith(b"event:"):
            self._is_ping = bool(_PING.fullmatch(line))
        elif not self._is_ping and not line.startswith((b":", b"id:", b"retry:")):
            self._is_done = bool(_DONE.fullmatch(line))
            if not self._limit.expired():
                self._limit.reschedule(None)

    def _unpacked(self, chunk: bytes) -> bytes:
        try:
            return self._gzip.decompress(chunk, limits.REPLY_BYTES) if self._gzip else chunk
        except zlib.error:  # Reading the body reports that.
            return b""
