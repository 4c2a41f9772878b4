"""A model at work with tools whose results are canned."""

import dataclasses
from collections.abc import Awaitable, Callable

from evalflow.providers.base import Request
from evalflow.records import Message, Reply, ToolCall
from evalflow.runner.joined_replies import joined, result_message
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
        reply = await ask(dataclasses.replace(request, messages=[*request.messages, *messages]))
        replies.append(reply)
        made = [
            dataclasses.replace(call, step=step, id=call.id or f"call_{step}_{number}")
            for number, call in enumerate(reply.tool_calls or (), 1)
        ]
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


def awaits_a_tool(reply: Reply) -> bool:
    """Whether a model's turn ended with calls that nothing answered."""
    return bool(reply.messages and reply.messages[-1].get("tool_calls"))


def _assistant_message(reply: Reply, calls: list[ToolCall]) -> Message:
    """The provider's own, if it gave one: that holds what its vendor must get back."""
    if calls and reply.messages:
        return reply.messages[-1]
    message: Message = {"role": "assistant", "content": reply.text}
    return {**message, "tool_calls": list(map(call_entry, calls))} if calls else message
