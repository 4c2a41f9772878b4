"""A call that failed may have used tokens and tools first. Neither may vanish with it."""

import contextlib
import dataclasses

from evalflow.errors import EvalflowError, describe
from evalflow.providers.errors import ProviderError
from evalflow.providers.tracing.model_calls import model_calls
from evalflow.providers.tracing.reading import UNREADABLE, add_trace
from evalflow.providers.tracing.spans import Span, Tree, tells_of_work
from evalflow.providers.tracing.usage import usage_of
from evalflow.records import Reply
from evalflow.redaction import redact

# With these, a server or its proxy says that it did not take the request on.
_TURNED_AWAY = (429, 503)


def report_tokens(error: Exception, spans: list[Span]) -> None:
    """Only a `ProviderError` can carry them, so one is raised in place of the function's own."""
    used = None
    with contextlib.suppress(*UNREADABLE):
        if usage := usage_of(model_calls(Tree(spans))):
            used = Reply("", **usage)
    if used and isinstance(error, ProviderError):
        error.served = used
    elif used and not isinstance(error, EvalflowError):
        failure = ProviderError(f"the function raised {describe(error)}")
        failure.served = used
        raise failure from error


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
    names = ", ".join(dict.fromkeys(call.name for call in reply.tool_calls))
    return f"that attempt called {names}" if names else None


def forbid_retry(error: ProviderError, why: str) -> None:
    problem = error.problems[0]
    cause = f"{problem.cause.rstrip(':. ')}. It was not tried again, because {why}"
    error.problems[0] = dataclasses.replace(problem, cause=redact(cause))
    error.retry = False
