"""What the scorers of one draw can call on: a judge, local models, and further replies."""

import asyncio
from collections.abc import Awaitable, Callable, Sequence
from typing import TYPE_CHECKING, Any, TypeVar

from evalflow.errors import NotAvailable, RunStopped
from evalflow.planning.plan import Plan
from evalflow.planning.scoring_models import find_judge
from evalflow.project.filling import asked_text
from evalflow.providers.base import Request
from evalflow.providers.network.retries import CallControls
from evalflow.records import Message, Purpose, Reply, Score
from evalflow.records.rival import Rival
from evalflow.redaction import redact_reply
from evalflow.runner.embedder_pool import EmbedderPool
from evalflow.runner.pending_draw import PendingDraw
from evalflow.runner.requests import System
from evalflow.runner.rivals import find_rival
from evalflow.runner.sources.base import ReplySource
from evalflow.scorers.trial import ModelChoice, Trial

if TYPE_CHECKING:
    from evalflow.embeddings.embedder import Vector
    from evalflow.entailment.engines import Odds

T = TypeVar("T")


class ScorerServices:
    """The runner's side of `scorers.trial.Services`."""

    def __init__(
        self,
        plan: Plan,
        pending: PendingDraw,
        reply: Reply,
        *,
        source: ReplySource,
        embedders: EmbedderPool,
        controls: CallControls,
    ) -> None:
        self.loop = asyncio.get_running_loop()
        self._plan = plan
        self._pending = pending
        self._reply = reply
        self._source = source
        self._embedders = embedders
        self._controls = controls
        self._stop: RunStopped | NotAvailable | None = None

    def asked_text(self) -> str:
        plan, is_base = self._plan, self._pending.request.purpose is Purpose.BASE
        prompt = plan.base.prompt if plan.base and is_base else plan.prompt
        return asked_text(self._pending.case, prompt if plan.target.provider.varies else None)

    async def other_outputs(self, number: int) -> list[str]:
        return await self._unless_stopped(lambda: self._source.other_outputs(self._pending, number))

    async def rival(self) -> Rival | None:
        return find_rival(self._plan, self._pending.result, self._pending.request, self._reply)

    async def sent_messages(self) -> list[Message]:
        plan, pending = self._plan, self._pending
        if pending.sent is None:
            system = System(plan.target, plan.prompt, plan.config.eval, plan.suite.dataset.folder)
            pending.sent = system.first_request(pending.case).messages
        return pending.sent

    async def embed(self, texts: Sequence[str], choice: ModelChoice) -> "list[Vector]":
        return await self._unless_stopped(lambda: self._embedders.get(choice).embed(texts))

    async def entails(self, premise: str, hypothesis: str) -> "Odds":
        entailer = self._embedders.entailer
        return await self._unless_stopped(lambda: entailer.compare(premise, hypothesis))

    async def require_readable(self, text: str, what: str) -> None:
        await self._unless_stopped(lambda: self._embedders.entailer.require_readable(text, what))

    async def judge(self, trial: Trial, instructions: str) -> Score:
        from evalflow.scorers.judge.asking import Question, ask

        return await ask(trial, Question(instructions), ModelChoice())

    async def ask_judge(
        self,
        messages: list[Message],
        choice: ModelChoice,
        *,
        schema: dict[str, Any],
        logprobs: bool,
    ) -> Reply:
        plan = self._plan
        # A plugin may call a judge that it did not declare, so that the plan does not have it.
        judge = plan.scoring_models.judges.get(choice) or find_judge(
            plan.suite, plan.target, choice
        )
        request = Request(
            self._without_secrets(messages),
            judge.model,
            judge.params,
            schema=schema,
            logprobs=logprobs,
        )
        return await self._unless_stopped(
            lambda: self._source.judge_reply(self._pending, judge, request)
        )

    def forget_judge_replies(self, replies: list[Reply]) -> None:
        for reply in replies:
            self._source.forget_judge_reply(self._pending, reply)

    def raise_if_stopped(self) -> None:
        """Raise again the stop or the --offline miss that a scorer met."""
        if self._stop:
            raise type(self._stop).of(self._stop.problems)

    async def _unless_stopped(self, call: Callable[[], Awaitable[T]]) -> T:
        if isinstance(self._stop, RunStopped):
            await asyncio.sleep(0)  # A plugin that tries again for ever must not block the loop.
            self.raise_if_stopped()
        try:
            return await call()
        except RunStopped as reason:
            self._stop = self._controls.stop(reason)
            raise
        except NotAvailable as miss:
            self._stop = self._stop or miss
            raise

    def _without_secrets(self, messages: list[Message]) -> list[Message]:
        real, masked = self._reply.unmasked, self._reply.text
        if real is None:
            return messages
        return [
            {**m, "content": redact_reply(m["content"].replace(real, masked))} for m in messages
        ]
