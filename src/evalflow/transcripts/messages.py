"""Transcripts in OpenAI's, Anthropic's or LangChain's format, and the tool calls in them."""

import json
import re
from collections.abc import Iterator
from typing import Any

from evalflow.errors import suggest
from evalflow.files.document import to_text
from evalflow.files.validation import listed
from evalflow.records import Message, ToolCall, message_text
from evalflow.transcripts.calls import first_of, read_call, says_failed, set_result

_ROLES = ("system", "developer", "user", "assistant", "tool")
_OTHER_NAMES = {"human": "user", "ai": "assistant", "model": "assistant", "function": "tool"}
_CALL_PARTS = ("tool_use", "server_tool_use", "mcp_tool_use", "tool_call", "tool-call")
_CALL_LISTS = ("tool_calls", "toolCalls", "invalid_tool_calls", "function_call", "toolInvocations")
_THINKING = ("thinking", "redacted_thinking", "reasoning")


def read_messages(value: Any) -> list[Message]:
    """The transcript in the one shape of `Message`, with every content as text.

    Thinking is left out, and a part that is not text is only named, as in "[image]".
    """
    if not isinstance(value, list):
        raise ValueError('is not a list of messages\nGive each a "role" and a "content".')
    messages: list[Message] = []
    follows_a_call = False
    for item in value:
        is_call = isinstance(item, dict) and item.get("type") == "function_call"
        if is_call and follows_a_call:  # The Responses API lists parallel calls one by one.
            messages[-1]["tool_calls"].append(call_entry(read_call(item)))
        else:
            messages += _messages_of(item)
        follows_a_call = is_call
    return messages


def calls_in(messages: list[Message]) -> list[ToolCall]:
    """Each call with its result. An id may be used again, so a result goes to the latest step."""
    calls: list[ToolCall] = []
    waiting: list[ToolCall] = []
    step = 0
    for message in messages:
        if message.get("tool_calls"):
            step += 1
            made = [read_call(entry) for entry in message["tool_calls"]]
            for call in made:
                call.step = step
            calls += made
            waiting = made + waiting
        elif message["role"] == "tool" and (at := _answered(message, waiting)) is not None:
            set_result(waiting.pop(at), message["content"], failed=says_failed(message))
    return calls


def after_history(transcript: list[Message], sent: list[Message]) -> list[Message]:
    """The part of a transcript that is new, since it may repeat the earlier turns' calls."""
    if all(message["role"] != "assistant" for message in sent):
        return transcript
    said = [at for at, message in enumerate(sent) if message["role"] == "user"]
    users = [at for at, message in enumerate(transcript) if message["role"] == "user"]
    if said and users:
        question = message_text(sent[said[-1]]).strip()
        # An application may add messages of its own in the user's name, or reword the question.
        repeats = [at for at in users if transcript[at]["content"].strip() == question]
        transcript = transcript[(repeats or users)[-1] + 1 :]
    tail = sent[said[-1] + 1 :] if said else sent
    if tail and list(map(_gist, transcript[: len(tail)])) == list(map(_gist, tail)):
        return transcript[len(tail) :]
    return transcript


def _gist(message: Message) -> tuple[Any, ...]:
    return message["role"], [call["function"]["name"] for call in message.get("tool_calls", ())]


def last_answer(messages: list[Message]) -> str:
    """The last thing that the assistant said in words, in the last turn that it answered."""
    has_answered = False
    for message in reversed(messages):
        if message["role"] == "user" and has_answered:
            break
        if message["role"] == "assistant":
            has_answered = True
            if message["content"]:
                return str(message["content"])
    return ""


def call_entry(call: ToolCall) -> dict[str, Any]:
    """A call as an assistant's message lists it."""
    function = {"name": call.name}
    if isinstance(call.arguments, str):
        function["arguments"] = call.arguments
    elif call.arguments is not None:
        function["arguments"] = json.dumps(call.arguments, ensure_ascii=False)
    return {"id": call.id, "type": "function", "function": function}


