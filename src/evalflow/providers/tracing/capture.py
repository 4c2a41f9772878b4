"""The spans that a Python function makes in this process, through whichever tracer provider.

No global provider is set, because the application could then no longer set its own. The SDK's
`start_span` is wrapped instead, which also reaches providers that are never made global.
"""

import asyncio
import contextvars
import functools
import os
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from opentelemetry import context, trace
from opentelemetry.sdk import trace as sdk
from opentelemetry.sdk.trace.sampling import ALWAYS_ON

from evalflow.concurrency import IN_A_RUN
from evalflow.files import limits
from evalflow.providers.errors import ProviderError, after_serving
from evalflow.providers.tracing.agents_sdk import complete_spans_like
from evalflow.providers.tracing.failed_attempts import report_work
from evalflow.providers.tracing.spans import (
    Span,
    error_text,
    role_of,
    size_of,
    tells_of_work,
    too_many_spans,
)

_POLL_SECONDS = 0.005
_KINDS = {trace.SpanKind.SERVER: "server", trace.SpanKind.CLIENT: "client"}
_current = contextvars.ContextVar["Capture | None"]("capture", default=None)
_lock = threading.RLock()
_open: set["Capture"] = set()
_by_trace: dict[int, "Capture"] = {}


class Capture:
    """The spans of one call. Inside `with`, make the call and then take `spans`."""

    def __init__(self, wait: float) -> None:
        self._wait = wait
        self._trace_ids = {int.from_bytes(os.urandom(16))}
        self._started: list[sdk.Span] = []
        # Begun during this call by code that has no open call of its own.
        self._strays: list[sdk.Span] = []
        self._problem: ProviderError | None = None

    def __enter__(self) -> "Capture":
        (trace_id,) = self._trace_ids
        with _lock:
            _install()
            _open.add(self)
            _by_trace[trace_id] = self
        # A parent that is sampled, so that the usual samplers keep every span.
        sampled = trace.TraceFlags(trace.TraceFlags.SAMPLED)
        parent = trace.SpanContext(trace_id, int.from_bytes(os.urandom(8)), True, sampled)
        self._attached = context.attach(trace.set_span_in_context(trace.NonRecordingSpan(parent)))
        self._token = _current.set(self)
        return self

    def __exit__(self, _: object, error: BaseException | None, __: object) -> None:
        _current.reset(self._token)
        context.detach(self._attached)
        started, _strays = self._close()
        if isinstance(error, Exception):
            report_work(error, [_as_data(span) for span in started if span.end_time])

    def spans(self) -> list[Span]:
        """Blocks while spans are open, up to the wait. Raises `ProviderError`."""
        for pause in self._pauses():
            time.sleep(pause)
        return self._finished()

    async def spans_async(self) -> list[Span]:
        for pause in self._pauses():
            await asyncio.sleep(pause)
        return self._finished()

    def _pauses(self) -> Iterator[float]:
        deadline = time.monotonic() + self._wait
        while self._unended() and not self._problem and time.monotonic() < deadline:
            yield _POLL_SECONDS

    def _unended(self) -> sdk.Span | None:
        return next((span for span in self._started if span.end_time is None), None)

    def _close(self) -> tuple[list[sdk.Span], list[sdk.Span]]:
        """It lets go of its spans, since a context that the application keeps may hold it."""
        with _lock:
            _open.discard(self)
            for trace_id in self._trace_ids:
                _by_trace.pop(trace_id, None)
            held, self._started, self._strays = (self._started, self._strays), [], []
        return held

    def _finished(self) -> list[Span]:
        with _lock:
            unended, (started, strays) = self._unended(), self._close()
        try:
            return self._checked(unended, started, strays)
        except ProviderError as error:
            report_work(error, [_as_data(span) for span in started if span.end_time])
            raise

    def _checked(
        self, unended: sdk.Span | None, started: list[sdk.Span], strays: list[sdk.Span]
    ) -> list[Span]:
        if self._problem:
            raise self._problem
        if unended:
            raise after_serving(
                f'the span "{unended.name}" was still open {self._wait:g} s after the reply',
                "Finish the work before returning, or raise the provider's `trace_wait`.",
            )
        for stray in strays:
            if tells_of_work(role_of(stray.name, stray.attributes or {})):
                raise after_serving(
                    f'the span "{stray.name}" belongs to no open case, so it may be this one\'s',
                    "Start threads with `contextvars.copy_context().run`, and finish all work "
                    "before returning.",
                )
        spans = [_as_data(span) for span in started]
        if sum(map(size_of, spans)) > limits.TRACE_BYTES:
            raise too_many_spans()
        return spans

    def _add(self, span: trace.Span, name: str) -> None:
        if not isinstance(span, sdk.Span):
            self._problem = after_serving(
                f'the application\'s sampler dropped the span "{name}"',
                "Use a parent-based sampler, or OTEL_TRACES_SAMPLER=always_on.",
            )
        elif len(self._started) >= limits.SPANS:
            self._problem = self._problem or too_many_spans()
        else:
            self._started.append(span)
            if span.parent is None:
                self._trace_ids.add(trace_id := span.get_span_context().trace_id)
                _by_trace[trace_id] = self

    def _add_stray(self, span: sdk.Span) -> None:
        if len(self._strays) < limits.SPANS:
            self._strays.append(span)
        else:
            self._problem = self._problem or too_many_spans()


