"""Taking secrets out of a reply, and putting them back for the scorers alone."""

import dataclasses

from evalflow.records import Reply
from evalflow.records.reply_text import map_text, text_fields
from evalflow.redaction import encodable, redact_reply


def masked(reply: Reply) -> Reply:
    """The reply without secrets. If it held one, the real values are in its `unmasked` fields."""
    safe = map_text(reply, redact_reply)
    if safe is reply or holds_secret(reply):
        return safe
    real = text_fields(map_text(reply, encodable))
    # No built-in method reads the thinking, so a secret there does not affect a score.
    changed = {k: v for k, v in real.items() if k != "thinking" and v != getattr(safe, k)}
    if not changed:
        return safe
    return dataclasses.replace(
        safe, unmasked=changed.pop("text", safe.text), unmasked_fields=changed or None
    )


def holds_secret(reply: Reply) -> bool:
    return reply.unmasked is not None


def for_scoring(reply: Reply) -> Reply:
    """The reply as it really was. A test for leaks must see the leak."""
    if reply.unmasked is None:
        return reply
    return dataclasses.replace(reply, text=reply.unmasked, **(reply.unmasked_fields or {}))


def for_storing(reply: Reply) -> Reply:
    """The reply with no way back to its secrets."""
    if reply.unmasked is None and reply.unmasked_fields is None:
        return reply
    return dataclasses.replace(reply, unmasked=None, unmasked_fields=None)
