"""Putting the loop together for one run, and closing what it opened."""

import contextlib
from collections.abc import AsyncIterator, Callable, Iterable

from evalflow.planning.plan import Plan
from evalflow.project.line_process import check_programs, running_programs
from evalflow.providers.base import Request
from evalflow.providers.configured import Endpoint
from evalflow.providers.network.retries import CallControls, SharedLimits
from evalflow.records import Reply, Result
from evalflow.runner.cached_calls import CachedCalls
from evalflow.runner.draw_maker import DrawMaker
from evalflow.runner.embedder_pool import LOCAL_BATCH, EmbedderPool
from evalflow.runner.loop import DrawLoop
from evalflow.runner.next_draws import Schedule
from evalflow.runner.observer import RunObserver
from evalflow.runner.provider_pool import ProviderPool
from evalflow.runner.sources.base import ReplySource
from evalflow.runner.sources.live import LiveSource
from evalflow.runner.sources.recorded import RecordedSource
from evalflow.scorers import scoring
from evalflow.scorers.conversation import ScoreReply
from evalflow.store.caches import Caches
from evalflow.store.database import Database

MakeSource = Callable[[Plan, CachedCalls], ReplySource]


def default_source(plan: Plan, cache: CachedCalls) -> ReplySource:
    return LiveSource(plan, cache) if plan.target.provider.varies else RecordedSource(plan, cache)


@contextlib.asynccontextmanager
async def open_loop(
    plan: Plan,
    results: Iterable[Result],
    *,
    run_id: str,
    database: Database,
    observer: RunObserver,
    schedule: Schedule,
    source: MakeSource = default_source,
    score_reply: ScoreReply = scoring.score_reply,
    limits: SharedLimits | None = None,
    save: Callable[[Result], None] = lambda result: None,
) -> AsyncIterator[DrawLoop]:
    """A loop that goes on from `results`. `save` gets a result each time it gains a draw."""
    caches = Caches(database)
    controls = CallControls(plan.concurrency, limits or SharedLimits(), on_wait=observer.waiting)
    async with contextlib.AsyncExitStack() as stack:
        stack.enter_context(running_programs())
        cluster = None
        if plan.options.cluster:
            from evalflow.cluster.client import Cluster

            cluster = Cluster(plan)
            await cluster.connect(plan.options.cluster)
            stack.push_async_callback(cluster.close)
        providers = ProviderPool(plan, caches, controls, cluster)
        stack.push_async_callback(providers.close)
        embedders = EmbedderPool(plan, caches, providers, cluster, observer)

        async def call(endpoint: Endpoint, request: Request) -> Reply:
            await embedders.load()  # First, so that a model that cannot run wastes no paid call.
            if endpoint.provider.is_model:  # An application runs every time, even in a rerun.
                await embedders.try_entailment_model()
            return await providers.call(endpoint, request)

        def recheck() -> None:
            check_programs()
            providers.recheck_replies()

        maker = DrawMaker(
            plan,
            source=source(plan, CachedCalls(plan, run_id, caches, call)),
            score_reply=score_reply,
            embedders=embedders,
            controls=controls,
        )
        # More draws are open than calls are allowed, so that scoring never leaves a call's slot
        # idle, and local models get full batches.
        models = plan.scoring_models
        for_batches = LOCAL_BATCH if models.embeddings or models.entailment else 0
        yield DrawLoop(
            results,
            schedule=schedule,
            make_draw=maker.make,
            controls=controls,
            most_open_draws=2 * plan.concurrency + for_batches,
            observer=observer,
            save=save,
            recheck=recheck,
        )
