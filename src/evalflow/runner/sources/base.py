"""What every source of replies has in common."""

import abc

from evalflow.errors import CaseError
from evalflow.planning.plan import Plan
from evalflow.providers.base import Request
from evalflow.providers.configured import Endpoint
from evalflow.records import Reply
from evalflow.runner.cached_calls import CachedCalls, CacheKey, is_answer
from evalflow.runner.joined_replies import BrokeOff
from evalflow.runner.pending_draw import PendingDraw


class ReplySource(abc.ABC):
    """Gives a draw its replies, and counts each on the draw.

    A source only raises: `CaseError` when a draw fails, `NotAvailable` when trying again cannot
    help, `RunStopped` when no draw can succeed. The loop decides what follows.
    """

    def __init__(self, plan: Plan, cache: CachedCalls) -> None:
        self.plan = plan
        self.cache = cache

    @abc.abstractmethod
    async def reply(self, pending: PendingDraw) -> Reply:
        """The reply of the system under test."""

    @abc.abstractmethod
    async def other_outputs(self, pending: PendingDraw, number: int) -> list[str]:
        """That many further replies to the same case, for the `consistency` method."""

    async def judge_reply(self, pending: PendingDraw, judge: Endpoint, request: Request) -> Reply:
        """A judge is asked live, wherever the reply that it judges came from."""
        from evalflow.scorers.judge.cache_identity import as_keyed

        key = self.cache.key(judge, as_keyed(request), pending.request)
        try:
            reply = await self.fetch(judge, request, CacheKey(key), pending.case.id)
        except CaseError as error:
            problem = error.problems[0]
            raise type(error)(f"the judge: {problem.cause}", problem.fix) from error
        pending.count_judge_reply(reply)
        pending.judge_keys[reply.id] = key
        return reply

    def forget_judge_reply(self, pending: PendingDraw, reply: Reply) -> None:
        self.cache.forget(pending.judge_keys[reply.id])

    async def fetch(
        self, endpoint: Endpoint, request: Request, key: CacheKey, case_id: str
    ) -> Reply:
        """Every call that a source makes goes through here."""
        return await self.cache.get(endpoint, request, key, case_id)


def require_answer(reply: Reply, target: Endpoint) -> None:
    """Raise `CaseError` for a reply that holds nothing to score."""
    if is_answer(reply):
        return
    if reply.finish == "empty":
        error = CaseError(f"the reply holds no answer: {reply.text}")
        if reply.tool_calls:
            raise BrokeOff(error, Reply("", tool_calls=reply.tool_calls))
        raise error
    limits = [key for key in target.params if "max" in key.lower() or key == "num_predict"]
    setting = limits[0] if limits else "max_tokens"
    fix = f"Raise providers.{target.name}.params.{setting}: thinking is paid out of it."
    raise CaseError("the reply was cut off before any answer", fix)
