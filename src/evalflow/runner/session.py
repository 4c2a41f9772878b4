"""What is open during a run: callers, embedders and the reply cache."""

import asyncio
from typing import TYPE_CHECKING, Self

from evalflow.errors import RunStopped, SetupError
from evalflow.providers.base import Request
from evalflow.providers.caller import Caller, Controls
from evalflow.providers.configured import Model
from evalflow.providers.limits import Budget
from evalflow.providers.prices import Prices
from evalflow.records import Reply
from evalflow.runner.plan import Plan
from evalflow.runner.replies import Replies
from evalflow.runner.watcher import Watcher
from evalflow.store.caches import Caches
from evalflow.store.database import Database

if TYPE_CHECKING:
    from evalflow.embeddings.embedder import Compute, Embedder
    from evalflow.runner.cluster import Cluster

LOCAL_BATCH = 256
_API_BATCH = 64


class Session:
    def __init__(
        self,
        plan: Plan,
        database: Database,
        run_id: str,
        watcher: Watcher,
        budget: Budget | None = None,
    ) -> None:
        self.plan = plan
        self.run_id = run_id
        self.watcher = watcher
        self.caches = Caches(database)
        self.controls = Controls(plan.concurrency, budget)
        self.controls.on_wait = watcher.waiting
        self.replies = Replies(plan, self.caches, self._call)
        self._callers: dict[str, Caller] = {}
        self._embedders: dict[tuple[str | None, str], Embedder] = {}
        self._local_models: list[Compute] = []
        self._loading: asyncio.Future[object] | None = None
        self._cluster: Cluster | None = None

    async def __aenter__(self) -> Self:
        if address := self.plan.options.cluster:
            from evalflow.runner.cluster import Cluster

            self._cluster = Cluster(self.plan)
            await self._cluster.connect(address)
        return self

    async def __aexit__(self, *_: object) -> None:
        for caller in self._callers.values():
            await caller.provider.close()
        if self._cluster:
            await self._cluster.close()

    def caller(self, name: str, here: bool = False) -> Caller:
        if name not in self._callers:
            providers = self.plan.suite.providers
            provider = providers.get(name)
            caller = Caller(name, provider, self.controls, Prices(provider, self.caches))
            if self._cluster:
                caller.send = self._cluster.sender(name)
            if here or not self._cluster:
                providers.prepare(name)
                provider.warm_up()
            self._callers[name] = caller
        return self._callers[name]

    def embedder(self, provider: str | None, model: str | None) -> "Embedder":
        choice = self.plan.instruments.embedding(provider, model)
        if choice not in self._embedders:
            self._embedders[choice] = self._embedder(*choice)
        return self._embedders[choice]

    def _embedder(self, via: str | None, model: str) -> "Embedder":
        from evalflow.embeddings import embedder

        plan = self.plan
        # Vectors say much about their texts, so they follow the setting for raw outputs.
        cache = self.caches if plan.suite.project.config.storage.store_raw_outputs else None
        if via is not None:
            key = f"{plan.suite.providers.get(via).identity()}/{model}"
            compute = (
                embedder.offline
                if plan.options.offline
                else embedder.through_provider(self.caller(via, True), model)
            )
            return embedder.Embedder(key, compute, cache, size=_API_BATCH, lanes=4)
        engine = plan.instruments.engine(model, plan.options.offline)
        if self._cluster:
            compute, size, lanes = self._cluster.embedder(model), _API_BATCH, self._cluster.lanes
        else:
            compute, size, lanes = embedder.LocalModel(engine), LOCAL_BATCH, 1
        self._local_models.append(compute)
        return embedder.Embedder(engine.key, compute, cache, size=size, lanes=lanes)

    async def _call(self, model: Model, request: Request) -> Reply:
        if self.plan.instruments.embeddings:
            self._loading = self._loading or asyncio.ensure_future(self._load_local_models())
            await asyncio.shield(self._loading)
        try:
            caller = self.caller(model.name)
        except SetupError as error:  # A plugin asked for a judge that it had not declared.
            raise RunStopped.of(error.problems) from error
        caller.prices.rates(model.model)  # Loaded during a call, it would count as latency.
        return await caller.complete(request)

    async def _load_local_models(self) -> None:
        """Before the first paid call, so that a model that cannot run wastes none."""
        for choice in list(self.plan.instruments.embeddings):
            self.embedder(*choice)
        for compute in self._local_models:
            await compute(["ready"])
