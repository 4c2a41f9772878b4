"""In OpenAI's Agents SDK, the span of a call that a guardrail blocked looks like a success."""

import functools
import sys
from typing import Any

from opentelemetry import trace

from evalflow.providers.tracing.spans import BLOCKED


@functools.cache
def mark_blocked_calls() -> None:
    """Once for a process, after the application has imported the SDK."""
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
