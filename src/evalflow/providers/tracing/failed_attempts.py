"""A call that failed may have used tokens and tools first. Neither may vanish with it."""

import contextlib

from evalflow.errors import EvalflowError, describe
from evalflow.providers.errors import ProviderError, called
from evalflow.providers.tracing.model_calls import model_calls
from evalflow.providers.tracing.reading import UNREADABLE, add_trace
from evalflow.providers.tracing.spans import Span, Tree, tells_of_work
from evalflow.providers.tracing.tool_calls import tool_calls_of
from evalflow.providers.tracing.usage import usage_of
from evalflow.records import Reply, ToolCall

# With these, a server or its proxy says that it did not take the request on.
_TURNED_AWAY = (429, 503)


def report_work(error: Exception, spans: list[Span]) -> None:
    """Only a `ProviderError` can carry it, so one is raised in place of the function's own."""
    used = None
    with contextlib.suppress(*UNREADABLE):
        if usage := usage_of(model_calls(Tree(spans))):
            used = Reply("", **usage)
    calls = _calls_in(spans)
    if isinstance(error, ProviderError):
        error.served = used or error.served
        error.tool_calls = error.tool_calls or calls
    elif (used or calls) and not isinstance(error, EvalflowError):
        failure = ProviderError(f"the function raised {describe(error)}")
        failure.served, failure.tool_calls = used or Reply(""), calls
        raise failure from error


def _calls_in(spans: list[Span]) -> list[ToolCall]:
    """If the whole trace cannot be read, a tool's own span still shows that it ran."""
    for part in (spans, [span for span in spans if span.role == "tool"]):
        with contextlib.suppress(ProviderError, *UNREADABLE):
            tree = Tree(part)
            if calls := tool_calls_of(tree, model_calls(tree)):
                return calls
    return []


def why_not_to_retry(error: ProviderError, spans: list[Span]) -> str | None:
    """None if the whole trace of the failed attempt shows that it called no tool."""
    if not any(tells_of_work(span.role) or span.dropped_attributes for span in spans):
        is_over = error.status in _TURNED_AWAY or any(span.kind == "server" for span in spans)
        return None if is_over else "no spans show what that attempt did"
    reply = Reply("")
    try:
        add_trace(reply, spans)
    except ProviderError as unreadable:
        return unreadable.problems[0].cause
    if reply.tool_calls is None:
        return "its spans leave open whether that attempt called a tool"
    return called(reply.tool_calls) if reply.tool_calls else None
