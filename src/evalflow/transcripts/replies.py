"""The steps of a reply, made whole and held to their limit."""

import dataclasses

from evalflow.files import limits
from evalflow.records import Message, Reply, ToolCall, message_text
from evalflow.transcripts.calls import says_failed, set_result
from evalflow.transcripts.messages import after_history, calls_in, last_answer


def with_calls_read(reply: Reply, sent: list[Message]) -> Reply:
    """A transcript stands in for tool calls that were not listed. Raises ValueError."""
    if (whole := reply.messages) is None:
        return reply
    messages = after_history(whole, sent)
    if _is_unanswered(whole, messages, sent) and reply.text == last_answer(whole) != "":
        raise ValueError(
            "the transcript has no reply to the user's last message\n"
            "Add the assistant's answer to it."
        )
    calls = reply.tool_calls or _calls_and_lone_results(messages)
    return dataclasses.replace(reply, messages=messages, tool_calls=calls)


def _is_unanswered(whole: list[Message], new: list[Message], sent: list[Message]) -> bool:
    """A log may well end with a goodbye from the user. It must not end with the question."""
    asked = [message_text(message).strip() for message in sent if message["role"] == "user"]
    if whole and whole[-1]["role"] == "user" and [whole[-1]["content"].strip()] == asked[-1:]:
        return True
    return all(message["role"] != "assistant" for message in new)


def _calls_and_lone_results(messages: list[Message]) -> list[ToolCall] | None:
    """A result shows that a tool ran, even without its call. None if it does not say which."""
    calls = calls_in(messages)
    ids, names = {call.id for call in calls}, {call.name for call in calls}
    for message in messages:
        if message["role"] != "tool" or message.get("name") in names:
            continue
        id_ = message.get("tool_call_id")
        if message.get("name"):
            calls.append(call := ToolCall(message["name"], None, id=id_))
            set_result(call, message["content"], failed=says_failed(message))
        elif not calls or (id_ and id_ not in ids and None not in ids):
            return None
    return calls


def awaits_a_tool(reply: Reply) -> bool:
    """Whether a model's turn ended with calls that nothing answered."""
    return bool(reply.messages and reply.messages[-1].get("tool_calls"))


def check_steps(reply: Reply) -> None:
    for name in ("tool_calls", "documents", "messages"):
        if (number := len(getattr(reply, name) or ())) > limits.STEPS:
            raise ValueError(
                f"the reply has {number:,} {name.replace('_', ' ')}, over the limit of "
                f"{limits.STEPS:,}\nReport fewer, or give the application a limit on its steps."
            )
