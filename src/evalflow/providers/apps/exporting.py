"""What command and http targets share: under `trace: true` they export their spans to a port."""

import time
from collections.abc import Awaitable, Callable
from typing import TYPE_CHECKING, Annotated, ClassVar

from pydantic import Field, PrivateAttr

from evalflow.errors import RunStopped
from evalflow.providers.apps.application import Application
from evalflow.providers.errors import ProviderError, forbid_retry
from evalflow.records import Reply

if TYPE_CHECKING:
    from evalflow.providers.tracing.expected_trace import ExpectedTrace
    from evalflow.providers.tracing.remote import Inbox


class ExportingApplication(Application):
    trace_module: ClassVar[str] = "evalflow.providers.tracing.remote"
    # 0 is any free port.
    default_trace_port: ClassVar[int] = 0
    # Whether it can still send spans when a call has failed.
    outlives_calls: ClassVar[bool] = False

    trace_port: Annotated[int, Field(ge=1, le=65535)] | None = Field(None, exclude=True)
    # Work that goes on after the reply shows only when it ends.
    trace_wait_in_full: bool = Field(False, exclude=True)

    _inbox: "Inbox | None" = PrivateAttr(None)

    async def traced(
        self, call: "Callable[[Inbox, ExpectedTrace], Awaitable[Reply]]", case_id: str | None = None
    ) -> Reply:
        from evalflow.providers.tracing.failed_attempts import report_work
        from evalflow.providers.tracing.reading import add_trace
        from evalflow.providers.tracing.refusals import check_not_resumed_unseen
        from evalflow.providers.tracing.remote import Inbox

        if self._inbox is None:
            self._inbox = Inbox.acquire(self.trace_port or self.default_trace_port)
        inbox = self._inbox
        with inbox.expecting(case_id) as trace:
            began = time.perf_counter()
            try:
                reply = await call(inbox, trace)
            except ProviderError as error:
                if not (error.fatal or error.unreachable):
                    await self._account_for(error, inbox, trace)
                raise
            if reply.latency_ms is None:
                reply.latency_ms = round((time.perf_counter() - began) * 1000, 2)
            try:
                spans = await inbox.spans_of(
                    trace, self.trace_wait, in_full=self.trace_wait_in_full
                )
                if reply.tool_calls is None and reply.messages is None:
                    check_not_resumed_unseen(spans)
                add_trace(reply, spans)
            except ProviderError as error:
                error.tool_calls = reply.tool_calls or []
                report_work(error, trace.arrived())
                raise
        return reply

    async def _account_for(
        self, error: ProviderError, inbox: "Inbox", trace: "ExpectedTrace"
    ) -> None:
        """Another try would hide what the failed one did, so that must be known to be nothing."""
        from evalflow.providers.tracing import failed_attempts

        wait = self.trace_wait if self.outlives_calls else 0
        try:
            spans = await trace.spans(wait, in_full=self.trace_wait_in_full, failed=True)
            why = failed_attempts.why_not_to_retry(error, spans)
        except ProviderError as unreadable:
            if unreadable.fatal:
                raise
            spans, why = trace.arrived(), unreadable.problems[0].cause
        failed_attempts.report_work(error, spans)
        if error.retry and why:
            forbid_retry(error, why)
        elif error.retry:
            inbox.remember(trace, spans)

    async def close(self) -> None:
        if inbox := self._inbox:
            self._inbox = None
            inbox.release()
        await super().close()

    def recheck_replies(self) -> None:
        if self._inbox and self._inbox.late:
            raise RunStopped.of(self._inbox.late.problems)
