"""Replies for --dry-run: those in the cache, and a guess in place of each call."""

import contextlib
import dataclasses

from evalflow.errors import CaseError, NotAvailable
from evalflow.planning.plan import Plan
from evalflow.providers.base import Request
from evalflow.providers.configured import Endpoint
from evalflow.providers.prices import Prices
from evalflow.records import Case, Draw, Reply, message_text
from evalflow.runner.cached_calls import CachedCalls, CacheKey
from evalflow.runner.pending_draw import PendingDraw
from evalflow.runner.simulated_user import UserTurn
from evalflow.runner.sources.live import LiveSource
from evalflow.runner.sources.recorded import recorded_reply
from evalflow.scorers.methods import Scoring
from evalflow.scorers.scoring import score_method
from evalflow.scorers.trial import Services

_CHARACTERS_PER_TOKEN = 4
_TOKENS_AROUND_MESSAGES = 8
_TYPICAL_REPLY_TOKENS = 200
# About the length of a judge's instructions and of the output that it is shown.
_TYPICAL_JUDGE_TEXT = " " * 2000
_TYPICAL_USER_TEXT = "." * 100


class _Guess(Reply):
    """The tokens and the cost of a call that was not made. It has no text."""


class DryRunSource(LiveSource):
    def __init__(self, plan: Plan, cache: CachedCalls) -> None:
        super().__init__(plan, cache)
        self._prices: dict[str, Prices] = {}

    async def reply(self, pending: PendingDraw) -> Reply:
        if not self.plan.target.provider.varies:
            return recorded_reply(pending.case)
        return await super().reply(pending)

    async def other_outputs(self, pending: PendingDraw, number: int) -> list[str]:
        if not self.plan.target.provider.varies:
            return []
        return await super().other_outputs(pending, number)

    async def judge_reply(self, pending: PendingDraw, judge: Endpoint, request: Request) -> Reply:
        reply = await super().judge_reply(pending, judge, request)
        if isinstance(reply, _Guess):
            raise NotAvailable("a dry run does not call the judge")
        return reply

    def forget_judge_reply(self, pending: PendingDraw, reply: Reply) -> None:
        """A dry run changes nothing in the store."""

    def remember(self, key: str, reply: Reply | None, case_id: str) -> None:
        """A dry run changes nothing in the store."""

    def user_turn(self, reply: Reply) -> UserTurn:
        """A simulated user is taken to use all of its turns."""
        if isinstance(reply, _Guess):
            return UserTurn(_TYPICAL_USER_TEXT, is_last=False)
        return super().user_turn(reply)

    def cached(self, endpoint: Endpoint, key: CacheKey, case_id: str) -> Reply | None:
        reply = super().cached(endpoint, key, case_id)
        return reply and dataclasses.replace(reply, cached=True, cost_usd=0.0)

    async def fetch(
        self, endpoint: Endpoint, request: Request, key: CacheKey, case_id: str
    ) -> Reply:
        if reply := self.cached(endpoint, key, case_id):
            return reply
        characters = sum(len(message_text(message)) for message in request.messages)
        characters += sum(len(f"{t.name}{t.description}{t.parameters}") for t in request.tools)
        cap = endpoint.params.get("max_tokens") or endpoint.params.get("max_completion_tokens")
        if not isinstance(cap, int):
            cap = _TYPICAL_REPLY_TOKENS
        guess = _Guess(
            "",
            input_tokens=characters // _CHARACTERS_PER_TOKEN + _TOKENS_AROUND_MESSAGES,
            output_tokens=min(cap, _TYPICAL_REPLY_TOKENS),
        )
        prices = self._prices.setdefault(endpoint.name, Prices(endpoint.provider))
        guess.cost_usd = prices.cost(endpoint.model, guess)
        return guess


async def count_scoring_calls(
    draw: Draw, reply: Reply, scoring: Scoring, case: Case, services: Services
) -> None:
    """In place of scoring: ask for each reply that the methods would need. No plugin is run."""
    if scoring.replies_per_draw > 1:
        await services.other_outputs(scoring.replies_per_draw - 1)
    for method in scoring.methods:
        if not method.scorer.uses_judge or method.is_skipped(case):
            continue
        with contextlib.suppress(CaseError):
            if method.needs_rival:
                rival = await services.rival()
                if rival is None or rival.text is None:
                    continue
            runs_code = method.is_plugin or method.transforms or method.scorer.uses_entailment
            if isinstance(reply, _Guess) or runs_code:
                # The judge's request cannot be known yet. It will be about this long.
                parts = [case.transcript, case.context_text, *case.references, _TYPICAL_JUDGE_TEXT]
                messages = [{"role": "user", "content": "".join(parts)}]
                for _ in range(method.judge_calls):
                    with contextlib.suppress(NotAvailable):
                        choice = method.model_choice
                        await services.ask_judge(messages, choice, schema={}, logprobs=False)
            else:
                await score_method(method, case, reply, services)
    draw.status = "unscored"
