"""Replies that were made elsewhere, and are in the dataset as `actual_output`."""

from evalflow.errors import CaseError
from evalflow.providers.masking import masked
from evalflow.providers.thinking import with_thinking_apart
from evalflow.records import Case, Reply
from evalflow.runner.pending_draw import PendingDraw
from evalflow.runner.sources.base import ReplySource


def recorded_reply(case: Case) -> Reply:
    return masked(with_thinking_apart(Reply(case.actual_output or "")))


class RecordedSource(ReplySource):
    async def reply(self, pending: PendingDraw) -> Reply:
        return recorded_reply(pending.case)

    async def other_outputs(self, pending: PendingDraw, number: int) -> list[str]:
        raise CaseError("consistency needs several replies, and a recorded output is one")
