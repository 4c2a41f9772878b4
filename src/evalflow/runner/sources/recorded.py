"""Replies that were made elsewhere, and are in the dataset under the `actual_` keys."""

from evalflow.errors import CaseError
from evalflow.providers.masking import masked
from evalflow.providers.thinking import with_thinking_apart
from evalflow.records import Case, Reply
from evalflow.runner.pending_draw import PendingDraw
from evalflow.runner.sources.base import ReplySource
from evalflow.transcripts.messages import calls_in, last_answer


def recorded_reply(case: Case) -> Reply:
    text, calls, messages = case.actual_output, case.actual_tool_calls, case.actual_messages
    if messages is not None:
        text = last_answer(messages) if text is None else text
        calls = calls_in(messages) if calls is None else calls
    reply = Reply(text or "", tool_calls=calls, documents=case.actual_documents, messages=messages)
    return masked(with_thinking_apart(reply))


class RecordedSource(ReplySource):
    async def reply(self, pending: PendingDraw) -> Reply:
        return recorded_reply(pending.case)

    async def other_outputs(self, pending: PendingDraw, number: int) -> list[str]:
        raise CaseError("consistency needs several replies, and a recorded output is one")