def _answered(message: Message, waiting: list[ToolCall]) -> int | None:
    id_, name = message.get("tool_call_id"), message.get("name")
    for at, call in enumerate(waiting):
        if call.id == id_ if call.id and id_ else name in (None, call.name):
            return at
    return None


def _messages_of(item: Any) -> Iterator[Message]:
    if not isinstance(item, dict):
        raise ValueError('is a list, but not of chat messages\nGive each a "role" and a "content".')
    kind = item.get("type")
    if kind == "function_call":
        yield {"role": "assistant", "content": "", "tool_calls": [call_entry(read_call(item))]}
    elif kind == "function_call_output":
        yield _result(item, item.get("output"))
    elif kind not in _THINKING:
        role = to_text(item.get("role") or kind or "")
        role = _OTHER_NAMES.get(role, role)
        if role not in _ROLES:
            raise ValueError(f'has a message with the role "{role}"\n{suggest(role, _ROLES)}')
        if not {"content", *_CALL_LISTS} & item.keys():
            raise ValueError("has a message with no content\nUse OpenAI's or Anthropic's format.")
        yield from _with_role(role, item)


def _with_role(role: str, item: dict[str, Any]) -> Iterator[Message]:
    content = item.get("content")
    parts = [p for p in content if isinstance(p, dict)] if isinstance(content, list) else []
    results = [p for p in parts if str(p.get("type")).endswith(("tool_result", "tool-result"))]
    answers = [_result(p, first_of(p, ("content", "output", "result"))) for p in results]
    if role == "tool":
        yield from answers or [_result(item, content)]
        return
    extra = item.get("additional_kwargs")
    named = _listed_calls(item) or (_listed_calls(extra) if isinstance(extra, dict) else [])
    # LangChain gives an Anthropic model's calls both ways.
    calls = named or [part for part in parts if part.get("type") in _CALL_PARTS]
    if isinstance(content, list):
        content = [p for p in content if p not in results]
    for part in parts:
        if part not in results and part.get("type") not in _CALL_PARTS:
            _refuse_unknown_call(part)
    message: Message = {"role": role, "content": _text(content)}
    if item.get("name"):
        message["name"] = to_text(item["name"])
    if calls:
        message["tool_calls"] = [call_entry(read_call(call)) for call in calls]
        yield from (message, *answers)
    else:
        yield from answers
        if message["content"] or not answers:
            yield message


def _listed_calls(message: dict[str, Any]) -> list[Any]:
    return [call for key in _CALL_LISTS for call in listed(message.get(key) or None)]


def _refuse_unknown_call(part: dict[str, Any]) -> None:
    """Read as text, it would count as no call at all."""
    for word in (str(part.get("type", "")), *(key for key, value in part.items() if value)):
        if re.match(r"tool|function|.*[_-]call$", word, re.IGNORECASE):
            raise ValueError(
                f'has a message part "{word}" that cannot be read as a tool call\n'
                "Use OpenAI's or Anthropic's format, or report the calls by themselves."
            )


def _result(fields: dict[str, Any], content: Any) -> Message:
    id_ = first_of(fields, ("tool_call_id", "tool_use_id", "call_id", "toolCallId"))
    message: Message = {"role": "tool", "content": _text(content)}
    if id_ is not None:
        message["tool_call_id"] = to_text(id_)
    if fields.get("name"):
        message["name"] = to_text(fields["name"])
    if says_failed(fields):
        message["is_error"] = True
    return message


def _text(content: Any) -> str:
    is_parts = isinstance(content, list) and all(
        isinstance(part, str) or (isinstance(part, dict) and ("type" in part or "text" in part))
        for part in content
    )
    if not is_parts:
        return "" if content is None else to_text(content)
    return "\n".join(filter(None, map(_part_text, content)))


def _part_text(part: Any) -> str:
    if isinstance(part, str):
        return part
    kind = str(part.get("type"))
    if kind in _THINKING or kind in _CALL_PARTS:
        return ""
    if (text := first_of(part, ("text", "refusal"))) is not None:
        return to_text(text)
    if "image" in kind or "audio" in kind or kind in ("file", "input_file", "document"):
        return f"[{kind.removeprefix('input_').removesuffix('_url')}]"
    return to_text(part)
