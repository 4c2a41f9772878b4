"""Replies that were made elsewhere, and are in the dataset under the `actual_` keys."""

import dataclasses
import itertools

from evalflow.errors import CaseError
from evalflow.providers.thinking import with_thinking_apart
from evalflow.records import Case, Message, Reply
from evalflow.runner.joined_replies import conversation, finished
from evalflow.runner.pending_draw import PendingDraw
from evalflow.runner.sources.base import ReplySource
from evalflow.transcripts.messages import last_answer
from evalflow.transcripts.replies import with_calls_read


def recorded_reply(case: Case) -> Reply:
    """Raises `CaseError`."""
    if case.actual_error:
        fix = "Record it again. If that column is part of the question, rename it."
        raise CaseError(f"the recorded call failed: {case.actual_error}", fix)
    try:
        return _as_recorded(case)
    except ValueError as error:
        raise CaseError(*str(error).split("\n")) from None


def _as_recorded(case: Case) -> Reply:
    if case.has_turns:
        reply = _conversation_in(case.actual_messages or [])
        said = [turn.input.split() for turn in reply.turns or ()]
        if case.turns and said != [turn.input.split() for turn in case.turns]:
            cause = f'"actual_messages" does not have the {len(case.turns)} turns of "turns"'
            raise CaseError(cause, "Give it the user's words of each turn, as they are scripted.")
        reply.documents = case.actual_documents
        if case.actual_tool_calls:
            reply.tool_calls = case.actual_tool_calls
        return finished(reply)
    reply = Reply(
        case.actual_output or "",
        tool_calls=case.actual_tool_calls,
        documents=case.actual_documents,
        messages=case.actual_messages,
    )
    if case.actual_output is None and reply.messages is not None:
        if all(message["role"] != "assistant" for message in reply.messages):
            raise CaseError('"actual_messages" holds no reply', "Add the assistant's messages.")
        reply.text = last_answer(reply.messages)
    sent = case.input if isinstance(case.input, list) else [{"role": "user", "content": case.input}]
    return finished(with_thinking_apart(with_calls_read(reply, sent)))


def _conversation_in(messages: list[Message]) -> Reply:
    starts = [at for at, message in enumerate(messages) if message["role"] == "user"]
    if not starts:
        raise CaseError('a recorded conversation needs "actual_messages"', "Add its transcript.")
    answers = [messages[at + 1 : end] for at, end in itertools.pairwise([*starts, len(messages)])]
    replies = [with_calls_read(Reply(last_answer(own), messages=own), []) for own in answers]
    said = [messages[at]["content"] for at in starts]
    return dataclasses.replace(conversation(said, list(map(with_thinking_apart, replies))), id="")


class RecordedSource(ReplySource):
    async def reply(self, pending: PendingDraw) -> Reply:
        return recorded_reply(pending.case)

    async def other_outputs(self, pending: PendingDraw, number: int) -> list[str]:
        raise CaseError("consistency needs several replies, and a recorded output is one")