def _note(span: trace.Span, name: str) -> None:
    with _lock:
        owner = _by_trace.get(span.get_span_context().trace_id) or _current.get()
        if owner and owner in _open:
            owner._add(span, name)
        # Within the run and outside any call, it is a scorer's or another provider's.
        elif isinstance(span, sdk.Span) and (owner or not IN_A_RUN.get()):
            for capture in _open:
                capture._add_stray(span)


@functools.cache
def _install() -> None:
    """Once for a process. While no call is open, each wrapper only passes its call on."""
    start_span, submit = sdk.Tracer.start_span, ThreadPoolExecutor.submit

    def noting(self: Any, name: str, *args: Any, **kwargs: Any) -> trace.Span:
        span = start_span(self, name, *args, **kwargs)
        if _open:
            _note(span, name)
            complete_spans_like(span)
        return span

    def carrying(self: Any, function: Any, /, *args: Any, **kwargs: Any) -> Any:
        if _current.get() or IN_A_RUN.get():
            function = functools.partial(_as_part_of, _current.get(), IN_A_RUN.get(), function)
        return submit(self, function, *args, **kwargs)

    wrappers: list[tuple[type, str, Any]] = [
        (sdk.Tracer, "start_span", noting),
        (ThreadPoolExecutor, "submit", carrying),
        (trace.ProxyTracer, "start_span", _standing_in("start_span")),
        (trace.ProxyTracer, "start_as_current_span", _standing_in("start_as_current_span")),
    ]
    for owner, name, wrapper in wrappers:
        setattr(owner, name, functools.wraps(getattr(owner, name))(wrapper))


def _as_part_of(
    capture: Capture | None, in_a_run: bool, function: Any, /, *args: Any, **kwargs: Any
) -> Any:
    """Only evalflow's own variables are carried: the application's would change how it runs."""
    token, other = _current.set(capture), IN_A_RUN.set(in_a_run)
    try:
        return function(*args, **kwargs)
    finally:
        IN_A_RUN.reset(other)
        _current.reset(token)


def _standing_in(method: str) -> Callable[..., Any]:
    """For a proxy tracer, which records nothing until the application sets a provider."""
    original = getattr(trace.ProxyTracer, method)

    def start(self: Any, *args: Any, **kwargs: Any) -> Any:
        if _open and isinstance(trace.get_tracer_provider(), trace.ProxyTracerProvider):
            tracer = _own_tracer(getattr(self, "_instrumenting_module_name", "") or "unknown")
            return getattr(tracer, method)(*args, **kwargs)
        return original(self, *args, **kwargs)

    return start


@functools.cache
def _own_tracer(scope: str) -> trace.Tracer:
    unlimited = sdk.SpanLimits.UNSET
    span_limits = sdk.SpanLimits(
        max_span_attributes=unlimited,
        max_attribute_length=unlimited,
        max_span_attribute_length=unlimited,
    )
    provider = sdk.TracerProvider(ALWAYS_ON, shutdown_on_exit=False, span_limits=span_limits)
    return provider.get_tracer(scope)


def _as_data(span: sdk.Span) -> Span:
    ids = span.get_span_context()
    raised = [event.attributes or {} for event in span.events if event.name == "exception"]
    return Span(
        trace_id=f"{ids.trace_id:032x}",
        id=f"{ids.span_id:016x}",
        parent_id=f"{span.parent.span_id:016x}" if span.parent else None,
        name=str(span.name),
        start=span.start_time or 0,
        end=span.end_time or 0,
        attributes=_plain(span.attributes or {}),
        kind=_KINDS.get(span.kind, ""),
        scope=span.instrumentation_scope.name if span.instrumentation_scope else "",
        error=error_text(
            span.status.status_code is trace.StatusCode.ERROR,
            span.status.description,
            raised[-1].get("exception.message") if raised else None,
        ),
        dropped_attributes=span.dropped_attributes,
    )


def _plain(value: Any) -> Any:
    """Without the application's own classes, such as an enum of strings."""
    if isinstance(value, str):
        return str.__str__(value)
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if hasattr(value, "items"):
        return {_plain(name): _plain(item) for name, item in value.items()}
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    return next((kind(value) for kind in (bool, int, float) if isinstance(value, kind)), None)
