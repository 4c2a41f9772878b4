"""The parts of a conversation: messages, tool calls and retrieved documents."""

from dataclasses import KW_ONLY, dataclass, field
from typing import Any

# A message in the shape of OpenAI's chat completions, whatever the provider. It has a "role" and a
# "content": a string when it is only text, and otherwise a list of parts of the types "text",
# "image_url" and "file". An assistant's may have "tool_calls", and a tool's has a "tool_call_id".
Message = dict[str, Any]


def message_text(message: Message) -> str:
    """The text of a message, without its other parts."""
    content = message.get("content") or ""
    if isinstance(content, str):
        return content
    return "\n".join(part["text"] for part in content if part.get("type") == "text")


@dataclass(slots=True)
class ToolCall:
    """A call that an application made to a tool, with what came back.

    `arguments` is None if they were not reported, and text if they were not valid JSON. Calls with
    the same `step` were made in parallel, so they have no order among them.

    Example:
        >>> call = evalflow.ToolCall("refund", {"order_id": 7}, result="ok")
        >>> evalflow.Reply("Refunded.", tool_calls=[call]).tool_calls[0].arguments
        {'order_id': 7}
    """

    name: str
    arguments: Any = field(default_factory=dict)
    _: KW_ONLY
    result: Any = None
    error: str | None = None
    id: str | None = None
    step: int | None = None


@dataclass(frozen=True, slots=True)
class Tool:
    """A tool that a model may call. With a `result`, a call is answered with it."""

    name: str
    description: str = ""
    # A JSON Schema of its arguments.
    parameters: dict[str, Any] | None = None
    result: Any = None
    strict: bool | None = None


@dataclass(slots=True)
class Document:
    """A text that an application retrieved. `score` is the retriever's own.

    The text is empty if only the id was reported.

    Example:
        >>> policy = evalflow.Document("Refunds take 30 days.", id="policy-3", score=0.8)
        >>> evalflow.Reply("30 days.", documents=[policy]).documents[0].id
        'policy-3'
    """

    text: str = ""
    _: KW_ONLY
    id: str | int | None = None
    score: float | None = None


@dataclass(slots=True)
class Exchange:
    """One turn of a conversation, as it went: what the user said, and the reply to it."""

    input: str
    text: str
    tool_calls: list[ToolCall] | None = None
    documents: list[Document] | None = None
    latency_ms: float | None = None
    cost_usd: float | None = None
