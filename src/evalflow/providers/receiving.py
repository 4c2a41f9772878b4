"""Replies as they come in: timed, checked, their thinking set apart and their secrets masked."""

import math
import time
from collections.abc import Awaitable, Callable
from typing import Any

from pydantic import ValidationError
from pydantic_core import to_jsonable_python

from evalflow.errors import describe
from evalflow.files import limits
from evalflow.providers.base import Request
from evalflow.providers.errors import ProviderError, too_large
from evalflow.providers.masking import masked
from evalflow.providers.thinking import with_thinking_apart
from evalflow.records import Reply, ToolCall
from evalflow.records.codec import from_data
from evalflow.records.reply_text import MEASURES, map_text, text_fields
from evalflow.redaction import encodable
from evalflow.transcripts.calls import read_calls
from evalflow.transcripts.documents import read_documents
from evalflow.transcripts.messages import read_messages
from evalflow.transcripts.replies import check_steps, with_calls_read

_FIX = "Correct the `Reply` that the provider returns."
_READERS: dict[str, Callable[[Any], Any]] = {
    "tool_calls": read_calls,
    "documents": read_documents,
    "messages": read_messages,
}
# JSON has no -Infinity, and this is as good as zero probability.
_LOWEST_LOGPROB = -9999.0


async def receive(send: Callable[[Request], Awaitable[Reply]], request: Request) -> Reply:
    """One attempt. A cluster's worker does this too, since only it knows its own keys."""
    started = time.perf_counter()
    reply = await send(request)
    elapsed = time.perf_counter() - started
    try:
        reply = masked(with_thinking_apart(_checked(reply, request)))
    except ProviderError as error:
        measures = {name: getattr(reply, name, None) for name in MEASURES}
        valid: dict[str, Any] = {k: v for k, v in measures.items() if _is_measure(v)}
        error.served = Reply("", **valid)
        error.tool_calls = calls_of(reply)
        raise
    if reply.latency_ms is None:
        reply.latency_ms = round(elapsed * 1000, 2)
    return reply


def calls_of(reply: object) -> list[ToolCall]:
    """As many as can be read, of a reply that is not valid as a whole."""
    try:
        given = to_jsonable_python(getattr(reply, "tool_calls", None) or [], fallback=str)
        return read_calls(given)[: limits.STEPS]
    except (ValueError, TypeError):
        return []


def _checked(given: Reply, request: Request) -> Reply:
    """A copy that can be stored and read back. A provider may have put anything in any field."""
    if not isinstance(given, Reply):
        raise ProviderError(f"the provider gave a {type(given).__name__}, not a Reply", _FIX)
    try:
        reply = from_data(Reply, _as_data(given, is_application=request.case is not None))
    except ProviderError:
        raise
    except ValidationError as error:
        first = error.errors()[0]
        field = ".".join(map(str, first["loc"]))
        raise ProviderError(f"the reply's `{field}` is not valid: {first['msg']}", _FIX) from None
    except Exception as error:
        raise ProviderError(f"the reply is not JSON-able: {describe(error)}", _FIX) from None
    for name in MEASURES:
        value = getattr(reply, name)
        if value is not None and not _is_measure(value):
            raise ProviderError(f"the reply's `{name}` is {value}; it must be 0 or more", _FIX)
    try:
        if request.case is not None:
            reply = with_calls_read(reply, request.messages)
        check_steps(reply)
    except ValueError as error:
        raise ProviderError(*str(error).split("\n")) from None
    if _size(reply) > limits.REPLY_BYTES:
        raise too_large()
    if reply.logprobs:
        reply.logprobs = [(encodable(token), _storable(odds)) for token, odds in reply.logprobs]
    return reply


def _is_measure(value: object) -> bool:
    return isinstance(value, int | float) and 0 <= value < math.inf


def _as_data(given: Reply, *, is_application: bool) -> dict[str, Any]:
    """Records inside the reply become plain data, so that their fields are validated too."""
    reply = map_text(given, encodable)
    data = {name: getattr(reply, name) for name in Reply.__dataclass_fields__}
    for name, value in text_fields(reply).items():
        if not isinstance(value, str) and name != "text":
            data[name] = to_jsonable_python(value)
    for name, read in _READERS.items():
        # A model's message goes back to it as it is.
        if data[name] is not None and (is_application or name != "messages"):
            try:
                data[name] = read(data[name])
            except ValueError as error:
                cause, _, fix = str(error).partition("\n")
                raise ProviderError(f"the reply's `{name}` {cause}", fix) from None
    return data


def _size(reply: Reply) -> int:
    sizes = []

    def measure(text: str) -> str:
        sizes.append(len(text))
        return text

    map_text(reply, measure)
    return sum(sizes)


def _storable(odds: dict[str, float]) -> dict[str, float]:
    return {
        encodable(token): logprob if math.isfinite(logprob) else _LOWEST_LOGPROB
        for token, logprob in odds.items()
    }
