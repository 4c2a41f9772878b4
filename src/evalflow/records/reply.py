"""A reply: what a model or an application answered."""

from dataclasses import KW_ONLY, dataclass, field
from typing import Any, Literal

from evalflow.records.message import Document, Exchange, Message, ToolCall

# An "empty" reply was paid for and holds no answer; its text says what it held.
Finish = Literal["stop", "cut", "refused", "blocked", "empty", "looping"]


@dataclass(slots=True)
class Reply:
    """What a model or an application answered. A provider returns one to report more than text.

    `finish` is "stop" for a whole answer, "cut" at a token limit, "refused" by the model, "blocked"
    by a safety filter, "empty" when there is no answer, or "looping" when a model still called
    tools at its last allowed step. For `tool_calls`, `documents` and `messages`, None means that
    they were not reported, and [] that there were none.

    For a conversation, `turns` has each turn, and the other fields are those of all turns together.

    Example:
        >>> reply = evalflow.Reply("Paris", input_tokens=12, output_tokens=1)
        >>> reply.text, reply.finish, reply.tool_calls
        ('Paris', 'stop', None)
    """

    text: str
    thinking: str | None = None
    finish: Finish = "stop"
    input_tokens: int | None = None
    output_tokens: int | None = None
    cached_input_tokens: int = 0
    cost_usd: float | None = None
    latency_ms: float | None = None
    # Each token of the text, with the log-probabilities of its likeliest alternatives.
    logprobs: list[tuple[str, dict[str, float]]] | None = None
    # Given when the reply arrives and kept in the cache, so equal ids mean the very same reply.
    id: str = ""
    cached: bool = False
    # The real text, when a secret in the reply was masked. It is scored, and never written.
    unmasked: str | None = field(default=None, repr=False)
    _: KW_ONLY
    # For a streamed reply, the time until its first piece of text.
    first_piece_ms: float | None = None
    tool_calls: list[ToolCall] | None = None
    documents: list[Document] | None = None
    messages: list[Message] | None = None
    turns: list[Exchange] | None = None
    # Set together with `unmasked`: the real values of the other fields, by name.
    unmasked_fields: dict[str, Any] | None = field(default=None, repr=False)
    # The part of `input_tokens` that was written to the vendor's prompt cache.
    cache_write_tokens: int = 0
