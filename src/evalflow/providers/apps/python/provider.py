"""The `python` provider: it chooses the process in which the function runs."""

import copy
import dataclasses
import math
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pydantic import Field, PrivateAttr

from evalflow.errors import SetupError
from evalflow.files.validation import Text
from evalflow.project import user_code
from evalflow.project.checkout import Checkout
from evalflow.project.import_graph import may_share_state
from evalflow.providers.apps.application import Application
from evalflow.providers.apps.python.function import Parameters, find_function
from evalflow.providers.apps.python.messages import Returned
from evalflow.providers.apps.python.supervisor import Supervisor
from evalflow.providers.base import Request
from evalflow.providers.errors import ProviderError
from evalflow.providers.receiving import calls_of
from evalflow.records import Case, Reply

if TYPE_CHECKING:
    from evalflow.providers.tracing.spans import Span


class PythonFunction(Application, type="python"):
    function: Text
    # Where it runs does not decide its replies, so this is no part of a cache key.
    worker: bool | None = Field(None, exclude=True)

    _supervisor: Supervisor | None = PrivateAttr(None)
    _function: Callable[..., Any] = PrivateAttr()
    _parameters: Parameters | None = PrivateAttr(None)
    _checkout: Checkout | None = PrivateAttr(None)

    def run_in(self, checkout: Checkout) -> None:
        """Make it the base's function, which always runs in a worker. Call before `prepare`."""
        self._checkout = checkout

    def prepare(self, root: Path) -> None:
        if not self.function.rpartition(":")[0]:
            fix = 'Write it as "app/bot.py:answer" or "package.module:answer".'
            raise SetupError(f'"{self.function}" does not name a function', fix)
        self.check_tracing()
        wait = self.trace_wait if self.trace else None
        if self._checkout:
            module, _, name = self.function.rpartition(":")
            reference = f"{self._checkout.mapped(module)}:{name}"
            self._supervisor = Supervisor(root, reference, self.timeout, self._checkout, wait)
            self._parameters = self._supervisor.parameters
        elif self._wants_worker(root):
            self._supervisor = Supervisor(root, self.function, self.timeout, trace_wait=wait)
            self._parameters = self._supervisor.parameters
        else:
            self._function, self._parameters = find_function(root, self.function)

    def _wants_worker(self, root: Path) -> bool:
        """A worker would not see a calling program's mocks, nor share state with a plugin."""
        if self.worker is not None:
            return self.worker
        files = [root / name for name in self.own_files()]
        return user_code.is_command() and not may_share_state(root, files, user_code.plugin_files())

    def own_files(self) -> list[str]:
        module = self.function.rpartition(":")[0]
        stem = module.replace(".", "/")
        as_module = [f"{top}{stem}{end}" for top in ("", "src/") for end in (".py", "/__init__.py")]
        return [module] if module.endswith(".py") else as_module

    def unsent_part(self, case: Case) -> tuple[str, str] | None:
        if case.is_conversation and not self.is_told("messages"):
            return f"{self.function} gets only the last turn", "Give it a `messages` parameter."
        return None

    def is_told(self, name: str) -> bool:
        """Not known until the function is imported, and then taken to be so."""
        return self._parameters is None or name in self._parameters.names

    async def send(self, request: Request) -> Reply:
        assert self._parameters is not None
        offered = request.case_json() | request.extras()
        text, arguments = offered["input"], self._parameters.arguments(offered)
        try:
            if self._supervisor:
                reply, spans = await self._supervisor.call(text, arguments)
            elif self.trace:
                reply, spans = await self._trace_here(text, arguments)
            else:
                reply, spans = await self._call_here(text, arguments), None
        except TimeoutError:
            raise self.timed_out() from None
        try:
            return self._finished(reply, spans)
        except ProviderError as error:
            error.tool_calls = error.tool_calls or calls_of(reply)
            if spans:
                from evalflow.providers.tracing.failed_attempts import report_work

                report_work(error, spans)
            raise

    def _finished(self, reply: Reply, spans: "list[Span] | None") -> Reply:
        # An async function that blocks its event loop cannot be interrupted at the limit.
        if (
            isinstance(reply.latency_ms, float)
            and self.timeout < reply.latency_ms / 1000 < math.inf
        ):
            raise self.timed_out()
        reply = self.read_by_paths(reply)
        if spans is not None:
            from evalflow.providers.tracing.reading import add_trace

            add_trace(reply, spans)
        return reply

    async def _trace_here(self, text: str, arguments: dict[str, Any]) -> Returned:
        from evalflow.providers.tracing.capture import Capture

        with Capture(self.trace_wait) as capture:
            return await self._call_here(text, arguments), await capture.spans_async()

    async def _call_here(self, text: str, arguments: dict[str, Any]) -> Reply:
        try:
            # Copies, so that a function that edits its arguments cannot change the next draw.
            return await self._reply_from(self._function, text, **copy.deepcopy(arguments))
        except ProviderError as error:
            if self.worker is None and user_code.is_command() and not error.problems[0].fix:
                fix = "It ran in evalflow's process, for a plugin's sake. `worker: true` may help."
                error.problems[0] = dataclasses.replace(error.problems[0], fix=fix)
            raise

    async def close(self) -> None:
        if self._supervisor:
            await self._supervisor.close()

    def describe(self) -> str:
        return self.function
