"""The calls that make one reply, and the keys under which the cache holds them."""

from collections.abc import Sequence
from typing import Protocol

from evalflow.errors import CaseError
from evalflow.files import limits
from evalflow.hashing import digest
from evalflow.planning.plan import Plan
from evalflow.providers.base import Request
from evalflow.providers.configured import Endpoint
from evalflow.providers.errors import ProviderError
from evalflow.providers.models.history import offers_tools
from evalflow.records import DrawRequest, Purpose, Reply
from evalflow.runner.cached_calls import CachedCalls, CacheKey
from evalflow.runner.conversation import converse, scripted
from evalflow.runner.joined_replies import BrokeOff, finished, real
from evalflow.runner.pending_draw import PendingDraw
from evalflow.runner.requests import System, new_conversation_id
from evalflow.runner.simulated_user import UserTurn, simulator_messages
from evalflow.runner.sources.base import require_answer
from evalflow.runner.tool_loop import answer_with_tools


class CallingSource(Protocol):
    """What makes and keeps the calls: the live source, or a dry run's."""

    plan: Plan
    cache: CachedCalls

    async def fetch(
        self, endpoint: Endpoint, request: Request, key: CacheKey, case_id: str
    ) -> Reply: ...

    def cached(self, endpoint: Endpoint, key: CacheKey, case_id: str) -> Reply | None: ...

    def remember(self, key: str, reply: Reply | None, case_id: str) -> None: ...

    def user_turn(self, reply: Reply) -> UserTurn: ...


class ReplyCalls:
    """`other` numbers the further replies of one draw, from 1."""

    def __init__(
        self, source: CallingSource, system: System, pending: PendingDraw, other: int
    ) -> None:
        self._source = source
        self._system = system
        self._pending = pending
        self._other = other
        self._target = system.target
        self._opening = system.first_request(pending.case)
        pending.sent = self._opening.messages
        draw, self._case_id = pending.request, pending.case.id
        self._first = DrawRequest(draw.position, Purpose.FIRST, 0)
        if draw.purpose is Purpose.BASE:
            self._first = DrawRequest(draw.position, Purpose.BASE, 0)
            self._case_id += "/base"
        self._key = self._key_of_opening()
        if not self._target.provider.is_model:
            self._opening.conversation_id = new_conversation_id()  # After the keys are made.

    async def whole_reply(self) -> tuple[Reply, str]:
        """With the key under which the cache holds it."""
        source, case, is_model = self._source, self._pending.case, self._target.provider.is_model
        if not case.has_turns and not (is_model and offers_tools(self._opening)):
            return await self._fetch(self._opening, self._key), self._key.own
        if not is_model:
            if reply := source.cached(self._target, self._key, self._case_id):
                self._pending.count_reply(reply)
                return reply, self._key.own
            source.remember(self._key.own, None, self._case_id)
        if case.has_turns:
            next_turn = self._simulated_turn if case.simulated_user else scripted(case)
            reply = await converse(
                self._system, case, self._opening, answer=self._answer, next_turn=next_turn
            )
        else:
            reply = await self._answer(self._opening)
        reply = finished(reply)
        key = digest([self._key.own, reply.id], 32) if is_model else self._key.own
        if not is_model or source.plan.config.storage.max_output_chars:
            source.remember(key, reply, self._case_id)
        return reply, key

    def _key_of_opening(self) -> CacheKey:
        draw, first = self._pending.request, self._first
        is_first = draw == first and not self._other
        return CacheKey(
            self._hash_of_opening(draw, self._other),
            first=None if is_first else self._hash_of_opening(first, 0),
            must_be_fresh=draw != first and draw.purpose in (Purpose.CONFIRM, Purpose.BASE),
        )

    def _hash_of_opening(self, draw: DrawRequest, other: int) -> str:
        """An application may keep state between turns, so its conversation is cached whole."""
        case, simulator = self._pending.case, self._source.plan.scoring_models.simulator
        key = self._source.cache.key(self._target, self._opening, draw, other)
        if self._target.provider.is_model or not case.has_turns:
            return key
        script = [turn.input for turn in case.turns or ()]
        user = case.simulated_user and simulator and [case.simulated_user, simulator.identity]
        return digest([key, script, user], 32)

    async def _answer(self, request: Request) -> Reply:
        """One turn, with its secrets still in it."""
        if self._target.provider.is_model and offers_tools(request):
            return await answer_with_tools(self._step, request, self._system.settings.max_steps)
        return await self._step(request)

    async def _step(self, request: Request) -> Reply:
        own = self._source.cache.key(self._target, request, self._pending.request, self._other)
        key = self._key._replace(own=own, is_kept=self._target.provider.is_model)
        reply = await self._fetch(request, key)
        require_answer(reply, self._target)
        return real(reply)

    async def _fetch(self, request: Request, key: CacheKey) -> Reply:
        try:
            reply = await self._source.fetch(self._target, request, key, self._case_id)
        except ProviderError as error:
            if error.tool_calls:
                done = Reply("", tool_calls=error.tool_calls[: limits.STEPS])
                raise BrokeOff(error, done) from error
            raise
        self._pending.count_reply(reply)
        return reply

    async def _simulated_turn(self, said: Sequence[str], answers: Sequence[str]) -> UserTurn:
        """Its calls count with the judge's, since they are no cost of the system under test."""
        source, user = self._source, self._pending.case.simulated_user
        simulator = source.plan.scoring_models.simulator
        assert user is not None and simulator is not None
        messages = simulator_messages(user, said, answers)
        request = Request(messages, simulator.model, simulator.params)
        key = source.cache.key(simulator, request, self._pending.request, self._other)
        try:
            reply = await source.fetch(simulator, request, CacheKey(key), self._case_id)
        except CaseError as error:
            problem = error.problems[0]
            raise type(error)(f"the simulated user: {problem.cause}", problem.fix) from error
        self._pending.count_judge_reply(reply)
        try:
            return source.user_turn(reply)
        except CaseError:
            source.remember(key, None, self._case_id)
            raise
