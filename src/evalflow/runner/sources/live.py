"""Replies from the model or the application under test, through the cache."""

import functools

from evalflow.project.templates import build_messages, case_value, render
from evalflow.providers.base import Request
from evalflow.records import Case, DrawRequest, Purpose, Reply
from evalflow.runner.cached_calls import CacheKey
from evalflow.runner.pending_draw import PendingDraw
from evalflow.runner.sources.base import ReplySource, require_answer


class LiveSource(ReplySource):
    async def reply(self, pending: PendingDraw) -> Reply:
        reply, key = await self._ask(pending)
        if self.plan.config.storage.max_output_chars:
            pending.draw.cache_key = key
        return reply

    async def other_outputs(self, pending: PendingDraw, number: int) -> list[str]:
        others = pending.draw.others = pending.draw.others or []
        while len(others) < number:
            reply, _ = await self._ask(pending, other=len(others) + 1)
            require_answer(reply, self.plan.target)
            others.append(reply.text)
        return others[:number]

    async def _ask(self, pending: PendingDraw, other: int = 0) -> tuple[Reply, str]:
        target, request = self.plan.target, self._request(pending.case)
        key = self.cache.key(target, request, pending.request, other)
        first_draw = DrawRequest(pending.request.position, Purpose.FIRST, 0)
        is_first = pending.request == first_draw and not other
        first_key = None if is_first else self.cache.key(target, request, first_draw)
        reply = await self.fetch(target, request, CacheKey(key, first_key), pending.case.id)
        pending.count_reply(reply)
        return reply, key

    def _request(self, case: Case) -> Request:
        target, prompt = self.plan.target, self.plan.prompt
        body = prompt.text if prompt else None
        request = Request(build_messages(case, body), target.model, target.params)
        if not target.provider.is_model:
            # An application must not see the expected output.
            request.case = Case(case.id, case.input, context=case.context, vars=case.vars)
            request.prompt = body and render(body, functools.partial(case_value, case))
        return request
