"""The one layer of retries and limits that every call goes through."""

import asyncio
import dataclasses
import functools
import os
import random
import time
from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from evalflow.errors import RunStopped, count
from evalflow.providers.base import Provider, Request
from evalflow.providers.budget import Budget
from evalflow.providers.errors import ProviderError, called, forbid_retry
from evalflow.providers.network.errors import ContentError
from evalflow.providers.network.throttle import Throttle
from evalflow.providers.prices import Prices
from evalflow.providers.receiving import receive
from evalflow.records import LostCalls, Reply, Usage

T = TypeVar("T")

# What a request can do without, in the order they are given up.
_OPTIONAL_FEATURES: dict[str, Any] = {"logprobs": False, "schema": None}
_FIRST_WAIT = 0.5
_LONGEST_BACKOFF = 8.0
_LONGEST_REQUESTED_WAIT = 120.0
# With nothing getting through, this many refused connections to one call mean the server is down.
_TRIES_TO_CONNECT = 3
# As does this many calls in a row that used up their retries, over this long.
_OUTAGE_CALLS = 12
_OUTAGE_SECONDS = 2.0


@dataclass
class SharedLimits:
    """What the runs of one command share: the cost cap, and each provider's pace by its name."""

    budget: Budget | None = None
    throttles: dict[str, Throttle] = field(default_factory=dict)


@dataclass
class CallControls:
    """What all of a run's calls share: the limits, and whether the run has been stopped."""

    concurrency: int
    limits: SharedLimits
    # Told why a call waits, and for how many seconds.
    on_wait: Callable[[str, float], None]
    on_stop: Callable[[], None] = lambda: None
    stopped: RunStopped | None = None
    lost_calls: LostCalls = field(default_factory=LostCalls)

    def stop(self, reason: RunStopped) -> RunStopped:
        """Stop the run, and return an error to raise. The first reason is the one that counts."""
        self.stopped = self.stopped or reason
        self.on_stop()
        return RunStopped.of(self.stopped.problems)


