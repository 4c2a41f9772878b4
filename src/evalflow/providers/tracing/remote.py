"""The spans of a command or a server: where it sends them, and which call each belongs to."""

import contextlib
import threading
from collections.abc import Iterator, Mapping

from evalflow.providers.errors import ProviderError, after_serving
from evalflow.providers.tracing.expected_trace import ExpectedTrace
from evalflow.providers.tracing.receiver import HOST, Receiver
from evalflow.providers.tracing.spans import ROOMY_LIMITS, Span, tells_of_work

# How many finished traces are remembered, by their id alone, to notice a span that comes too late.
_REMEMBERED = 2_000
_lock = threading.RLock()
_inboxes: dict[int, "Inbox"] = {}


class Inbox:
    """One port, shared by all providers in this process that name it. 0 is any free port."""

    def __init__(self, port: int) -> None:
        self._asked_port = port
        self._users = 0
        self._open: dict[str, ExpectedTrace] = {}
        # The case of each finished trace, and the ids of the spans that it had.
        self._finished: dict[str, tuple[str | None, set[int]]] = {}
        # Set once a case is known to have been scored on a part of its spans.
        self.late: ProviderError | None = None
        self._receiver = Receiver(port, self)
        self.url = f"http://{HOST}:{self._receiver.port}"

    @classmethod
    def acquire(cls, port: int) -> "Inbox":
        with _lock:
            if port not in _inboxes:
                try:
                    _inboxes[port] = cls(port)
                except OSError as error:
                    raise ProviderError(
                        f"spans cannot be received on {HOST}:{port}: {error.strerror}",
                        "Stop what uses that port, or set `trace_port` and export to that one.",
                        fatal=True,
                    ) from error
            _inboxes[port]._users += 1
            return _inboxes[port]

    def release(self) -> None:
        with _lock:
            self._users -= 1
            if not self._users:
                del _inboxes[self._asked_port]
                self._receiver.close()

    @contextlib.contextmanager
    def expecting(self, case_id: str | None) -> Iterator[ExpectedTrace]:
        trace = ExpectedTrace(case_id)
        with _lock:
            if self.late:
                raise self.late
            self._open[trace.id] = trace
        try:
            yield trace
        except ProviderError:
            raise
        finally:
            with _lock:
                del self._open[trace.id]
                if trace.id in self._finished:
                    self._notice_late(trace.arrived(), *self._finished[trace.id])

    async def spans_of(self, trace: ExpectedTrace, wait: float, *, in_full: bool) -> list[Span]:
        """Raises `ProviderError`."""
        spans = await trace.spans(wait, in_full=in_full)
        if not spans:
            cause = f"no spans arrived at {self.url} within {wait:g} s of the reply"
            fix = "Export them there as OTLP over HTTP, as docs/tracing.md shows."
            if trace.others_seen:
                cause += ", only spans of other traces"
                fix = "Make the application continue the trace in the `traceparent` that it gets."
            raise after_serving(cause, fix)
        self.remember(trace, spans)
        return spans

    def remember(self, trace: ExpectedTrace, spans: list[Span]) -> None:
        """From now on, any other work in this trace is late."""
        had = {hash(span.id) for span in spans if tells_of_work(span.role)}
        with _lock:
            self._finished[trace.id] = trace.case_id, had
            if len(self._finished) > _REMEMBERED:
                del self._finished[next(iter(self._finished))]

    def environment(self, trace: ExpectedTrace, given: Mapping[str, str]) -> dict[str, str]:
        """For a command. Its address names the call, so it need not read TRACEPARENT."""
        direct = ",".join(filter(None, [given.get("no_proxy") or given.get("NO_PROXY"), HOST]))
        return {
            **ROOMY_LIMITS,
            **given,
            "TRACEPARENT": trace.traceparent,
            "OTEL_TRACES_EXPORTER": "otlp",
            "OTEL_TRACES_SAMPLER": "always_on",
            "OTEL_EXPORTER_OTLP_ENDPOINT": f"{self.url}/{trace.id}",
            "OTEL_EXPORTER_OTLP_TRACES_ENDPOINT": f"{self.url}/{trace.id}/v1/traces",
            "OTEL_EXPORTER_OTLP_PROTOCOL": "http/protobuf",
            "OTEL_EXPORTER_OTLP_TRACES_PROTOCOL": "http/protobuf",
            "NO_PROXY": direct,
            "no_proxy": direct,
        }

    def deliver(self, path: str, spans: list[Span]) -> None:
        """Spans that no call expects are not kept."""
        by_trace: dict[str, list[Span]] = {}
        for span in spans:
            by_trace.setdefault(span.trace_id, []).append(span)
        addressed = _call_in(path)
        with _lock:
            for trace_id, group in by_trace.items():
                # A process that one command left running may go on to serve other calls.
                owner = trace_id if trace_id in self._open else addressed or trace_id
                if trace := self._open.get(owner):
                    trace.from_command |= owner == addressed
                    trace.add(group, batch_size=len(spans))
                elif owner in self._finished:
                    self._notice_late(group, *self._finished[owner])
                elif not addressed:
                    self._notice_strays(group)

    def refuse(self, path: str, why: str) -> None:
        """Nobody knows whose spans were in it."""
        with _lock:
            for trace in self._open.values():
                if _call_in(path) in (None, trace.id):
                    fix = "Send OTLP as protobuf or JSON, in smaller batches if they are large."
                    trace.spoil(f"an export of spans was refused: {why}", fix)

    def _notice_late(self, spans: list[Span], case_id: str | None, had: set[int]) -> None:
        """That case is scored already, so only stopping the run keeps it from passing."""
        late = next((s for s in spans if tells_of_work(s.role) and hash(s.id) not in had), None)
        if late and not self.late:
            whose = "an earlier case" if case_id is None else f'the case "{case_id}"'
            self.late = ProviderError(
                f'the span "{late.name}" of {whose} arrived after its trace was read',
                "Finish all work before replying, or set `trace_wait_in_full: true` and a "
                "`trace_wait` that outlasts the work. Then start a new run.",
                fatal=True,
            )
            for trace in self._open.values():
                trace.stop(self.late)

    def _notice_strays(self, spans: list[Span]) -> None:
        """Other traffic begins with a server's span. Work that lost its context has none."""
        roots = [span for span in spans if span.parent_id is None and span.role]
        has_work = any(tells_of_work(span.role) for span in spans)
        for trace in self._open.values():
            trace.others_seen = True
            for root in roots if has_work else ():
                if trace.began <= root.start <= (trace.replied or root.start):
                    trace.spoil(
                        f'the span "{root.name}" belongs to no case, so it may be this one\'s',
                        "Continue the trace in `traceparent`, and pass its context on to threads.",
                    )


def _call_in(path: str) -> str | None:
    first = path.lstrip("/").partition("/")[0]
    return first if len(first) == 32 else None
