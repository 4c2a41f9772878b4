"""The spans of one call to another process as they arrive, and when they are all there.

OTLP has no mark for the end of a trace. But a span is sent only when it has ended, and in the
order of ending, so the span around all the others comes last.
"""

import asyncio
import contextlib
import os
import re
import threading
import time

from evalflow.files import limits
from evalflow.providers.errors import ProviderError, after_serving
from evalflow.providers.tracing.spans import Span, Tree, size_of, tells_of_work, too_many_spans

_MS = 1_000_000
# How far apart two events may be, and still count as happening together.
_TOGETHER = 100 * _MS
# An exporter with more to send does so within this time.
_QUIET = 300 * _MS
_MODEL_API = re.compile(r"completions|/responses|/messages|generatecontent|embed|/api/chat", re.I)


class ExpectedTrace:
    """The receiver's threads add to it, and the call's event loop waits for it."""

    def __init__(self, case_id: str | None) -> None:
        self.case_id = case_id
        self.id, self._parent_id = os.urandom(16).hex(), os.urandom(8).hex()
        self.traceparent = f"00-{self.id}-{self._parent_id}-01"
        self.began = time.time_ns()
        self.replied: int | None = None
        # Whether a span came to this call's own address, and so from the command itself.
        self.from_command = False
        self.others_seen = False
        self._spans: dict[tuple[str, str], Span] = {}
        self._size = 0
        self._last_arrival = 0
        self._one_by_one = True
        self._problem: ProviderError | None = None
        self._lock = threading.Lock()
        self._loop = asyncio.get_running_loop()
        self._changed = asyncio.Event()

    def add(self, spans: list[Span], *, batch_size: int) -> None:
        with self._lock:
            new = {(s.trace_id, s.id): s for s in spans if (s.trace_id, s.id) not in self._spans}
            if not new:
                return
            self._size += sum(map(size_of, new.values()))
            if len(self._spans) + len(new) > limits.SPANS or self._size > limits.TRACE_BYTES:
                self._problem = self._problem or too_many_spans()
            else:
                self._spans |= new
            self._last_arrival = time.time_ns()
            self._one_by_one &= batch_size == 1 and self._last_arrival - spans[0].end < _QUIET
        self._wake()

    def spoil(self, cause: str, fix: str) -> None:
        self._problem = self._problem or after_serving(cause, fix)
        self._wake()

    def stop(self, error: ProviderError) -> None:
        self._problem = error
        self._wake()

    def arrived(self) -> list[Span]:
        with self._lock:
            return list(self._spans.values())

    async def spans(self, wait: float, *, in_full: bool, failed: bool = False) -> list[Span]:
        """Call it when the reply is there, or the call has `failed`. Raises `ProviderError`."""
        self.replied = time.time_ns()
        deadline = time.monotonic() + wait
        while True:
            self._changed.clear()
            with self._lock:
                tree = Tree(list(self._spans.values()))
                needed = wait if in_full else self._seconds_until_whole(tree, self.replied, failed)
            if self._problem:
                raise self._problem
            pause = min(needed, deadline - time.monotonic())
            if pause <= 0:
                break
            with contextlib.suppress(TimeoutError):
                await asyncio.wait_for(self._changed.wait(), pause)
        if orphan := self._orphan(tree):
            raise after_serving(
                f'the parent of the span "{orphan.name}" did not arrive within {wait:g} s',
                "Export every span before exiting, or raise the provider's `trace_wait`.",
            )
        return tree.spans

    def _wake(self) -> None:
        with contextlib.suppress(RuntimeError):  # The loop is closed.
            self._loop.call_soon_threadsafe(self._changed.set)

    def _orphan(self, tree: Tree) -> Span | None:
        inner = (span for span in tree.spans if span.parent_id not in (None, self._parent_id))
        return next((span for span in inner if tree.parent(span) is None), None)

    def _seconds_until_whole(self, tree: Tree, replied: int, failed: bool) -> float:
        unknown = float("inf")
        # A request that failed may have got no further than the server's own span.
        has_begun = any(
            tells_of_work(s.role) or (failed and s.kind == "server") for s in tree.spans
        )
        if self._orphan(tree) or not has_begun:
            return unknown
        if self.from_command:
            return 0  # It has exited.
        if _calls_a_silent_service(tree):
            return unknown
        tops = [span for span in tree.spans if tree.parent(span) is None]
        if len(tops) == 1 and self._covers_the_call(tops[0], replied):
            return 0
        # With no span around the whole call, a later batch may hold more beside these.
        sent_after_reply = self._last_arrival > replied + _TOGETHER
        if sent_after_reply or (self._one_by_one and len(tree.spans) > 1):
            return (max(self._last_arrival, replied) + _QUIET - time.time_ns()) / 1e9
        return unknown

    def _covers_the_call(self, span: Span, replied: int) -> bool:
        return span.kind == "server" or (span.role is None and abs(span.end - replied) < _TOGETHER)


def _calls_a_silent_service(tree: Tree) -> bool:
    """A service that the application calls may send spans of its own, on its own timer."""
    parents = {span.parent_id for span in tree.spans}
    for span in tree.spans:
        if span.kind == "client" and span.role is None and span.id not in parents:
            target = span.get("url.full", "http.url", "rpc.method")
            outer = tree.enclosing(span)
            is_for_a_model = _MODEL_API.search(str(target)) or (outer and outer.role == "model")
            if target and not is_for_a_model:
                return True
    return False
