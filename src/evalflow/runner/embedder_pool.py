"""The embedding models and the entailment model that a run has open."""

import asyncio
import functools
from typing import TYPE_CHECKING

from evalflow.planning.plan import Plan
from evalflow.planning.scoring_models import (
    EmbeddingModel,
    entailment_model,
    find_embedding_model,
    find_entailment_engine,
    find_local_engine,
)
from evalflow.runner.observer import RunObserver
from evalflow.runner.provider_pool import ProviderPool
from evalflow.scorers.trial import ModelChoice
from evalflow.store.caches import Caches

if TYPE_CHECKING:
    from evalflow.cluster.client import Cluster
    from evalflow.embeddings.embedder import Compute, Embedder
    from evalflow.entailment.engines import Engine, Odds
    from evalflow.entailment.entailer import Entailer

LOCAL_BATCH = 256
_REMOTE_BATCH = 64


class EmbedderPool:
    """Each model is opened on first use, so a run that embeds nothing imports no engine."""

    def __init__(
        self,
        plan: Plan,
        caches: Caches,
        providers: ProviderPool,
        cluster: "Cluster | None",
        observer: RunObserver,
    ) -> None:
        self._plan = plan
        self._observer = observer
        # Vectors say much about their texts, so they follow the setting for raw outputs.
        self._cache = caches if plan.config.storage.store_raw_outputs else None
        self._providers = providers
        self._cluster = cluster
        self._embedders: dict[EmbeddingModel, Embedder] = {}
        self._local_models: list[Compute] = []
        self._loading: asyncio.Future[None] | None = None
        self._trial: asyncio.Future[Odds] | None = None

    def get(self, choice: ModelChoice) -> "Embedder":
        # A plugin may embed without declaring it, so that the plan does not have the model.
        model = self._plan.scoring_models.embeddings.get(choice)
        model = model or find_embedding_model(self._plan.suite, choice)
        if model not in self._embedders:
            if model.provider:
                self._embedders[model] = self._through_api(model.provider, model.name)
            else:
                self._embedders[model] = self._local(model.name)
        return self._embedders[model]

    @functools.cached_property
    def entailer(self) -> "Entailer":
        """It runs here, also under a cluster, and is loaded only for what the cache lacks."""
        from evalflow.entailment.entailer import Entailer

        return Entailer(entailment_model(self._plan.suite), self._entailment_engine, self._cache)

    def _entailment_engine(self) -> "Engine":
        from evalflow.entailment.sources import NotDownloaded

        suite = self._plan.suite
        try:
            return self._plan.entailment_engine or find_entailment_engine(suite, offline=True)
        except NotDownloaded:
            if self._plan.options.offline:
                raise
        with self._observer.downloading(f"the entailment model {entailment_model(suite)}"):
            return find_entailment_engine(suite, offline=False)

    async def load(self) -> None:
        """Load the plan's local embedding models, once. Raises `RunStopped` if one cannot run."""
        if self._plan.scoring_models.embeddings:
            self._loading = self._loading or asyncio.ensure_future(self._load())
            await asyncio.shield(self._loading)

    async def _load(self) -> None:
        for choice in self._plan.scoring_models.embeddings:
            self.get(choice)
        for compute in self._local_models:
            await compute(["ready"])

    async def try_entailment_model(self) -> None:
        """Run the model that the plan found, once. Raises `RunStopped` if it cannot run."""
        if self._plan.entailment_engine and not self._trial:
            from evalflow.entailment.entailer import Entailer

            # It has no cache, which would answer for a model that has been damaged since.
            model = Entailer(entailment_model(self._plan.suite), self._entailment_engine, None)
            self._trial = asyncio.ensure_future(model.compare("ready", "ready"))
        if self._trial:
            await asyncio.shield(self._trial)

    def _through_api(self, provider: str, model: str) -> "Embedder":
        from evalflow.embeddings import embedder

        key = f"{self._plan.suite.providers.get(provider).identity()}/{model}"
        compute: Compute = embedder.offline
        if not self._plan.options.offline:
            caller = self._providers.caller(provider, also_here=True)
            compute = embedder.through_provider(caller, model)
        return embedder.Embedder(key, compute, self._cache, size=_REMOTE_BATCH, lanes=4)

    def _local(self, model: str) -> "Embedder":
        from evalflow.embeddings import embedder

        plan = self._plan
        engine = plan.engines.get(model)
        engine = engine or find_local_engine(plan.suite, model, offline=plan.options.offline)
        if self._cluster:
            compute, size, lanes = self._cluster.embedder(model), _REMOTE_BATCH, self._cluster.lanes
        else:
            compute, size, lanes = embedder.LocalModel(engine), LOCAL_BATCH, 1
        self._local_models.append(compute)
        # The reader runs here, so it also sees texts whose vectors are cached or made on a cluster.
        return embedder.Embedder(
            engine.key, compute, self._cache, size=size, lanes=lanes, reader=engine.reader()
        )
