"""The steps of a reply, made whole and held to their limit."""

import dataclasses

from evalflow.files import limits
from evalflow.records import Message, Reply
from evalflow.transcripts.messages import after_history, calls_in


def with_calls_read(reply: Reply, sent: list[Message]) -> Reply:
    """A transcript stands in for tool calls that were not reported by themselves."""
    if reply.messages is None:
        return reply
    messages = after_history(reply.messages, sent)
    calls = calls_in(messages) if reply.tool_calls is None else reply.tool_calls
    return dataclasses.replace(reply, messages=messages, tool_calls=calls)


def check_steps(reply: Reply) -> None:
    for name in ("tool_calls", "documents", "messages"):
        if (number := len(getattr(reply, name) or ())) > limits.STEPS:
            raise ValueError(
                f"the reply has {number:,} {name.replace('_', ' ')}, over the limit of "
                f"{limits.STEPS:,}\nReport fewer, or give the application a limit on its steps."
            )
