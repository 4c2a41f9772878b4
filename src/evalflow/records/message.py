"""The parts of a conversation: messages, tool calls and retrieved documents."""

from dataclasses import KW_ONLY, dataclass, field
from typing import Any

# A "role" and a "content". The content is a string when the message is only text. Otherwise it is
# a list of parts, each with a "type"; a text part is {"type": "text", "text": ...}.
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


@dataclass(slots=True)
class Document:
    """A text that an application retrieved. `score` is the retriever's own.

    Example:
        >>> policy = evalflow.Document("Refunds take 30 days.", id="policy-3", score=0.8)
        >>> evalflow.Reply("30 days.", documents=[policy]).documents[0].id
        'policy-3'
    """

    text: str
    _: KW_ONLY
    id: str | int | None = None
    score: float | None = None
