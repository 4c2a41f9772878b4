"""What OpenAI's Agents SDK leaves out of its spans, put back for a function in this process."""

import functools
import sys
from typing import Any

from opentelemetry import trace

from evalflow.providers.tracing.refusals import AGENTS_SDK
from evalflow.providers.tracing.spans import BLOCKED


@functools.cache
def _patch() -> None:
    _mark_blocked_calls()
    # OpenInference drops a resumed run that rejoins its old trace, so it gets a new one.
    if context := sys.modules.get("agents.tracing.context"):
        vars(context)["_trace_id_was_started"] = lambda _: False


def complete_spans_like(span: trace.Span) -> None:
    """The SDK is patched at its first span, so that evalflow never imports it."""
    if getattr(getattr(span, "instrumentation_scope", None), "name", "") == AGENTS_SDK:
        _patch()


def _mark_blocked_calls() -> None:
    """The span of a call that a guardrail blocked looks like a success."""
    guardrail = getattr(sys.modules.get("agents"), "ToolInputGuardrail", None)
    if guardrail is None:
        return
    run = guardrail.run

    @functools.wraps(run)
    async def marking(*args: Any, **kwargs: Any) -> Any:
        verdict = await run(*args, **kwargs)
        if verdict.behavior["type"] != "allow":
            trace.get_current_span().set_attribute(BLOCKED, True)
        return verdict

    guardrail.run = marking
