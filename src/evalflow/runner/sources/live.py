"""Replies from the model or the application under test, through the cache."""

import functools

from evalflow.errors import CaseError
from evalflow.project.templates import Missing, build_messages, case_value, render
from evalflow.providers.base import Request
from evalflow.providers.configured import Endpoint
from evalflow.records import Case, DrawRequest, PromptUsed, Purpose, Reply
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
        draw, case_id = pending.request, pending.case.id
        target, prompt = self.plan.target, self.plan.prompt
        first = DrawRequest(draw.position, Purpose.FIRST, 0)
        if draw.purpose is Purpose.BASE:
            assert self.plan.base is not None
            target, prompt = self.plan.base.target, self.plan.base.prompt
            first, case_id = DrawRequest(draw.position, Purpose.BASE, 0), f"{case_id}/base"
        try:
            request = self._request(pending.case, target, prompt)
        except Missing as missing:  # Today's prompt was checked for this. The base's was not.
            raise CaseError(
                f"the prompt uses {{{{{missing.name}}}}}, which this case lacks"
            ) from None
        key = CacheKey(
            self.cache.key(target, request, draw, other),
            first=None if draw == first and not other else self.cache.key(target, request, first),
            must_be_fresh=draw != first and draw.purpose in (Purpose.CONFIRM, Purpose.BASE),
        )
        reply = await self.fetch(target, request, key, case_id)
        pending.count_reply(reply)
        return reply, key.own

    def _request(self, case: Case, target: Endpoint, prompt: PromptUsed | None) -> Request:
        body = prompt.text if prompt else None
        request = Request(build_messages(case, body), target.model, target.params)
        if not target.provider.is_model:
            # An application must not see the expected output.
            request.case = Case(case.id, case.input, context=case.context, vars=case.vars)
            request.prompt = body and render(body, functools.partial(case_value, case))
        return request
