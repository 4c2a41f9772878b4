"""What command and http targets share: under `trace: true` they export their spans to a port."""

import time
from collections.abc import Awaitable, Callable
from typing import TYPE_CHECKING, Annotated, ClassVar

from pydantic import Field, PrivateAttr

from evalflow.providers.apps.application import Application
from evalflow.records import Reply

if TYPE_CHECKING:
    from evalflow.providers.tracing.expected_trace import ExpectedTrace
    from evalflow.providers.tracing.remote import Inbox


class ExportingApplication(Application):
    trace_module: ClassVar[str] = "evalflow.providers.tracing.remote"
    # 0 is any free port.
    default_trace_port: ClassVar[int] = 0

    trace_port: Annotated[int, Field(ge=1, le=65535)] | None = Field(None, exclude=True)

    _inbox: "Inbox | None" = PrivateAttr(None)

    async def traced(self, call: "Callable[[Inbox, ExpectedTrace], Awaitable[Reply]]") -> Reply:
        from evalflow.providers.tracing.reading import add_trace
        from evalflow.providers.tracing.remote import Inbox

        if self._inbox is None:
            self._inbox = Inbox.acquire(self.trace_port or self.default_trace_port)
        inbox = self._inbox
        with inbox.expecting() as trace:
            began = time.perf_counter()
            reply = await call(inbox, trace)
            if reply.latency_ms is None:
                reply.latency_ms = round((time.perf_counter() - began) * 1000, 2)
            spans = await inbox.spans_of(trace, self.trace_wait)
        add_trace(reply, spans)
        return reply

    async def close(self) -> None:
        if inbox := self._inbox:
            self._inbox = None
            inbox.release()
        await super().close()
