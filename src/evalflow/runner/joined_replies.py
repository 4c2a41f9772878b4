"""Several replies as one: the steps of a model's work with tools, or a conversation's turns."""

import dataclasses
from collections.abc import Sequence
from typing import Any, TypeVar

from evalflow.errors import CaseError
from evalflow.files.document import to_text
from evalflow.hashing import digest
from evalflow.providers.masking import for_scoring, for_storing, masked
from evalflow.records import Document, Exchange, Message, Reply, ToolCall
from evalflow.transcripts.messages import call_entry
from evalflow.transcripts.replies import check_steps

T = TypeVar("T")
_SUMMED = (
    "input_tokens",
    "output_tokens",
    "cached_input_tokens",
    "cache_write_tokens",
    "cost_usd",
    "latency_ms",
)


class BrokeOff(CaseError):
    """An error after some steps or turns, with what was done before it."""

    def __init__(self, error: CaseError, done: Reply, whole_turns: int = 0) -> None:
        super().__init__(error.problems[0].cause, error.problems[0].fix)
        self.done = done
        self.whole_turns = whole_turns


def real(reply: Reply) -> Reply:
    """The reply before masking. `finished` masks what is made of it."""
    return for_storing(for_scoring(reply))


def joined(parts: Sequence[Reply], **fields: Any) -> Reply:
    """The last reply, with the totals of all. A total is known only if every part of it is."""
    totals = {name: _total([getattr(part, name) for part in parts]) for name in _SUMMED}
    thinking = "\n\n".join(part.thinking for part in parts if part.thinking)
    return dataclasses.replace(
        parts[-1],
        thinking=thinking or None,
        id=digest([part.id for part in parts], 12) if parts[1:] else parts[0].id,
        cached=all(part.cached for part in parts),
        first_piece_ms=parts[0].first_piece_ms,
        logprobs=None,
        **totals,
        **fields,
    )


def conversation(said: Sequence[str], replies: Sequence[Reply]) -> Reply:
    """`said` is what the user said before each reply."""
    turns, messages, steps = [], [], 0
    for text, reply in zip(said, replies, strict=True):
        calls = reply.tool_calls and _after_step(steps, reply.tool_calls)
        steps = max([steps, *(call.step or 0 for call in calls or ())])
        turns.append(
            Exchange(text, reply.text, calls, reply.documents, reply.latency_ms, reply.cost_usd)
        )
        messages += [{"role": "user", "content": text}, *_as_messages(reply)]
    return joined(
        replies,
        text="\n\n".join(reply.text for reply in replies if reply.text),
        tool_calls=_chained([turn.tool_calls for turn in turns]),
        documents=_all_documents(turns),
        messages=messages,
        turns=turns,
    )


def finished(reply: Reply) -> Reply:
    """Fit to be stored: masked, and without what only its vendor needed. Raises `CaseError`."""
    try:
        check_steps(reply)
    except ValueError as error:
        raise CaseError(*str(error).split("\n")) from None
    messages = reply.messages and [
        {key: value for key, value in message.items() if key != "native"}
        for message in reply.messages
    ]
    return masked(dataclasses.replace(reply, messages=messages))


def _as_messages(reply: Reply) -> list[Message]:
    messages = reply.messages or []
    first = next((at for at, m in enumerate(messages) if m["role"] == "assistant"), None)
    if first is not None:
        return messages[first:]
    steps: list[Message] = []
    for call in reply.tool_calls or ():
        steps.append({"role": "assistant", "content": "", "tool_calls": [call_entry(call)]})
        if call.error or call.result is not None:
            steps.append(result_message(call))
    return [*steps, {"role": "assistant", "content": reply.text}]


def result_message(call: ToolCall) -> Message:
    message: Message = {"role": "tool", "tool_call_id": call.id, "name": call.name}
    if call.error:
        return {**message, "content": call.error, "is_error": True}
    return {**message, "content": to_text(call.result)}


def _after_step(last: int, calls: list[ToolCall]) -> list[ToolCall]:
    """Each turn numbers its steps anew, and calls of two turns are never parallel."""
    first = min((call.step for call in calls if call.step is not None), default=0)
    return [
        call if call.step is None else dataclasses.replace(call, step=call.step - first + last + 1)
        for call in calls
    ]


def _total(values: list[Any]) -> Any:
    return None if None in values else sum(values)


def _chained(lists: list[list[T] | None]) -> list[T] | None:
    """A turn that did not report its calls may have made any."""
    return None if None in lists else [item for items in lists for item in items or ()]


def _all_documents(turns: list[Exchange]) -> list[Document] | None:
    """A turn that retrieves nothing often says nothing of documents."""
    return _chained([turn.documents for turn in turns if turn.documents is not None] or [None])
