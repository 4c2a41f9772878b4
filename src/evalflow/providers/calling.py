"""One call of the user's function: timed, its stream joined, and its value made a reply."""

import collections
import dataclasses
import inspect
import sys
import time
import types
from collections.abc import AsyncIterator, Awaitable, Callable, Generator, Iterator
from typing import Any

from evalflow.errors import describe
from evalflow.files import limits
from evalflow.files.document import to_text
from evalflow.providers.errors import after_serving, too_large
from evalflow.records import Reply

# A step of an async function holds up the other calls. One slow step may be only an import.
_SLOW_STEP_SECONDS = 0.02
_SLOW_STEPS_TO_WARN = 3
_BLOCKING_STEP_SECONDS = 0.5
_PLAIN = (str, int, float, bool, type(None))
_slow_steps: collections.Counter[str] = collections.Counter()
_warned_of: set[str] = set()


def is_async(function: Callable[..., Any]) -> bool:
    return any(
        inspect.iscoroutinefunction(candidate) or inspect.isasyncgenfunction(candidate)
        for candidate in (function, type(function).__call__)
    )


class TimedCall:
    """`call`, then `finish` if the value must be awaited, then `reply`.

    The clock runs only around the function, so that evalflow's own work is not in its latency.
    """

    def __init__(self, source: str) -> None:
        self._source = source
        self._began = self._ended = 0.0
        self._first_piece: float | None = None
        self._pieces: list[str] = []
        self._size = 0

    def call(self, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Any:
        self._began = time.perf_counter()
        return self._ended_with(function(*args, **kwargs))

    def must_await(self, value: Any) -> bool:
        return isinstance(value, Awaitable | AsyncIterator)

    async def finish(self, value: Any) -> Any:
        return await self._watched(self._resolved(value).__await__())

    def reply(self, value: Any) -> Reply:
        """Raises `ProviderError`. The reply holds plain data only."""
        if value is None:
            raise after_serving(f"{self._source} returned None", "Return text or JSON-able data.")
        try:
            if isinstance(value, Reply):
                for call in value.tool_calls if isinstance(value.tool_calls, list) else ():
                    if isinstance(getattr(call, "error", None), BaseException):
                        call.error = describe(call.error)  # type: ignore[arg-type]
                fields = dataclasses.fields(Reply)
                reply = Reply(**{f.name: _plain(getattr(value, f.name)) for f in fields})
            else:
                reply = Reply(to_text(_plain(value)))
        except Exception as error:
            kind = type(value).__name__
            cause = f"{self._source} returned a {kind}, which is not text or JSON-able"
            if isinstance(value, Reply):
                cause = f"the reply is not JSON-able: {describe(error)}"
            raise after_serving(cause, "Return the finished answer.") from error
        if reply.latency_ms is None:
            reply.latency_ms = self._ms(self._ended)
        if self._first_piece is not None:
            reply.first_piece_ms = self._ms(self._first_piece)
        return reply

    def _ms(self, moment: float) -> float:
        return round((moment - self._began) * 1000, 2)

    async def _resolved(self, value: Any) -> Any:
        while isinstance(value, Awaitable):
            value = await value
        if isinstance(value, AsyncIterator):
            async for piece in value:
                self._add(piece)
            value = self._joined()
        return self._ended_with(value)

    def _ended_with(self, value: Any) -> Any:
        if isinstance(value, Iterator) and not isinstance(value, Awaitable):
            for piece in value:
                self._add(piece)
            value = self._joined()
        self._ended = time.perf_counter()
        return value

    def _add(self, piece: Any) -> None:
        if piece is None:  # As the vendors' SDKs give for a chunk with no text.
            return
        if not isinstance(piece, str):
            cause = f"{self._source} streamed a {type(piece).__name__}, which is not text"
            raise after_serving(cause, "Yield the text of each piece.")
        if piece and self._first_piece is None:
            self._first_piece = time.perf_counter()
        self._pieces.append(piece)
        self._size += len(piece) + 1
        if self._size > limits.REPLY_BYTES:
            raise too_large()

    def _joined(self) -> str:
        if not self._pieces:
            raise after_serving(f"{self._source} streamed no text", "Yield the answer's pieces.")
        return "".join(self._pieces)

    @types.coroutine
    def _watched(self, steps: Generator[Any, Any, Any]) -> Generator[Any, Any, Any]:
        """Awaits `steps`, and times each stretch for which it holds the event loop."""
        resume: Callable[[Any], Any] = steps.send
        given = None
        while True:
            began = time.perf_counter()
            try:
                waits_for = resume(given)
            except StopIteration as done:
                return done.value
            finally:
                self._warn_if_blocking(time.perf_counter() - began)
            try:
                resume, given = steps.send, (yield waits_for)
            except BaseException as error:
                resume, given = steps.throw, error

    def _warn_if_blocking(self, seconds: float) -> None:
        if seconds <= _SLOW_STEP_SECONDS or self._source in _warned_of:
            return
        _slow_steps[self._source] += 1
        if seconds > _BLOCKING_STEP_SECONDS or _slow_steps[self._source] >= _SLOW_STEPS_TO_WARN:
            _warned_of.add(self._source)
            print(
                f"warning: {self._source} blocked the event loop for {seconds * 1000:,.0f} ms, "
                "which holds up other cases and can add to their latency.\n"
                "  Move that step into asyncio.to_thread, or make the function sync.",
                file=sys.stderr,
            )


def _plain(value: Any) -> Any:
    if type(value) in _PLAIN:
        return value
    from pydantic_core import to_jsonable_python

    return to_jsonable_python(value, fallback=_from_numpy)


def _from_numpy(value: Any) -> Any:
    """Also for other libraries' arrays. A float32 of 0.1 stays 0.1."""
    if getattr(value, "ndim", 0) and type(value).__module__ == "numpy":
        return list(value)
    if type(value).__name__ in ("float16", "float32"):
        return float(str(value))
    return value.tolist()
