"""Calls to a function in a worker process, which is replaced when it ends or hangs."""

import asyncio
from pathlib import Path
from typing import Any

from evalflow.concurrency import in_thread
from evalflow.errors import SetupError
from evalflow.project.checkout import Checkout
from evalflow.providers.apps.python.function import Parameters
from evalflow.providers.apps.python.messages import Returned
from evalflow.providers.apps.python.process import ProcessEnded, WorkerProcess
from evalflow.providers.errors import ProviderError, after_serving

_HELD_UP_MS = 1
# An import may load a model, so it gets several times as long as a call.
_IMPORT_TIMEOUTS = 5
_LEAST_IMPORT_SECONDS = 20


class Supervisor:
    def __init__(
        self,
        root: Path,
        reference: str,
        timeout: float,
        checkout: Checkout | None = None,
        trace_wait: float | None = None,
    ) -> None:
        """Blocks until the function is imported. Raises `SetupError`.

        With a `trace_wait`, calls are traced.
        """
        self._root = root
        self._reference = reference
        self._timeout = timeout
        self._checkout = checkout
        self._trace_wait = trace_wait
        self._process: WorkerProcess | None = None
        # After a timeout the call may still be running, and only ending the process stops it.
        self._is_stuck = False
        # The open calls, oldest first, each with its time limit.
        self._open: dict[asyncio.Future[None], asyncio.Timeout] = {}
        self._admission = asyncio.Lock()
        self.parameters = self._start()

    async def call(self, text: str, arguments: dict[str, Any]) -> Returned:
        """Raises `TimeoutError`, or an `EvalflowError`."""
        async with self._admission:
            process = await self._ready(alone=False)
        try:
            try:
                return await self._call(process, text, arguments)
            except ProcessEnded as ended:
                if ended.open_calls == 1:
                    raise
            # Any of the open calls may have ended it, so each is made again by itself.
            async with self._admission:
                process = await self._ready(alone=True)
                return await self._call(process, text, arguments)
        except ProcessEnded:
            cause = f"{self._reference} ended its process {await in_thread(process.finish)}"
            raise after_serving(cause, "Return an answer, or raise an exception.") from None

    async def close(self) -> None:
        """A later call starts a new worker."""
        await self._end()
        self._admission = asyncio.Lock()

    def _start(self) -> Parameters:
        process = WorkerProcess(self._root, self._reference, self._checkout, self._trace_wait)
        limit = max(_LEAST_IMPORT_SECONDS, _IMPORT_TIMEOUTS * self._timeout)
        try:
            parameters = process.wait_for_import(limit)
        except TimeoutError:
            process.finish()
            cause = f"importing {self._reference} took more than {limit:g} s"
            raise SetupError(cause, "If it needs longer, raise the provider's `timeout`.") from None
        except ProcessEnded:
            cause = f"importing {self._reference} ended its process {process.finish()}"
            fix = 'Put what runs it as a program under `if __name__ == "__main__":`.'
            raise SetupError(cause, fix) from None
        except SetupError:
            process.finish()
            raise
        self._process, self._is_stuck = process, False
        return parameters

    async def _end(self) -> None:
        if process := self._process:
            self._process = None
            process.disconnect()
            await asyncio.sleep(0)  # The event loop lets go of the socket.
            await in_thread(process.finish)

    async def _ready(self, *, alone: bool) -> WorkerProcess:
        if self._open and (alone or self._is_spent()):
            await asyncio.wait(self._open)
        if self._is_spent():
            await self._end()
            try:
                await in_thread(self._start)
            except SetupError as error:
                problem = error.problems[0]
                cause = f"{self._reference} could not be started again: {problem.cause}"
                raise ProviderError(cause, problem.fix, fatal=True) from error
        assert self._process is not None
        await self._process.connect()
        return self._process

    def _is_spent(self) -> bool:
        return self._process is None or self._process.has_ended or self._is_stuck

    async def _call(self, process: WorkerProcess, text: str, arguments: dict[str, Any]) -> Returned:
        loop = asyncio.get_running_loop()
        done = loop.create_future()
        try:
            async with asyncio.timeout(self._timeout) as self._open[done]:
                returned: Returned = await process.submit(text, arguments)
        except TimeoutError:
            self._is_stuck = True
            raise
        else:
            if self.parameters.is_async and (returned[0].latency_ms or 0) > _HELD_UP_MS:
                self._restart_limits_after(done, loop.time())
            return returned
        finally:
            del self._open[done]
            done.set_result(None)

    def _restart_limits_after(self, done: asyncio.Future[None], now: float) -> None:
        """A call that blocked the worker's event loop kept the later ones from starting."""
        limits = list(self._open.values())[list(self._open).index(done) + 1 :]
        for limit in limits:
            if not limit.expired():
                limit.reschedule(now + self._timeout)
