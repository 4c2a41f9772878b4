"""Replies as they come in: timed, bounded, and with their secrets taken out."""

import dataclasses
import time
from collections.abc import Awaitable, Callable

from evalflow.files import limits
from evalflow.providers.base import Request
from evalflow.providers.failures import too_large
from evalflow.records import Reply
from evalflow.redaction import encodable, redact_reply


async def receive(send: Callable[[Request], Awaitable[Reply]], request: Request) -> Reply:
    """One attempt. A cluster's worker does this too, since only it knows its own keys."""
    started = time.perf_counter()
    reply = await send(request)
    elapsed = time.perf_counter() - started
    if len(reply.text) > limits.REPLY_BYTES:
        raise too_large()
    reply = masked(reply)
    if reply.latency_ms is None:
        reply.latency_ms = round(elapsed * 1000, 2)
    return reply


def masked(reply: Reply) -> Reply:
    """A copy that is safe to store once `unmasked` is dropped, which only scoring may read."""
    real = encodable(reply.text)
    text, thinking = redact_reply(real), reply.thinking and redact_reply(reply.thinking)
    tokens = None
    # Tokens would spell out whatever was masked.
    if reply.logprobs and (text, thinking) == (reply.text, reply.thinking):
        tokens = [
            (encodable(token), {encodable(k): v for k, v in odds.items()})
            for token, odds in reply.logprobs
        ]
    unmasked = reply.unmasked or (real if text != real else None)
    return dataclasses.replace(
        reply, text=text, thinking=thinking, logprobs=tokens, unmasked=unmasked
    )
