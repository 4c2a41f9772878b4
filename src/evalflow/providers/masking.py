"""Replies with their secrets taken out."""

import dataclasses

from evalflow.records import Reply
from evalflow.redaction import encodable, redact_reply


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
