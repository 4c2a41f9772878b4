"""The providers that a run has open, here or on a cluster's workers."""

from typing import TYPE_CHECKING

from evalflow.errors import RunStopped, SetupError
from evalflow.planning.plan import Plan
from evalflow.providers.base import Request
from evalflow.providers.configured import Endpoint
from evalflow.providers.network.retries import CallControls, Caller
from evalflow.providers.prices import Prices
from evalflow.records import Reply
from evalflow.store.caches import Caches

if TYPE_CHECKING:
    from evalflow.cluster.client import Cluster


class ProviderPool:
    """Each provider is opened on first use, so a run from the cache opens none."""

    def __init__(
        self, plan: Plan, caches: Caches, controls: CallControls, cluster: "Cluster | None"
    ) -> None:
        self._providers = plan.suite.providers
        self._base = plan.base
        self._base_caller: Caller | None = None
        self._caches = caches
        self._controls = controls
        self._cluster = cluster
        self._cold_judges = plan.scoring_models.language_models
        self._callers: dict[str, Caller] = {}

    async def call(self, endpoint: Endpoint, request: Request) -> Reply:
        try:
            caller = self._of_base() if endpoint.commit else self.caller(endpoint.name)
        except SetupError as error:  # A plugin asked for a judge that it had not declared.
            raise RunStopped.of(error.problems) from error
        # Whatever is loaded while a call is open would count as that call's latency.
        caller.prices.rates(endpoint.model)
        while self._cold_judges:
            judge = self._cold_judges.pop()
            self.caller(judge.name).prices.rates(judge.model)
        return await caller.complete(request)

    def caller(self, name: str, *, also_here: bool = False) -> Caller:
        """With `also_here`, the provider is made ready in this process even on a cluster."""
        if name not in self._callers:
            provider = self._providers.get(name)
            caller = Caller(name, provider, self._controls, Prices(provider, self._caches))
            if self._cluster:
                caller.send = self._cluster.sender(name)
            if also_here or not self._cluster:
                self._providers.prepare(name)
                provider.warm_up()
            self._callers[name] = caller
        return self._callers[name]

    def _of_base(self) -> Caller:
        """A model that is set up as it was has one set of limits for both sides."""
        assert self._base is not None
        if self._base_caller is None:
            name, provider = self._base.target.name, self._base.target.provider
            today = self._providers.get(name) if name in self._providers.entries else None
            if (
                provider.is_model
                and today
                and type(today) is type(provider)
                and today.model_dump() == provider.model_dump()
            ):
                self._base_caller = self.caller(name)
            else:
                prices = Prices(provider, self._caches)
                self._base_caller = Caller(f"{name}, of the base", provider, self._controls, prices)
                provider.warm_up()
        return self._base_caller

    def recheck_replies(self) -> None:
        """Raises `RunStopped`."""
        for caller in filter(None, [*self._callers.values(), self._base_caller]):
            caller.provider.recheck_replies()

    async def close(self) -> None:
        for caller in self._callers.values():
            await caller.provider.close()
        if self._base:
            await self._base.target.provider.close()
            self._base.close()