class Caller:
    def __init__(
        self, name: str, provider: Provider, controls: CallControls, prices: Prices
    ) -> None:
        self.name = name
        self.provider = provider
        self.prices = prices
        # One attempt. A cluster puts its own in here.
        self.send: Callable[[Request], Awaitable[Reply]] = provider.send
        self._controls = controls
        throttles = controls.limits.throttles
        self._throttle = throttles[name] = Throttle(
            controls.concurrency, provider.requests_per_minute, after=throttles.get(name)
        )
        self._last_success = time.monotonic()
        self._given_up_in_a_row = 0
        self._refused_features: dict[str | None, set[str]] = {}

    async def complete(self, request: Request) -> Reply:
        """A reply with its id, latency and cost. Raises `ProviderError` or `RunStopped`."""
        # Models differ in what they refuse and in how they say so: ask for less until one answers.
        refused = set(self._refused_features.get(request.model, ()))
        lost = (
            self._controls.lost_calls.judge if request.schema else self._controls.lost_calls.model
        )
        dropped_once: set[str] = set()
        while True:
            asked = request
            if dropped := refused | dropped_once:
                asked = dataclasses.replace(
                    request, **{feature: _OPTIONAL_FEATURES[feature] for feature in dropped}
                )
            try:
                reply = await self.attempt(functools.partial(self._priced, asked, lost))
            except ProviderError as error:
                feature = next(
                    (feature for feature in _OPTIONAL_FEATURES if getattr(asked, feature)), None
                )
                if feature is None or error.status not in (400, 422, 501):
                    raise
                if not isinstance(error, ContentError):
                    refused.add(feature)
                elif asked.schema:
                    dropped_once.add("schema")
                else:
                    raise
            else:
                if refused:
                    self._refused_features[request.model] = refused
                return reply

    async def attempt(self, call: Callable[[], Awaitable[T]]) -> T:
        """Make a call within the limits, and again after each transient failure."""
        began, tries = time.monotonic(), 0
        while True:
            await self._throttle.acquire()
            sent_at = time.monotonic()
            try:
                self._check_not_stopped()
                value = await call()
            except ProviderError as error:
                tries += 1
                wait = self._after_failure(error, tries, began, sent_at)
            else:
                self._throttle.succeeded()
                self._last_success, self._given_up_in_a_row = time.monotonic(), 0
                return value
            finally:
                self._throttle.release()
            await asyncio.sleep(wait)

    def _check_not_stopped(self) -> None:
        if self._controls.stopped:
            raise self._controls.stop(self._controls.stopped)

    def _after_failure(self, error: ProviderError, tries: int, began: float, sent: float) -> float:
        """Seconds to wait before the next try. Raises when there is to be none."""
        cause, fix = error.problems[0].cause, error.problems[0].fix
        spent = tries > self.provider.max_retries
        down = error.unreachable and self._last_success <= began
        if error.fatal or (down and (spent or tries >= _TRIES_TO_CONNECT)):
            raise self._stop(cause, fix) from error
        if error.retry and error.tool_calls:
            forbid_retry(error, called(error.tool_calls))
        if not error.retry:
            raise error
        if error.wait is not None and error.wait > _LONGEST_REQUESTED_WAIT:
            fix = "Go on later with --resume."
            raise self._stop(f"it asks for a wait of {error.wait:,.0f} s ({cause})", fix) from error
        if error.status == 429:
            self._throttle.rate_limited(sent, error.wait)
        if spent:
            self._given_up_in_a_row += 1
            silent_for = time.monotonic() - self._last_success
            if self._given_up_in_a_row >= _OUTAGE_CALLS and silent_for >= _OUTAGE_SECONDS:
                cause = f"{self._given_up_in_a_row} calls in a row failed ({cause})"
                raise self._stop(cause, "Go on with --resume when it is back.") from error
            final = ProviderError(f"{cause} ({count(tries, 'try', 'tries')})", fix)
            final.status = error.status
            raise final from error
        backoff = min(_LONGEST_BACKOFF, _FIRST_WAIT * 2 ** min(tries - 1, 10))
        wait = (
            backoff * random.uniform(0.5, 1)
            if error.wait is None
            else error.wait * random.uniform(1, 1.1)
        )
        self._controls.on_wait(f"{self.name}: {cause}", wait)
        return wait

    def _stop(self, cause: str, fix: str) -> RunStopped:
        return self._controls.stop(RunStopped(f'provider "{self.name}": {cause}', fix))

    async def _priced(self, request: Request, lost: Usage) -> Reply:
        budget = self._controls.limits.budget
        if budget is None:
            return await self._finished(request, lost)
        kind = f"{self.name}/{request.model}/{request.case is None}"
        try:
            held = await budget.hold(kind)
        except RunStopped as reason:
            raise self._controls.stop(reason) from None
        try:
            self._check_not_stopped()
            reply = await self._finished(request, lost)
            budget.charge(
                kind, 0.0 if reply.finish == "blocked" and not reply.cost_usd else reply.cost_usd
            )
            return reply
        except ProviderError as error:
            if error.served:
                budget.charge_lost_call(kind, self.prices.cost(request.model, error.served))
            raise
        finally:
            budget.release(held)

    async def _finished(self, request: Request, lost: Usage) -> Reply:
        try:
            reply = await receive(self.send, request)
        except ProviderError as error:
            if error.served:
                cost = self.prices.cost(request.model, error.served)
                # With a price and no token counts, what is known is kept as a lower bound.
                if cost is None and self.prices.rates(request.model):
                    cost = 0.0
                lost.record(dataclasses.replace(error.served, cost_usd=cost))
            raise
        reply.cost_usd = self.prices.cost(request.model, reply)
        reply.id, reply.cached = os.urandom(6).hex(), False
        return reply
