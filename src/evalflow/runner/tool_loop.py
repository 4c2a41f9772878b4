"""A model at work with tools whose results are canned."""

import dataclasses
from collections.abc import Awaitable, Callable

from evalflow.errors import CaseError, NotAvailable
from evalflow.providers.base import Request
from evalflow.records import Message, Reply, ToolCall
from evalflow.runner.joined_replies import BrokeOff, joined, result_message
from evalflow.transcripts.messages import call_entry

Ask = Callable[[Request], Awaitable[Reply]]


async def answer_with_tools(ask: Ask, request: Request, max_steps: int) -> Reply:
    """Answer each step's calls and ask again, until the model answers in words.

    It ends early at a call that cannot be answered: of a tool that is unknown or has no result, or
    with arguments that are not JSON.
    """
    results = {tool.name: tool.result for tool in request.tools if tool.result is not None}
    replies: list[Reply] = []
    messages: list[Message] = []
    calls: list[ToolCall] = []
    for step in range(1, max_steps + 1):
        try:
            reply = await ask(dataclasses.replace(request, messages=[*request.messages, *messages]))
        except CaseError as error:
            if not replies or isinstance(error, NotAvailable):
                raise
            raise BrokeOff(error, joined(replies, tool_calls=calls, messages=messages)) from error
        replies.append(reply)
        made = [
            dataclasses.replace(call, step=step, id=call.id or f"call_{step}_{number}")
            for number, call in enumerate(reply.tool_calls or (), 1)
        ]
        if reply.finish == "cut" and made and not made[-1].arguments:
            made[-1].arguments = ""  # They were cut off, which is not the same as none.
        calls += made
        messages.append(_assistant_message(reply, made))
        # A tool that the vendor runs itself, such as a web search, needs no answer.
        asked = {entry["id"] for entry in messages[-1].get("tool_calls", ())}
        made = [call for call in made if call.id in asked]
        can_answer = all(c.name in results and isinstance(c.arguments, dict) for c in made)
        if not made or not can_answer or reply.finish != "stop":
            # A plugin that reports no calls may well have ignored the tools.
            known = calls or reply.tool_calls
            return joined(replies, tool_calls=known, messages=messages if calls else None)
        if step < max_steps:
            for call in made:
                call.result = results[call.name]
            messages += map(result_message, made)
    return joined(replies, tool_calls=calls, messages=messages, finish="looping")


def _assistant_message(reply: Reply, calls: list[ToolCall]) -> Message:
    """The provider's own, if it gave one: that holds what its vendor must get back."""
    if calls and reply.messages:
        return reply.messages[-1]
    message: Message = {"role": "assistant", "content": reply.text}
    return {**message, "tool_calls": list(map(call_entry, calls))} if calls else message
