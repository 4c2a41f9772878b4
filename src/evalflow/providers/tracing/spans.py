"""A finished span, its role under either convention, and its place among the others."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, Literal

from evalflow.files import limits
from evalflow.providers.errors import ProviderError, after_serving

# A "step" is any other span of a framework, such as a chain. Plain spans have no role.
Role = Literal["model", "tool", "retrieval", "agent", "step"]

_ROLES: dict[str, Role] = {
    "chat": "model",
    "text_completion": "model",
    "generate_content": "model",
    "llm": "model",
    "execute_tool": "tool",
    "tool": "tool",
    "retrieval": "retrieval",
    "retriever": "retrieval",
    "invoke_agent": "agent",
    "agent": "agent",
}
_HIDDEN = "__REDACTED__"
# evalflow's own mark on the span of a tool that a guardrail kept from running.
BLOCKED = "evalflow.tool.blocked"
# OpenInference has several attributes for each message, and an SDK keeps only 128 by default.
ROOMY_LIMITS = {"OTEL_SPAN_ATTRIBUTE_COUNT_LIMIT": "1000000"}


@dataclass(slots=True, eq=False)
class Span:
    trace_id: str
    id: str
    parent_id: str | None
    name: str
    # In nanoseconds since 1970.
    start: int
    end: int
    attributes: dict[str, Any]
    # "server", "client", or "" for any other kind.
    kind: str = ""
    # The name of the instrumentor that made it.
    scope: str = ""
    error: str | None = None
    dropped_attributes: int = 0
    role: Role | None = field(init=False)

    def __post_init__(self) -> None:
        self.role = role_of(self.name, self.attributes)

    def get(self, *names: str) -> Any:
        """The first of these attributes that is recorded and not hidden."""
        values = (self.attributes.get(name) for name in names)
        return next((value for value in values if value not in (None, _HIDDEN)), None)

    def data(self, *names: str) -> Any:
        """Like `get`, with JSON text parsed."""
        return parsed(self.get(*names))

    def listed(self, name: str) -> list[Any] | None:
        """A list, given as such, as JSON, or as attributes like `name.0.key`."""
        if self.get(name) is None:
            return _unflattened(self.attributes, f"{name}.") or None
        value = self.data(name)
        if not isinstance(value, list):
            raise cut_short(self, name)
        return [parsed(item) for item in value]


class Tree:
    """The spans of one reply, in the order in which they began."""

    def __init__(self, spans: list[Span]) -> None:
        self._by_id = {(span.trace_id, span.id): span for span in spans}
        self.spans = sorted(self._by_id.values(), key=lambda span: (span.start, -span.end))

    def having(self, role: Role) -> list[Span]:
        return [span for span in self.spans if span.role == role]

    def parent(self, span: Span) -> Span | None:
        return self._by_id.get((span.trace_id, span.parent_id or ""))

    def ancestors(self, span: Span) -> Iterator[Span]:
        """The nearest first."""
        seen = {span}
        while (parent := self.parent(span)) and parent not in seen:
            seen.add(span := parent)
            yield parent

    def enclosing(self, span: Span) -> Span | None:
        """The nearest model, tool, retrieval or agent span around it."""
        return next((up for up in self.ancestors(span) if tells_of_work(up.role)), None)


def role_of(name: str, attributes: Any) -> Role | None:
    vercel = str(attributes.get("ai.operationId", ""))
    if vercel == "ai.toolCall" or "ai.toolCall.name" in attributes:
        return "tool"
    if vercel.startswith(("ai.generate", "ai.stream")):
        return "model" if vercel.endswith((".doGenerate", ".doStream")) else "agent"
    said = attributes.get("openinference.span.kind") or attributes.get("gen_ai.operation.name")
    if said == "TOOL" and name.startswith("handoff") and "tool.name" not in attributes:
        return "step"  # In OpenAI's Agents SDK. The model's span names the call behind it.
    if name.endswith("._prepare_chat_with_tools"):
        return "step"  # LlamaIndex marks it as a model's span, but it calls none.
    if said:
        return _ROLES.get(str(said).lower(), "step")
    if "gen_ai.tool.name" in attributes:
        return "tool"
    return "model" if "gen_ai.request.model" in attributes else None


def tells_of_work(role: Role | None) -> bool:
    return role not in (None, "step")


def error_text(failed: bool, description: str | None, exception: Any) -> str | None:
    return str(description or exception or "it failed") if failed else None


def parsed(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    try:
        return json.loads(value, parse_constant=str)
    except (ValueError, RecursionError):
        return value


def cut_short(span: Span, attribute: str) -> ProviderError:
    return after_serving(
        f'`{attribute}` of the span "{span.name}" is cut short or malformed',
        "Unset OTEL_ATTRIBUTE_VALUE_LENGTH_LIMIT and OTEL_SPAN_ATTRIBUTE_VALUE_LENGTH_LIMIT.",
    )


def too_many_spans() -> ProviderError:
    return after_serving(
        f"the reply's trace is over the limit of {limits.SPANS:,} spans "
        f"or {limits.TRACE_BYTES // limits.MIB} MiB",
        "Switch off instrumentation that is not about models, tools or retrieval.",
    )


def size_of(span: Span) -> int:
    return sum(len(name) + len(str(value)) for name, value in span.attributes.items())


def _unflattened(attributes: dict[str, Any], prefix: str) -> list[Any]:
    """Each item is a flat mapping again. The numbers may have gaps."""
    items: dict[int, dict[str, Any]] = {}
    for name, value in attributes.items():
        if name.startswith(prefix) and value != _HIDDEN:
            number, _, key = name[len(prefix) :].partition(".")
            if number.isdecimal():
                items.setdefault(int(number), {})[key] = value
    return [items[number] for number in sorted(items)]


def inner_list(item: dict[str, Any], name: str) -> list[Any]:
    """A list inside an item of `Span.listed`."""
    value = parsed(item.get(name))
    return value if isinstance(value, list) else _unflattened(item, f"{name}.")
