"""Replies by key: from the store, from a call that is already under way, or from a new call."""

import asyncio
from collections.abc import Awaitable, Callable
from typing import NamedTuple

from evalflow.errors import CaseError, NotAvailable
from evalflow.hashing import digest
from evalflow.planning.plan import Plan
from evalflow.providers.base import Request
from evalflow.providers.configured import Endpoint
from evalflow.providers.masking import for_storing, holds_secret
from evalflow.providers.prices import Prices
from evalflow.providers.thinking import with_thinking_apart
from evalflow.records import DrawRequest, Purpose, Reply
from evalflow.store.caches import Caches

_PLACES = {Purpose.REDRAW: "r", Purpose.CONFIRM: "c", Purpose.BASE: "b"}


def is_answer(reply: Reply) -> bool:
    """A reply with no answer in it is an error, and errors are not cached."""
    if reply.finish == "cut":
        return bool(reply.text.strip() or reply.tool_calls)
    return reply.finish != "empty"


def provider_hash(endpoint: Endpoint) -> str:
    provider = endpoint.provider
    # A model's request says all that decides its reply. An application's code does not.
    code = [endpoint.commit] if endpoint.commit and not provider.is_model else []
    return digest([provider.type, provider.identity(), *code])


def reply_key(provider: str, request: Request, place: str, *, is_model: bool) -> str:
    """Users' stores hold these keys, so what goes into one can never change."""
    asked: object
    if is_model:
        asked = [
            request.model,
            request.params,
            request.messages,
            request.schema,
            request.logprobs,
            # The results are not sent, and are in the next request's messages.
            *([t.name, t.description, t.parameters, t.strict] for t in request.tools),
        ]
    else:
        asked = request.case_json()
    return digest([provider, asked, place], 32)


class CacheKey(NamedTuple):
    own: str
    # For a further reply to a case, the key of the case's first reply.
    first: str | None = None
    # Whether only this run's own reply will do, unless no call is allowed.
    must_be_fresh: bool = False
    # False for a reply that nothing could ask for again.
    is_kept: bool = True


class CachedCalls:
    """A reply is stored as it arrives, with the run and the case that paid for it."""

    def __init__(
        self,
        plan: Plan,
        run_id: str,
        caches: Caches,
        call: Callable[[Endpoint, Request], Awaitable[Reply]],
    ) -> None:
        self._options = plan.options
        self._ttl_days = plan.config.cache.ttl_days
        self._may_store = plan.config.storage.store_raw_outputs
        self._run_id = run_id
        self._caches = caches
        self._call = call
        self._provider_hashes: dict[tuple[str, str | None], str] = {}
        self._under_way: dict[str, asyncio.Event] = {}

    def key(self, endpoint: Endpoint, request: Request, draw: DrawRequest, other: int = 0) -> str:
        """`other` numbers the further replies within one draw, from 1."""
        if (which := (endpoint.name, endpoint.commit)) not in self._provider_hashes:
            self._provider_hashes[which] = provider_hash(endpoint)
        is_first_of_base = draw.purpose is Purpose.BASE and not draw.index
        place = "0" if is_first_of_base else f"{_PLACES.get(draw.purpose, '')}{draw.index}"
        if other:
            place += f".{other}"
        is_model = endpoint.provider.is_model
        return reply_key(self._provider_hashes[which], request, place, is_model=is_model)

    def cached(self, endpoint: Endpoint, key: CacheKey, case_id: str) -> Reply | None:
        """The stored reply, if it may be used. What this run's case paid for always may."""
        entry = self._caches.reply(key.own)
        if entry is None:
            return None
        owner, offline = self._owner(case_id), self._options.offline
        if key.first and entry.owner != owner:
            # The system may have changed before the first reply was asked for again, so an older
            # further reply says nothing about it.
            first = self._caches.reply(key.first)
            if first is None or first.created > entry.created:
                return None
        is_fresh = self._is_shared(endpoint, key) and entry.age_days < self._ttl_days
        if not (is_fresh or offline or entry.owner == owner):
            return None
        entry.reply.cached = entry.owner != owner
        if (
            endpoint.provider.price and not entry.reply.turns
        ):  # It may have been set or corrected since.
            entry.reply.cost_usd = Prices(endpoint.provider).cost(endpoint.model, entry.reply)
        return with_thinking_apart(entry.reply)  # The version that stored it may not have.

    async def get(self, endpoint: Endpoint, request: Request, key: CacheKey, case_id: str) -> Reply:
        while key.own in self._under_way and self._is_shared(endpoint, key) and self._may_store:
            await self._under_way[key.own].wait()
        if reply := self.cached(endpoint, key, case_id):
            return reply
        if self._options.offline:
            cause = f"--offline, and no reply from {endpoint.label} is cached"
            raise NotAvailable(cause, "Run once without it.")
        if not key.is_kept:
            return await self._call(endpoint, request)
        self._under_way[key.own] = done = asyncio.Event()
        try:
            return await self._call_and_store(endpoint, request, key.own, case_id)
        finally:
            self._under_way.pop(key.own, None)
            done.set()

    async def _call_and_store(
        self, endpoint: Endpoint, request: Request, key: str, case_id: str
    ) -> Reply:
        """An outcome that cannot be stored still removes the older reply."""
        if not endpoint.provider.is_model:
            self.forget(key)  # An application may have changed, even if this run is stopped.
        try:
            reply = await self._call(endpoint, request)
        except CaseError:
            self.forget(key)
            raise
        if request.schema:
            reply = for_storing(reply)  # A judge's masked words serve as well as its real ones.
        self.keep(key, reply, case_id)
        return reply

    def keep(self, key: str, reply: Reply | None, case_id: str) -> None:
        if reply and self._may_store and is_answer(reply) and not holds_secret(reply):
            self._caches.keep_reply(key, reply, self._owner(case_id))
        else:
            self.forget(key)

    def stored(self, key: str) -> Reply | None:
        """The reply under a key, whoever paid for it and however old it is."""
        entry = self._caches.reply(key)
        return entry.reply if entry else None

    def forget(self, key: str) -> None:
        self._caches.forget_reply(key)

    def _owner(self, case_id: str) -> str:
        return f"{self._run_id}/{case_id}"

    def _is_shared(self, endpoint: Endpoint, key: CacheKey) -> bool:
        """Whether other runs' and cases' replies may be used."""
        if key.must_be_fresh or self._options.no_cache or not self._ttl_days:
            return False
        return endpoint.provider.is_model or endpoint.commit is not None
