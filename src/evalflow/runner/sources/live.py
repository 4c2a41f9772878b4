"""Replies from the model or the application under test, through the cache."""

from evalflow.planning.plan import Plan
from evalflow.providers.configured import Endpoint
from evalflow.records import Purpose, Reply
from evalflow.runner.cached_calls import CachedCalls, CacheKey
from evalflow.runner.pending_draw import PendingDraw
from evalflow.runner.requests import System
from evalflow.runner.simulated_user import UserTurn, read_user_turn
from evalflow.runner.sources.base import ReplySource, require_answer
from evalflow.runner.sources.reply_calls import ReplyCalls


class LiveSource(ReplySource):
    def __init__(self, plan: Plan, cache: CachedCalls) -> None:
        super().__init__(plan, cache)
        settings, folder, base = plan.config.eval, plan.suite.dataset.folder, plan.base
        self._own = System(plan.target, plan.prompt, settings, folder)
        self._base = None
        if base:
            self._base = System(base.target, base.prompt, base.settings or settings, folder)

    async def reply(self, pending: PendingDraw) -> Reply:
        reply, key = await self._calls(pending).whole_reply()
        if self.plan.config.storage.max_output_chars:
            pending.draw.cache_key = key
        return reply

    async def other_outputs(self, pending: PendingDraw, number: int) -> list[str]:
        others = pending.draw.others = pending.draw.others or []
        while len(others) < number:
            reply, _ = await self._calls(pending, other=len(others) + 1).whole_reply()
            require_answer(reply, self.plan.target)
            others.append(reply.text)
        return others[:number]

    def cached(self, endpoint: Endpoint, key: CacheKey, case_id: str) -> Reply | None:
        return self.cache.cached(endpoint, key, case_id)

    def user_turn(self, reply: Reply) -> UserTurn:
        return read_user_turn(reply)

    def remember(self, key: str, reply: Reply | None, case_id: str) -> None:
        """Put a reply that was joined from several in the cache, or with None remove it."""
        self.cache.keep(key, reply, case_id)

    def _calls(self, pending: PendingDraw, other: int = 0) -> ReplyCalls:
        system = self._base if pending.request.purpose is Purpose.BASE else self._own
        assert system is not None
        return ReplyCalls(self, system, pending, other)
