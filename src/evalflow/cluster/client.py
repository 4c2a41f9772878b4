"""Calls and embeddings on dask.distributed workers.

Only single attempts travel. Retries, rate limits, the cost cap, the cache, scoring and the store
stay with the caller, so they hold for the whole run exactly as they do on one machine.
"""

import asyncio
import contextlib
import logging
import os
from collections.abc import Awaitable, Callable
from typing import Any

from evalflow.cluster.project_files import pack
from evalflow.concurrency import Batcher
from evalflow.errors import CaseError, Problem, RunStopped, SetupError, describe
from evalflow.planning.plan import Plan
from evalflow.providers.base import Request
from evalflow.records import Reply

_CONNECT_SECONDS = 10
_NO_WORKER_SECONDS = 30


class Cluster:
    def __init__(self, plan: Plan) -> None:
        try:
            from evalflow.cluster import worker
        except ImportError as error:
            raise SetupError(
                "--cluster needs dask.distributed", "Install evalflow's `cluster` extra."
            ) from error
        self.lanes = 1
        self._worker = worker
        self._plan = plan
        self._job = worker.Job(os.urandom(8).hex(), plan.project.config, str(plan.project.root))
        self._open = contextlib.AsyncExitStack()
        self._client: Any = None

    async def connect(self, address: str) -> None:
        """Also checks on every worker that keys are set and the project's code imports."""
        plan = self._plan
        names = {judge.name for judge in plan.scoring_models.language_models} | {plan.target.name}
        files = self._worker.ProjectFiles(self._job, pack(plan))
        try:
            await self._start(address)
            self._open.push_async_callback(self._withdraw, files.name)
            await self._client.register_plugin(files)
            found = await self._client.run(self._worker.check, self._job, sorted(names))
            self.lanes = sum((await self._client.nthreads()).values())
        except BaseException as error:
            await self.close()
            if not isinstance(error, Exception):
                raise
            fix = (
                "Check the address, that a worker is up, and that it has this version of evalflow."
            )
            raise SetupError(
                f'the cluster "{address}" cannot be used: {describe(error)}', fix
            ) from error
        if problems := [
            Problem(f"on a worker, {p.cause}", p.fix) for ps in found.values() for p in ps
        ]:
            await self.close()
            raise SetupError.of(problems)

    async def _start(self, address: str) -> None:
        from distributed import Client, LocalCluster

        logging.getLogger("distributed").setLevel(logging.CRITICAL)
        scheduler: Any = address
        if address == "local":
            local = LocalCluster(
                n_workers=os.cpu_count(),
                threads_per_worker=1,
                host="127.0.0.1",
                dashboard_address=None,
                scheduler_kwargs={"dashboard_address": "127.0.0.1:0", "dashboard": False},
                memory_limit=0,
                silence_logs=logging.CRITICAL,
                asynchronous=True,
            )
            scheduler = await self._open.enter_async_context(local)
        client = Client(
            scheduler, asynchronous=True, timeout=_CONNECT_SECONDS, set_as_default=False
        )
        self._client = await self._open.enter_async_context(client)
        await self._client.wait_for_workers(1, timeout=_NO_WORKER_SECONDS)

    async def _withdraw(self, name: str) -> None:
        with contextlib.suppress(Exception):  # The scheduler may be gone, and the files with it.
            await asyncio.wait_for(self._client.unregister_worker_plugin(name), _CONNECT_SECONDS)

    async def close(self) -> None:
        await self._open.aclose()

    def sender(self, provider: str) -> Callable[[Request], Awaitable[Reply]]:
        async def send_batch(requests: list[Request]) -> Any:
            return await self._on_a_worker(self._worker.send, provider, requests)

        # Two batches for each worker thread, so that none waits for the scheduler.
        lanes = 2 * self.lanes
        batcher: Batcher[Request, Reply] = Batcher(
            send_batch, size=max(1, self._plan.concurrency // lanes), lanes=lanes
        )
        return batcher.submit

    def embedder(self, model: str) -> Callable[[list[str]], Awaitable[Any]]:
        return lambda texts: self._on_a_worker(self._worker.embed, model, texts)

    async def _on_a_worker(self, function: Callable[..., Any], name: str, items: list[Any]) -> Any:
        from distributed import KilledWorker

        try:
            future = self._client.submit(
                function, self._job, name, self._worker.OpaqueList(items), pure=False
            )
            result, idle = asyncio.ensure_future(future.result()), 0
            try:
                # dask gives a lost worker's batch to another. With none left it would wait forever.
                while not (await asyncio.wait([result], timeout=5))[0]:
                    idle = 0 if await self._client.nthreads() else idle + 5
                    if idle >= _NO_WORKER_SECONDS:
                        raise ConnectionError("no worker is left")
                return result.result()
            except asyncio.CancelledError:
                task = asyncio.current_task()
                if task and task.cancelling():
                    raise
                raise ConnectionError("the scheduler is gone") from None
            finally:
                result.cancel()
        except KilledWorker as error:
            raise CaseError("several workers died while on this case's batch") from error
        except RunStopped:
            raise
        except Exception as error:
            raise RunStopped(
                f"the cluster failed: {describe(error)}", "Go on with --resume."
            ) from error
