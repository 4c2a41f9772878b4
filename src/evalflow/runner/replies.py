"""Where a reply comes from: the cache, a call that is already under way, or a new call."""

import asyncio
from collections.abc import Awaitable, Callable

from evalflow.errors import OfflineMiss
from evalflow.providers.base import Request
from evalflow.providers.configured import Model
from evalflow.providers.prices import Prices
from evalflow.records import Reply, digest
from evalflow.runner.plan import Plan
from evalflow.store.caches import Caches


def is_answer(reply: Reply) -> bool:
    """A reply with no answer in it is an error, and errors are not cached."""
    return reply.finish != "empty" and (reply.finish != "cut" or bool(reply.text.strip()))


class Replies:
    def __init__(
        self, plan: Plan, caches: Caches, call: Callable[[Model, Request], Awaitable[Reply]]
    ) -> None:
        config = plan.suite.project.config
        self._options = plan.options
        self._ttl_days = config.cache.ttl_days
        self._may_store = config.storage.store_raw_outputs
        self._caches = caches
        self._call = call
        self._endpoints: dict[str, str] = {}
        self._replaying: dict[str, str] = {}
        self._under_way: dict[str, asyncio.Event] = {}

    def key(self, model: Model, request: Request, draw: str) -> str:
        provider = model.provider
        if model.name not in self._endpoints:
            self._endpoints[model.name] = digest([provider.type, provider.identity()])
        asked = [request.model, request.params, request.messages, request.schema, request.logprobs]
        return digest(
            [
                self._endpoints[model.name],
                asked if provider.is_model else request.case_json(),
                draw,
            ],
            32,
        )

    def cached(self, model: Model, key: str, owner: str) -> Reply | None:
        """`owner` names the run and the case. What they paid for themselves is always reused."""
        entry = self._caches.reply(key)
        if entry is None:
            return None
        # An application's code changes between runs, so a case replays one run's draws only.
        is_replay = self._options.offline and not model.provider.is_model
        if is_replay and self._replaying.setdefault(owner, entry.owner) != entry.owner:
            return None
        is_fresh = self._shares(model) and entry.age_days < self._ttl_days
        if not (is_fresh or self._options.offline or entry.owner == owner):
            return None
        entry.reply.cached = entry.owner != owner
        if model.provider.price:  # It may have been set or corrected since.
            entry.reply.cost_usd = Prices(model.provider).cost(model.model, entry.reply)
        return entry.reply

    async def get(self, model: Model, request: Request, key: str, owner: str) -> Reply:
        while key in self._under_way and self._shares(model) and self._may_store:
            await self._under_way[key].wait()
        if reply := self.cached(model, key, owner):
            return reply
        if self._options.offline:
            raise OfflineMiss(
                f"--offline, and no reply from {model.label} is cached", "Run once without it."
            )
        self._under_way[key] = done = asyncio.Event()
        try:
            if not model.provider.is_model:
                self.forget(key)  # If this call fails, --offline must not replay an older success.
            reply = await self._call(model, request)
            if request.schema:
                reply.unmasked = None  # A judge's masked words serve as well as its real ones.
            if self._may_store and is_answer(reply) and reply.unmasked is None:
                self._caches.keep_reply(key, reply, owner)
            return reply
        finally:
            self._under_way.pop(key, None)
            done.set()

    def forget(self, key: str) -> None:
        self._caches.forget_reply(key)

    def _shares(self, model: Model) -> bool:
        return model.provider.is_model and not self._options.no_cache and self._ttl_days > 0
