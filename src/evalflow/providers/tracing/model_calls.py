"""The calls that an application made to models, each once, however many spans report it."""

import functools
from collections.abc import Iterator
from typing import Any

from evalflow.providers.tracing.span_messages import answered_messages, sent_messages
from evalflow.providers.tracing.spans import Span, Tree, parsed
from evalflow.records import Message

_TOKENS = {
    "input_tokens": (
        "gen_ai.usage.input_tokens",
        "gen_ai.usage.prompt_tokens",
        "llm.token_count.prompt",
        "ai.usage.inputTokens",
        "ai.usage.promptTokens",
    ),
    "output_tokens": (
        "gen_ai.usage.output_tokens",
        "gen_ai.usage.completion_tokens",
        "llm.token_count.completion",
        "ai.usage.outputTokens",
        "ai.usage.completionTokens",
    ),
    "cached_input_tokens": (
        "gen_ai.usage.cache_read.input_tokens",
        "llm.token_count.prompt_details.cache_read",
        "ai.usage.cachedInputTokens",
    ),
    "cache_write_tokens": (
        "gen_ai.usage.cache_creation.input_tokens",
        "gen_ai.usage.cache_write.input_tokens",
        "llm.token_count.prompt_details.cache_write",
    ),
}
_FINISHES = ("gen_ai.response.finish_reasons", "llm.finish_reason", "ai.response.finishReason")


class ModelCall:
    """One request to a model. What one of its spans lacks, another may have."""

    def __init__(self, span: Span) -> None:
        self.span = span
        self.spans = [span]

    def get(self, *names: str) -> Any:
        values = (span.get(*names) for span in self.spans)
        return next((value for value in values if value is not None), None)

    def tokens(self, field: str) -> int | None:
        count = parsed(self.get(*_TOKENS[field]))
        is_count = type(count) in (int, float) and 0 <= count < 2**53
        return int(count) if is_count else None

    @functools.cached_property
    def sent(self) -> list[Message] | None:
        return next(filter(None, map(sent_messages, self.spans)), None)

    @functools.cached_property
    def answered(self) -> list[Message] | None:
        return next(filter(None, map(answered_messages, self.spans)), None)

    @property
    def finish(self) -> str:
        """Why the model stopped, or "" if that is not recorded."""
        return str(self.get(*_FINISHES) or "").lower()

    @functools.cached_property
    def offered(self) -> set[str]:
        """The names of the tools that it could call. Empty if they are not recorded."""
        return {name for span in self.spans for name in _offered(span)}


def model_calls(tree: Tree) -> list[ModelCall]:
    """In the order in which they began."""
    spans = tree.having("model")
    inside: dict[Span, list[Span]] = {}
    for span in spans:
        if (outer := tree.enclosing(span)) and outer.role == "model":
            inside.setdefault(outer, []).append(span)
    calls: list[ModelCall] = []
    under_way: list[ModelCall] = []
    for span in spans:
        call = ModelCall(span)
        if span in inside:
            continue
        # A span around one call reports that call. A span around several repeats their totals.
        while (outer := tree.enclosing(call.spans[-1])) and outer not in call.spans:
            if [inner for inner in inside.get(outer, ()) if not inner.error] != call.spans[-1:]:
                break
            call.spans.append(outer)
        under_way = [other for other in under_way if other.span.end >= span.start]
        if twin := next((other for other in under_way if _is_same_call(other, call)), None):
            twin.spans += call.spans
        else:
            calls.append(call)
            under_way.append(call)
    return calls


def _is_same_call(outer: ModelCall, inner: ModelCall) -> bool:
    """Two instrumentors may report one call, and neither span need be the other's child."""
    if inner.span.end > outer.span.end or inner.span.scope in {s.scope for s in outer.spans}:
        return False
    ids = {call.get("gen_ai.response.id") for call in (outer, inner)} - {None}
    counts = [(c.tokens("input_tokens"), c.tokens("output_tokens")) for c in (outer, inner)]
    if len(ids) > 1 or (counts[0] != counts[1] and (None, None) not in counts):
        return False
    asked = [_names_asked(call) for call in (outer, inner)]
    return asked[0] == asked[1] or None in asked


def _names_asked(call: ModelCall) -> list[str] | None:
    messages = next(filter(None, map(answered_messages, call.spans)), None)
    if messages is None:
        return None
    return [entry["function"]["name"] for m in messages for entry in m.get("tool_calls", ())]


def _offered(span: Span) -> Iterator[str]:
    for attribute in ("gen_ai.tool.definitions", "llm.tools", "ai.prompt.tools"):
        for item in span.listed(attribute) or ():
            tool = parsed(item.get("tool.json_schema", item)) if isinstance(item, dict) else None
            if isinstance(tool, dict):
                inner = tool.get("function")
                if name := (inner if isinstance(inner, dict) else tool).get("name"):
                    yield str(name)
